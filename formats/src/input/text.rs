//! Byte-order marks and UTF-16.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::reading::Encoding;

/// Whether the content starts as UTF-16 text.
pub fn is_utf16(content: &[u8]) -> bool {
    let marked = encoding_rs::Encoding::for_bom(content);
    marked.is_some_and(|(encoding, _)| encoding != UTF_8) || unmarked_utf16(content).is_some()
}

/// The content with no byte-order mark, and with UTF-16 turned into UTF-8.
pub fn without_text_marks(content: Cow<'_, [u8]>) -> Cow<'_, [u8]> {
    let marked = encoding_rs::Encoding::for_bom(&content);
    match (marked.or_else(|| Some((unmarked_utf16(&content)?, 0))), content) {
        (None, content) => content,
        (Some((encoding, mark)), Cow::Borrowed(bytes)) if encoding == UTF_8 => bytes[mark..].into(),
        (Some((encoding, mark)), Cow::Owned(mut bytes)) if encoding == UTF_8 => {
            bytes.drain(..mark);
            bytes.into()
        }
        (Some((encoding, mark)), content) => {
            // An odd byte at the end is padding.
            let units = &content[mark..content.len() / 2 * 2];
            let (text, _) = encoding.decode_without_bom_handling(units);
            text.into_owned().into_bytes().into()
        }
    }
}

/// The text of a small side file, in whatever encoding an editor saved it.
pub fn decode_text(content: &[u8]) -> String {
    let plain = without_text_marks(content.into());
    Encoding::guess(plain.split(|&byte| byte == b'\n')).decode(&plain).into_owned()
}

/// Looks past 84 bytes, since a binary STL may have a UTF-16 title in its first 80.
fn unmarked_utf16(content: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (units, _) = content.get(..96)?.as_chunks::<2>();
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let all_text = |low: usize| units.iter().all(|unit| is_text(unit[low]) && unit[1 - low] == 0);
    all_text(0).then_some(UTF_16LE).or_else(|| all_text(1).then_some(UTF_16BE))
}
