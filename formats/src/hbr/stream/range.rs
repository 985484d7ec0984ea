//! A binary arithmetic coder that runs the same steps to write and to read.

/// Where the coded bytes go, or come from.
#[derive(Clone)]
enum Side<'a> {
    Writing(Vec<u8>),
    /// `window` holds the last four bytes before `next`.
    Reading {
        bytes: &'a [u8],
        next: usize,
        window: u32,
    },
}

#[derive(Clone)]
pub struct RangeCoder<'a> {
    low: u32,
    high: u32,
    side: Side<'a>,
}

impl<'a> RangeCoder<'a> {
    pub fn writing() -> Self {
        Self { low: 0, high: u32::MAX, side: Side::Writing(Vec::new()) }
    }

    pub fn reading(bytes: &'a [u8]) -> Self {
        let window = u32::from_be_bytes([0, 1, 2, 3].map(|at| bytes.get(at).copied().unwrap_or(0)));
        Self { low: 0, high: u32::MAX, side: Side::Reading { bytes, next: 4, window } }
    }

    /// Writes `bit` or reads one, given the chance of a 1 in 65536ths.
    #[inline]
    pub fn code(&mut self, chance: u32, bit: bool) -> bool {
        let split = self.low + ((u64::from(self.high - self.low) * u64::from(chance)) >> 16) as u32;
        let bit = match self.side {
            Side::Writing(_) => bit,
            Side::Reading { window, .. } => window <= split,
        };
        if bit {
            self.high = split
        } else {
            self.low = split + 1
        }
        while (self.low ^ self.high) >> 24 == 0 {
            match &mut self.side {
                Side::Writing(bytes) => bytes.push((self.low >> 24) as u8),
                Side::Reading { bytes, next, window } => {
                    *window = *window << 8 | u32::from(bytes.get(*next).copied().unwrap_or(0));
                    *next += 1;
                }
            }
            (self.low, self.high) = (self.low << 8, self.high << 8 | 0xff);
        }
        bit
    }

    /// Whether a reader has gone past all that a writer could have left out.
    pub fn is_exhausted(&self) -> bool {
        matches!(self.side, Side::Reading { bytes, next, .. } if next > bytes.len() + 3)
    }

    /// How many bytes a writer has put out so far.
    pub fn written(&self) -> usize {
        match &self.side {
            Side::Writing(bytes) => bytes.len(),
            Side::Reading { .. } => 0,
        }
    }

    /// The bytes written. Zeros may follow them.
    pub fn finish(self) -> Vec<u8> {
        let Side::Writing(mut bytes) = self.side else { return Vec::new() };
        bytes.push((self.low >> 24) as u8 + 1);
        bytes
    }
}
