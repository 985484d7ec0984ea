//! Spares a reader from cutting a face where its surface closes. It would cut slivers off edges whose
//! vertices have been rounded.

use std::borrow::Cow;

use glam::DVec3;
use hybrep_engine::geometry::{Frame, Surface};
use hybrep_engine::topology::{Brep, Edge, Face, FaceGeometry, Loops};

use super::rim::parameter_line;
use crate::output::exact::loop_points;

/// A vertex within this share of a turn from where a spline closes is on its seam.
const ON_THE_SEAM: f64 = 1e-4;
/// A face on a sphere fits between the poles if its boundary is within this cosine of its middle.
const COS_CAP: f64 = 0.05;

/// Gives each tube on a closed spline its seam, and turns spheres so that theirs misses their faces.
pub fn settle_seams(brep: &mut Brep) {
    for index in 0..brep.faces.len() {
        let face = &brep.faces[index];
        if let Some(sphere) = turned_sphere(brep, face) {
            brep.faces[index].geometry = FaceGeometry::Exact(Cow::Owned(sphere));
        } else if let Some((seam, loops)) = seamed(brep, face) {
            brep.edges.push(seam);
            brep.faces[index].loops = loops;
        }
    }
}

fn turned_sphere(brep: &Brep, face: &Face) -> Option<Surface> {
    let &Surface::Sphere { frame, radius } = face.surface()? else { return None };
    let passes = face
        .loops
        .iter()
        .next()
        .filter(|it| it.len() == face.loops.uses().len() && !face.loops.has_seam())?;
    let points: Vec<DVec3> =
        loop_points(brep, passes).into_iter().map(|at| frame.to_local(at) / radius).collect();
    let crosses = |side: &[DVec3]| side[0].y * side[1].y <= 0.0 && side[0].x + side[1].x > 0.0;
    let straddles =
        [1.0, -1.0].iter().all(|sign| points.iter().any(|at| at.y * sign > ON_THE_SEAM));
    let area: DVec3 = points.windows(2).map(|side| side[0].cross(side[1])).sum();
    let middle = (if face.reversed { -area } else { area }).try_normalize()?;
    let is_cap = points.iter().all(|at| at.dot(middle) > COS_CAP);
    // A reader goes round a pole by itself.
    let turns: f64 =
        points.windows(2).map(|side| side[0].truncate().angle_to(side[1].truncate())).sum();
    (is_cap && straddles && turns.abs() < 1.0 && points.windows(2).any(crosses)).then(|| {
        let middle = frame.to_global(middle) - frame.origin;
        Surface::Sphere {
            frame: Frame::new(frame.origin, middle.any_orthonormal_vector(), -middle),
            radius,
        }
    })
}

/// The edge that joins a face's two loops along the seam, and the one loop that then bounds it.
fn seamed(brep: &Brep, face: &Face) -> Option<(Edge<'static>, Loops)> {
    let surface =
        face.surface().filter(|it| matches!(it, Surface::Nurbs(_)) && !face.loops.has_seam())?;
    let ranges = surface.domain().ranges;
    let round = (0..2).find(|&axis| ranges[axis].periodic && !ranges[1 - axis].periodic)?;
    let rims: [_; 2] = face.loops.iter().collect::<Vec<_>>().try_into().ok()?;
    let start = |rim: usize, place: usize| {
        brep.edges[rims[rim][place].edge as usize].ends[usize::from(rims[rim][place].reversed)]
    };
    let on_seam = |rim: usize| {
        (0..rims[rim].len()).find_map(|place| {
            let uv = surface.project(brep.vertices[start(rim, place) as usize].point, 0.0).0;
            let share =
                (ranges[round].wrap(uv[round]) - ranges[round].min) / ranges[round].length();
            (share.min(1.0 - share) < ON_THE_SEAM).then_some((rim, place, uv))
        })
    };
    let mut ends = [on_seam(0)?, on_seam(1)?];
    ends.sort_by(|a, b| a.2[1 - round].total_cmp(&b.2[1 - round]));
    let (vertices, [(.., mut from), (.., to)]) =
        (ends.map(|(rim, place, _)| start(rim, place)), ends);
    let length = brep.vertices[vertices[0] as usize]
        .point
        .distance(brep.vertices[vertices[1] as usize].point);
    from[round] = ranges[round].min;
    let curve = (vertices[0] != vertices[1])
        .then(|| parameter_line(surface, 1 - round, from, to[1 - round], 1e-7 * length))?;
    let (seam, mut loops) = (brep.edges.len() as u32, Loops::default());
    loops.push(ends.into_iter().zip([false, true]).flat_map(|((rim, place, _), is_back)| {
        let turned = rims[rim][place..].iter().chain(&rims[rim][..place]);
        turned.map(|pass| (pass.edge, pass.reversed)).chain([(seam, is_back)])
    }));
    Some((Edge { source: 0, ends: vertices, curve: curve.map(Cow::Owned), polyline: None }, loops))
}
