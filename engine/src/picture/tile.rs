//! One square of a picture: opaque facets, then transparent ones, then lines.

use glam::{DMat3, DVec2, DVec3, Mat3, Vec3, Vec4};

use super::camera::SAMPLES;
use super::canvas::{Canvas, Pixel, Shading};
use super::figure::Cluster;
use super::stage::{Actor, Stage};
use crate::topology::Colour;

/// Draws the actors with these `indices`, and gives the pixels of the tile that starts at `corner`.
pub(super) fn draw_tile(stage: &Stage, indices: &[u32], corner: [usize; 2]) -> Vec<Pixel> {
    let origin = DVec2::from(corner.map(|pixels| (pixels * SAMPLES) as f64));
    let mut canvas = Canvas::new(origin, stage.line_width);
    let (mut shown, mut clear) = (Vec::new(), Vec::new());
    for actor in indices.iter().map(|&index| &stage.actors[index as usize]) {
        if !canvas.may_show(actor.bounds) {
            continue;
        }
        for cluster in &stage.figures[actor.figure].clusters {
            if canvas.may_show(cluster.bounds.transformed(&actor.transform)) {
                if draw_facets(stage, actor, cluster, true, &mut canvas) {
                    clear.push((actor, cluster));
                }
                shown.push((actor, cluster));
            }
        }
    }
    for (actor, cluster) in clear {
        draw_facets(stage, actor, cluster, false, &mut canvas);
    }
    for (actor, cluster) in shown.into_iter().filter(|(_, cluster)| !cluster.lines.is_empty()) {
        if canvas.may_show(cluster.bounds.transformed(&actor.transform)) {
            draw_lines(stage, actor, cluster, &mut canvas);
        }
    }
    canvas.pixels()
}

/// Draws the facets that are `opaque`, or those that are not. Returns whether there are others.
fn draw_facets(
    stage: &Stage,
    actor: &Actor,
    cluster: &Cluster,
    opaque: bool,
    canvas: &mut Canvas,
) -> bool {
    let figure = &stage.figures[actor.figure];
    let (handedness, turn) = (actor.transform.matrix3.determinant().signum(), normal_turn(actor));
    let (mut has_others, mut paint) = (false, (u32::MAX, Colour([0; 4]), None));
    for facet in &figure.facets[cluster.facets.clone()] {
        let corners @ [a, b, c] = facet
            .points
            .map(|point| actor.transform.transform_point3(figure.points[point as usize]));
        let is_front = (b - a).truncate().perp_dot((c - a).truncate()) * handedness > 0.0;
        if (figure.is_closed && !is_front) || !canvas.may_cover(corners) {
            continue;
        }
        if paint.0 != facet.face {
            let colour = stage.colour(actor, facet.face as usize);
            paint = (facet.face, colour, paint.2.filter(|_| colour == paint.1));
        }
        if (paint.1.0[3] == u8::MAX) != opaque {
            has_others = true;
            continue;
        }
        let shading = || {
            let side = if is_front { 1.0 } else { -1.0 };
            let normals = facet.normals.map(|normal| (turn * normal).normalize_or_zero() * side);
            let colour = *paint.2.get_or_insert_with(|| Vec4::from(paint.1.to_linear()));
            Shading::new(corners, normals, colour)
        };
        if opaque { canvas.fill(corners, shading) } else { canvas.glaze(corners, shading) }
    }
    has_others
}

fn normal_turn(actor: &Actor) -> Mat3 {
    let turn: DMat3 = actor.transform.matrix3.inverse().transpose();
    (turn / turn.x_axis.length()).as_mat3()
}

fn draw_lines(stage: &Stage, actor: &Actor, cluster: &Cluster, canvas: &mut Canvas) {
    let figure = &stage.figures[actor.figure];
    let towards_eye: Vec3 = (actor.transform.matrix3.inverse() * DVec3::Z).normalize().as_vec3();
    for line in &figure.lines[cluster.lines.clone()] {
        let ink = line.ink(towards_eye) * figure.ink;
        if ink > 0.0 {
            let opacity = f32::from(stage.colour(actor, line.face as usize).0[3]) / 255.0;
            let place = |end: u32| actor.transform.transform_point3(figure.points[end as usize]);
            canvas.stroke(line.ends.map(place), ink * opacity.sqrt());
        }
    }
}
