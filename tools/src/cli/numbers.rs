//! Numbers as people read them.

/// Such as `1,204 faces`, for a noun that takes an `s`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

pub fn grouped(count: usize) -> String {
    indicatif::HumanCount(count as u64).to_string()
}

/// Six significant digits, but every digit before the point, and no trailing zeros.
pub fn rounded(value: f64) -> String {
    let decimals = (5.0 - value.abs().log10().floor()).clamp(0.0, 9.0) as usize;
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// As [`rounded`], but with an exponent for what is very small or large, as the sizes of cells are.
pub fn significant(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        return rounded(value);
    }
    let text = format!("{value:.5e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{exponent}", digits.trim_end_matches('0').trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_six_digits_and_drops_noise() {
        let values = [0.0, -1e-14, 100.0, 12.000_000_1, 0.001_234_567, -12_345_600.4];
        assert_eq!(values.map(rounded), ["0", "0", "100", "12", "0.00123457", "-12345600"]);
    }
}
