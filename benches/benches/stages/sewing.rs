//! Sewing at two sizes ten times apart, on shuffled faces that share nothing.

use std::f64::consts::TAU;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use hybrep::glam::{DVec2, DVec3};
use hybrep_engine::geometry::{Frame, Surface};
use hybrep_engine::sewing::sew;
use hybrep_engine::topology::{BodyKind, Brep, Edge, Face, Loops, TriangleSet, Vertex};

/// A prime, so that stepping by it visits every face, far from the one before.
const SHUFFLE: usize = 7919;

/// The quadrilaterals of a faceted ring, each off by a little.
fn quads(round: usize, across: usize) -> impl Iterator<Item = [DVec3; 4]> {
    let point = move |i: usize, j: usize| {
        let tube = DVec2::from_angle(TAU * j as f64 / across as f64) * 30.0;
        (DVec2::from_angle(TAU * i as f64 / round as f64) * (100.0 + tube.x)).extend(tube.y)
    };
    (0..round * across).map(move |index| {
        let face = index * SHUFFLE % (round * across);
        let jitter = DVec3::from([3, 5, 7].map(|period| (face % period) as f64 * 1e-5));
        [(0, 0), (1, 0), (1, 1), (0, 1)]
            .map(|(i, j)| point(face / across + i, face % across + j) + jitter)
    })
}

fn planes(round: usize, across: usize) -> Brep<'static> {
    let mut brep = Brep { kind: BodyKind::Sheet, ..Brep::default() };
    for corners @ [a, b, c, _] in quads(round, across) {
        let (first, mut loops) = (brep.edges.len() as u32, Loops::default());
        brep.vertices.extend(corners.map(|point| Vertex { source: 0, point }));
        let side = |side: u32| [first + side, first + (side + 1) % 4];
        brep.edges.extend((0..4).map(side).map(|ends| Edge {
            source: 0,
            ends,
            curve: None,
            polyline: None,
        }));
        loops.push((first..first + 4).map(|edge| (edge, false)));
        let plane = Surface::Plane(Frame::new(a, (b - a).cross(c - a), b - a));
        brep.faces.push(Face::exact(0, plane, false, loops));
    }
    brep
}

fn triangles(round: usize, across: usize) -> Brep<'static> {
    let points: Vec<DVec3> = quads(round, across).flatten().collect();
    let halves = |first: u32| [[first, first + 1, first + 2], [first, first + 2, first + 3]];
    let triangles = (0..points.len() as u32).step_by(4).flat_map(halves).collect();
    let faces = vec![Face::meshed(0, TriangleSet { points, triangles, normals: Vec::new() })];
    Brep { kind: BodyKind::Sheet, faces, ..Brep::default() }
}

pub fn sewing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sewing at scale (quadrilaterals)");
    group.sampling_mode(SamplingMode::Flat);
    for (name, build) in [("planes", planes as fn(_, _) -> _), ("triangles", triangles)] {
        for (round, across) in [(100, 30), (300, 100)] {
            let loose = [build(round, across)];
            let sewn = sew(&loose, 1.0);
            assert!(sewn.len() == 1 && sewn[0].gaps.is_empty(), "the ring should close");
            group.throughput(Throughput::Elements((round * across) as u64));
            group.bench_function(BenchmarkId::new(name, round * across), |bencher| {
                bencher.iter(|| sew(&loose, 1.0))
            });
        }
    }
    group.finish();
}
