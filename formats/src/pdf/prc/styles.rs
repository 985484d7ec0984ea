//! The section of colours, materials and styles.

use hybrep_engine::topology::Colour;
use rustc_hash::FxHashMap;

use super::bits::Bits;
use super::kind::Kind;

/// The behaviour of something that is drawn, and inherits nothing.
pub const SHOWN: u8 = 0x01;
/// The chord height as a ratio, and the angle in degrees, for a reader that meshes by itself.
const MESHING: [f64; 2] = [2000.0, 40.0];
const SHININESS: f64 = 0.25;
const AMBIENT: f64 = 0.25;
/// In mm. Only the edges of findings are lines.
const LINE_WIDTH: f64 = 0.7;

/// One style for each colour, in the order in which they were added.
#[derive(Clone, Default)]
pub struct Styles {
    colours: Vec<Colour>,
    places: FxHashMap<Colour, usize>,
}

impl Styles {
    pub fn add(&mut self, colour: Colour) -> usize {
        *self.places.entry(colour).or_insert_with(|| {
            self.colours.push(colour);
            self.colours.len() - 1
        })
    }

    pub fn find(&self, colour: Colour) -> Option<usize> {
        self.places.get(&colour).copied()
    }

    /// `ids` counts the entities that can be referred to.
    pub fn section(&self, ids: &mut usize) -> Bits {
        let (mut out, count) = (Bits::default(), self.colours.len());
        let mut start = |out: &mut Bits, kind| {
            *ids += 1;
            out.kind(kind).named("").nothing(2).count(*ids);
        };
        // No schema, no other file structures, and no fonts.
        out.nothing(1).kind(Kind::GlobalsSection).named("").nothing(1).reals(MESHING);
        out.text("").nothing(1);
        // No glow and a faint gloss for all, and then each colour in shade and in light.
        out.count(2 + 2 * count).reals([0.0; 3]).reals([0.25; 3]);
        for Colour([red, green, blue, _]) in &self.colours {
            let lit = [red, green, blue].map(|&channel| f64::from(channel) / 255.0);
            out.reals(lit.map(|channel| AMBIENT * channel)).reals(lit);
        }
        // No pictures and no textures.
        out.nothing(2).count(count);
        for (index, colour) in self.colours.iter().enumerate() {
            start(&mut out, Kind::Material);
            for entry in [2 + 2 * index, 3 + 2 * index, 0, 1] {
                out.index(Some(3 * entry));
            }
            out.real(SHININESS).reals([f64::from(colour.0[3]) / 255.0; 4]);
        }
        // No line patterns.
        out.nothing(1).count(count);
        for (index, &Colour([.., opacity])) in self.colours.iter().enumerate() {
            start(&mut out, Kind::Style);
            out.real(LINE_WIDTH).flag(false).index(None).flag(true).index(Some(index));
            out.flag(opacity < u8::MAX);
            if opacity < u8::MAX {
                out.byte(opacity);
            }
            // None of the three sets of rendering flags.
            out.nothing(3);
        }
        // No fill patterns, coordinate systems or user data.
        out.nothing(3);
        out
    }
}
