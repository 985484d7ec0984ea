//! From a model and its findings to the sections of a PRC file.

use glam::DAffine3;
use hybrep_engine::bevy_ecs::entity::{Entity, EntityHashMap};
use hybrep_engine::geometry::Aabb;
use hybrep_engine::model::{Instance, Model, Placed};
use hybrep_engine::topology::Colour;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bits::Bits;
use super::container::assemble;
use super::kind::Kind;
use super::markers::ball;
use super::styles::Styles;
use super::tessellation::{polyline, triangles};
use super::topology::Context;
use super::tree::{Item, Shape, Tree};
use crate::output::{
    MeshedBody, PLAIN, STAGE, WriteError, encode_in_waves, mesh_counts, meshed_bodies,
    shown_instances,
};
use crate::pdf::contents::{Highlights, Mark};

/// A marker's radius, as a share of what its view takes in.
const MARKER: f64 = 0.04;

/// Entities of one kind, one after another.
#[derive(Default)]
struct List {
    bits: Bits,
    count: usize,
}

#[derive(Default)]
struct Scene {
    styles: Styles,
    tree: Tree,
    tessellations: List,
    contexts: List,
}

/// The exact faces of a body, or its others.
struct Piece {
    body: Entity,
    bounds: Aabb,
    context: Option<Bits>,
    is_closed: bool,
    /// With the colours of its faces, and if an instance's colour must cover some, without them.
    tessellations: Vec<Bits>,
}

/// A part, and the colours that its instances give it.
struct Placings {
    part: Entity,
    tints: Vec<Option<Colour>>,
}

/// The box round all that a tessellated model shows.
pub fn bounds(model: &Model) -> Result<Aabb, WriteError> {
    // It refuses placements that are flat or not finite.
    shown_instances(model)?;
    let (mut known, mut all) = (EntityHashMap::default(), Aabb::EMPTY);
    for Placed { part, transform, .. } in model.placed() {
        if !known.contains_key(&part) {
            let bodies = meshed_bodies(model, part)?;
            known.insert(part, Aabb::of(bodies.iter().flat_map(|it| &it.mesh.points).copied()));
        }
        if !known[&part].is_empty() {
            all = all.union(known[&part].transformed(&transform));
        }
    }
    Ok(all)
}

pub fn encode(
    model: &Model,
    name: &str,
    marks: &[Mark],
    highlights: &Highlights,
) -> Result<Vec<u8>, WriteError> {
    let (mut scene, placed) = (Scene::default(), model.placed());
    let prototypes = scene.add_parts(model, &placed, highlights)?;
    let (mut children, mut roots) = (vec![Vec::new(); placed.len()], Vec::new());
    for (index, it) in placed.iter().enumerate().rev() {
        let placement = model.get::<Instance>(it.instance).map_or(it.transform, |it| it.placement);
        let (name, prototype) = (model.name(it.instance), prototypes.get(&(it.part, it.colour)));
        children[index].reverse();
        let node = scene.tree.add_node(name, prototype.copied(), placement, &children[index]);
        if scene.tree.is_spoilt() {
            return Err(WriteError::Placement { instance: name.to_owned() });
        }
        it.parent.map_or(&mut roots, |parent| &mut children[parent]).push(node);
    }
    roots.reverse();
    if !marks.is_empty() {
        let nodes: Vec<usize> = marks.iter().map(|mark| scene.add_mark(mark)).collect();
        roots.push(scene.tree.add_node("Findings", None, DAffine3::IDENTITY, &nodes));
    }
    let root = scene.tree.add_node(name, None, DAffine3::IDENTITY, &roots);
    assemble(scene.sections(root), name, root)
}

impl List {
    fn push(&mut self, entity: &Bits) -> usize {
        self.bits.append(entity);
        self.count += 1;
        self.count - 1
    }

    fn section(self, kind: Kind) -> Bits {
        let mut out = Bits::default();
        out.kind(kind).named("").count(self.count).append(&self.bits).nothing(1);
        out
    }
}

impl Scene {
    /// Returns the prototype for each part in each colour. They share the part's geometry.
    fn add_parts(
        &mut self,
        model: &Model,
        placed: &[Placed],
        highlights: &Highlights,
    ) -> Result<FxHashMap<(Entity, Option<Colour>), usize>, WriteError> {
        let (all, mut sizes) = (placings(placed), Vec::new());
        for &Placings { part, .. } in &all {
            sizes.push(mesh_counts(model, part)?.triangles);
            for body in meshed_bodies(model, part)? {
                let colours = body.patches(None).filter_map(|(_, colour)| colour);
                colours.for_each(|colour| _ = self.styles.add(colour));
            }
        }
        let mut colours: Vec<Colour> = highlights.values().copied().collect();
        colours.sort_unstable_by_key(|colour| colour.0);
        colours.into_iter().for_each(|colour| _ = self.styles.add(colour));

        let (mut prototypes, known) = (FxHashMap::default(), self.styles.clone());
        let encode = |index: usize| {
            let is_tinted = all[index].tints.iter().any(Option::is_some);
            let bodies = meshed_bodies(model, all[index].part)?;
            let of_body = |body| pieces(model, body, is_tinted, highlights, &known);
            Ok((&all[index], bodies.par_iter().flat_map_iter(of_body).collect::<Vec<Piece>>()))
        };
        encode_in_waves(model, STAGE, &sizes, encode, |(Placings { part, tints }, pieces)| {
            let name = model.name(*part);
            let stored: Vec<_> = pieces.iter().map(|piece| self.store(piece)).collect();
            let bounds = pieces.iter().fold(Aabb::EMPTY, |all, piece| all.union(piece.bounds));
            for &tint in tints.iter().filter(|_| !pieces.is_empty()) {
                let item = |(piece, &(shape, tessellations)): (&Piece, &(Shape, [usize; 2]))| {
                    let colour = tint.or(model.colour(piece.body)).or(model.colour(*part));
                    let style = self.styles.add(colour.unwrap_or(PLAIN));
                    let tessellation = tessellations[usize::from(tint.is_some())];
                    let name =
                        Some(model.name(piece.body)).filter(|it| !it.is_empty()).unwrap_or(name);
                    Item { name, shape, tessellation, style }
                };
                let items: Vec<Item> = pieces.iter().zip(&stored).map(item).collect();
                prototypes.insert((*part, tint), self.tree.add_part(name, bounds, &items));
            }
            if self.tessellations.bits.is_spoilt || self.contexts.bits.is_spoilt {
                return Err(WriteError::Coordinate { part: name.to_owned() });
            }
            Ok(())
        })?;
        Ok(prototypes)
    }

    /// Returns its shape, and its tessellation in its own colours and under an instance's.
    fn store(&mut self, piece: &Piece) -> (Shape, [usize; 2]) {
        let (is_closed, first) = (piece.is_closed, self.tessellations.count);
        piece.tessellations.iter().for_each(|it| _ = self.tessellations.push(it));
        let exact = |bits| Shape::Exact { context: self.contexts.push(bits), is_closed };
        let shape = piece.context.as_ref().map_or(Shape::Mesh { is_closed }, exact);
        (shape, [first, self.tessellations.count - 1])
    }

    fn add_mark(&mut self, mark: &Mark) -> usize {
        let (label, style) = (mark.label(), self.styles.add(mark.colour()));
        let ball = ball(mark.finding.position, MARKER * mark.reach);
        let tessellation = self.tessellations.push(&triangles(&ball, &[0], |_| None));
        let shape = Shape::Mesh { is_closed: true };
        let mut items = vec![Item { name: "marker", shape, tessellation, style }];
        for line in &mark.lines {
            let tessellation = self.tessellations.push(&polyline(line));
            items.push(Item { name: "edge", shape: Shape::Wire, tessellation, style });
        }
        let bounds = Aabb::of(ball.points.iter().chain(mark.lines.iter().flatten()).copied());
        self.tree.add_part(&label, bounds, &items)
    }

    fn sections(mut self, root: usize) -> [Bits; 5] {
        let mut summaries = List::default();
        let mut summary = Bits::default();
        // A context has one body, and no graphics.
        summary.count(1).kind(Kind::Brep).nothing(1);
        (0..self.contexts.count).for_each(|_| _ = summaries.push(&summary));
        [
            self.styles.section(&mut self.tree.ids),
            self.tree.section(root),
            self.tessellations.section(Kind::TessellationSection),
            self.contexts.section(Kind::GeometrySection),
            summaries.section(Kind::ExtraGeometrySection),
        ]
    }
}

fn placings(placed: &[Placed]) -> Vec<Placings> {
    let (mut all, mut places) = (Vec::<Placings>::new(), EntityHashMap::default());
    for &Placed { part, colour, .. } in placed {
        let place = *places.entry(part).or_insert(all.len());
        all.extend((place == all.len()).then_some(Placings { part, tints: Vec::new() }));
        if !all[place].tints.contains(&colour) {
            all[place].tints.push(colour);
        }
    }
    all
}

fn pieces(
    model: &Model,
    body: &MeshedBody,
    is_tinted: bool,
    highlights: &Highlights,
    styles: &Styles,
) -> Vec<Piece> {
    let (entity, mesh) = (body.entity(), &*body.mesh);
    let brep = model.brep(entity).unwrap_or_default();
    let colours: Vec<Option<Colour>> = brep.faces.iter().map(|face| face.colour).collect();
    let bounds = Aabb::of(mesh.points.iter().copied());
    let piece = |faces: &[usize], context, is_closed| {
        let marked = |face| highlights.get(&(entity, face)).copied();
        let own = |face: usize| colours.get(face).copied().flatten();
        let mut tessellations =
            vec![triangles(mesh, faces, |face| styles.find(marked(face).or(own(face))?))];
        if is_tinted && faces.iter().any(|&face| own(face).is_some()) {
            tessellations.push(triangles(mesh, faces, |face| styles.find(marked(face)?)));
        }
        Piece { body: entity, bounds, context, is_closed, tessellations }
    };
    let mut is_left: Vec<bool> = mesh.patches.iter().map(|it| !it.triangles.is_empty()).collect();
    let mut pieces = Vec::new();
    if let Some(Context { bits, faces, is_closed }) = Context::new(brep, bounds) {
        faces.iter().for_each(|&face| is_left.get_mut(face).into_iter().for_each(|it| *it = false));
        pieces.push(piece(&faces, Some(bits), is_closed));
    }
    let rest: Vec<usize> = (0..is_left.len()).filter(|&face| is_left[face]).collect();
    if !rest.is_empty() {
        let is_closed = pieces.is_empty() && !body.is_sheet();
        pieces.push(piece(&rest, None, is_closed));
    }
    pieces
}
