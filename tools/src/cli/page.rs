//! What the pages that need no script and no network have in common.

use std::io::{self, Write};

use quick_xml::escape::escape;

/// Every such page starts so, which tells it from a page of the user's own.
pub const OPENING: &str = "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
                           <meta name=\"generator\" content=\"hybrep\">\n";
const STYLE: &str = include_str!("page.css");

/// Writes all up to and with the heading.
pub fn write_head(title: &str, out: &mut impl Write) -> io::Result<()> {
    let title = escape(title);
    writeln!(out, "{OPENING}<meta name=\"viewport\" content=\"width=device-width\">")?;
    writeln!(out, "<title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>")
}
