//! Numbered entity instances, as text that can still be renumbered.

use std::fmt::{self, Arguments, Display, Write as _};
use std::io::{self, Write};

use glam::DVec3;
use hybrep_engine::geometry::{Frame, PointKey, point_key};
use rustc_hash::FxHashMap;

use super::values::Real;

/// Stands for the `#` of an id, which a name may hold too.
const MARK: char = '\u{1}';
/// A term of a unit vector that is smaller than this is rounding noise.
const NOISE: f64 = 1e-15;

/// An entity's number among the [`Entities`] that gave it.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct Id(u64);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_char(MARK)?;
        out.write_str(itoa::Buffer::new().format(self.0))
    }
}

/// What was added to the ids of [adopted](Entities::adopt) entities.
#[derive(Clone, Copy, Debug)]
pub struct Shift(u64);

impl Shift {
    pub fn apply(self, Id(id): Id) -> Id {
        Id(id + self.0)
    }
}

/// What makes two entities the same, for those that are written once.
#[derive(Eq, Hash, PartialEq)]
enum Key {
    Point(PointKey),
    Direction(PointKey),
    Vector(Id),
    Placement([Id; 3]),
}

#[derive(Default)]
pub struct Entities {
    text: String,
    count: u64,
    shared: FxHashMap<Key, Id>,
    /// Whether some number was not finite, so that the text is of no use.
    pub is_spoilt: bool,
}

/// Adds an entity, given as for `format!` with no id or semicolon, and gives its [`Id`].
macro_rules! entity {
    ($entities:expr, $($text:tt)+) => {
        $entities.add(format_args!($($text)+))
    };
}
pub(super) use entity;

impl Entities {
    pub fn add(&mut self, entity: Arguments) -> Id {
        self.count += 1;
        let id = Id(self.count);
        self.is_spoilt |= writeln!(self.text, "{id}={entity};").is_err();
        id
    }

    fn share(&mut self, key: Key, entity: Arguments) -> Id {
        let next = Id(self.count + 1);
        let id = *self.shared.entry(key).or_insert(next);
        if id == next { self.add(entity) } else { id }
    }

    pub fn point(&mut self, point: DVec3) -> Id {
        let [x, y, z] = point.to_array().map(Real);
        self.share(Key::Point(point_key(point)), format_args!("CARTESIAN_POINT('',({x},{y},{z}))"))
    }

    /// `direction` is a unit vector.
    pub fn direction(&mut self, direction: DVec3) -> Id {
        let direction = direction.map(|term| if term.abs() < NOISE { 0.0 } else { term });
        let [x, y, z] = direction.to_array().map(Real);
        self.share(
            Key::Direction(point_key(direction)),
            format_args!("DIRECTION('',({x},{y},{z}))"),
        )
    }

    pub fn unit_vector(&mut self, direction: DVec3) -> Id {
        let direction = self.direction(direction);
        self.share(Key::Vector(direction), format_args!("VECTOR('',{direction},1.)"))
    }

    pub fn placement(&mut self, frame: &Frame) -> Id {
        let terms @ [origin, z, x] = self.terms(frame);
        self.share(Key::Placement(terms), format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// A placement that nothing else refers to, so that it can stand for one instance.
    pub fn own_placement(&mut self, frame: &Frame) -> Id {
        let [origin, z, x] = self.terms(frame);
        entity!(self, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    fn terms(&mut self, frame: &Frame) -> [Id; 3] {
        [self.point(frame.origin), self.direction(frame.z), self.direction(frame.x)]
    }

    /// Frees the table of what is shared, once nothing more will be added.
    pub fn close(&mut self) {
        self.shared = FxHashMap::default();
    }

    /// Writes what it holds, and then `other` with the next ids.
    pub fn adopt(&mut self, mut other: Self, out: &mut impl Write) -> io::Result<Shift> {
        let shift = Shift(self.count);
        self.flush(out)?;
        other.drain(shift, out)?;
        self.count += other.count;
        Ok(shift)
    }

    /// Writes what has been added since the last time.
    pub fn flush(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.drain(Shift(0), out)
    }

    fn drain(&mut self, Shift(shift): Shift, out: &mut impl Write) -> io::Result<()> {
        let (text, mut digits) = (self.text.as_bytes(), itoa::Buffer::new());
        let (mut bytes, mut at) = (Vec::with_capacity(text.len() + text.len() / 4), 0);
        for mark in memchr::memchr_iter(MARK as u8, text) {
            bytes.extend_from_slice(&text[at..mark]);
            let mut id = 0;
            at = mark + 1;
            while let Some(digit @ b'0'..=b'9') = text.get(at) {
                (id, at) = (10 * id + u64::from(digit - b'0'), at + 1);
            }
            bytes.push(b'#');
            bytes.extend_from_slice(digits.format(id + shift).as_bytes());
        }
        bytes.extend_from_slice(&text[at..]);
        self.text.clear();
        out.write_all(&bytes)
    }
}
