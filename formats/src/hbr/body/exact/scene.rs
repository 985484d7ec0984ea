//! What every pass over exact geometry works with.

use glam::DVec3;

use crate::hbr::body::given::Given;
use crate::hbr::body::topology::Skeleton;
use crate::hbr::body::vertices::Corners;
use crate::hbr::stream::{Field, Scalars, Stream, Wanted, context};
use crate::stored::{Fault, Grid};

/// What the bodies of a block have in common.
#[derive(Clone, Default)]
pub struct Memory {
    pub lengths: Scalars,
    pub ratios: Scalars,
    pub weights: Scalars,
    /// Directions other than the axes, the latest first.
    pub directions: Vec<DVec3>,
}

/// What a value is for.
#[derive(Clone, Copy)]
pub enum Role {
    CircleAxis,
    CircleRadius,
    CircleCentre,
    CircleSpoke,
    Normal,
    PlaneOffset,
    Axis,
    Radius,
    Major,
    Slope,
    Origin,
    Apex,
    Section,
    Outside,
}

pub struct Scene<'s, 'a> {
    pub stream: &'s mut Stream<'a>,
    pub memory: &'s mut Memory,
    pub skeleton: &'s Skeleton,
    pub corners: &'s Corners,
    pub grid: Grid,
    pub given: Option<&'s Given<'s>>,
}

impl<'s> Scene<'s, '_> {
    /// How far rounding may have put a vertex off a guess that is right.
    pub fn noise(&self) -> f64 {
        2.93 * self.grid.step()
    }

    pub fn ends(&self, edge: usize) -> [DVec3; 2] {
        self.skeleton.edges[edge].ends.map(|vertex| self.corners.points[vertex as usize])
    }

    /// Where each pass of a face's loops starts.
    pub fn corners_of(&self, face: usize) -> impl Iterator<Item = DVec3> + Clone + use<'s> {
        let (skeleton, points) = (self.skeleton, &self.corners.points);
        skeleton.faces[face].loops.uses().iter().map(move |pass| {
            points[skeleton.edges[pass.edge as usize].ends[usize::from(pass.reversed)] as usize]
        })
    }

    /// Offers `candidates`, each with a tag for its source, until the writer `accepts` one.
    pub fn pick<T>(
        &mut self,
        field: Field,
        role: u64,
        candidates: impl IntoIterator<Item = (u64, T)>,
        accepts: impl Fn(&T) -> bool,
    ) -> Option<T> {
        let mut refused = 0;
        let taken = candidates.into_iter().find(|(tag, candidate)| {
            let contexts = [context([role, *tag]), context([role, *tag, refused])];
            refused = context([refused, *tag]);
            self.stream.flag(field, contexts, accepts(candidate))
        });
        taken.map(|(_, candidate)| candidate)
    }

    /// A positive length: one of `hints`, or any.
    pub fn size(
        &mut self,
        role: u64,
        hints: &[(u64, f64)],
        wanted: Option<Wanted>,
    ) -> Result<f64, Fault> {
        let is_first =
            |&(place, hint): &(usize, &(u64, f64))| hints[..place].iter().all(|it| it.1 != hint.1);
        let distinct = hints.iter().enumerate().filter(is_first).map(|(_, hint)| *hint);
        let size = match self.pick(Field::SizeHint, role, distinct, |&size| {
            wanted.is_some_and(|it| it.accepts(size))
        }) {
            Some(size) => size,
            None => self.memory.lengths.size(self.stream, Field::Size, role, wanted)?,
        };
        (size > 0.0).then_some(size).ok_or("a radius is not positive")
    }

    /// A point as its offset from `from` along each of `axes`, which are square to each other.
    pub fn offset(
        &mut self,
        role: Role,
        from: DVec3,
        axes: &[DVec3],
        goal: Option<(DVec3, f64)>,
    ) -> Result<DVec3, Fault> {
        let mut point = from;
        for (place, &axis) in (0..).zip(axes) {
            let wanted =
                goal.map(|(goal, tolerance)| Wanted { value: (goal - from).dot(axis), tolerance });
            let role = context([role as u64, place]);
            point += axis * self.memory.lengths.code(self.stream, Field::Offset, role, wanted)?;
        }
        Ok(point)
    }

    /// Whether something is so, where `expected` is the guess.
    pub fn sense(&mut self, role: Role, fact: u64, expected: bool, actual: bool) -> bool {
        let contexts = [role as u64, context([role as u64, fact])];
        self.stream.flag(Field::Sense, contexts, actual != expected) != expected
    }
}

/// Two unit vectors square to `axis` and to each other, and `axis`.
pub fn basis(axis: DVec3) -> [DVec3; 3] {
    let across = DVec3::AXES[axis.abs().min_position()].cross(axis).normalize();
    [across, axis.cross(across), axis]
}
