//! A mutation that leaves text well formed, so that the input gets past syntax to geometry.

use std::ops::Range;

use fastrand::Rng;

const EXTREMES: &str = "0 1 2 3 -1 26 255 65536 99999999 2147483647 -2147483648 4294967295 \
    9223372036854775807 18446744073709551615 0. -1. 1.E-9 1.E-30 1.E-308 1.E9 1.E30 1.E160 1.E308 \
    -1.E308 1.E999 nan";
/// An IGES record has so many columns, and its parameters end at the second.
const COLUMNS: (usize, usize) = (80, 64);

/// Replaces a number by an extreme one, or by another of the input: a reference then leads elsewhere.
pub fn change_one(input: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let old = pick(input, random)?;
    let new = match random.bool() {
        true => &input[pick(input, random)?],
        false => random.choice(EXTREMES.split(' ').collect::<Vec<_>>())?.as_bytes(),
    };
    let mut changed = [&input[..old.start], new, &input[old.end..]].concat();
    let start = input[..old.start].iter().rposition(|&byte| byte == b'\n').map_or(0, |it| it + 1);
    let is_record = input.get(start + COLUMNS.0) == Some(&b'\n');
    if is_record && old.end <= start + COLUMNS.1 {
        // A directory entry's fields are aligned right, and parameters left.
        let is_entry = input[start + 72] == b'D';
        let end = if is_entry { old.start } else { start + COLUMNS.1 + new.len() - old.len() };
        let from = (end + old.len()).saturating_sub(new.len()).min(end);
        changed.splice(from..end, vec![b' '; old.len().saturating_sub(new.len())]);
    }
    Some(changed)
}

/// The first number that starts after a random place.
fn pick(input: &[u8], random: &mut Rng) -> Option<Range<usize>> {
    let is_inside = |byte: &u8| byte.is_ascii_digit() || b".-+Ee".contains(byte);
    let from = random.usize(..=input.len());
    let starts = |pair: &[u8]| {
        pair[1].is_ascii_digit() && !pair[0].is_ascii_alphanumeric() && !b"._".contains(&pair[0])
    };
    let start = from + 1 + input[from..].windows(2).position(starts)?;
    Some(start..start + input[start..].iter().take_while(|byte| is_inside(byte)).count())
}
