//! What the loops of a face imply: which one is the outer, and which pole is inside.

use glam::{DVec2, DVec3};
use hybrep_engine::geometry::{Curve, Surface};
use hybrep_engine::topology::{Brep, Edge, EdgeUse, Face};

/// A loop that comes nearer to a pole than this share of its reach passes through it.
const AT_THE_POLE: f64 = 1e-3;
/// A hole in a torus that is under this share of its tube is none.
const NO_HOLE: f64 = 1e-7;

/// Points along an edge from its start to its end, between which it only bends simply.
pub fn edge_points(brep: &Brep, edge: &Edge) -> Vec<DVec3> {
    let [start, end] = brep.end_points(edge);
    match (edge.curve.as_deref(), edge.polyline.as_deref()) {
        (Some(Curve::Line { .. }), _) | (None, None) => vec![start, end],
        (Some(curve), _) => {
            let [from, to] = curve.span(start, end);
            let mut probes = curve.probes(from.min(to), from.max(to));
            if to < from {
                probes.reverse();
            }
            probes.into_iter().map(|t| curve.point(t)).collect()
        }
        (None, Some(inner)) => [&[start], &inner.0[..], &[end]].concat(),
    }
}

/// The last point is the first again.
pub fn loop_points(brep: &Brep, uses: &[EdgeUse]) -> Vec<DVec3> {
    let of_pass = |pass: &EdgeUse| {
        let mut points = edge_points(brep, &brep.edges[pass.edge as usize]);
        if pass.reversed {
            points.reverse();
        }
        points
    };
    uses.iter().flat_map(of_pass).collect()
}

/// The index of the loop that goes round all the others. A surface that closes up may have none.
pub fn outer_loop(brep: &Brep, face: &Face, surface: &Surface) -> Option<usize> {
    let is_open = surface.domain().ranges.iter().all(|range| !range.periodic);
    if face.loops.iter().nth(1).is_none() {
        return is_open.then_some(0);
    }
    let Surface::Plane(frame) = surface else { return None };
    let area = |uses| {
        let flat = |point: DVec3| frame.to_local(point).truncate();
        let points = loop_points(brep, uses);
        points.windows(2).map(|side| flat(side[0]).perp_dot(flat(side[1]))).sum::<f64>().abs()
    };
    face.loops.iter().map(area).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
}

/// The point that bounds a whole sphere, or a whole torus whose hole has shrunk to nothing.
pub fn sole_point(surface: &Surface) -> Option<DVec3> {
    match *surface {
        Surface::Sphere { frame, radius } => Some(frame.origin - frame.z * radius),
        Surface::Torus { frame, major, minor } if (major - minor).abs() <= NO_HOLE * minor => {
            Some(frame.origin)
        }
        _ => None,
    }
}

/// The point that must be a loop of its own: a tip that the loops go round, or a face's only bound.
/// The pole of a sphere is no tip.
pub fn vertex_loop(brep: &Brep, face: &Face, surface: &Surface) -> Option<DVec3> {
    if face.loops.is_empty() || matches!(surface, Surface::Sphere { .. }) {
        return sole_point(surface).filter(|_| face.loops.is_empty());
    }
    let domain = surface.domain();
    let has_tip =
        |axis: &usize| domain.ranges[*axis].periodic && domain.poles[1 - axis] != [false; 2];
    let round = (0..2).find(has_tip).filter(|_| !face.loops.has_seam())?;
    let loops: Vec<Vec<DVec3>> = face.loops.iter().map(|uses| loop_points(brep, uses)).collect();
    let sweep = |points: &Vec<DVec3>| {
        let first = surface.project(points[0], 0.0).0;
        let next = |uv: DVec2, &point| domain.unwrap(surface.project_near(point, uv).0, uv);
        (points.iter().fold(first, next) - first)[round]
    };
    let turns = (loops.iter().map(sweep).sum::<f64>() / domain.ranges[round].length()).round();
    // The face lies to the left: at higher v beside rising u, and at lower u beside rising v.
    let is_high = ((turns > 0.0) != face.reversed) == (round == 0);
    let (mut uv, along) = (DVec2::ZERO, domain.ranges[1 - round]);
    (uv[round], uv[1 - round]) =
        (domain.ranges[round].min, if is_high { along.max } else { along.min });
    let is_enclosed = turns.abs() == 1.0 && domain.poles[1 - round][usize::from(is_high)];
    let tip = is_enclosed.then(|| surface.point(uv))?;
    let distances = || loops.iter().flatten().map(|point| point.distance(tip));
    let reach = distances().fold(0.0, f64::max);
    distances().all(|distance| distance > AT_THE_POLE * reach).then_some(tip)
}
