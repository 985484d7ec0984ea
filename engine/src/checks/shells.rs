//! Whether faces close up, two to an edge and one fan to a vertex.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::catalogue::Test;
use super::co_edges::CoEdges;
use super::defect::{Defect, Member, Worst};
use super::profile::Profile;
use super::thresholds::Grade;
use crate::geometry::{PointPool, triangle_area};
use crate::topology::{BodyKind, Brep, FaceGeometry, Groups};

/// A closed edge no longer than this, in mm, stands for a pole.
const POLE: f64 = 1e-6;

/// Open and non-manifold places, and tiny edges. A sheet may be open, so that is at most a warning.
pub fn check_shells(brep: &Brep, co_edges: &CoEdges, profile: &Profile) -> Vec<Defect> {
    let mut users = vec![(0_u32, 0); brep.edges.len()];
    for (index, face) in (0..).zip(&brep.faces) {
        for pass in face.loops.uses() {
            users[pass.edge as usize] = (users[pass.edge as usize].0 + 1, index);
        }
    }
    let mut found = Vec::new();
    for (index, (edge, (count, face))) in (0..).zip(brep.edges.iter().zip(users)) {
        let (length, position) = (co_edges.length(index), co_edges.middle(index));
        if count > 0 && (edge.ends[0] != edge.ends[1] || length > POLE) {
            let of = |value: f64| Worst { value, position, other: Some(Member::Face(face)) };
            found.extend(of(length).judge(profile, Test::TinyEdge, Member::Edge(index)));
            let fault = sharing(count, length);
            found.extend(fault.and_then(|it| of(it.1).judge(profile, it.0, Member::Edge(index))));
        }
    }
    found.extend(pinches(brep, profile));
    found.extend(facets(brep, profile));
    for defect in found.iter_mut().filter(|it| it.test == Test::OpenShell) {
        defect.grade = if brep.kind == BodyKind::Sheet { Grade::Warning } else { defect.grade };
    }
    found
}

/// What is wrong with an edge of this length that has so many faces, and by how much.
fn sharing(faces: u32, length: f64) -> Option<(Test, f64)> {
    match faces {
        1 => Some((Test::OpenShell, length)),
        3.. => Some((Test::NonManifold, f64::from(faces - 2))),
        _ => None,
    }
}

/// The vertices at which faces touch that share no edge there.
fn pinches(brep: &Brep, profile: &Profile) -> Vec<Defect> {
    let vertex = |end: u32| brep.edges[end as usize / 2].ends[end as usize % 2];
    let (mut ends, mut is_used) =
        (Groups::new(2 * brep.edges.len()), vec![false; brep.edges.len()]);
    let mut is_broken = vec![false; brep.vertices.len()];
    for uses in brep.faces.iter().flat_map(|face| face.loops.iter()) {
        for (pass, next) in uses.iter().zip(uses.iter().cycle().skip(1)) {
            is_used[pass.edge as usize] = true;
            let arrival = 2 * pass.edge + u32::from(!pass.reversed);
            let departure = 2 * next.edge + u32::from(next.reversed);
            if vertex(arrival) == vertex(departure) {
                ends.join(arrival, departure, false);
            } else {
                [arrival, departure]
                    .into_iter()
                    .for_each(|it| is_broken[vertex(it) as usize] = true);
            }
        }
    }
    let mut fans = vec![0_u32; brep.vertices.len()];
    for end in (0..2 * brep.edges.len() as u32).filter(|&end| is_used[end as usize / 2]) {
        fans[vertex(end) as usize] += u32::from(ends.root(end) == end);
    }
    let pinched = (0..).zip(fans).filter(|&(index, fans)| fans > 1 && !is_broken[index as usize]);
    let judge = |(index, fans): (u32, u32)| {
        let worst = Worst::at(f64::from(fans - 1), brep.vertices[index as usize].point);
        worst.judge(profile, Test::NonManifold, Member::Vertex(index))
    };
    pinched.filter_map(judge).collect()
}

/// The triangles along a side that faces with no loops share by position.
struct Side {
    ends: [DVec3; 2],
    face: u32,
    triangles: u32,
    /// Those that run its way, less those that run against it.
    balance: i32,
    least_area: f64,
}

/// The same for bare triangles, whose sides are no entities. The findings sit on their faces.
fn facets(brep: &Brep, profile: &Profile) -> Vec<Defect> {
    let (mut sides, mut places) = (Vec::<Side>::new(), FxHashMap::<[u32; 2], u32>::default());
    let mut pool = PointPool::default();
    for (face, own) in (0..).zip(&brep.faces).filter(|it| it.1.loops.is_empty()) {
        let FaceGeometry::Meshed(set) = &own.geometry else { continue };

        let ids: Vec<u32> = set.points.iter().map(|&point| pool.id(point)).collect();
        for triangle in &set.triangles {
            let points = triangle.map(|corner| set.points[corner as usize]);
            let (ids, area) = (triangle.map(|it| ids[it as usize]), triangle_area(points));
            let is_collapsed = (0..3).any(|at| ids[at] == ids[(at + 1) % 3]);
            for [from, to] in [[0, 1], [1, 2], [2, 0]].into_iter().filter(|_| !is_collapsed) {
                let key = [ids[from].min(ids[to]), ids[from].max(ids[to])];
                let place = *places.entry(key).or_insert_with(|| {
                    let ends = [points[from], points[to]];
                    sides.push(Side { ends, face, triangles: 0, balance: 0, least_area: area });
                    sides.len() as u32 - 1
                });
                let side = &mut sides[place as usize];
                side.triangles += 1;
                side.balance += if ids[from] < ids[to] { 1 } else { -1 };
                side.least_area = side.least_area.min(area);
            }
        }
    }
    let judge = |Side { ends: [from, to], face, triangles, balance, least_area }| {
        let opposed = (balance != 0).then_some((Test::Misoriented, least_area));
        let (test, value) = sharing(triangles, from.distance(to)).or(opposed)?;
        Worst::at(value, from.midpoint(to)).judge(profile, test, Member::Face(face))
    };
    sides.into_iter().filter_map(judge).collect()
}
