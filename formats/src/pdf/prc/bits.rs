//! The values of PRC as a stream of bits, highest first. No value depends on those before it, so
//! pieces can be encoded apart and joined.

use glam::{DAffine3, DVec3};
use hybrep_engine::geometry::Aabb;

use super::exponents::{CODES, LOWEST};
use super::kind::Kind;

/// The flags of a transformation.
const TRANSLATES: u8 = 0x01;
const ROTATES: u8 = 0x02;
const SKEWS: u8 = 0x20;
/// Axes that are this near to a rotation's are written as one.
const RIGID: f64 = 1e-9;

#[derive(Default)]
pub struct Bits {
    bytes: Vec<u8>,
    /// Its lowest `waiting` bits fill no byte yet.
    tail: u64,
    waiting: u32,
    /// Whether it was given a number that is not finite, or is absurdly large.
    pub is_spoilt: bool,
}

impl Bits {
    fn put(&mut self, value: u32, count: u32) -> &mut Self {
        self.tail = self.tail << count | u64::from(value) & ((1 << count) - 1);
        self.waiting += count;
        while self.waiting >= 8 {
            self.waiting -= 8;
            self.bytes.push((self.tail >> self.waiting) as u8);
        }
        self
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        other.bytes.iter().for_each(|&byte| _ = self.byte(byte));
        self.is_spoilt |= other.is_spoilt;
        self.put(other.tail as u32, other.waiting)
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.put(0, (8 - self.waiting) % 8);
        self.bytes
    }

    pub fn flag(&mut self, value: bool) -> &mut Self {
        self.put(value.into(), 1)
    }

    pub fn byte(&mut self, value: u8) -> &mut Self {
        self.put(value.into(), 8)
    }

    /// Its bytes from the lowest, each after a set bit.
    pub fn count(&mut self, mut value: usize) -> &mut Self {
        while value > 0 {
            self.flag(true).byte(value as u8);
            value >>= 8;
        }
        self.flag(false)
    }

    /// An index that counts from 1, with 0 for none.
    pub fn index(&mut self, index: Option<usize>) -> &mut Self {
        self.count(index.map_or(0, |index| index + 1))
    }

    /// So many lists that are empty, or indices of nothing.
    pub fn nothing(&mut self, fields: u32) -> &mut Self {
        self.put(0, fields)
    }

    /// As a count, with bytes enough to show the sign.
    pub fn signed(&mut self, value: i32) -> &mut Self {
        let bits = if value == 0 { 0 } else { 33 - value.max(!value).leading_zeros() };
        for &byte in &value.to_le_bytes()[..bits.div_ceil(8) as usize] {
            self.flag(true).byte(byte);
        }
        self.flag(false)
    }

    pub fn kind(&mut self, kind: Kind) -> &mut Self {
        self.count(kind as usize)
    }

    /// No attributes, and a name.
    pub fn named(&mut self, name: &str) -> &mut Self {
        self.nothing(1).flag(false).text(name)
    }

    /// UTF-8. A reader in C would stop at a NUL.
    pub fn text(&mut self, text: &str) -> &mut Self {
        if text.is_empty() {
            return self.flag(false);
        }
        self.flag(true).count(text.len());
        text.bytes().for_each(|byte| _ = self.byte(byte.max(b' ')));
        self
    }

    /// The code of its exponent, its sign, and its mantissa up to where the bytes only repeat.
    /// What is under 1e-19 becomes zero.
    pub fn real(&mut self, value: f64) -> &mut Self {
        let exponent = (value.to_bits() >> 52 & 0x7ff) as usize;
        let Some(&code) = exponent.checked_sub(LOWEST).and_then(|index| CODES.get(index)) else {
            self.is_spoilt |= exponent >= LOWEST;
            return self.put(0b01, 2);
        };
        let has_mantissa = value.to_bits() << 12 != 0;
        self.put(code, code.ilog2()).flag(value < 0.0).flag(has_mantissa);
        if !has_mantissa {
            return self;
        }
        let [_, high, rest @ ..] = value.to_be_bytes();
        self.put(high.into(), 4);
        for (index, &byte) in rest.iter().enumerate() {
            if index > 0 && rest[index - 1..].iter().all(|&later| later == byte) {
                return self.put(0, 4);
            }
            self.flag(true).byte(byte);
        }
        self
    }

    pub fn reals(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        values.into_iter().fold(self, Self::real)
    }

    pub fn vector(&mut self, vector: DVec3) -> &mut Self {
        self.reals(vector.to_array())
    }

    pub fn bounds(&mut self, bounds: Aabb) -> &mut Self {
        let corners = if bounds.is_empty() { [DVec3::ZERO; 2] } else { [bounds.min, bounds.max] };
        self.vector(corners[0]).vector(corners[1])
    }

    pub fn transformation(&mut self, map: DAffine3) -> &mut Self {
        let [x, y, z] = [0, 1, 2].map(|axis| map.matrix3.col(axis));
        let errors = [x.length() - 1.0, y.length() - 1.0, x.dot(y), x.cross(y).distance(z)];
        if errors.iter().all(|error| error.abs() < RIGID) {
            self.byte(TRANSLATES | ROTATES).vector(map.translation).vector(x).vector(y)
        } else {
            self.byte(TRANSLATES | SKEWS).vector(map.translation).vector(x).vector(y).vector(z)
        }
    }
}
