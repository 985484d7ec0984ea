//! What representations hold: shapes, and other representations that they place.

use glam::DAffine3;
use hybrep_engine::model::NewPart;
use rustc_hash::FxHashSet;

use super::builder::Builder;
use crate::step::geometry::Geometry;
use crate::step::notes::{CONSTRUCTION, OTHER_ITEMS, WIREFRAME};
use crate::step::product::graph::Link;
use crate::step::product::painting::LinkIndex;
use crate::step::product::placement::{of_mapped_item, of_relationship};
use crate::step::product::representation::Representation;
use crate::step::shape::Shape;
use crate::step::syntax::{Decoded, Id, Kind};

pub const BODY_KINDS: [Kind; 5] = [
    Kind::ManifoldSolidBrep,
    Kind::FacetedBrep,
    Kind::BrepWithVoids,
    Kind::SurfaceModel,
    Kind::TessellatedSolid,
];

/// A shape or a link is as large as so many points.
const MEMBERS_AN_ITEM: usize = 8;

impl Builder<'_> {
    /// A queue and not recursion, since mapped items may nest without limit.
    pub fn fill_pending(&mut self) {
        while let Some((node, content)) = self.pending.pop_front() {
            if self.file.spend(self.built.nodes[node].source, content.len()).is_err() {
                return;
            }
            let mut own = FxHashSet::default();
            for id in content {
                self.taken.insert(id);
                match self.representations.get(id) {
                    Ok(found) => self.add_items(node, id, found, |item| own.insert(item)),
                    Err(fault) => self.lose(node, "representation", id, Err(fault)),
                }
                for (relationship, child) in self.inclusions.get(id).to_vec() {
                    let placed =
                        of_relationship(self.file, self.representations, &relationship, child).map(
                            |placement| {
                                self.include(
                                    node,
                                    relationship.id,
                                    relationship.representations[child],
                                    placement,
                                )
                            },
                        );
                    self.lose(node, "placement", relationship.id, placed);
                }
            }
        }
    }

    /// Notes the fault of `outcome`, if it has one.
    fn lose(&mut self, node: usize, what: &str, id: Id, outcome: Decoded<()>) {
        if let Err(fault) = outcome {
            self.notes
                .lose(format_args!("{what} #{id}{}", self.built.nodes[node].whereabouts()), fault);
        }
    }

    pub fn add_items(
        &mut self,
        node: usize,
        holder: Id,
        found: &Representation,
        mut wanted: impl FnMut(Id) -> bool,
    ) {
        if self.file.spend(holder, MEMBERS_AN_ITEM * found.items.len()).is_err() {
            return;
        }
        let (units, before, mut loose) = (found.units, self.built.shapes[node].len(), Vec::new());
        for &item in &found.items {
            if !self.file.kind(item).is_placement() && wanted(item) {
                self.taken.insert(item);
                let outcome =
                    self.add_item(node, Shape { items: vec![item], units, holder }, &mut loose);
                self.lose(node, "shape", item, outcome);
            }
        }
        if !loose.is_empty() {
            self.built.shapes[node].push(Shape { items: loose, units, holder });
        }
        if let (Some(doubt), true) = (&found.doubt, self.built.shapes[node].len() > before) {
            let place =
                format_args!("representation #{holder}{}", self.built.nodes[node].whereabouts());
            self.notes.warn(place, format_args!("{doubt}, so {} is assumed", units.length_name()));
        }
    }

    fn add_item(&mut self, node: usize, shape: Shape, loose: &mut Vec<Id>) -> Decoded<()> {
        let entity = self.file.get(shape.items[0])?;
        match entity.kind {
            kind if is_body(kind) => self.built.shapes[node].push(shape),
            Kind::Plane => self.notes.pass_over(CONSTRUCTION, 1),
            kind if kind.is_face() || kind.is_surface() || kind.is_tessellated() => {
                loose.push(entity.id)
            }
            Kind::MappedItem if self.is_usage(entity.id) => {}
            Kind::MappedItem => {
                let (shown, placement) =
                    of_mapped_item(self.file, self.representations, entity.id, shape.units)?;
                self.include(node, entity.id, shown, placement);
            }
            Kind::SolidReplica => self.add_replica(node, shape)?,
            Kind::ProceduralSolid => return Err(entity.is_not("a boundary representation")),
            kind if kind.is_wireframe() => self.notes.pass_over(WIREFRAME, 1),
            Kind::Other
                if ["SOLID", "BREP"].iter().any(|word| entity.type_name().contains(word)) =>
            {
                return Err(entity.is_not("a boundary representation"));
            }
            Kind::Annotation => {}
            _ => self.notes.pass_over(OTHER_ITEMS, 1),
        }
        Ok(())
    }

    /// Whether a mapped item has already become the link of a usage.
    fn is_usage(&self, item: Id) -> bool {
        let source = |&(node, link): &LinkIndex| self.built.nodes[node].links[link].source;
        self.aliases.get(&item).is_some_and(|link| source(link) != item)
    }

    /// Places representation `shown` in a node, as entity `source` asks.
    fn include(&mut self, parent: usize, source: Id, shown: Id, placement: DAffine3) {
        let product = self.representations.owner(shown).map(|product| self.indices[&product]);
        let child = match product.filter(|&product| product != parent) {
            Some(product) => product,
            None => self.representation_node(shown),
        };
        if let Some(pairing) = self.pairings.get_mut(&(parent, child)) {
            if let Some(link) = pairing.unplaced.pop_front() {
                self.built.nodes[parent].links[link].placement = placement;
                return self.alias(source, (parent, link));
            } else if pairing.repeatable > 0 {
                pairing.repeatable -= 1;
                return;
            }
        }
        let link =
            Link { name: self.file.item_name(source), ..Link::new(source, child, placement) };
        let index = self.add_link(parent, link);
        self.alias(source, index);
    }

    pub fn representation_node(&mut self, id: Id) -> usize {
        self.indices.get(&id).copied().unwrap_or_else(|| {
            let part = NewPart { name: self.file.item_name(id), ..NewPart::default() };
            self.add_node(id, part, self.representations.reach(&[id]))
        })
    }

    /// A replica is a link to a node that holds only its parent solid, which may be a replica too.
    fn add_replica(
        &mut self,
        mut node: usize,
        Shape { items, units, holder }: Shape,
    ) -> Decoded<()> {
        let mut item = items[0];
        while self.file.kind(item) == Kind::SolidReplica {
            let mut fields = self.file.fields(item, Kind::SolidReplica)?;
            let solid = fields.reference()?;
            let placement = Geometry::new(self.file, units).transform(fields.reference()?)?;
            let entity = self.file.get(solid)?;
            if !entity.kind.is_solid_brep() && entity.kind != Kind::SolidReplica {
                return Err(entity.is_not("a boundary representation"));
            }
            let known = self.indices.get(&solid).copied();
            let part = NewPart { name: self.file.item_name(solid), ..NewPart::default() };
            let child = known.unwrap_or_else(|| self.add_node(solid, part, Vec::new()));
            let index = self.add_link(node, Link::new(item, child, placement));
            self.alias(item, index);
            if known.is_some() {
                return Ok(());
            }
            (node, item) = (child, solid);
        }
        self.taken.insert(item);
        self.built.shapes[node].push(Shape { items: vec![item], units, holder });
        Ok(())
    }
}

/// Whether an item makes a body by itself.
fn is_body(kind: Kind) -> bool {
    BODY_KINDS.contains(&kind)
        || kind.is_shell()
        || matches!(
            kind,
            Kind::GeometricSet | Kind::TessellatedShell | Kind::TessellatedGeometricSet
        )
}
