//! Everything that reaches stdout and stderr. Names come from files, so none goes out unescaped.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Writes a line to stderr.
pub fn tell(message: impl Display) {
    let line = escaped(&message.to_string()) + "\n";
    // There is nowhere left to report that stderr failed.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Writes lines to stdout.
pub fn print_lines(lines: &[String]) -> io::Result<()> {
    print(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", escaped(line))))
}

/// Writes text of our own to stdout, as it is.
pub fn print_bytes(bytes: &[u8]) -> io::Result<()> {
    print(|out| out.write_all(bytes))
}

/// Writes one line of JSON to stdout.
pub fn print_json(value: &impl Serialize) -> io::Result<()> {
    print(|out| {
        value.serialize(&mut Serializer::with_formatter(&mut *out, EscapingJson))?;
        writeln!(out)
    })
}

fn print(content: impl FnOnce(&mut BufWriter<io::StdoutLock>) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        // A reader such as `head` has seen all that it wants.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Control characters, and the marks that reorder the text around them.
fn steers_a_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// With JSON's escapes, which serve plain text as well.
fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if steers_a_terminal(character) {
            safe.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            safe.push(character);
        }
    }
    safe
}

/// By itself, serde_json escapes only the control characters below the space.
struct EscapingJson;

impl Formatter for EscapingJson {
    fn write_string_fragment<W>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()>
    where
        W: ?Sized + Write,
    {
        if fragment.contains(steers_a_terminal) {
            writer.write_all(escaped(fragment).as_bytes())
        } else {
            writer.write_all(fragment.as_bytes())
        }
    }
}
