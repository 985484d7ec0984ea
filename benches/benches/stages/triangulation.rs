//! Our constrained triangulation beside `spade`'s, on round plates with nine-sided holes.

use std::f64::consts::TAU;

use criterion::{BenchmarkId, Criterion, Throughput};
use hybrep::glam::DVec2;
use hybrep_engine::triangulation::Triangulation;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

/// The points and directed sides of a plate with `rows` by `rows` holes.
fn plate(rows: u32) -> (Vec<DVec2>, Vec<[usize; 2]>) {
    let size = f64::from(rows);
    let holes = (0..rows * rows)
        .map(|hole| (DVec2::new(f64::from(hole % rows), f64::from(hole / rows)), -0.3, 9));
    let (mut points, mut sides) = (Vec::new(), Vec::new());
    for (centre, radius, count) in
        [(DVec2::splat(size / 2.0), size + 1.0, 24)].into_iter().chain(holes)
    {
        let first = points.len();
        let step = TAU.copysign(radius) / count as f64;
        points.extend(
            (0..count).map(|corner| centre + DVec2::from_angle(step * corner as f64) * radius),
        );
        sides.extend((0..count).map(|corner| [first + corner, first + (corner + 1) % count]));
    }
    (points, sides)
}

pub fn triangulation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("triangulation (points)");
    for rows in [1, 4, 30] {
        let (points, sides) = plate(rows);
        group.throughput(Throughput::Elements(points.len() as u64));
        let mut ours = Triangulation::default();
        group.bench_function(BenchmarkId::new("ours", points.len()), |bencher| {
            bencher.iter(|| {
                ours.reset(
                    DVec2::splat(-2.0 * f64::from(rows)),
                    DVec2::splat(3.0 * f64::from(rows)),
                );
                let vertices = ours.insert_outlines(&points);
                for (label, side) in (0..).zip(&sides) {
                    ours.constrain(side.map(|point| vertices[point]), label, &mut Vec::new());
                }
                ours.triangle_count()
            });
        });
        group.bench_function(BenchmarkId::new("spade", points.len()), |bencher| {
            bencher.iter(|| {
                let points = points.iter().map(|point| Point2::new(point.x, point.y)).collect();
                let theirs = ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(
                    points,
                    sides.clone(),
                );
                theirs.expect("the points should be finite").num_inner_faces()
            });
        });
    }
    group.finish();
}
