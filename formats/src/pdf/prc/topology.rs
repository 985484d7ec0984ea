//! The exact faces of a body, as a topological context of their own.

use hybrep_engine::geometry::{Aabb, Curve};
use hybrep_engine::topology::{BodyKind, Brep, EdgeUse, Face};
use rustc_hash::FxHashMap;

use super::bits::Bits;
use super::curves::Stretch;
use super::kind::Kind;
use super::surfaces::carrier;
use crate::output::exact::{Fit, Lump, Shell, lumps, outer_loop, shells};

/// Faces and edges may reach across the place where their surface or curve closes.
const NO_CLAMP_NO_SPLIT: u8 = 0x06;
/// A body's box is given, and is not exact.
const ROUGH_BOUNDS: u8 = 0x01;
/// The orientation of a curve in a surface's parameters, of which we write none.
const UNKNOWN: u8 = 2;

pub struct Context {
    pub bits: Bits,
    /// The body's faces that it has, in its own order.
    pub faces: Vec<usize>,
    pub is_closed: bool,
}

/// An edge that has been written.
struct Stored {
    id: usize,
    is_backwards: bool,
    /// The id of a co-edge along it that has no partner yet, or 0.
    waiting: usize,
}

/// An item is written in full where it is first used, and after that as its id. Ids count the
/// items of all kinds from 1, in the order in which they start.
struct Writer<'b> {
    brep: &'b Brep<'b>,
    out: Bits,
    items: usize,
    edges: FxHashMap<u32, Stored>,
    vertices: FxHashMap<u32, usize>,
}

impl Context {
    /// `None` if the body has no exact face.
    pub fn new(mut brep: Brep, bounds: Aabb) -> Option<Self> {
        let carriers: Vec<Option<Bits>> = brep.faces.iter().map(|it| carrier(&brep, it)).collect();
        let mut is_exact = carriers.iter().map(Option::is_some);
        brep.faces.retain(|_| is_exact.next() == Some(true));
        let kept = carriers.into_iter().enumerate().filter_map(|(at, it)| Some((at, it?)));
        let (places, carriers): (Vec<usize>, Vec<Bits>) = kept.unzip();
        if places.is_empty() {
            return None;
        }
        let is_solid = brep.kind == BodyKind::Solid;
        let (closed, open): (Vec<Shell>, Vec<Shell>) =
            shells(&mut brep).into_iter().partition(|shell| is_solid && shell.is_closed);
        let is_closed = open.is_empty();
        let mut all = lumps(&brep, closed);
        all.extend(open.into_iter().map(|outer| Lump { outer, voids: Vec::new() }));

        let (out, items, edges, vertices) = Default::default();
        let mut writer = Writer { brep: &brep, out, items, edges, vertices };
        let tolerance = 10_f64.powi(Fit::of(&brep).uncertainty());
        // Its granularity and tolerance; no least thickness and no scale; one body.
        writer.out.kind(Kind::Context).named("").byte(NO_CLAMP_NO_SPLIT);
        writer.out.reals([tolerance; 2]).flag(false).flag(false).count(1);
        writer.out.kind(Kind::Brep).flag(false).byte(ROUGH_BOUNDS).count(all.len());
        let mut faces = Vec::with_capacity(places.len());
        for Lump { outer, voids } in &all {
            writer.start(Kind::Connex).count(1 + voids.len());
            for (index, shell) in std::iter::once(outer).chain(voids).enumerate() {
                // The faces of a void face into it.
                writer.shell(shell, shell.is_turned != (index > 0), &carriers);
                faces.extend(shell.faces.iter().map(|&face| places[face]));
            }
        }
        writer.out.bounds(bounds);
        Some(Self { bits: writer.out, faces, is_closed })
    }
}

impl Writer<'_> {
    /// Starts an item that is stored in place, and has no name.
    fn start(&mut self, kind: Kind) -> &mut Bits {
        self.items += 1;
        self.out.flag(false).kind(kind).flag(false)
    }

    fn shell(&mut self, shell: &Shell, is_turned: bool, carriers: &[Bits]) {
        // Shells that touch share nothing.
        (self.edges, self.vertices) = Default::default();
        self.start(Kind::Shell).flag(shell.is_closed).count(shell.faces.len());
        for &index in &shell.faces {
            let face = &self.brep.faces[index];
            self.face(face, &carriers[index]);
            self.out.byte((face.reversed == is_turned).into());
        }
    }

    fn face(&mut self, face: &Face, carrier: &Bits) {
        let loops = face.loops.iter().count();
        let outer = face.surface().and_then(|surface| outer_loop(self.brep, face, surface));
        let outer = outer.filter(|_| loops > 0).map_or(-1, |index| index as i32);
        self.start(Kind::Face).append(carrier).flag(false).count(loops).signed(outer);
        for uses in face.loops.iter() {
            self.start(Kind::Loop).byte((!face.reversed).into()).count(uses.len());
            uses.iter().for_each(|pass| self.co_edge(pass));
        }
    }

    fn co_edge(&mut self, pass: &EdgeUse) {
        self.start(Kind::CoEdge);
        let (id, stored) = (self.items, self.edges.remove(&pass.edge));
        if let Some(stored) = &stored {
            self.out.flag(true).count(stored.id);
        }
        let stored = stored.unwrap_or_else(|| self.edge(pass.edge));
        self.out.flag(false).kind(Kind::Null).byte((pass.reversed == stored.is_backwards).into());
        self.out.byte(UNKNOWN).count(stored.waiting);
        let waiting = if stored.waiting == 0 { id } else { 0 };
        self.edges.insert(pass.edge, Stored { waiting, ..stored });
    }

    fn edge(&mut self, index: u32) -> Stored {
        let (brep, edge) = (self.brep, &self.brep.edges[index as usize]);
        let (stretch, is_backwards) = Stretch::of_edge(edge, brep.end_points(edge));
        stretch.write(self.start(Kind::Edge));
        let (id, is_trimmed) = (self.items, matches!(*stretch.curve, Curve::Nurbs(_)));
        self.out.flag(is_trimmed).reals(stretch.span.into_iter().filter(|_| is_trimmed));
        for vertex in [is_backwards, !is_backwards].map(|end| edge.ends[usize::from(end)]) {
            if let Some(&id) = self.vertices.get(&vertex) {
                self.out.flag(true).count(id);
            } else {
                self.start(Kind::Vertex).vector(brep.vertices[vertex as usize].point).flag(false);
                self.vertices.insert(vertex, self.items);
            }
        }
        // It has the context's tolerance.
        self.out.flag(false);
        Stored { id, is_backwards, waiting: 0 }
    }
}
