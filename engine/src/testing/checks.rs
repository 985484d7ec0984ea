//! What every mesh must satisfy.

use glam::{DAffine3, DQuat, DVec3};
use rustc_hash::FxHashSet;

use crate::geometry::distance_to_segment;
use crate::mesh::Mesh;
use crate::meshing::{MeshedBody, Quality, Tolerance, body_bounds, measure_body};
use crate::testing::shapes::moved;
use crate::topology::Brep;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Known {
    pub area: f64,
    pub volume: f64,
    /// Points less edges plus triangles.
    pub euler: i64,
}

impl Known {
    pub fn new(area: f64, volume: f64, genus: i64) -> Self {
        Self { area, volume, euler: 2 - 2 * genus }
    }
}

/// Checks a body at two qualities, as it is and turned a kilometre from the origin.
pub(crate) fn check(name: &str, brep: &Brep<'static>, known: Known) {
    let turn = DQuat::from_axis_angle(DVec3::new(0.3, -0.8, 0.52).normalize(), 2.1);
    let far = DAffine3::from_rotation_translation(turn, DVec3::new(7e5, -4e5, 6e5));
    let fine = Quality::new(Tolerance::Relative(0.0007), 25.0).unwrap();
    for (place, brep) in [("at home", brep), ("far away", &moved(brep, &far))] {
        for (quality, error) in [(Quality::default(), 4e-3), (fine, 4e-4)] {
            let name = format!("{name}, {place}, at {}", quality.tolerance());
            let limits = quality.limits(body_bounds(brep).diagonal());
            let (meshed, measures) = measure_body(brep, &limits);
            assert_eq!(meshed.flaws, [], "{name}");
            assert_eq!(measures.open_edges, 0, "{name}");
            assert_eq!(meshed.mesh.euler_characteristic(), known.euler, "{name}");
            assert!(
                (measures.area / known.area - 1.0).abs() < error,
                "{name}: {measures:?}, {known:?}"
            );
            assert!(
                (measures.volume / known.volume - 1.0).abs() < error,
                "{name}: {measures:?}, {known:?}"
            );
            let flat = meshed.mesh.measures();
            assert!(
                (flat.volume - known.volume).abs() <= known.area * limits.distance(),
                "{name}: {flat:?}"
            );
            assert!((flat.area / known.area - 1.0).abs() < 0.06, "{name}: {flat:?}");
            check_bounds(&name, brep, &meshed, limits.distance(), quality.angle());
        }
    }
}

/// Checks the distance on a grid in each triangle, and the turn of the normals along its sides.
pub(crate) fn check_bounds(
    name: &str,
    brep: &Brep,
    meshed: &MeshedBody,
    distance: f64,
    angle: f64,
) {
    let mesh = &meshed.mesh;
    for (face, patch) in brep.faces.iter().zip(&mesh.patches) {
        let surface = face.surface().unwrap();
        let domain = surface.domain();
        let poles: Vec<DVec3> = (0..4)
            .filter(|side| domain.poles[side / 2][side % 2])
            .map(|side| {
                let range = domain.ranges[side / 2];
                surface.point(glam::DVec2::AXES[side / 2] * [range.min, range.max][side % 2])
            })
            .collect();
        for &triangle in &mesh.triangles[patch.triangles.clone()] {
            let corners @ [a, b, c] = mesh.positions(triangle);
            for (i, j) in [(2, 0), (0, 2), (2, 2), (1, 1), (2, 1), (1, 2), (1, 0), (0, 3), (3, 1)] {
                let point = a + (b - a) * f64::from(i) / 4.0 + (c - a) * f64::from(j) / 4.0;
                let gap = surface.project(point, distance).1;
                assert!(
                    gap <= distance,
                    "{name}: face {} is {gap} off, not {distance}",
                    face.source
                );
            }
            let normals = triangle.map(|corner| mesh.corners[corner as usize].normal);
            let is_regular = |i: usize| poles.iter().all(|pole| pole.distance(corners[i]) > 1e-6);
            let facet = (b - a).cross(c - a).normalize().as_vec3();
            for i in (0..3).filter(|&i| is_regular(i)) {
                let turn = f64::from(normals[i].angle_between(normals[(i + 1) % 3])).to_degrees();
                assert!(
                    turn <= angle + 0.2 || !is_regular((i + 1) % 3),
                    "{name}: face {} turns {turn}°",
                    face.source
                );
                let is_needle =
                    distance_to_segment(corners[i], corners[(i + 1) % 3], corners[(i + 2) % 3])
                        < 1e-7;
                assert!(
                    is_needle || facet.dot(normals[i]) > 0.3,
                    "{name}: face {} has a triangle on edge",
                    face.source
                );
            }
        }
    }
}

impl Mesh {
    /// Points less edges plus triangles: `2 - 2 genus` for each closed shell.
    pub(crate) fn euler_characteristic(&self) -> i64 {
        let (mut points, mut edges) = (FxHashSet::default(), FxHashSet::default());
        for [a, b, c] in self.triangles.iter().map(|&triangle| self.point_ids(triangle)) {
            points.extend([a, b, c]);
            edges.extend([[a, b], [b, c], [c, a]].map(|[p, q]| [p.min(q), p.max(q)]));
        }
        points.len() as i64 - edges.len() as i64 + self.triangles.len() as i64
    }
}
