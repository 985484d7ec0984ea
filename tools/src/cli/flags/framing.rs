//! The flags of PNG output.

use clap::Args;
use hybrep_engine::picture::{Shot, Viewpoint};
use hybrep_engine::topology::Colour;

#[derive(Args)]
pub struct Framing {
    /// The pixels of PNG output: WIDTHxHEIGHT, or one number for a square
    #[arg(long, value_name = "PIXELS", default_value = "1600x1200", value_parser = size)]
    size: [u32; 2],
    /// Where PNG or PDF output is seen from: corner, iso, front, back, left, right, top, bottom, or degrees
    /// round and up (30,20)
    #[arg(long, value_name = "FROM", default_value = "corner", allow_hyphen_values = true)]
    view: Viewpoint,
    /// The background of PNG output: white, black, transparent, or RRGGBB in hex
    #[arg(long, value_name = "COLOUR", default_value = "white", value_parser = colour)]
    background: Colour,
}

impl Framing {
    pub fn shot(&self) -> Shot {
        let mut shot = Shot::default();
        (shot.size, shot.viewpoint, shot.background) = (self.size, self.view, self.background);
        shot
    }
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let side = |text: &str| text.trim().parse().ok().filter(|side| Shot::SIDES.contains(side));
    let (least, most) = Shot::SIDES.into_inner();
    let refusal = || format!("expected a size such as 800x600, each side from {least} to {most}");
    side(width).zip(side(height)).map(Into::into).ok_or_else(refusal)
}

fn colour(text: &str) -> Result<Colour, &'static str> {
    let lower = text.to_ascii_lowercase();
    let digits = match lower.trim_start_matches('#') {
        "white" => "ffffffff".to_owned(),
        "black" => "000000ff".to_owned(),
        "transparent" | "none" => "00000000".to_owned(),
        opaque if opaque.len() == 6 => format!("{opaque}ff"),
        other => other.to_owned(),
    };
    let is_hex = digits.len() == 8 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let value = u32::from_str_radix(&digits, 16).ok().filter(|_| is_hex);
    let refusal = "expected white, black, transparent, or RRGGBB or RRGGBBAA in hex";
    value.map(|value| Colour(value.to_be_bytes())).ok_or(refusal)
}
