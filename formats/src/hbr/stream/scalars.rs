//! Real numbers as decimals, with a memory of the sizes met before.

use super::field::Field;
use super::symbols::{Stream, bit_length, context};
use crate::reading::LARGEST_LENGTH;
use crate::stored::{Decimal, Fault};

const REMEMBERED: usize = 255;

/// A number to write, and how far it may move.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    pub value: f64,
    pub tolerance: f64,
}

impl Wanted {
    /// For a number that has been rounded already.
    pub fn exactly(value: f64) -> Self {
        Self { value, tolerance: 0.0 }
    }

    /// Whether `other` will do. Nothing but itself does for a number that a designer typed.
    pub fn accepts(self, other: f64) -> bool {
        (other - self.value).abs() <= self.tolerance
            && Decimal::typed(self.value, self.tolerance).is_none_or(|typed| typed.value() == other)
    }
}

/// Numbers of one sort, such as lengths or weights.
#[derive(Clone, Default)]
pub struct Scalars {
    /// The latest first.
    sizes: Vec<f64>,
    exponent: i32,
}

impl Scalars {
    /// `role` tells apart the uses of one field.
    pub fn code(
        &mut self,
        stream: &mut Stream,
        field: Field,
        role: u64,
        wanted: Option<Wanted>,
    ) -> Result<f64, Fault> {
        let size = wanted.map(|wanted| Wanted { value: wanted.value.abs(), ..wanted });
        let size = self.size(stream, field, role, size)?;
        let is_negative = wanted.is_some_and(|wanted| wanted.value < 0.0);
        let contexts = [context([field as u64, role]), context([role, size.to_bits()])];
        Ok(if size != 0.0 && stream.flag(Field::Sign, contexts, is_negative) {
            -size
        } else {
            size
        })
    }

    /// A number that is not negative.
    pub fn size(
        &mut self,
        stream: &mut Stream,
        field: Field,
        role: u64,
        wanted: Option<Wanted>,
    ) -> Result<f64, Fault> {
        let decimal = wanted.map(|it| Decimal::tidy(it.value, it.tolerance)).unwrap_or_default();
        let latest = self.sizes.first().map_or(0, |size| size.to_bits());
        let contexts = [role, context([role, latest])];
        // 0 stands for zero, 1 for a new size, and the rest for remembered ones.
        let code = wanted.filter(|_| decimal.digits != 0).map_or(0, |wanted| {
            let suits = |&size: &f64| size == decimal.value() || wanted.accepts(size);
            self.sizes.iter().position(suits).map_or(1, |place| place + 2)
        });
        let size = match stream.number(field, contexts, code as u64) {
            0 => return Ok(0.0),
            1 => self.fresh(stream, field, decimal)?,
            code if code - 2 < self.sizes.len() as u64 => self.sizes.remove(code as usize - 2),
            _ => return Err("a number refers to one that is not there"),
        };
        self.sizes.truncate(REMEMBERED - 1);
        self.sizes.insert(0, size);
        Ok(size)
    }

    fn fresh(&mut self, stream: &mut Stream, field: Field, decimal: Decimal) -> Result<f64, Fault> {
        let contexts = [field as u64, context([field as u64, self.exponent as u64])];
        let exponent = stream.signed(Field::Exponent, contexts, 0, decimal.exponent.into());
        if exponent.unsigned_abs() > Decimal::MOST_EXPONENT as u64 {
            return Err("an exponent is out of range");
        }
        self.exponent = exponent as i32;
        let usual = bit_length(10_u64.pow(self.exponent.clamp(-18, 0).unsigned_abs()));
        let contexts = [field as u64, context([field as u64, exponent as u64])];
        let digits = stream.sized(Field::Digits, contexts, usual, decimal.digits as u64) as i64;
        let size = Decimal { digits, exponent: self.exponent }.value();
        (size > 0.0 && size <= LARGEST_LENGTH).then_some(size).ok_or("a number is out of range")
    }
}
