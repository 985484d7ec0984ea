//! What a picture is to show.

use std::ops::RangeInclusive;
use std::str::FromStr;

use bevy_ecs::entity::Entity;
use glam::{DMat3, DVec3};

use crate::geometry::Aabb;
use crate::topology::Colour;

/// How to draw a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// The width and height in pixels, each within [`Self::SIDES`].
    pub size: [u32; 2],
    /// Where the eye is.
    pub viewpoint: Viewpoint,
    /// Turns the model so that +Y is up and +Z is its front. By default its +Z is up, and −Y the
    /// front.
    pub upright: DMat3,
    /// It may be transparent.
    pub background: Colour,
    /// The part of the model's space that fills the picture; by default, all that it occupies.
    pub focus: Option<Aabb>,
    /// Faces in a colour of their own. Of several for one face, the last counts.
    pub highlights: Vec<Highlight>,
    /// The opacity, from 0 to 1, that is left to faces that are not highlighted.
    pub opacity: f32,
    /// Dots on top of everything.
    pub markers: Vec<Marker>,
}

/// A face, or all the faces of a body, in a colour of its own.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Highlight {
    /// The instance that places the body; none for every one.
    pub instance: Option<Entity>,
    /// The body.
    pub body: Entity,
    /// An index of the body's faces; none for all.
    pub face: Option<usize>,
    /// What it shows.
    pub colour: Colour,
}

/// A dot with a white rim.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marker {
    /// In the model's frame.
    pub point: DVec3,
    /// In pixels.
    pub radius: f64,
    /// What it is filled with.
    pub colour: Colour,
}

/// The direction from which a model is seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    /// Degrees from the front, towards the right side.
    pub azimuth: f64,
    /// Degrees above the horizon.
    pub elevation: f64,
}

/// Text that names no [`Viewpoint`].
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[error(
    "expected corner, iso, front, back, left, right, top, bottom, or degrees round from the front \
     and up from the horizon (-90 to 90), such as 30,20"
)]
#[non_exhaustive]
pub struct UnknownViewpoint;

/// Why a model could not be drawn.
#[derive(Clone, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// A side is not within [`Shot::SIDES`].
    #[error("each side of a picture must be from {} to {} pixels", Shot::SIDES.start(), Shot::SIDES.end())]
    Size,
    /// A body of the named part has no mesh.
    #[error("part \"{0}\" has not been tessellated")]
    NotTessellated(String),
    /// The named instance has a placement that is flat or not finite.
    #[error("instance \"{0}\" has a placement that is flat or not finite")]
    Placement(String),
}

impl Shot {
    /// The pixels that a side may have.
    pub const SIDES: RangeInclusive<u32> = 16..=8192;
}

impl Default for Shot {
    fn default() -> Self {
        Self {
            size: [1600, 1200],
            viewpoint: Viewpoint::default(),
            upright: DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
            background: Colour([255; 4]),
            focus: None,
            highlights: Vec::new(),
            opacity: 1.0,
            markers: Vec::new(),
        }
    }
}

impl Default for Viewpoint {
    /// Off the isometric direction, in which the near and far edges of a box fall together.
    fn default() -> Self {
        Self { azimuth: 35.0, elevation: 25.0 }
    }
}

impl FromStr for Viewpoint {
    type Err = UnknownViewpoint;

    fn from_str(text: &str) -> Result<Self, UnknownViewpoint> {
        let degrees = |text: &str| text.trim().parse::<f64>().map_err(|_| UnknownViewpoint);
        let (azimuth, elevation) = match text.to_ascii_lowercase().as_str() {
            "corner" => return Ok(Self::default()),
            "iso" => (45.0, 0.5_f64.sqrt().atan().to_degrees()),
            "front" => (0.0, 0.0),
            "back" => (180.0, 0.0),
            "left" => (-90.0, 0.0),
            "right" => (90.0, 0.0),
            "top" => (0.0, 90.0),
            "bottom" => (0.0, -90.0),
            angles => {
                let (round, up) = angles.split_once(',').ok_or(UnknownViewpoint)?;
                (degrees(round)?, degrees(up)?)
            }
        };
        let is_valid = azimuth.is_finite() && elevation.abs() <= 90.0;
        is_valid.then_some(Self { azimuth, elevation }).ok_or(UnknownViewpoint)
    }
}
