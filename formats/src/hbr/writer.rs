use std::io::Write;
use std::ops::Range;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::hybrid::Effort;
use hybrep_engine::model::{Model, Progress, lots};
use rayon::prelude::*;

use super::body::{BodyCoder, weight};
use super::container::BlockWriter;
use super::stream::Stream;
use super::{extended, levels, tree};
use crate::output::{STAGE, WriteError};
use crate::stored::{Contents, Shape, chain};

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
    let mut blocks = write_head(&contents, out)?;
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
    let (groups, progress) = (groups(model, &bodies, effort), Progress::of(model.world()));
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

/// Writes the blocks that come before the geometry.
pub(super) fn write_head<'o, W: Write>(
    contents: &Contents,
    out: &'o mut W,
) -> Result<BlockWriter<'o, W>, WriteError> {
    let bodies = contents.bodies().count();
    let unwritable = |cause| WriteError::Io(std::io::Error::other(cause));
    let mut blocks = BlockWriter::new(out, !contents.levels.is_empty())?;
    let mut stream = Stream::writing(256 + 64 * (bodies + contents.instances.len()), Effort::Best);
    let mut stored = tree::code(&mut stream, contents).map_err(unwritable)?;
    blocks.write(0, &stream.finish())?;
    blocks.write(0, &extended::encode(contents, &mut stored).map_err(unwritable)?)?;
    if !contents.levels.is_empty() {
        let mut stream = Stream::writing(bodies + contents.instances.len(), Effort::Best);
        levels::code(&mut stream, contents, &mut stored).map_err(unwritable)?;
        blocks.write(0, &stream.finish())?;
    }
    Ok(blocks)
}

/// The bodies of each geometry block, and their weight. No block spans two lots, so a shard has
/// the very blocks of the whole file.
fn groups(model: &Model, bodies: &[Entity], effort: Effort) -> Vec<(Range<usize>, usize)> {
    let weigh = |&body: &Entity| -> usize {
        chain(model.world(), body).map(|body| model.brep(body).map_or(1, |it| weight(&it))).sum()
    };
    let weights: Vec<usize> = bodies.par_iter().map(weigh).collect();
    let (mut groups, most, mut start) = (Vec::new(), effort.block_weight(), 0);
    for lot in lots(model.world(), effort) {
        let count: usize = model.parts()[lot].iter().map(|&part| model.bodies(part).len()).sum();
        let (first, mut rest) = (groups.len(), weights[start..start + count].iter().sum::<usize>());
        for (index, &weight) in weights.iter().enumerate().skip(start).take(count) {
            match groups[first..].last_mut() {
                // What is left of a lot may be too little to learn from.
                Some((Range { end, .. }, total))
                    if weight.max(*total) < most || rest < most / 2 =>
                {
                    (*end, *total) = (index + 1, *total + weight);
                }
                _ => groups.push((index..index + 1, weight)),
            }
            rest -= weight;
        }
        start += count;
    }
    groups
}
