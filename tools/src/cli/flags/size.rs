use std::fmt;
use std::str::FromStr;

const UNITS: [(&str, u64); 9] = [
    ("", 1),
    ("k", 1000),
    ("m", 1_000_000),
    ("g", 1_000_000_000),
    ("t", 1_000_000_000_000),
    ("ki", 1 << 10),
    ("mi", 1 << 20),
    ("gi", 1 << 30),
    ("ti", 1 << 40),
];

/// A number of bytes, written like `600MB` or `1.5GiB`.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Size(pub u64);

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_lowercase();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let unit = UNITS.iter().find(|(name, _)| *name == unit.strip_suffix('b').unwrap_or(unit));
        let number = number.trim().parse().ok().filter(|&number: &f64| number > 0.0);
        let bytes = number.zip(unit).map(|(number, &(_, unit))| (number * unit as f64) as u64);
        bytes.map(Self).ok_or("expected a size such as 600MB or 1.5GiB")
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            bytes @ ..1_000_000 => write!(formatter, "{bytes}B"),
            bytes => write!(formatter, "{}MB", (bytes as f64 / 1e5).round() / 10.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_decimal_unless_they_say_otherwise() {
        for (text, bytes) in [("600MB", 600_000_000), ("1.5 GiB", 3 << 29), ("2g", 2_000_000_000)] {
            assert_eq!(text.parse(), Ok(Size(bytes)));
        }
        for text in ["", "MB", "-1GB", "0", "1e9", "nan", "5 cats", "1é"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
    }
}
