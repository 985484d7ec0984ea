use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::bevy_ecs::world::World;
use hybrep_engine::model::{Model, Progress, Shelf};

use super::body::BodyCoder;
use super::container::{Block, BlockReader, HEADER_BYTES};
use super::stream::Stream;
use super::{extended, levels, tree};
use crate::ordered::map_in_order;
use crate::stored::{BodyEntry, Contents, InstanceEntry, ReadyShapes};
use crate::{ReadError, ReadOptions};

/// Reads a whole file. Predicted faces have placeholders until the `restore` system has run.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Model, ReadError> {
    let mut blocks = BlockReader::new(bytes)?;
    let head = Head::new(&mut blocks)?;
    // Geometry is begun while the model block is still being decoded, and held against it later.
    let (mut found, mut model) = (Vec::new(), options.new_model());
    let _ = geometry_blocks(&mut blocks.clone(), None, &mut found);
    let (_, spawned) = rayon::join(
        || head.decoded().is_ok(),
        || spawn_bodies(found, &head, 0..usize::MAX, model.world_mut()),
    );
    let (mut contents, mut geometry) = (head.into_contents()?, Vec::new());
    geometry_blocks(&mut blocks, Some(contents.bodies().count()), &mut geometry)?;
    blocks.end()?;
    let size = geometry.iter().map(|(_, block)| block.bytes()).sum();
    contents.source.blocks.insert(1, ("geometry".into(), size));
    Ok(contents.complete(model, spawned?))
}

/// Reads the instances, and the parts without their bodies. `bytes` may end before the geometry.
pub fn read_tree(bytes: &[u8]) -> Result<Model, ReadError> {
    Ok(read_contents(bytes)?.into_model(Vec::new()))
}

/// Reads one part, by its place in [`Model::parts`], as a model that shows it once in its own
/// frame. Only the blocks that hold its bodies are checked and decoded.
pub fn read_part(bytes: &[u8], part: usize) -> Result<Model, ReadError> {
    let mut blocks = BlockReader::new(bytes)?;
    let head = Head::new(&mut blocks)?;
    let parts = &head.decoded()?.0.parts;
    let Some(entry) = parts.get(part) else {
        return Err(ReadError::new(format!(
            "there is no part {part} among the file's {}",
            parts.len()
        )));
    };
    let first: usize = parts[..part].iter().map(|part| part.bodies.len()).sum();
    let (wanted, mut geometry, mut model) =
        (first..first + entry.bodies.len(), Vec::new(), Model::default());
    geometry_blocks(&mut blocks, Some(wanted.end), &mut geometry)?;
    let bodies = spawn_bodies(geometry, &head, wanted, model.world_mut())?;
    let mut contents = head.into_contents()?;
    contents.parts = vec![contents.parts.swap_remove(part)];
    (contents.instances, contents.dropped_at) = (vec![InstanceEntry::default()], Vec::new());
    Ok(contents.complete(model, bodies))
}

/// What the blocks before the geometry hold.
pub(super) fn read_contents(bytes: &[u8]) -> Result<Contents, ReadError> {
    Head::new(&mut BlockReader::new(bytes)?)?.into_contents()
}

/// The contents, and the entry of each body.
type Decoded = (Contents, Vec<BodyEntry>);

/// The blocks before the geometry, decoded by the first thread that needs them.
struct Head<'a> {
    blocks: [Block<'a>; 2],
    levels: Option<Block<'a>>,
    decoded: OnceLock<Result<Decoded, ReadError>>,
}

impl<'a> Head<'a> {
    fn new(blocks: &mut BlockReader<'a>) -> Result<Self, ReadError> {
        let first = [blocks.block()?, blocks.block()?];
        let levels = blocks.has_levels.then(|| blocks.block()).transpose()?;
        Ok(Self { blocks: first, levels, decoded: OnceLock::new() })
    }

    fn decoded(&self) -> Result<&Decoded, ReadError> {
        self.decoded
            .get_or_init(|| decode_head(self.blocks, self.levels))
            .as_ref()
            .map_err(ReadError::clone)
    }

    fn into_contents(self) -> Result<Contents, ReadError> {
        Ok(self.decoded.into_inner().unwrap_or_else(|| decode_head(self.blocks, self.levels))?.0)
    }
}

fn decode_head([model, extra]: [Block; 2], levels: Option<Block>) -> Result<Decoded, ReadError> {
    let nothing = Contents::default();
    let mut contents = Stream::reading(model.payload()?)
        .and_then(|mut stream| tree::code(&mut stream, &nothing))
        .map_err(|cause| model.damaged(cause))?;
    Stream::reading(extra.payload()?)
        .and_then(|mut stream| extended::code(&mut stream, &nothing, &mut contents))
        .map_err(|cause| extra.damaged(cause))?;
    contents.source.blocks = vec![
        ("model".into(), HEADER_BYTES as u64 + model.bytes()),
        ("extended".into(), extra.bytes()),
    ];
    if let Some(block) = levels {
        if block.bodies > 0 {
            return Err(block.damaged("it is missing"));
        }
        Stream::reading(block.payload()?)
            .and_then(|mut stream| levels::code(&mut stream, &nothing, &mut contents))
            .map_err(|cause| block.damaged(cause))?;
        contents.source.blocks.push(("levels".into(), block.bytes()));
    }
    let entries = contents.bodies().cloned().collect();
    Ok((contents, entries))
}

/// Adds to `found` the blocks that hold the first so many `bodies`, or else all that there are, each
/// with the place of its first.
fn geometry_blocks<'a>(
    blocks: &mut BlockReader<'a>,
    bodies: Option<usize>,
    found: &mut Vec<(usize, Block<'a>)>,
) -> Result<(), ReadError> {
    let mut first = 0;
    while bodies.map_or_else(|| !blocks.is_at_end(), |bodies| first < bodies) {
        let block = blocks.block()?;
        if block.bodies == 0 {
            return Err(block.damaged("it holds no bodies"));
        }
        found.push((first, block));
        first = first.saturating_add(block.bodies);
    }
    Ok(())
}

/// Decodes the `wanted` bodies on all threads, and spawns those of each block when its turn comes.
fn spawn_bodies(
    mut blocks: Vec<(usize, Block)>,
    head: &Head,
    wanted: Range<usize>,
    world: &mut World,
) -> Result<Vec<Entity>, ReadError> {
    let (shelf, progress) = (world.get_resource::<Shelf>().cloned(), Progress::of(world));
    let decode = |&(first, block): &(usize, Block)| {
        let damaged = |cause| block.damaged(cause);
        let mut coder = BodyCoder::new(Stream::reading(block.payload()?).map_err(damaged)?);
        let mut ready = Vec::new();
        for place in first..first.saturating_add(block.bodies).min(wanted.end) {
            let entry = || {
                head.decoded()
                    .ok()
                    .and_then(|(_, entries)| entries.get(place))
                    .ok_or("it holds too many bodies")
            };
            let mut shapes = vec![coder.read(|| Ok(entry()?.source)).map_err(damaged)?];
            let entry = entry().map_err(damaged)?;
            for finer in 0..entry.fate.changes.len() {
                shapes.push(coder.read_coarser(&shapes[finer], entry.source).map_err(damaged)?);
            }
            if wanted.contains(&place) {
                ready.push((place, ReadyShapes::new(entry, shapes, shelf.as_ref())));
            }
        }
        Ok((ready, head.decoded()?.0.precision))
    };
    blocks.retain(|(first, block)| {
        !wanted.is_empty() && first.saturating_add(block.bodies) > wanted.start
    });
    // A long block must not be left for last.
    blocks.sort_by_key(|(_, block)| Reverse((Stream::table_size(block.head()), block.bytes())));
    let (mut bodies, mut outcome, mut done) = (Vec::new(), Ok(()), 0);
    map_in_order(
        &blocks,
        decode,
        |_, decoded: Result<(Vec<(usize, ReadyShapes)>, f64), ReadError>| {
            match decoded {
                Ok((ready, precision)) => {
                    bodies.extend(
                        ready
                            .into_iter()
                            .map(|(place, shape)| (place, shape.spawn(world, precision))),
                    );
                }
                Err(error) if outcome.is_ok() => outcome = Err(error),
                Err(_) => {}
            }
            done += 1;
            progress.report("read", done, blocks.len());
        },
    );
    bodies.sort_unstable_by_key(|(place, _)| *place);
    outcome.map(|()| bodies.into_iter().filter_map(|(_, body)| body).collect())
}
