//! Lets `fuzz/` call the small parsers, with no file and no socket.

use clap::Parser;
use hybrep_engine::checks::Profile;
use hybrep_formats::decode_text;

use super::arguments::Arguments;
use super::{batch, check, simplify};
use crate::serving::Request;
use crate::viewer::Mark;

/// The first byte chooses the parser, which is given the others.
pub fn parse(input: &[u8]) {
    let Some((choice, rest)) = input.split_first() else { return };
    match choice {
        b'a' => arguments(&decode_text(rest)),
        b'h' => drop(request(rest)),
        b'l' => drop(batch::log::parse(rest)),
        b'p' => drop(simplify::ports::parse(&decode_text(rest))),
        _ => drop(check::profile::read(&decode_text(rest), &mut Profile::default())),
    }
}

/// One to a line. Each is also taken as the value of `--set`.
fn arguments(text: &str) {
    drop(Arguments::try_parse_from(["hybrep"].into_iter().chain(text.lines())));
    text.lines().for_each(|line| drop(check::profile::set(line, &mut Profile::default())));
}

fn request(mut input: &[u8]) -> Option<serde_json::Value> {
    let request = Request::read(&mut input).ok()?;
    let mark = Mark::named(request.path.strip_prefix("/markup/")?)?;
    let content = serde_json::from_slice(&request.body(&mut input).ok()?).ok()?;
    let mut attachments = Vec::new();
    mark.set(&mut attachments, Some(&content));
    Some(Mark::all_in(&attachments))
}
