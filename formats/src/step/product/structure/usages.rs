//! Products, and their uses in assemblies.

use hybrep_engine::model::NewPart;
use rustc_hash::FxHashSet;

use super::builder::Builder;
use crate::step::product::graph::Link;
use crate::step::product::usage::{Attachments, attachments};
use crate::step::syntax::{Decoded, File, Id, Kind};

impl Builder<'_> {
    pub fn add_products(&mut self) {
        for &product in &self.relations.products {
            let content = self.representations.of_product(product);
            let mut part = product_part(self.file, product).unwrap_or_default();
            if let (true, Some(&own)) = (part.name.is_empty(), content.first()) {
                part.name = self.file.item_name(own);
            }
            part.colour = content.first().and_then(|&own| self.styles.colour(own));
            self.add_node(product, part, content.to_vec());
        }
    }

    pub fn add_usages(&mut self) {
        let mut is_used = vec![false; self.built.nodes.len()];
        let found = attachments(self.file, self.relations, self.representations);
        for (usage, found) in self.relations.usages.iter().zip(found) {
            let node = |id| match self.indices.get(&id) {
                Some(&node) => Ok(node),
                None => Err(self.file.get(id)?.is_not("a product definition")),
            };
            let child = node(usage.child).inspect(|&child| is_used[child] = true);
            match child.and_then(|child| Ok((node(usage.parent)?, child, found?))) {
                Ok((parent, child, Attachments { placement, aliases })) => {
                    let link = Link::new(usage.id, child, placement.unwrap_or_default());
                    let index = self.add_link(parent, Link { name: usage.name.clone(), ..link });
                    let is_mapped =
                        aliases.iter().any(|&id| self.file.kind(id) == Kind::MappedItem);
                    let pairing = self.pairings.entry((parent, child)).or_default();
                    match placement {
                        Some(_) => pairing.repeatable += usize::from(!is_mapped),
                        None => pairing.unplaced.push_back(index.1),
                    }
                    aliases.into_iter().chain([usage.id]).for_each(|id| self.alias(id, index));
                }
                Err(fault) => {
                    let owner =
                        node(usage.parent).map(|parent| self.built.nodes[parent].whereabouts());
                    self.notes.lose(
                        format_args!("component #{}{}", usage.id, owner.unwrap_or_default()),
                        fault,
                    );
                }
            }
        }
        self.built.roots = (0..is_used.len()).filter(|&node| !is_used[node]).collect();
    }

    /// Some exporters place a product by a mapped item alone, with no usage.
    pub fn drop_placed_roots(&mut self) {
        let links = self.built.nodes.iter().flat_map(|node| &node.links);
        let placed: FxHashSet<usize> = links.map(|link| link.child).collect();
        self.built.roots.retain(|root| !placed.contains(root));
    }

    pub fn find_inclusions(&mut self) {
        for relationship in
            self.relations.relationships.iter().filter(|found| found.transformation.is_some())
        {
            let node = |id| Some(self.indices[&self.representations.owner(id)?]);
            let child = match relationship.representations.map(node) {
                [Some(first), Some(second)] if first == second => continue,
                [Some(first), Some(second)] => {
                    usize::from(self.pairings.contains_key(&(first, second)))
                }
                [first, _] => usize::from(first.is_some()),
            };
            self.inclusions.add(relationship.representations[1 - child], (*relationship, child));
        }
    }
}

/// The name and metadata of a product definition.
fn product_part(file: &File, definition: Id) -> Decoded<NewPart> {
    let formation = file.fields(definition, Kind::ProductDefinition)?.skip(2)?.reference()?;
    let mut fields = file.fields(formation, Kind::ProductDefinitionFormation)?;
    let revision = file.name(&mut fields);
    let mut fields = file.fields(fields.skip(1)?.reference()?, Kind::Product)?;
    let [number, name, description] = [(); 3].map(|()| file.name(&mut fields));
    let name = if name.is_empty() { number.clone() } else { name };
    let facts = [("number", number), ("description", description), ("revision", revision)];
    let facts = facts.into_iter().filter(|(_, value)| !value.is_empty());
    Ok(NewPart {
        name,
        metadata: facts.map(|(key, value)| (key.to_owned(), value)).collect(),
        ..NewPart::default()
    })
}
