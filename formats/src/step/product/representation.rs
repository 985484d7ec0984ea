use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::relations::{Relations, Table, mapping};
use crate::step::geometry::{Context, Units};
use crate::step::syntax::{Decoded, Fault, Fields, File, Id, Kind};

/// Items that share a coordinate system and units.
#[derive(Debug)]
pub struct Representation {
    pub items: Vec<Id>,
    pub units: Units,
    /// Why its unit of length is only a guess.
    pub doubt: Option<Fault>,
    /// Its axis placements, sorted.
    placements: Vec<Id>,
}

impl Representation {
    pub fn has_placement(&self, item: Id) -> bool {
        self.placements.binary_search(&item).is_ok()
    }
}

/// Every representation that may hold shapes, and the product that each belongs to.
#[derive(Debug)]
pub struct Representations {
    all: FxHashMap<Id, Decoded<Representation>>,
    /// The units of whatever states none: the first that the file does state.
    pub default_units: Units,
    /// Steps along relationships without transformation, but none into a product's own.
    neighbours: Table<Id>,
    groups: Table<Id>,
    owners: FxHashMap<Id, Id>,
    memberships: FxHashSet<(Id, Id)>,
}

impl Representations {
    pub fn read(file: &File, relations: &Relations) -> Self {
        let mapped = file
            .all(&[Kind::MappedItem])
            .filter_map(|item| Some(mapping(file, item).ok()?.representation));
        let mut ids: Vec<Id> = file.all(&[Kind::ShapeRepresentation]).chain(mapped).collect();
        ids.extend(&relations.representations);
        ids.par_sort_unstable();
        ids.dedup();
        let contents: Vec<_> =
            ids.par_iter().with_min_len(64).map(|&id| content(file, id)).collect();
        let contexts =
            || contents.iter().flatten().filter_map(|(_, context)| context.as_ref().ok());
        let default_units = Units {
            length: contexts().find_map(|context| context.length).unwrap_or(Units::MODEL.length),
            angle: contexts().find_map(|context| context.angle).unwrap_or(Units::MODEL.angle),
        };
        let complete = |id, (items, context): Content| {
            let stated = context.clone().unwrap_or_default();
            let units = Units {
                length: stated.length.unwrap_or(default_units.length),
                angle: stated.angle.unwrap_or(default_units.angle),
            };
            let unstated =
                || stated.length.is_none().then(|| Fault::new(id, "has no unit of length"));
            let mut placements = items.clone();
            placements.retain(|&item| file.kind(item).is_placement());
            placements.sort_unstable();
            Representation { items, units, doubt: context.err().or_else(unstated), placements }
        };
        let all = ids
            .into_iter()
            .zip(contents)
            .map(|(id, content)| (id, content.map(|content| complete(id, content))));
        let mut found = Self {
            all: all.collect(),
            default_units,
            neighbours: Table::default(),
            groups: Table::default(),
            owners: FxHashMap::default(),
            memberships: FxHashSet::default(),
        };
        found.assign_to_products(file, relations);
        found
    }

    fn assign_to_products(&mut self, file: &File, relations: &Relations) {
        for &product in &relations.products {
            for &own in relations.shapes.get(product) {
                self.owners.entry(own).or_insert(product);
            }
        }
        for plain in relations.relationships.iter().filter(|found| found.transformation.is_none()) {
            let [first, second] = plain.representations;
            for (from, to) in [(first, second), (second, first)] {
                // A draughting model maps the shape that it annotates, which would show it twice.
                let is_shape =
                    !matches!(file.kind(to), Kind::Presentation | Kind::ConstructiveGeometry);
                if is_shape && !self.owners.contains_key(&to) {
                    self.neighbours.add(from, to);
                }
            }
        }
        for &product in &relations.products {
            let members = self.reach(relations.shapes.get(product));
            if file.spend(product, 2 * members.len()).is_err() {
                return;
            }
            for member in members {
                self.owners.entry(member).or_insert(product);
                self.memberships.insert((product, member));
                self.groups.add(product, member);
            }
        }
    }

    pub fn get(&self, id: Id) -> Decoded<&Representation> {
        match self.all.get(&id) {
            Some(found) => found.as_ref().map_err(Fault::clone),
            None => Err(Fault::new(id, "is not a representation")),
        }
    }

    /// `seeds` and the representations that add to them in the same coordinate system.
    pub fn reach(&self, seeds: &[Id]) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        let mut reached: Vec<Id> = seeds.iter().copied().filter(|&id| seen.insert(id)).collect();
        let mut next = 0;
        while let Some(&from) = reached.get(next) {
            reached.extend(self.neighbours.get(from).iter().filter(|&&id| seen.insert(id)));
            next += 1;
        }
        reached
    }

    /// The representations that make up a product's shape, its own first.
    pub fn of_product(&self, product: Id) -> &[Id] {
        self.groups.get(product)
    }

    /// The first product whose shape a representation is part of.
    pub fn owner(&self, representation: Id) -> Option<Id> {
        self.owners.get(&representation).copied()
    }

    pub fn belongs_to(&self, representation: Id, product: Id) -> bool {
        self.memberships.contains(&(product, representation))
    }
}

type Content = (Vec<Id>, Decoded<Context>);

fn content(file: &File, id: Id) -> Decoded<Content> {
    let mut fields = file.fields(id, Kind::Representation)?;
    let items = fields.skip(1)?.references()?;
    let context = fields.optional(Fields::reference)?;
    Ok((items, context.map_or(Ok(Context::default()), |context| Context::read(file, context))))
}
