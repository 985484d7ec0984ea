//! The zlib stream, and the limit on how far it may inflate.

use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;

/// Models pack to about a fifth, so a stream that grows more than this is a bomb.
const MOST_EXPANSION: u64 = 200;
/// Any stream may grow to this many bytes.
const ALWAYS_ALLOWED: u64 = 16 << 20;
/// A flush writes four bytes or more, so flushing this often keeps within [`MOST_EXPANSION`].
const PIECE: usize = 512;

pub fn inflation_limit(packed: u64) -> u64 {
    packed.saturating_mul(MOST_EXPANSION).max(ALWAYS_ALLOWED)
}

pub struct Inflater<'a> {
    decoder: ZlibDecoder<&'a [u8]>,
    limit: u64,
}

impl<'a> Inflater<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { decoder: ZlibDecoder::new(bytes), limit: inflation_limit(bytes.len() as u64) }
    }

    /// The bytes after the end of the stream.
    pub fn left_over(&self) -> &[u8] {
        self.decoder.get_ref()
    }
}

impl Read for Inflater<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer)?;
        if self.decoder.total_out() > self.limit {
            let limit = self.limit;
            return Err(io::Error::other(format!("it inflates past the limit of {limit} bytes")));
        }
        Ok(count)
    }
}

/// Packs less tightly where it must, so that a very repetitive model is not taken for a bomb.
pub struct Deflater<W: Write>(ZlibEncoder<W>);

impl<W: Write> Deflater<W> {
    pub fn new(out: W) -> Self {
        Self(ZlibEncoder::new(out, Compression::default()))
    }

    pub fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        for piece in bytes.chunks(PIECE) {
            self.0.write_all(piece)?;
            if self.0.total_in() > inflation_limit(self.0.total_out()) / 8 * 7 {
                self.0.flush()?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.finish().map(drop)
    }
}
