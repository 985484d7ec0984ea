//! Numbers as they are typed.

use std::time::Duration;

use hybrep_engine::meshing::Tolerance;

/// In mm, unless it has a unit.
pub fn length(text: &str) -> Result<f64, &'static str> {
    let with_unit = || match text.parse() {
        Ok(Tolerance::Millimetres(length)) => Some(length),
        _ => None,
    };
    let length = text.trim_end_matches("mm").parse().ok().or_else(with_unit);
    let refusal = "expected a length of zero or more, such as 0.5, 0.5mm or 0.02in";
    length.filter(|length: &f64| length.is_finite() && *length >= 0.0).ok_or(refusal)
}

pub fn percent(text: &str) -> Result<f64, String> {
    let number = text.trim().trim_end_matches('%').trim_end().parse().ok();
    let valid = number.filter(|percent| (0.0..=100.0).contains(percent));
    valid
        .map(f64::abs)
        .ok_or_else(|| format!("{:?} is not a percentage from 0 to 100", text.trim()))
}

/// In seconds, unless it ends in `m` or `h`.
pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let factor = match unit {
        "" | "s" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        _ => f64::NAN,
    };
    let seconds = number.trim().parse().map_or(f64::NAN, |number: f64| number * factor);
    let is_sane = (1e-3..1e9).contains(&seconds);
    is_sane
        .then(|| Duration::from_secs_f64(seconds))
        .ok_or("expected a time such as 90, 30s, 5m or 2h")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_in_seconds_unless_it_says_otherwise() {
        let seconds = |text| duration(text).map(|time| time.as_secs_f64());
        assert_eq!(["90", "0.5s", "5 m", "2h"].map(seconds), [90.0, 0.5, 300.0, 7200.0].map(Ok));
        assert!(["", "0", "-1", "5ms", "nan", "1e99"].iter().all(|text| duration(text).is_err()));
    }
}
