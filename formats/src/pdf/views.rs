//! The named views of the 3D annotation (ISO 32000-1, 13.6.4).

use glam::{DMat3, DVec3};
use hybrep_engine::geometry::Aabb;
use hybrep_engine::picture::Shot;
use pdf_writer::{Name, Obj, TextStr};

use super::contents::Mark;

/// In degrees. It is narrow, to look like the poster's parallel projection.
const FIELD: f64 = 20.0;

pub struct View {
    name: String,
    centre: DVec3,
    radius: f64,
    /// A finding may be deep inside.
    is_see_through: bool,
}

impl View {
    /// The whole model, and then each finding at the place of its number.
    pub fn all(bounds: Aabb, marks: &[Mark]) -> Vec<Self> {
        let (centre, radius) = (bounds.centre(), bounds.diagonal() / 2.0);
        let whole = Self { name: "Whole model".into(), centre, radius, is_see_through: false };
        let close = |mark: &Mark| Self {
            name: mark.label(),
            centre: mark.finding.position,
            radius: mark.reach,
            is_see_through: true,
        };
        std::iter::once(whole).chain(marks.iter().map(close)).collect()
    }

    pub fn write(&self, object: Obj, shot: &Shot) {
        let to_screen = DMat3::from_rotation_x(shot.viewpoint.elevation.to_radians())
            * DMat3::from_rotation_y(-shot.viewpoint.azimuth.to_radians())
            * shot.upright;
        let [right, up, back] = [0, 1, 2].map(|axis| to_screen.row(axis));
        let radius = if self.radius > 0.0 { self.radius } else { 1.0 };
        let distance = radius / (FIELD / 2.0).to_radians().sin();
        // The camera looks along its +Z, so its +X is to the left.
        let camera = [-right, up, -back, self.centre + back * distance];

        let mut view = object.dict();
        view.pair(Name(b"Type"), Name(b"3DView")).pair(Name(b"XN"), TextStr(&self.name));
        view.pair(Name(b"MS"), Name(b"M")).pair(Name(b"CO"), distance as f32);
        view.insert(Name(b"C2W"))
            .array()
            .items(camera.iter().flat_map(|it| it.as_vec3().to_array()));
        (view.insert(Name(b"P")).dict().pair(Name(b"Subtype"), Name(b"P")))
            .pair(Name(b"FOV"), FIELD as f32)
            .pair(Name(b"PS"), Name(b"Min"));
        view.insert(Name(b"BG")).dict().insert(Name(b"C")).array().items([1, 1, 1]);
        view.insert(Name(b"LS")).dict().pair(Name(b"Subtype"), Name(b"CAD"));
        let mode = if self.is_see_through { Name(b"Transparent") } else { Name(b"SolidOutline") };
        view.insert(Name(b"RM")).dict().pair(Name(b"Subtype"), mode);
    }
}
