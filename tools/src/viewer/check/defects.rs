//! Defects of vertices, edges, faces and nodes, as the page numbers those.

use hybrep_engine::bevy_ecs::entity::{Entity, EntityHashMap};
use hybrep_engine::checks::{Grade, Member, Test};
use hybrep_engine::model::{Model, Placed};
use hybrep_systems::{Defects, Found};
use serde::Serialize;

use crate::viewer::layout::Layout;

/// The page gets so many of each test, the worst.
const MOST_LISTED: usize = 2000;

#[derive(Serialize)]
pub struct Listed {
    /// 1 for a warning, and 2 for an error.
    grade: u8,
    value: f64,
    /// The first that shows its part, which `position` is on.
    instance: usize,
    position: [f64; 3],
    /// What it sits on, and then what that was measured from.
    members: Vec<Named>,
}

#[derive(Serialize)]
struct Named {
    kind: &'static str,
    id: u64,
    /// Among the faces or edges of the part's shape, if there is one to colour.
    index: Option<usize>,
}

/// A face or an edge of a shape.
struct Entry {
    body: Entity,
    id: u64,
    /// Not so for bare triangles, whose one face may be the whole body.
    is_bounded: bool,
}

impl Listed {
    pub fn all_of(model: &Model, layout: &Layout, test: Test) -> Vec<Self> {
        let firsts: EntityHashMap<&Placed> =
            layout.placed.iter().rev().map(|placed| (placed.part, placed)).collect();
        let mut shapes = EntityHashMap::<[Vec<Entry>; 2]>::default();
        let list = |&Found { part, body, id, other_id, defect, .. }: &Found| {
            let first = firsts.get(&part)?;
            let [faces, edges] = shapes.entry(part).or_insert_with(|| entries(model, part));
            let name = |(member, id)| {
                let (kind, index) = match member {
                    Member::Vertex(_) => ("vertex", None),
                    Member::Edge(index) => ("edge", find(edges, body, index, id)),
                    Member::Face(index) => ("face", find(faces, body, index, id)),
                    Member::Node(_) => ("node", None),
                    Member::Cell(_) => ("cell", None),
                    _ => ("body", None),
                };
                Named { kind, id, index }
            };
            let members = [(defect.member, id)].into_iter().chain(defect.other.zip(other_id));
            Some(Self {
                grade: if defect.grade == Grade::Error { 2 } else { 1 },
                value: defect.value,
                instance: layout.places[&first.instance],
                position: first.transform.transform_point3(defect.position).into(),
                members: members.map(name).collect(),
            })
        };
        let all = model.world().get_resource::<Defects>().into_iter().flat_map(|it| &it.0);
        all.filter(|found| found.defect.test == test).filter_map(list).take(MOST_LISTED).collect()
    }
}

/// The faces and the edges of a part's finest shape.
fn entries(model: &Model, part: Entity) -> [Vec<Entry>; 2] {
    let (mut faces, mut edges) = (Vec::new(), Vec::new());
    for (body, brep) in model.bodies(part).iter().filter_map(|&it| Some((it, model.brep(it)?))) {
        faces.extend(brep.faces.iter().map(|face| {
            let is_bounded = face.surface().is_some() || !face.loops.is_empty();
            Entry { body, id: face.source, is_bounded }
        }));
        edges.extend(brep.edges.iter().map(|it| Entry { body, id: it.source, is_bounded: true }));
    }
    [faces, edges]
}

/// A model that was sewn after its check has other indices, and then the id in the source decides.
fn find(entries: &[Entry], body: Entity, index: u32, id: u64) -> Option<usize> {
    let unmoved = entries.iter().position(|it| it.body == body).map(|first| first + index as usize);
    let unmoved = unmoved.filter(|&at| entries.get(at).is_some_and(|it| it.id == id));
    let only = || {
        let mut alike = (0..entries.len()).filter(|&at| entries[at].id == id);
        alike.next().filter(|_| alike.next().is_none())
    };
    unmoved.or_else(only).filter(|&at| entries[at].is_bounded)
}
