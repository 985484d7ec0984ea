//! Curves and surfaces under a similarity: a motion that may also mirror and scale evenly.

use glam::{DAffine3, DMat3, DVec2};

use super::curve::{Curve, Segment};
use super::frame::Frame;
use super::surface::Surface;

/// The factor by which `map` scales every length, if it is a similarity to within a share
/// `slack` of that.
pub fn similarity_scale(map: &DAffine3, slack: f64) -> Option<f64> {
    let scale = scale_of(map);
    let unit = map.matrix3 / scale;
    (unit.transpose() * unit).abs_diff_eq(DMat3::IDENTITY, 2.0 * slack).then_some(scale)
}

fn scale_of(map: &DAffine3) -> f64 {
    map.matrix3.determinant().abs().cbrt()
}

/// Keeps x and y, so a mirror turns z round and leaves the parameters of planar geometry alone.
fn carried_in_plane(frame: &Frame, map: &DAffine3) -> Frame {
    let [x, y] = [frame.x, frame.y].map(|axis| map.transform_vector3(axis));
    Frame::new(map.transform_point3(frame.origin), x.cross(y), x)
}

impl Curve {
    /// This curve under a similarity. It runs the same way, and only a line's parameter changes,
    /// by the scale.
    #[must_use]
    #[doc(hidden)]
    pub fn transformed(&self, map: &DAffine3) -> Self {
        let scale = scale_of(map);
        let carried = |frame| carried_in_plane(frame, map);
        match self {
            Self::Line { origin, direction } => Self::Line {
                origin: map.transform_point3(*origin),
                direction: map.transform_vector3(*direction).normalize_or(*direction),
            },
            Self::Circle { frame, radius } => {
                Self::Circle { frame: carried(frame), radius: radius * scale }
            }
            Self::Ellipse { frame, semi_axes } => {
                Self::Ellipse { frame: carried(frame), semi_axes: semi_axes.map(|a| a * scale) }
            }
            Self::Hyperbola { frame, semi_axes } => {
                Self::Hyperbola { frame: carried(frame), semi_axes: semi_axes.map(|a| a * scale) }
            }
            Self::Parabola { frame, focal } => {
                Self::Parabola { frame: carried(frame), focal: focal * scale }
            }
            Self::Nurbs(nurbs) => Self::Nurbs(nurbs.moved(map)),
            Self::Composite(segments) => {
                let pieces = segments.iter().map(|piece| {
                    let stretch = piece.curve.stretch(scale);
                    let (start, end) = (piece.start * stretch, piece.end * stretch);
                    Segment { curve: piece.curve.transformed(map), start, end }
                });
                Self::Composite(pieces.collect())
            }
        }
    }

    /// What scaling the curve does to its parameter.
    fn stretch(&self, scale: f64) -> f64 {
        if matches!(self, Self::Line { .. }) { scale } else { 1.0 }
    }
}

impl Surface {
    /// This surface under a similarity, and whether its normal is opposite to the image of this
    /// one's, so that a face on it must swap `reversed`. A mirror also turns the face's loops round.
    ///
    /// Parameters that are lengths are scaled. A mirror negates `u` on a cylinder, cone, sphere or
    /// torus, whose normal stays outward; on the other kinds it flips the normal instead.
    #[doc(hidden)]
    pub fn transformed(&self, map: &DAffine3) -> (Self, bool) {
        let (scale, mirrors) = (scale_of(map), map.matrix3.determinant() < 0.0);
        let outward = |surface| (surface, false);
        match self {
            Self::Plane(frame) => (Self::Plane(carried_in_plane(frame, map)), mirrors),
            Self::Cylinder { frame, radius } => {
                outward(Self::Cylinder { frame: frame.moved(map), radius: radius * scale })
            }
            &Self::Cone { frame, radius, semi_angle } => {
                outward(Self::Cone { frame: frame.moved(map), radius: radius * scale, semi_angle })
            }
            Self::Sphere { frame, radius } => {
                outward(Self::Sphere { frame: frame.moved(map), radius: radius * scale })
            }
            Self::Torus { frame, major, minor } => {
                let (major, minor) = (major * scale, minor * scale);
                outward(Self::Torus { frame: frame.moved(map), major, minor })
            }
            Self::Extrusion { profile, direction } => {
                let direction = map.transform_vector3(*direction).normalize_or(*direction);
                (
                    Self::Extrusion { profile: Box::new(profile.transformed(map)), direction },
                    mirrors,
                )
            }
            Self::Revolution { profile, frame } => {
                let frame = carried_in_plane(frame, map);
                (Self::Revolution { profile: Box::new(profile.transformed(map)), frame }, mirrors)
            }
            Self::Offset { base, distance } => {
                let (base, flipped) = base.transformed(map);
                let distance = distance * if flipped { -scale } else { scale };
                (Self::Offset { base: Box::new(base), distance }, flipped)
            }
            Self::Trimmed { base, min, max } => {
                let mut stretch = base.stretch(scale);
                let (base, flipped) = base.transformed(map);
                if mirrors && !flipped {
                    stretch.x = -stretch.x;
                }
                let (a, b) = (*min * stretch, *max * stretch);
                (Self::Trimmed { base: Box::new(base), min: a.min(b), max: a.max(b) }, flipped)
            }
            Self::Nurbs(nurbs) => (Self::Nurbs(Box::new(nurbs.moved(map))), mirrors),
        }
    }

    /// What scaling the surface does to its parameters.
    fn stretch(&self, scale: f64) -> DVec2 {
        match self {
            Self::Plane(_) => DVec2::splat(scale),
            Self::Cylinder { .. } | Self::Cone { .. } => DVec2::new(1.0, scale),
            Self::Sphere { .. } | Self::Torus { .. } | Self::Nurbs(_) => DVec2::ONE,
            Self::Extrusion { profile, .. } => DVec2::new(profile.stretch(scale), scale),
            Self::Revolution { profile, .. } => DVec2::new(1.0, profile.stretch(scale)),
            Self::Offset { base, .. } | Self::Trimmed { base, .. } => base.stretch(scale),
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;

    fn map(scale: DVec3) -> DAffine3 {
        let turn = DQuat::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 0.7);
        DAffine3::from_scale_rotation_translation(scale, turn, DVec3::new(1.0, -2.0, 3.0))
    }

    #[test]
    fn points_and_normals_follow_a_scaled_mirror() {
        let frame = Frame::new(DVec3::new(4.0, 1.0, 0.0), DVec3::ONE, DVec3::X);
        let line = Curve::Line { origin: DVec3::X, direction: DVec3::new(0.6, 0.0, 0.8) };
        let piece = Curve::Composite(vec![Segment { curve: line, start: 1.0, end: 3.0 }]);
        let ellipse = Curve::Ellipse { frame, semi_axes: [2.0, 1.0] };
        let extrusion = Surface::Extrusion { profile: Box::new(ellipse), direction: DVec3::Z };
        let surfaces = [
            Surface::Plane(frame),
            Surface::Cone { frame, radius: 2.0, semi_angle: 0.3 },
            Surface::Torus { frame, major: 3.0, minor: 1.0 },
            Surface::Revolution { profile: Box::new(piece), frame: Frame::IDENTITY },
            Surface::Offset { base: Box::new(extrusion), distance: 0.2 },
        ];
        for map in [map(DVec3::splat(2.0)), map(DVec3::new(2.0, -2.0, 2.0))] {
            for surface in &surfaces {
                let (point, normal) = surface.evaluate(DVec2::new(0.4, 0.9));
                let (image, flipped) = surface.transformed(&map);
                let (uv, gap) = image.project(map.transform_point3(point), 0.0);
                let agreement = image.evaluate(uv).1.dot(map.transform_vector3(normal) / 2.0);
                assert!(gap < 1e-6, "{surface:?}");
                assert!((agreement - if flipped { -1.0 } else { 1.0 }).abs() < 1e-6, "{surface:?}");
            }
        }
    }

    #[test]
    fn an_uneven_scale_is_no_similarity() {
        let scale = similarity_scale(&map(DVec3::new(-3.0, 3.0, 3.0)), 1e-9).unwrap();
        assert!((scale - 3.0).abs() < 1e-12);
        assert_eq!(similarity_scale(&map(DVec3::new(3.0, 3.0, 3.1)), 1e-3), None);
        assert_eq!(similarity_scale(&map(DVec3::ZERO), 1e-3), None);
    }
}
