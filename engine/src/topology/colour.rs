/// An sRGB colour with opacity, 8 bits a channel.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Colour(pub [u8; 4]);

impl Colour {
    /// From sRGB red, green, blue and opacity, each from 0 to 1.
    pub fn from_unit(channels: [f64; 4]) -> Self {
        Self(channels.map(|channel| (channel * 255.0).round() as u8))
    }

    /// Linear red, green, blue and opacity, each from 0 to 1.
    #[doc(hidden)]
    pub fn to_linear(self) -> [f32; 4] {
        let [red, green, blue, opacity] = self.0.map(|channel| f32::from(channel) / 255.0);
        let linear = |c: f32| {
            if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4).min(1.0) }
        };
        [linear(red), linear(green), linear(blue), opacity]
    }
}
