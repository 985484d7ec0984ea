//! Shapes that no product's own representation holds.

use hybrep_engine::model::NewPart;
use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::items::BODY_KINDS;
use crate::step::notes::UNUSED_SHAPES;
use crate::step::product::painting::LinkIndex;
use crate::step::product::relations::mapping;
use crate::step::shape::Shape;
use crate::step::syntax::{Id, Kind};

impl Builder<'_> {
    /// Older files attach a part's extra surfaces to aspects of its shape. Newer ones use aspects
    /// to point at bodies and faces that the part has already.
    pub fn add_aspects(&mut self) {
        for (node, &product) in self.relations.products.iter().enumerate() {
            for &id in self.relations.aspects.get(product) {
                let Ok(found) = self.representations.get(id) else { continue };
                let is_new = |item: &Id| {
                    let kind = self.file.kind(*item);
                    (BODY_KINDS.contains(&kind)
                        || matches!(kind, Kind::GeometricSet | Kind::TessellatedShell))
                        && !self.taken.contains(item)
                };
                let new: FxHashSet<Id> = found.items.iter().copied().filter(is_new).collect();
                self.add_items(node, id, found, |item| new.contains(&item));
            }
        }
    }

    /// Where no product has a shape, the representations that nothing places are the roots, and
    /// failing those, the bodies themselves.
    pub fn add_orphans(&mut self) {
        let file = self.file;
        let mapped = file
            .all(&[Kind::MappedItem])
            .filter_map(|item| Some(mapping(file, item).ok()?.representation));
        let related =
            self.relations.relationships.iter().filter(|found| found.transformation.is_some());
        let placed: Vec<Id> = mapped.chain(related.map(|found| found.representations[0])).collect();
        let placed: FxHashSet<Id> = self.representations.reach(&placed).into_iter().collect();
        for id in file.all(&[Kind::ShapeRepresentation]) {
            if !placed.contains(&id) && !self.taken.contains(&id) {
                let root = self.representation_node(id);
                self.built.roots.push(root);
                self.fill_pending();
            }
        }
        let bodies: Vec<Id> = file.all(&BODY_KINDS).collect();
        if let (Some(&first), true) = (bodies.first(), self.built.shapes.iter().all(Vec::is_empty))
        {
            let (root, units) = (
                self.add_node(first, NewPart::default(), Vec::new()),
                self.representations.default_units,
            );
            self.taken.extend(&bodies);
            self.built.roots.push(root);
            self.built.shapes[root] =
                bodies.into_iter().map(|id| Shape { items: vec![id], units, holder: id }).collect();
            let cause =
                format_args!("it is in no representation, so {} is assumed", units.length_name());
            self.notes.warn(format_args!("shape #{first}"), cause);
        }
    }

    pub fn note_leftovers(&mut self) {
        let unplaced = self.pairings.iter().flat_map(|(&(parent, _), pairing)| {
            pairing.unplaced.iter().map(move |&link| (parent, link))
        });
        let mut unplaced: Vec<LinkIndex> = unplaced.collect();
        unplaced.sort_unstable();
        for (parent, link) in unplaced {
            let (parent, link) = (&self.built.nodes[parent], &self.built.nodes[parent].links[link]);
            if !self.representations.of_product(self.built.nodes[link.child].source).is_empty() {
                let place = format_args!("component #{}{}", link.source, parent.whereabouts());
                self.notes.warn(place, "it has no placement, so it is put at the origin");
            }
        }
        let unused: Vec<Id> =
            self.file.all(&BODY_KINDS).filter(|id| !self.taken.contains(id)).collect();
        self.notes.pass_over(UNUSED_SHAPES, unused.len());
        for id in unused.into_iter().filter(|&id| self.file.kind(id).is_solid_brep()) {
            self.notes.warn(format_args!("solid #{id}"), "no product uses it, so it is left out");
        }
    }
}
