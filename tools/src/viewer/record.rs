//! One line of a scene.

use serde::Serialize;

/// A JSON object with a `type`, and the line feed after it.
pub type Record = Vec<u8>;

/// `content` is a struct or a map with text keys.
pub fn record(kind: &str, content: &impl Serialize) -> Record {
    #[derive(Serialize)]
    struct Tagged<'a, T> {
        r#type: &'a str,
        #[serde(flatten)]
        content: T,
    }
    let tagged = Tagged { r#type: kind, content };
    let mut line = serde_json::to_vec(&tagged).expect("a record has only text keys");
    line.push(b'\n');
    line
}

/// Drops the digits past a picometre, which are noise and would not compress.
pub fn short(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}

/// A colour as `0xRRGGBBAA`, or else −1.
pub fn packed(colour: Option<hybrep_engine::topology::Colour>) -> i64 {
    colour.map_or(-1, |colour| u32::from_be_bytes(colour.0).into())
}
