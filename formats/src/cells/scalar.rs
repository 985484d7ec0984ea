//! Numbers as files store them.

use crate::facets::number;

/// The order of a number's bytes.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Order {
    Little,
    Big,
}

/// A binary number, with its length in bytes: 1, 2, 4 or 8.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

/// What any stored number is read as.
pub trait Number: Copy {
    const NAME: &str;
    fn from_integer(value: i64) -> Self;
    fn from_float(value: f64) -> Self;
    fn parse(word: &[u8]) -> Option<Self>;
}

impl Number for f64 {
    const NAME: &str = "a number";

    fn from_integer(value: i64) -> Self {
        value as f64
    }

    fn from_float(value: f64) -> Self {
        value
    }

    fn parse(word: &[u8]) -> Option<Self> {
        number(word)
    }
}

impl Number for i64 {
    const NAME: &str = "a whole number";

    fn from_integer(value: i64) -> Self {
        value
    }

    /// A fraction becomes what no index or count can be.
    fn from_float(value: f64) -> Self {
        if value.fract() == 0.0 { value as i64 } else { i64::MIN }
    }

    fn parse(word: &[u8]) -> Option<Self> {
        let plain = str::from_utf8(word).ok()?.parse().ok();
        plain.or_else(|| number(word).filter(|it| it.fract() == 0.0).map(|it| it as i64))
    }
}

impl Order {
    /// The number that up to 8 bytes make.
    #[inline]
    pub fn bits(self, bytes: &[u8]) -> u64 {
        let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, shift_in),
            Self::Big => bytes.iter().fold(0, shift_in),
        }
    }
}

impl Scalar {
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }

    /// Every whole number that `bytes` holds.
    pub fn decode<T: Number>(self, order: Order, bytes: &[u8]) -> impl Iterator<Item = T> {
        bytes.chunks_exact(self.size()).map(move |own| self.one(order, own))
    }

    #[inline]
    pub fn one<T: Number>(self, order: Order, bytes: &[u8]) -> T {
        let (bits, spare) = (order.bits(bytes), 64 - 8 * self.size());
        match self {
            Self::Signed(_) => T::from_integer(((bits << spare) as i64) >> spare),
            Self::Unsigned(_) => T::from_integer(bits as i64),
            Self::Float(4) => T::from_float(f32::from_bits(bits as u32).into()),
            Self::Float(_) => T::from_float(f64::from_bits(bits)),
        }
    }
}
