use std::f64::consts::FRAC_PI_2;

use glam::{DAffine3, DQuat, DVec3};

use super::{Leeway, Shape};
use crate::meshing::Quality;
use crate::testing::shapes::{Cut, Form, Stroke, moved, turned};

/// The round edge gives the top face an error, within which only its rims can tell where it ends.
/// Rounding decides which of two is the nearer at a corner, so the body is tried in many poses.
#[test]
fn a_point_past_a_corner_in_line_with_an_edge_is_measured_from_the_corner() {
    let corners = [[0.0, 0.0], [10.0, 0.0], [10.0, 5.0], [0.0, 5.0]];
    let profile: Vec<Stroke> = corners.windows(2).map(|it| Stroke::Line(it[0], it[1])).collect();
    let quarter = turned(&profile, Cut::Wedge(FRAC_PI_2), Form::Analytic).0;
    let limits = Quality::default().limits(15.0);
    for pose in (0..40).map(f64::from) {
        let turn = DQuat::from_axis_angle(DVec3::new(0.3, -0.8, 0.52).normalize(), 0.37 * pose);
        let motion = DAffine3::from_rotation_translation(turn, DVec3::new(3.0, 1.0, -2.0) * pose);
        let (shape, _) = Shape::new(&moved(&quarter, &motion), &limits, Leeway::default());
        for edge in [DVec3::X, DVec3::Y] {
            let target = motion.transform_point3(DVec3::Z * 5.004 - edge * 0.003);
            let distance = shape.nearest(target).unwrap().point.distance(target);
            assert!((distance - 0.005).abs() < 1e-9, "pose {pose}, along {edge}: {distance}");
        }
    }
}
