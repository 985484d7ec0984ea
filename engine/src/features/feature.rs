//! What is known of one feature.

use bevy_ecs::component::Component;
use glam::{DVec2, DVec3};

use super::healing::Solid;
use super::kinds::{Kind, Obstacle};
use crate::importance::Sign;
use crate::spatial::crossing;

/// How many points stand for a side of a feature.
const PROBES: usize = 10;

/// A feature of a body, in the body's frame.
#[derive(Clone, Component, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// What it is.
    pub kind: Kind,
    /// Whether it adds material or takes it away.
    pub sign: Sign,
    /// In mm³. For a blend that cannot be removed it is an estimate.
    pub volume: f64,
    /// The data units of the surfaces and curves of its solid.
    pub units: f64,
    /// Its faces, as indices of the body's.
    pub faces: Vec<u32>,
    /// The earlier features that must go before it can.
    pub needs: Vec<usize>,
    /// Why it can never go.
    pub obstacle: Option<Obstacle>,
    /// Points that show the extent of its faces, and of what replaces them.
    pub(crate) outlines: [Vec<DVec3>; 2],
    /// Whether any of what replaces them is curved.
    pub(crate) has_curved_host: bool,
    /// Points on its faces, where another part would touch it.
    pub feelers: Vec<Probe>,
    /// Points on its open side, from which it would be seen.
    pub lookouts: Vec<Probe>,
}

/// A point on a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// Where it is.
    pub(crate) point: DVec3,
    /// Away from the material.
    pub(crate) normal: DVec3,
    /// How far that way the space is that removal would fill.
    pub(crate) depth: f64,
}

/// A flat face that may be where a pipe is connected.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mouth {
    /// The middle of its circles.
    pub(crate) centre: DVec3,
    /// Its outward normal.
    pub(crate) axis: DVec3,
    /// The radius of the opening there, if it has one.
    pub(crate) bore: Option<f64>,
    /// To its rim, or else beyond its bolt holes.
    pub(crate) radius: f64,
    /// Whether it has a circle of bolt holes.
    pub(crate) has_bolts: bool,
    /// Whether its rim is a circle.
    pub(crate) is_round: bool,
}

impl Feature {
    /// One of which no more is known: a whole body, or one that cannot be removed.
    pub fn new(kind: Kind, sign: Sign, volume: f64, units: f64) -> Self {
        let (faces, needs, outlines, feelers, lookouts) = Default::default();
        let (obstacle, has_curved_host) = (None, false);
        Self {
            kind,
            sign,
            volume,
            units,
            faces,
            needs,
            obstacle,
            outlines,
            has_curved_host,
            feelers,
            lookouts,
        }
    }

    /// A blend locates nothing, so it is not one that `can_mate`.
    pub(super) fn of_solid(kind: Kind, solid: &Solid, can_mate: bool) -> Self {
        let mesh = &solid.mesh;
        let sides = solid.sides();
        let [own, patches] = sides.each_ref().map(|triangles| -> Vec<[DVec3; 3]> {
            triangles.iter().map(|&triangle| mesh.positions(triangle)).collect()
        });
        let outlines = sides.map(|triangles| {
            let mut ids: Vec<u32> = triangles.iter().flat_map(|&it| mesh.point_ids(it)).collect();
            ids.sort_unstable();
            ids.dedup();
            ids.into_iter().map(|id| mesh.points[id as usize]).collect()
        });
        let mut feelers = if can_mate { spread(own.iter().copied(), PROBES) } else { Vec::new() };
        let lookouts = match solid.sign {
            Sign::Additive => spread(own.iter().copied(), PROBES),
            Sign::Subtractive => {
                for feeler in &mut feelers {
                    feeler.normal = -feeler.normal;
                    feeler.depth = depth(feeler, own.iter().chain(&patches));
                }
                spread(patches.iter().copied(), PROBES)
            }
        };
        Self {
            outlines,
            feelers,
            lookouts,
            ..Self::new(kind, solid.sign, solid.volume, solid.units)
        }
    }
}

/// The distance from a probe inside a solid to the far side.
fn depth<'t>(probe: &Probe, triangles: impl Iterator<Item = &'t [DVec3; 3]>) -> f64 {
    let facing = triangles.filter(|[a, b, c]| (b - a).cross(c - a).dot(probe.normal) > 0.0);
    let hits = facing.filter_map(|&triangle| crossing(probe.point, probe.normal, triangle));
    hits.filter(|&distance| distance > 0.0).min_by(f64::total_cmp).unwrap_or(0.0)
}

/// Points spread over triangles, evenly by area.
pub(crate) fn spread(
    triangles: impl Iterator<Item = [DVec3; 3]> + Clone,
    count: usize,
) -> Vec<Probe> {
    let cross = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a);
    let share = triangles.clone().map(|it| cross(it).length()).sum::<f64>() / count as f64;
    let (mut probes, mut passed) = (Vec::with_capacity(count), 0.0);
    for triangle @ [a, b, c] in triangles {
        passed += cross(triangle).length();
        while probes.len() < count && (probes.len() as f64 + 0.5) * share < passed {
            let at = lattice(probes.len());
            let at = if at.element_sum() > 1.0 { 1.0 - at } else { at };
            let point = a + (b - a) * at.x + (c - a) * at.y;
            probes.push(Probe { point, normal: cross(triangle).normalize(), depth: 0.0 });
        }
    }
    probes
}

/// A point of the unit square, from the R2 sequence, which leaves no gaps at any count.
pub(crate) fn lattice(index: usize) -> DVec2 {
    const STEPS: DVec2 = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
    (0.37 + STEPS * index as f64).fract()
}
