//! The levels block: the percentages, and when each body and instance changes or goes.

use super::stream::{Field, Scalars, Stream, Wanted, context};
use crate::stored::{Contents, Fate, Fault, check_percents};

/// What a level does to a body.
const KEEPS: u64 = 0;
const CHANGES: u64 = 1;
const DROPS: u64 = 2;

/// Codes what `given` holds into `coded`, which has its parts and instances already.
pub fn code(stream: &mut Stream, given: &Contents, coded: &mut Contents) -> Result<(), Fault> {
    let mut sizes = Scalars::default();
    for level in 0..stream.count(Field::Count, [0, 0], given.levels.len())? {
        let wanted = given.levels.get(level).copied().map(Wanted::exactly);
        coded.levels.push(sizes.size(stream, Field::Setting, 0, wanted)?);
    }
    check_percents(&coded.levels)?;
    let levels = coded.levels.len();

    let (mut fates, blank) = (given.bodies().map(|body| &body.fate), Fate::default());
    let mut last = 0;
    for body in coded.parts.iter_mut().flat_map(|part| &mut part.bodies) {
        (body.fate, last) = fate(stream, levels, last, fates.next().unwrap_or(&blank))?;
    }
    let (mut of_parts, mut last) = (vec![0; coded.parts.len()], 0);
    for (index, instance) in coded.instances.iter().enumerate() {
        let wanted = given.dropped_at.get(index).copied().flatten().unwrap_or(0);
        let has_bodies = !coded.parts[instance.part].bodies.is_empty();
        let twin = &mut of_parts[instance.part];
        let contexts = [context([has_bodies.into(), last]), context([has_bodies.into(), *twin])];
        last = stream.number(Field::Stays, contexts, wanted as u64);
        if last >= levels as u64 {
            return Err("an instance goes at a level that is not there");
        }
        *twin = last + 1;
        coded.dropped_at.push((last > 0).then_some(last as usize));
    }
    stream.spend(0)
}

/// Also returns a summary of it, as `last` is of the fate before.
fn fate(stream: &mut Stream, levels: usize, last: u64, given: &Fate) -> Result<(Fate, u64), Fault> {
    let (mut fate, mut story) = (Fate::default(), 0);
    for level in 1..levels {
        let step = match given.dropped_at {
            Some(at) if at == level => DROPS,
            _ if given.changes.contains(&level) => CHANGES,
            _ => KEEPS,
        };
        let step = stream.number(Field::Fate, [story, context([story, last])], step);
        story = context([story, step]);
        match step {
            KEEPS => {}
            CHANGES => fate.changes.push(level),
            DROPS => return Ok((Fate { dropped_at: Some(level), ..fate }, story)),
            _ => return Err("a level does something unknown to a body"),
        }
    }
    Ok((fate, story))
}
