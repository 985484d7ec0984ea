use std::f64::consts::PI;

use crate::step::syntax::{Decoded, Entity, Fault, File, Id, Kind};

/// No real unit is defined through more others than this, so a longer chain is a cycle.
const LONGEST_CHAIN: usize = 8;
const DEGREE: f64 = PI / 180.0;
const LENGTH_NAMES: [(&str, f64); 9] = [
    ("nm", 1e-6),
    ("µm", 1e-3),
    ("mil", 0.0254),
    ("mm", 1.0),
    ("cm", 10.0),
    ("inch", 25.4),
    ("foot", 304.8),
    ("m", 1e3),
    ("km", 1e6),
];

/// The size of a representation's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    /// In millimetres.
    pub length: f64,
    /// In radians.
    pub angle: f64,
}

/// The units that a representation context assigns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Context {
    pub length: Option<f64>,
    pub angle: Option<f64>,
}

impl Units {
    /// Millimetres and radians.
    pub const MODEL: Self = Self { length: 1.0, angle: 1.0 };

    /// Such as `mm` or `inch`.
    pub fn length_name(self) -> String {
        let known = LENGTH_NAMES.iter().find(|(_, size)| (self.length / size - 1.0).abs() < 1e-6);
        known.map_or_else(|| format!("{} mm", self.length), |(name, _)| (*name).to_owned())
    }
}

impl Context {
    pub fn read(file: &File, context: Id) -> Decoded<Self> {
        let mut found = Self::default();
        let Some(mut fields) = file.get(context)?.part(Kind::GlobalUnitAssignedContext) else {
            return Ok(found);
        };
        let units = file.spend(context, 0).and_then(|()| fields.references())?;
        file.spend(context, units.len())?;
        for id in units {
            let unit = file.get(id)?;
            let si_name = si_unit(unit)?.map(|(_, name)| name);
            if unit.part(Kind::LengthUnit).is_some() || si_name == Some(Base::Metre) {
                found.length.get_or_insert(size(file, unit)?);
            } else if unit.part(Kind::PlaneAngleUnit).is_some() || si_name == Some(Base::Radian) {
                // Files round a degree to as few as three digits.
                let angle = size(file, unit)?;
                let is_degree = (angle / DEGREE - 1.0).abs() < 5e-3;
                found.angle.get_or_insert(if is_degree { DEGREE } else { angle });
            }
        }
        Ok(found)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Base {
    Metre,
    Radian,
    Other,
}

/// The power of ten and the base of an SI unit.
fn si_unit(unit: Entity) -> Decoded<Option<(i32, Base)>> {
    let Some(mut fields) = unit.part(Kind::SiUnit) else { return Ok(None) };
    let power = match fields.optional(|fields| fields.enumeration())?.as_deref() {
        None => 0,
        Some(b"MEGA") => 6,
        Some(b"KILO") => 3,
        Some(b"HECTO") => 2,
        Some(b"DECA") => 1,
        Some(b"DECI") => -1,
        Some(b"CENTI") => -2,
        Some(b"MILLI") => -3,
        Some(b"MICRO") => -6,
        Some(b"NANO") => -9,
        Some(b"PICO") => -12,
        Some(_) => return Ok(None),
    };
    let base = match &fields.enumeration()?[..] {
        b"METRE" | b"METER" => Base::Metre,
        b"RADIAN" => Base::Radian,
        _ => Base::Other,
    };
    Ok(Some((power, base)))
}

/// A length unit in millimetres, or an angle unit in radians.
fn size(file: &File, first: Entity) -> Decoded<f64> {
    let (mut unit, mut factor) = (first, 1.0);
    for _ in 0..LONGEST_CHAIN {
        if let Some((power, base)) = si_unit(unit)? {
            let size = factor * 10_f64.powi(if base == Base::Metre { power + 3 } else { power });
            let plausible = (1e-12..=1e12).contains(&size);
            return plausible
                .then_some(size)
                .ok_or_else(|| Fault::new(first.id, "is an absurd unit"));
        }
        let mut fields =
            unit.part(Kind::ConversionBasedUnit).ok_or_else(|| unit.is_not("a unit"))?;
        let mut measure = file.fields(fields.skip(1)?.reference()?, Kind::MeasureWithUnit)?;
        factor *= measure.real()?;
        unit = file.get(measure.reference()?)?;
    }
    Err(Fault::new(first.id, "is a unit defined by itself"))
}
