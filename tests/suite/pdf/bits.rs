//! Reads the values of PRC.

#[path = "../../../formats/src/pdf/prc/exponents.rs"]
mod exponents;

use hybrep::glam::{DAffine3, DVec3};

pub struct Bits {
    bytes: Vec<u8>,
    at: usize,
}

impl Bits {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, at: 0 }
    }

    pub fn flag(&mut self) -> bool {
        self.at += 1;
        self.bytes[(self.at - 1) / 8] << ((self.at - 1) % 8) >= 128
    }

    pub fn take(&mut self, count: usize) -> u64 {
        (0..count).fold(0, |value, _| value << 1 | u64::from(self.flag()))
    }

    #[track_caller]
    pub fn zeros(&mut self, count: usize) {
        assert_eq!(self.take(count), 0);
    }

    pub fn count(&mut self) -> usize {
        if self.flag() { self.take(8) as usize | self.count() << 8 } else { 0 }
    }

    /// Stored from 1, with 0 for none.
    pub fn index(&mut self) -> Option<usize> {
        self.count().checked_sub(1)
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.count()).map(|_| item(self)).collect()
    }

    pub fn name(&mut self) -> String {
        self.zeros(2);
        let bytes = if self.flag() { self.list(|bits| bits.take(8) as u8) } else { Vec::new() };
        String::from_utf8(bytes).unwrap()
    }

    #[track_caller]
    pub fn entity(&mut self, kind: usize) -> String {
        assert_eq!(self.count(), kind);
        self.name()
    }

    pub fn real(&mut self) -> f64 {
        let mut code = 1;
        let exponent = loop {
            code = code << 1 | self.take(1) as u32;
            if code == 0b101 {
                return 0.0;
            } else if let Some(index) = exponents::CODES.iter().position(|&known| known == code) {
                break (exponents::LOWEST + index) as u64;
            }
            assert!(code < 1 << 22, "no double has this code");
        };
        let (sign, mut mantissa, mut repeats) = (self.take(1), 0, false);
        if self.flag() {
            mantissa = self.take(4);
            for _ in 0..6 {
                if !repeats && !self.flag() {
                    self.zeros(3);
                    repeats = true;
                }
                mantissa = mantissa << 8 | if repeats { mantissa & 255 } else { self.take(8) };
            }
        }
        f64::from_bits(sign << 63 | exponent << 52 | mantissa)
    }

    pub fn reals<const N: usize>(&mut self) -> [f64; N] {
        std::array::from_fn(|_| self.real())
    }

    pub fn vector(&mut self) -> DVec3 {
        self.reals().into()
    }

    pub fn transformation(&mut self) -> DAffine3 {
        let (flags, origin, x, y) = (self.take(8), self.vector(), self.vector(), self.vector());
        assert!(matches!(flags, 0x03 | 0x21));
        DAffine3::from_cols(x, y, if flags == 0x03 { x.cross(y) } else { self.vector() }, origin)
    }

    /// No user data, and then only the padding of the last byte.
    #[track_caller]
    pub fn end(&mut self) {
        self.zeros(1);
        assert_eq!(self.at.div_ceil(8), self.bytes.len());
    }
}
