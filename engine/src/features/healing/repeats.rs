//! Meshes the solids of a pattern's members only once.

use std::borrow::Cow;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use crate::geometry::{Curve, Frame, Interval};
use crate::mesh::Mesh;
use crate::meshing::{Flaw, Limits, inspect_body};
use crate::topology::Brep;

/// In degrees. It leaves the volume of a fillet a few percent off.
const MESH_ANGLE: f64 = 46.0;

/// A solid whose faces mesh well.
#[derive(Clone)]
pub(super) struct Inspected {
    /// Only its points and triangles hold.
    pub mesh: Mesh,
    pub volume: f64,
    /// For each face, whether it had to be turned over to face outward.
    pub turned: Vec<bool>,
}

/// The solids met so far, each with the motion into its own frame.
#[derive(Default)]
pub(in crate::features) struct Repeats(FxHashMap<Vec<i32>, Option<(Inspected, DAffine3)>>);

impl Repeats {
    /// Solids are the same if their points are within `tolerance`, once moved.
    pub(super) fn inspect(&mut self, brep: &Brep, size: f64, tolerance: f64) -> Option<Inspected> {
        let Some((key, frame)) = describe(brep, size, tolerance) else {
            return inspect(brep, size);
        };
        let placement = frame.to_affine();
        let first = || Some((inspect(brep, size)?, placement.inverse()));
        let (mut copy, into_frame) = self.0.entry(key).or_insert_with(first).clone()?;
        let motion = placement * into_frame;
        copy.mesh.points.iter_mut().for_each(|point| *point = motion.transform_point3(*point));
        Some(copy)
    }
}

fn inspect(brep: &Brep, size: f64) -> Option<Inspected> {
    let found = inspect_body(brep, &Limits::by_angle(MESH_ANGLE, size));
    let is_sound = found.body.flaws.iter().all(|(_, flaw)| matches!(flaw, Flaw::Unsettled));
    is_sound.then_some(Inspected {
        mesh: found.body.mesh,
        volume: found.volume,
        turned: found.turned,
    })
}

/// An analytic solid in whole numbers, in a frame that its own first points give.
fn describe(brep: &Brep, size: f64, tolerance: f64) -> Option<(Vec<i32>, Frame)> {
    /// The steps into which the components of a normal are cut.
    const NORMAL_STEPS: f64 = 499.0;
    let mut points: Vec<DVec3> = brep.vertices.iter().map(|vertex| vertex.point).collect();
    for edge in brep.edges.iter().filter(|edge| !edge.is_straight()) {
        let is_conic =
            |it: &&Cow<Curve>| matches!(***it, Curve::Circle { .. } | Curve::Ellipse { .. });
        let (curve, [start, end]) = (edge.curve.as_ref().filter(is_conic)?, brep.end_points(edge));
        let [from, to] = curve.span(start, end);
        points.push(curve.point(Interval::new(from, to).lerp(0.3)));
    }
    let origin = *points.first()?;
    let arms = || points.iter().map(|&point| point - origin);
    let axis = arms().find(|arm| arm.length() > 0.21 * size)?.normalize();
    let widest = arms().map(|arm| arm.cross(axis).length()).fold(0.0, f64::max);
    let reference = arms().find(|arm| arm.cross(axis).length() > 0.43 * widest + tolerance)?;
    let frame = Frame::new(origin, axis, reference);

    let whole = |vector: DVec3| vector.round().as_ivec3().to_array();
    let mut key: Vec<i32> =
        points.iter().flat_map(|&point| whole(frame.to_local(point) / tolerance)).collect();
    for edge in &brep.edges {
        key.extend([edge.ends[0] as i32, edge.ends[1] as i32, i32::from(edge.is_straight())]);
    }
    for face in &brep.faces {
        let surface = face.surface().filter(|surface| surface.is_analytic())?;
        let corner = brep.end_points(&brep.edges[face.loops.uses().first()?.edge as usize])[0];
        let normal = surface.evaluate(surface.project(corner, tolerance).0).1;
        let outward = frame.to_local(origin + if face.reversed { -normal } else { normal });
        key.extend(whole(outward * NORMAL_STEPS));
        for passes in face.loops.iter() {
            key.push(-1);
            key.extend(passes.iter().map(|it| 2 * it.edge as i32 + i32::from(it.reversed)));
        }
    }
    Some((key, frame))
}
