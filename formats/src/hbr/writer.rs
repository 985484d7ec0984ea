use std::io::Write;
use std::ops::Range;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::hybrid::Effort;
use hybrep_engine::model::{Model, Progress};
use rayon::prelude::*;

use super::body::{BodyCoder, weight};
use super::container::BlockWriter;
use super::stream::Stream;
use super::{extended, levels, tree};
use crate::output::{STAGE, WriteError};
use crate::stored::{Contents, Shape, chain};

/// A geometry block ends once it has this many edges and triangles: enough for its statistics to
/// settle, and a few milliseconds to read.
const BLOCK_WEIGHT: usize = 1_500;
/// At the best effort, when size counts for more than sharing the work among threads.
const LONG_BLOCK_WEIGHT: usize = 24_000;
const SYMBOLS_PER_WEIGHT: usize = 16;

/// Writes a model. Exact geometry moves by at most `precision` times its body's diagonal, and
/// sampled geometry by at most its body's slack. The bytes are the same for any number of threads.
pub fn write(
    model: &Model,
    precision: f64,
    effort: Effort,
    out: &mut impl Write,
) -> Result<(), WriteError> {
    let (contents, bodies) = Contents::of(model, precision)?;
    let unwritable = |cause| WriteError::Io(std::io::Error::other(cause));
    let mut blocks = BlockWriter::new(out, !contents.levels.is_empty())?;
    let mut stream =
        Stream::writing(256 + 64 * (bodies.len() + contents.instances.len()), Effort::Best);
    let mut stored = tree::code(&mut stream, &contents).map_err(unwritable)?;
    blocks.write(0, &stream.finish())?;
    blocks.write(0, &extended::encode(&contents, &mut stored).map_err(unwritable)?)?;
    if !contents.levels.is_empty() {
        let mut stream = Stream::writing(bodies.len() + contents.instances.len(), Effort::Best);
        levels::code(&mut stream, &contents, &mut stored).map_err(unwritable)?;
        blocks.write(0, &stream.finish())?;
    }

    let ids = contents.body_ids();
    let encode = |(range, weight): &(Range<usize>, usize)| {
        let mut coder = BodyCoder::new(Stream::writing(weight * SYMBOLS_PER_WEIGHT, effort));
        for index in range.clone() {
            Shape::all_of(model, bodies[index], precision)
                .and_then(|shapes| coder.write(&shapes, ids[index], precision))
                .map_err(|cause| contents.unwritable(index, cause))?;
        }
        Ok::<_, WriteError>(coder.finish())
    };
    let most = if effort == Effort::Best { LONG_BLOCK_WEIGHT } else { BLOCK_WEIGHT };
    let (groups, progress) = (groups(model, &bodies, most), Progress::of(model.world()));
    let (mut done, total) = (0, groups.iter().map(|(_, weight)| weight).sum());
    for wave in groups.chunks(8 * rayon::current_num_threads()) {
        let payloads: Vec<_> = wave.par_iter().with_max_len(1).map(encode).collect();
        for ((range, weight), payload) in wave.iter().zip(payloads) {
            blocks.write(range.len(), &payload?)?;
            done += weight;
        }
        progress.report(STAGE, done, total);
    }
    Ok(())
}

/// The bodies of each geometry block, and their weight.
fn groups(model: &Model, bodies: &[Entity], most: usize) -> Vec<(Range<usize>, usize)> {
    let weigh = |&body: &Entity| -> usize {
        chain(model.world(), body).map(|body| model.brep(body).map_or(1, |it| weight(&it))).sum()
    };
    let mut groups: Vec<(Range<usize>, usize)> = Vec::new();
    for (index, weight) in bodies.par_iter().map(weigh).collect::<Vec<_>>().into_iter().enumerate()
    {
        match groups.last_mut() {
            Some((range, total)) if *total < most && weight < most => {
                (range.end, *total) = (index + 1, *total + weight);
            }
            _ => groups.push((index..index + 1, weight)),
        }
    }
    groups
}
