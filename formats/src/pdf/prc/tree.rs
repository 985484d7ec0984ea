//! The section of parts and of the occurrences that place them.

use glam::DAffine3;
use hybrep_engine::geometry::Aabb;

use super::bits::Bits;
use super::kind::Kind;
use super::styles::SHOWN;

/// One thing that a part shows.
#[derive(Clone, Copy)]
pub struct Item<'m> {
    pub name: &'m str,
    pub shape: Shape,
    pub tessellation: usize,
    pub style: usize,
}

#[derive(Clone, Copy)]
pub enum Shape {
    Exact { context: usize, is_closed: bool },
    Mesh { is_closed: bool },
    Wire,
}

#[derive(Default)]
pub struct Tree {
    parts: Bits,
    part_count: usize,
    occurrences: Bits,
    occurrence_count: usize,
    /// How many entities there are that can be referred to.
    pub ids: usize,
}

/// What every entity of the tree starts with.
fn start(out: &mut Bits, ids: &mut usize, kind: Kind, name: &str, style: Option<usize>) {
    *ids += 1;
    out.kind(kind).named(name).nothing(2).count(*ids);
    // It has graphics of its own, on no layer.
    out.flag(false).index(None).index(style).byte(SHOWN).byte(0);
}

impl Tree {
    /// Adds a part, and returns the occurrence that is the prototype of its instances.
    pub fn add_part(&mut self, name: &str, bounds: Aabb, items: &[Item]) -> usize {
        let Self { parts: out, ids, .. } = self;
        start(out, ids, Kind::Part, name, None);
        out.bounds(bounds).count(items.len());
        for &Item { name, shape, tessellation, style } in items {
            let kind = match shape {
                Shape::Exact { .. } => Kind::BrepItem,
                Shape::Mesh { .. } => Kind::MeshItem,
                Shape::Wire => Kind::WireItem,
            };
            start(out, ids, kind, name, Some(style));
            // It has no coordinate system of its own.
            out.index(None).index(Some(tessellation));
            match shape {
                Shape::Exact { context, is_closed } => {
                    out.flag(true).index(Some(context)).index(Some(0)).flag(is_closed);
                }
                Shape::Mesh { is_closed } => _ = out.flag(is_closed),
                Shape::Wire => {}
            }
            out.nothing(1);
        }
        // No markups of four kinds, views or user data.
        out.nothing(6);
        self.part_count += 1;
        self.add(name, [Some(self.part_count - 1), None], DAffine3::IDENTITY, &[])
    }

    /// Adds a node of the product tree, after its children, and returns its index.
    pub fn add_node(
        &mut self,
        name: &str,
        prototype: Option<usize>,
        placement: DAffine3,
        children: &[usize],
    ) -> usize {
        self.add(name, [None, prototype], placement, children)
    }

    fn add(
        &mut self,
        name: &str,
        [part, prototype]: [Option<usize>; 2],
        placement: DAffine3,
        children: &[usize],
    ) -> usize {
        let Self { occurrences: out, ids, .. } = self;
        start(out, ids, Kind::Occurrence, name, None);
        out.index(part).index(prototype);
        if prototype.is_some() {
            // It is in this file structure.
            out.flag(true);
        }
        // No external data.
        out.index(None).count(children.len());
        children.iter().for_each(|&child| _ = out.count(child));
        // No special behaviour; millimetres; no flags, and no load status.
        out.byte(0).flag(true).real(1.0).byte(0).signed(0);
        out.flag(placement != DAffine3::IDENTITY);
        if placement != DAffine3::IDENTITY {
            out.kind(Kind::Transformation).transformation(placement);
        }
        // No references, markups of four kinds, views, filters of two kinds, scenes or user data.
        out.nothing(10);
        self.occurrence_count += 1;
        self.occurrence_count - 1
    }

    pub fn is_spoilt(&self) -> bool {
        self.parts.is_spoilt || self.occurrences.is_spoilt
    }

    pub fn section(&self, root: usize) -> Bits {
        let mut out = Bits::default();
        out.kind(Kind::TreeSection).named("").count(self.part_count).append(&self.parts);
        out.count(self.occurrence_count).append(&self.occurrences);
        out.kind(Kind::FileStructure).named("").count(self.ids + 1).index(Some(root)).nothing(1);
        out
    }
}
