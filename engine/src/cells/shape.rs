//! The measures of one cell. An edge of no length is *collapsed*: meshers make a prism of a
//! hexahedron that way, so it spoils no ratio or angle.

use std::f64::consts::SQRT_2;

use glam::DVec3;

use super::kind::CellKind;

/// The ratio that stands for an infinite one.
pub(super) const LARGEST_RATIO: f64 = 1e30;
/// A size below this share of the square or cube of the longest edge is rounding.
const FLAT: f64 = 1e-15;
/// So is a scaled Jacobian below this.
const STRAIGHT: f64 = 1e-12;
const SQRT_3: f64 = 1.732_050_807_568_877_2;

pub(super) struct Shape {
    /// The shortest and the longest.
    pub edges: [f64; 2],
    /// The area, or the volume without its sign.
    pub size: f64,
    pub aspect: f64,
    /// The least and the greatest, in degrees.
    pub angles: [f64; 2],
    pub jacobian: f64,
    /// For each facet, the mean length of the edges that leave it.
    pub depths: [f32; 6],
}

impl Shape {
    pub fn of(kind: CellKind, corners: &[u32], points: &[DVec3; 8]) -> Self {
        let mut lengths = [0.0; 12];
        let (mut shortest, mut shortest_open, mut longest) = (f64::MAX, f64::MAX, 0.0_f64);
        for (length, &[a, b]) in lengths.iter_mut().zip(kind.edges()) {
            *length = points[a].distance(points[b]);
            longest = longest.max(*length);
            shortest = if corners[a] == corners[b] { shortest } else { shortest.min(*length) };
            shortest_open = if *length > 0.0 { shortest_open.min(*length) } else { shortest_open };
        }
        let signed = match kind.is_solid() {
            true => snapped(signed_volume(kind, points), FLAT * longest.powi(3)),
            false => snapped(area(kind, points), FLAT * longest.powi(2)),
        };
        let (size, perimeter) = (signed.abs(), lengths.iter().sum::<f64>());
        let aspect = match kind {
            CellKind::Triangle => longest * perimeter / (4.0 * SQRT_3 * size),
            CellKind::Quad => longest * perimeter / (4.0 * size),
            CellKind::Tetrahedron => {
                let skin: f64 = kind.faces().iter().map(|it| normal(it, points).length()).sum();
                longest * skin / (12.0 * SQRT_2 * SQRT_3 * size)
            }
            CellKind::Hexahedron => {
                let centre =
                    |at: usize| kind.faces()[at].iter().map(|&it| points[it]).sum::<DVec3>();
                let [a, b, c] =
                    [[0, 1], [2, 4], [3, 5]].map(|[a, b]| centre(a).distance(centre(b)));
                a.max(b).max(c) / a.min(b).min(c)
            }
            _ if longest == 0.0 => LARGEST_RATIO,
            _ => longest / shortest_open,
        };
        Self {
            edges: [shortest.min(longest), longest],
            size,
            aspect: aspect.min(LARGEST_RATIO),
            angles: angles(kind, points),
            jacobian: snapped(jacobian(kind, points, signed / longest.powi(3)), STRAIGHT),
            depths: depths(kind, &lengths),
        }
    }
}

fn snapped(value: f64, noise: f64) -> f64 {
    if value.abs() > noise { value } else { 0.0 }
}

/// Twice the vector area of a face.
#[inline]
fn normal(face: &[usize], points: &[DVec3; 8]) -> DVec3 {
    (points[face[2]] - points[face[0]]).cross(points[face[face.len() - 1]] - points[face[1]])
}

/// The mean of the areas at the corners, which takes both ways of halving a warped quad.
fn area(kind: CellKind, points: &[DVec3; 8]) -> f64 {
    let up = normal(kind.faces()[0], points);
    if kind == CellKind::Triangle {
        return up.length() / 2.0;
    }
    let at = |corner: usize| {
        let arm = |step: usize| points[(corner + step) % 4] - points[corner];
        let own = arm(1).cross(arm(3));
        own.length().copysign(own.dot(up))
    };
    (0..4).map(at).sum::<f64>() / 4.0
}

/// Exact for bilinear faces, so that the volumes of neighbours add up.
pub(super) fn signed_volume(kind: CellKind, points: &[DVec3; 8]) -> f64 {
    let cone = |face: &&[usize]| {
        let sum: DVec3 = face.iter().map(|&corner| points[corner] - points[0]).sum();
        normal(face, points).dot(sum) / face.len() as f64
    };
    kind.faces().iter().map(cone).sum::<f64>() / 6.0
}

/// Offers the cosine and the signed sine at each corner of a face, unless it has collapsed.
#[inline]
fn for_each_corner(face: &[usize], points: &[DVec3; 8], mut visit: impl FnMut(f64, f64)) {
    let (mut sides, mut count) = ([DVec3::ZERO; 4], 0);
    for (at, &corner) in face.iter().enumerate() {
        if let Some(way) = (points[face[(at + 1) % face.len()]] - points[corner]).try_normalize() {
            sides[count] = way;
            count += 1;
        }
    }
    if count < 3 {
        return;
    }
    // A quad that crosses itself evenly has no normal, but its first corner has.
    let up = Some(normal(face, points)).filter(|&up| up != DVec3::ZERO);
    let up = up.unwrap_or_else(|| sides[0].cross(sides[1]));
    for at in 0..count {
        let (before, after) = (sides[at], sides[(at + 1) % count]);
        let turn = before.cross(after);
        let is_reflex = count == 4 && turn.dot(up) < 0.0;
        visit(-before.dot(after), if is_reflex { -turn.length() } else { turn.length() });
    }
}

/// A flat tetrahedron may have four good triangles, so its angles are those between its faces.
fn angles(kind: CellKind, points: &[DVec3; 8]) -> [f64; 2] {
    // The key grows with the angle, which spares all but two arc tangents.
    let (mut least, mut most) = ((f64::MAX, 1.0, 0.0), (f64::MIN, 1.0, 0.0));
    let mut offer = |cos: f64, sin: f64| {
        let key = if sin < 0.0 { 3.0 + cos } else { 1.0 - cos };
        least = if key < least.0 { (key, cos, sin) } else { least };
        most = if key > most.0 { (key, cos, sin) } else { most };
    };
    if kind == CellKind::Tetrahedron {
        let normals = [0, 1, 2, 3].map(|at| normal(kind.faces()[at], points).normalize_or_zero());
        for &[a, b] in kind.edges() {
            offer(-normals[a].dot(normals[b]), normals[a].cross(normals[b]).length());
        }
    } else {
        kind.faces().iter().for_each(|face| for_each_corner(face, points, &mut offer));
    }
    [least, most].map(|(_, cos, sin)| libm::atan2(sin, cos).to_degrees().rem_euclid(360.0))
}

/// The least over the corners, scaled to 1 for a regular cell. `otherwise` serves a solid that has
/// a collapsed edge at every corner.
fn jacobian(kind: CellKind, points: &[DVec3; 8], otherwise: f64) -> f64 {
    let mut least = f64::MAX;
    for &[corner, a, b, c] in kind.tripods() {
        let [a, b, c] = [a, b, c].map(|end| points[end] - points[corner]);
        let lengths = (a.length_squared() * b.length_squared() * c.length_squared()).sqrt();
        if lengths > 0.0 && a != b && b != c && c != a {
            least = least.min(a.cross(b).dot(c) / lengths);
        }
    }
    if !kind.is_solid() {
        for_each_corner(kind.faces()[0], points, |_, sin| least = least.min(sin));
    }
    let scale = match kind {
        CellKind::Triangle | CellKind::Prism => 2.0 / SQRT_3,
        CellKind::Tetrahedron | CellKind::Pyramid => SQRT_2,
        CellKind::Quad | CellKind::Hexahedron => 1.0,
    };
    if least == f64::MAX { otherwise } else { (scale * least).clamp(-1.0, 1.0) }
}

fn depths(kind: CellKind, lengths: &[f64; 12]) -> [f32; 6] {
    let mut depths = [0.0; 6];
    for (at, depth) in depths[..kind.facet_count()].iter_mut().enumerate() {
        let on_facet = kind.facet(at).iter().fold(0_u8, |bits, corner| bits | 1 << corner);
        let (mut sum, mut count) = (0.0, 0);
        for (&[a, b], &length) in kind.edges().iter().zip(lengths) {
            if (on_facet >> a ^ on_facet >> b) & 1 == 1 && length > 0.0 {
                (sum, count) = (sum + length, count + 1);
            }
        }
        *depth = (sum / f64::from(count.max(1))) as f32;
    }
    depths
}
