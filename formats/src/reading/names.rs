//! From the raw bytes of names to text.

use std::sync::OnceLock;

use hybrep_engine::model::{Finding, Severity};

use super::encoding::Encoding;
use super::limits::shortened;

/// More strings than this change no guess.
const MOST_STRINGS: usize = 2000;

/// Decodes the names of one file: in the stated encoding, else as UTF-8, else by a guess.
#[derive(Debug)]
pub struct Names {
    stated: Option<Encoding>,
    guess: Encoding,
    /// Set once a name has needed the guess.
    used: OnceLock<()>,
}

impl Names {
    /// The guess is made from all the file's `names` together, since one alone says little.
    pub fn new<'a>(stated: Option<Encoding>, names: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let unusual = names.into_iter().filter(|name| !name.is_ascii()).take(MOST_STRINGS);
        let guess = stated.unwrap_or_else(|| Encoding::guess(unusual));
        Self { stated, guess, used: OnceLock::new() }
    }

    /// A name, trimmed and with no control characters.
    pub fn decode(&self, raw: &[u8]) -> String {
        let raw = shortened(raw);
        match (self.stated, str::from_utf8(raw)) {
            (Some(stated), _) => printable(&stated.decode(raw)),
            (None, Ok(text)) => printable(text),
            (None, Err(_)) => {
                self.used.get_or_init(|| ());
                printable(&self.guess.decode(raw))
            }
        }
    }

    /// What to tell the user, if a name so far was decoded by a guess.
    pub fn warning(&self) -> Option<Finding> {
        (self.used.get().is_some() && self.guess != Encoding::UTF_8)
            .then(|| guess_warning(self.guess))
    }
}

/// Says that names were read in an encoding that is only a guess.
pub fn guess_warning(guess: Encoding) -> Finding {
    let cause = format!(
        "they are not UTF-8 and were read as {}; state the encoding if they look wrong",
        guess.name()
    );
    Finding::new(Severity::Warning, "names", cause)
}

/// Names reach terminals, which would obey control characters. A very long one is cut short.
pub fn printable(text: &str) -> String {
    let text = &text[..shortened(text.as_bytes()).len()];
    text.replace(char::is_control, " ").trim().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_that_needs_the_guess_brings_a_warning() {
        let raw: [&[u8]; 2] = [b"Geh\xe4use\t", "Größe".as_bytes()];
        let names = Names::new(None, raw);
        assert_eq!((names.decode(raw[1]).as_str(), names.warning()), ("Größe", None));
        assert_eq!(names.decode(raw[0]), "Gehäuse");
        assert!(names.warning().unwrap().cause.contains("windows-1252"));
    }

    #[test]
    fn a_stated_encoding_wins() {
        let names = Names::new("windows-1251".parse().ok(), []);
        assert_eq!((names.decode(b"\xc4\xe0").as_str(), names.warning()), ("Да", None));
    }
}
