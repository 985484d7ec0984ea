//! PNG: a picture of the model.

use std::io::{self, Write};

use hybrep_engine::picture::Picture;
use png::{ColorType, Encoder, SrgbRenderingIntent};

use crate::output::WriteError;

/// Writes 8-bit sRGB, with opacity only if some pixel needs it.
pub fn write(picture: &Picture, out: impl Write) -> Result<(), WriteError> {
    let ([width, height], pixels) = (picture.size(), picture.pixels());
    let is_opaque = pixels.iter().all(|pixel| pixel[3] == u8::MAX);
    let (kind, channels) = if is_opaque { (ColorType::Rgb, 3) } else { (ColorType::Rgba, 4) };
    let mut bytes = Vec::with_capacity(pixels.len() * channels);
    pixels.iter().for_each(|pixel| bytes.extend_from_slice(&pixel[..channels]));
    let mut encoder = Encoder::new(out, width, height);
    encoder.set_color(kind);
    encoder.set_source_srgb(SrgbRenderingIntent::Perceptual);
    let encode = || {
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&bytes)?;
        writer.finish()
    };
    Ok(encode().map_err(io::Error::from)?)
}
