//! Cuts a polygon into triangles between its own corners.

use glam::{DVec2, DVec3};
use hybrep_engine::triangulation::Triangulation;

/// The sine of a turn below which a corner counts as straight.
const STRAIGHT: f64 = 1e-6;
/// A coordinate below this is zero. Its products could underflow, and no predicate would be exact.
const TINY: f64 = 1e-30;

/// Indices of `points`, wound as the polygon is. One that crosses itself or has no area becomes a
/// fan, which keeps its sides and so keeps its body closed.
pub fn triangulate(points: &[DVec3]) -> Vec<[usize; 3]> {
    let fan = || (2..points.len()).map(|last| [0, last - 1, last]).collect::<Vec<_>>();
    let area = |[a, b, c]: [usize; 3]| (points[b] - points[a]).cross(points[c] - points[a]);
    let Some(normal) = fan().into_iter().map(area).sum::<DVec3>().try_normalize() else {
        return fan();
    };
    let (x, y) = normal.any_orthonormal_pair();
    let project = |&point: &DVec3| DVec2::new(x.dot(point - points[0]), y.dot(point - points[0]));
    let flush = |point: DVec2| point.map(|value| if value.abs() < TINY { 0.0 } else { value });
    let flat: Vec<DVec2> = points.iter().map(project).map(flush).collect();
    if flat.len() == 3 || is_convex_quadrilateral(&flat) {
        return fan();
    }
    delaunay(&flat, points).unwrap_or_else(fan)
}

fn is_convex_quadrilateral(flat: &[DVec2]) -> bool {
    let side = |from: usize| (flat[(from + 1) % 4] - flat[from % 4]).normalize_or_zero();
    flat.len() == 4 && (0..4).all(|corner| side(corner).perp_dot(side(corner + 1)) > STRAIGHT)
}

fn delaunay(flat: &[DVec2], points: &[DVec3]) -> Option<Vec<[usize; 3]>> {
    let corner = |pick: fn(DVec2, DVec2) -> DVec2| flat.iter().copied().reduce(pick);
    let mut plane = Triangulation::default();
    plane.reset(corner(DVec2::min)?, corner(DVec2::max)?);
    let vertices = plane.insert_outlines(flat);
    let mut corners = vec![None; plane.vertex_count()];
    for (index, &vertex) in vertices.iter().enumerate() {
        // The slit to a hole passes its ends twice, but points that only look alike must stay two.
        if points[*corners[vertex as usize].get_or_insert(index)] != points[index] {
            return None;
        }
    }
    let mut crossings = Vec::new();
    for (side, &from) in vertices.iter().enumerate() {
        plane.constrain([from, vertices[(side + 1) % vertices.len()]], side as u32, &mut crossings);
        if !crossings.is_empty() {
            return None;
        }
    }
    plane.find_windings();
    let corners_of = |triangle: u32| {
        let [a, b, c] = plane.vertices(triangle).map(|vertex| *corners.get(vertex as usize)?);
        (plane.winding(triangle) == 1).then_some([a?, b?, c?])
    };
    (0..plane.triangle_count()).filter(|&at| plane.winding(at) != 0).map(corners_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_all_but_on_another_does_not_stall_the_triangulation() {
        let corners = [
            [0.0, 0.0, 0.0],
            [6.0, 0.0, 0.0],
            [1.0, 0.0, 0.0],
            [65536.0, 60.0, 0.0],
            [6.0, 0.0, 0.0],
            [1e9, 0.0, 0.0],
            [0.0, 0.0, 6.0],
            [65536.0, 6.0, 0.0],
            [1e9, 0.0, 0.0],
            [0.0, 0.0, 6.0],
            [1e-308, 0.0, 0.0],
            [6.0, 0.0, 0.0],
            [0.0, 0.0, 6.0],
        ];
        assert_eq!(triangulate(&corners.map(DVec3::from)).len(), corners.len() - 2);
    }
}
