//! Files that each hold a run of one model's parts, and how their blocks are joined.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::Write;
use std::ops::Range;

use hybrep_engine::model::{Attachment, Attachments, Model, Purpose};
use serde::{Deserialize, Serialize};

use super::container::BlockReader;
use super::reader::read_contents;
use super::writer::write_head;
use crate::error::ReadError;
use crate::output::WriteError;
use crate::stored::{Contents, InstanceEntry, PartEntry};

const ATTACHMENT: &str = "hybrep/shard";
const MOST_MISSING_NAMED: usize = 10;

/// What a shard says of itself.
#[derive(Clone, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub struct ShardLabel {
    /// From 1 to `count`.
    pub number: usize,
    /// How many shards the model has.
    pub count: usize,
    /// The places of the parts whose bodies it holds.
    pub parts: Range<usize>,
    /// The same in all shards of one input that was converted in one way.
    pub conversion: String,
}

impl ShardLabel {
    /// Takes it off a model that was read from a shard, since what is made of that is no shard.
    pub fn detach(model: &mut Model) -> Option<Self> {
        let mut attachments = model.world_mut().get_resource_mut::<Attachments>()?;
        let label = Self::among(&attachments.0)?;
        attachments.0.retain(|attachment| attachment.name != ATTACHMENT);
        Some(label)
    }

    /// Makes the model's file a shard.
    pub fn attach(&self, model: &mut Model) {
        let data = serde_json::to_vec(self).unwrap_or_default();
        let attachment = Attachment { purpose: Purpose::Rendering, name: ATTACHMENT.into(), data };
        model.world_mut().get_resource_or_init::<Attachments>().0.push(attachment);
    }

    fn among(attachments: &[Attachment]) -> Option<Self> {
        serde_json::from_slice(&attachments.iter().find(|it| it.name == ATTACHMENT)?.data).ok()
    }
}

/// Gathers the shards of a model, in any order. It decodes no geometry.
#[derive(Default)]
pub struct Merger {
    /// That of the first shard given, with its name.
    first: Option<(ShardLabel, Contents, String)>,
    shards: BTreeMap<usize, Piece>,
}

/// What one shard adds to the model.
struct Piece {
    name: String,
    places: Range<usize>,
    parts: Vec<PartEntry>,
    losses: Vec<(String, String)>,
    /// The count of bodies and the stream of each.
    blocks: Vec<(usize, Vec<u8>)>,
}

/// All the shards of a model, as one.
pub struct Merged {
    contents: Contents,
    blocks: Vec<(usize, Vec<u8>)>,
}

impl Merger {
    /// Takes a shard, unless it is damaged or does not go with the others. `name` is for messages.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), ReadError> {
        let mut contents = read_contents(bytes)?;
        let label = ShardLabel::among(&contents.attachments)
            .ok_or_else(|| ReadError::new("it is no shard, as `convert --shard` makes them"))?;
        let ShardLabel { number, count, .. } = label;
        let parts = contents.parts.get(label.parts.clone()).filter(|own| {
            let bodies: usize = own.iter().map(|part| part.bodies.len()).sum();
            bodies == contents.bodies().count() && (1..=count).contains(&number)
        });
        let piece = Piece {
            name: name.into(),
            places: label.parts.clone(),
            parts: parts.ok_or_else(|| ReadError::new("it is not the shard that it says"))?.into(),
            losses: std::mem::take(&mut contents.losses),
            blocks: geometry(bytes, &contents)?,
        };
        if let Some((ours, model, other)) = &self.first {
            if count != ours.count {
                let cause =
                    format!("it is one of {count} shards, and {other} one of {}", ours.count);
                return Err(ReadError::new(cause));
            } else if label.conversion != ours.conversion || !is_same_tree(&contents, model) {
                return Err(ReadError::new(format!(
                    "it was not made from the same input, flags and hybrep version as {other}"
                )));
            }
        }
        match self.shards.entry(number) {
            Entry::Vacant(place) => place.insert(piece),
            Entry::Occupied(twin) => {
                let cause = format!("it is shard {number}/{count}, and so is {}", twin.get().name);
                return Err(ReadError::new(cause));
            }
        };
        self.first.get_or_insert((label, contents, name.into()));
        Ok(())
    }

    /// Fails if any shard is missing.
    pub fn finish(self) -> Result<Merged, ReadError> {
        let (ShardLabel { count, .. }, mut contents, _) =
            self.first.ok_or_else(|| ReadError::new("there is no shard"))?;
        let missing = (1..=count).filter(|number| !self.shards.contains_key(number));
        let named: Vec<String> =
            missing.take(MOST_MISSING_NAMED).map(|number| format!("{number}/{count}")).collect();
        if !named.is_empty() {
            let rest = count - self.shards.len() - named.len();
            let rest = if rest > 0 { format!(" and {rest} more") } else { String::new() };
            return Err(ReadError::new(format!("missing shard {}{rest}", named.join(", "))));
        }
        let (mut parts, mut blocks) = (Vec::new(), Vec::new());
        let common = common_losses(self.shards.values());
        for (place, piece) in self.shards.into_values().enumerate() {
            if piece.places.start != parts.len() {
                return Err(ReadError::at(piece.name, "its parts do not follow the last shard's"));
            }
            parts.extend(piece.parts);
            blocks.extend(piece.blocks);
            contents.losses.extend(piece.losses.into_iter().skip(if place > 0 {
                common
            } else {
                0
            }));
        }
        if parts.len() != contents.parts.len() {
            return Err(ReadError::new("the shards do not hold all the parts"));
        }
        contents.parts = parts;
        contents.attachments.retain(|attachment| attachment.name != ATTACHMENT);
        Ok(Merged { contents, blocks })
    }
}

impl Merged {
    /// Writes the file that one conversion of the whole model would have written.
    pub fn write(&self, out: &mut impl Write) -> Result<(), WriteError> {
        let mut writer = write_head(&self.contents, out)?;
        Ok(self.blocks.iter().try_for_each(|(bodies, stream)| writer.write(*bodies, stream))?)
    }

    /// The place and cause of each piece of geometry that the conversion lost.
    pub fn losses(&self) -> &[(String, String)] {
        &self.contents.losses
    }

    /// How many parts and instances it has.
    pub fn counts(&self) -> [usize; 2] {
        [self.contents.parts.len(), self.contents.instances.len()]
    }
}

fn geometry(bytes: &[u8], contents: &Contents) -> Result<Vec<(usize, Vec<u8>)>, ReadError> {
    let (mut reader, mut blocks) = (BlockReader::new(bytes)?, Vec::new());
    for _ in 0..2 + usize::from(reader.has_levels) {
        reader.block()?;
    }
    let mut left = contents.bodies().count();
    while left > 0 {
        let block = reader.block()?;
        if !(1..=left).contains(&block.bodies) {
            return Err(block.damaged("it holds no bodies, or too many"));
        }
        left -= block.bodies;
        blocks.push((block.bodies, block.payload()?.to_vec()));
    }
    reader.end().map(|()| blocks)
}

fn is_same_tree(a: &Contents, b: &Contents) -> bool {
    let link = |instance: &InstanceEntry| (instance.parent, instance.part);
    a.parts.iter().map(|part| &part.name).eq(b.parts.iter().map(|part| &part.name))
        && a.instances.iter().map(link).eq(b.instances.iter().map(link))
        && a.levels == b.levels
}

/// What was lost before the parts were dealt comes first in every shard.
fn common_losses<'p>(mut pieces: impl Iterator<Item = &'p Piece>) -> usize {
    let first = pieces.next().map_or(&[][..], |piece| &piece.losses);
    let shared = |piece: &Piece| piece.losses.iter().zip(first).take_while(|(a, b)| a == b).count();
    pieces.map(shared).min().unwrap_or(0)
}
