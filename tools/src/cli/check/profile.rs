//! The thresholds that a profile and the flags give.

use hybrep_engine::checks::{Profile, ProfileError};
use hybrep_formats::decode_text;
use toml::{Table, Value};

use super::arguments::Check;
use crate::cli::failure::Failure;

/// The flags override the file.
pub fn of(arguments: &Check) -> Result<Profile, Failure> {
    let mut profile = Profile::default();
    if let Some(path) = &arguments.profile {
        let fail = |cause: String| Failure::Profile { place: path.display().to_string(), cause };
        let bytes = std::fs::read(path).map_err(|error| fail(error.to_string()))?;
        read(&decode_text(&bytes), &mut profile).map_err(fail)?;
    }
    let blame = |flag: &'static str| {
        move |error: ProfileError| Failure::Profile { place: flag.into(), cause: error.to_string() }
    };
    for setting in &arguments.set {
        set(setting, &mut profile).map_err(blame("--set"))?;
    }
    arguments
        .skip
        .iter()
        .try_for_each(|name| profile.skip(name.trim()))
        .map_err(blame("--skip"))?;
    Ok(profile)
}

pub fn set(setting: &str, profile: &mut Profile) -> Result<(), ProfileError> {
    let (key, value) = setting.split_once('=').unwrap_or((setting, ""));
    profile.set(key.trim(), number(value))
}

/// None for `off`, and NaN for what is no number.
fn number(text: &str) -> Option<f64> {
    (!text.trim().eq_ignore_ascii_case("off")).then(|| text.trim().parse().unwrap_or(f64::NAN))
}

pub fn read(text: &str, profile: &mut Profile) -> Result<(), String> {
    let text = text.trim_end_matches(['\0', '\u{1a}']).replace("\r\n", "\n").replace('\r', "\n");
    let table: Table = text.parse().map_err(|error: toml::de::Error| {
        let line = text[..error.span().map_or(0, |span| span.start)].matches('\n').count() + 1;
        format!("line {line}: {}", error.message().trim_end())
    })?;
    // A test's own thresholds override those of its group, wherever they stand.
    let (groups, tests): (Vec<_>, Vec<_>) = table.iter().partition(|entry| entry.0 == "gaps");
    let mut all = groups.into_iter().chain(tests);
    all.try_for_each(|(name, value)| apply(name, value, profile)).map_err(|it| it.to_string())
}

fn apply(key: &str, value: &Value, profile: &mut Profile) -> Result<(), ProfileError> {
    match value {
        Value::Table(inner) => {
            inner.iter().try_for_each(|(name, it)| apply(&format!("{key}.{name}"), it, profile))
        }
        Value::String(text) if number(text).is_none() && !key.contains('.') => profile.skip(key),
        Value::String(text) => profile.set(key, number(text)),
        Value::Integer(whole) => profile.set(key, Some(*whole as f64)),
        other => profile.set(key, Some(other.as_float().unwrap_or(f64::NAN))),
    }
}
