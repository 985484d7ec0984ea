use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::*;
use crate::geometry::{Frame, Surface};
use crate::hybrid::{Form, convert};
use crate::mesh::Mesh;
use crate::meshing::{Limits, Quality, Tolerance, body_bounds, mesh_body};
use crate::sewing::rejoin;
use crate::spatial::TriangleTree;
use crate::testing::shapes::{Builder, plate};
use crate::topology::{Brep, Face, Loops};

fn limits(brep: &Brep) -> Limits {
    Quality::new(Tolerance::Relative(0.001), 15.0).unwrap().limits(body_bounds(brep).diagonal())
}

fn mesh(brep: &Brep, limits: &Limits) -> Mesh {
    let mut meshed = mesh_body(brep, limits);
    meshed.heal();
    meshed.mesh
}

fn whole(surface: Surface) -> Brep<'static> {
    Brep { faces: vec![Face::exact(1, surface, false, Loops::default())], ..Brep::default() }
}

fn ball() -> Brep<'static> {
    whole(Surface::Sphere { frame: Frame::IDENTITY, radius: 5.0 })
}

fn sieve() -> Brep<'static> {
    plate(20.0, &[(DVec2::X * 9.0, 0.4), (DVec2::Y * 8.0, 3.0), (DVec2::NEG_X * 14.0, 5.5)])
}

fn as_meshes(brep: &Brep) -> Brep<'static> {
    let converted =
        convert(brep, &vec![Form::Meshed; brep.faces.len()], &limits(brep)).unwrap().brep;
    rejoin(&converted, 0.1).unwrap_or(converted)
}

/// The most that the corners, sides and centres of one mesh lie from another.
fn distance(from: &Mesh, to: &Mesh) -> f64 {
    let triangles = to.triangles.iter().map(|&triangle| to.point_ids(triangle)).collect();
    let tree = TriangleTree::new(to.points.clone(), triangles);
    let samples = from.triangles.iter().flat_map(|&triangle| {
        let [a, b, c] = from.positions(triangle);
        [a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0]
    });
    samples.map(|at| tree.nearest(at, f64::INFINITY).unwrap().distance).fold(0.0, f64::max)
}

#[test]
fn bodies_stay_closed_manifold_and_outward_at_every_stage() {
    let ring = whole(Surface::Torus { frame: Frame::IDENTITY, major: 9.0, minor: 2.0 });
    for brep in [ball(), as_meshes(&ring), ring, sieve()] {
        let limits = limits(&brep);
        let (before, Survey { triangles, steps }) = (mesh(&brep, &limits), survey(&brep, &limits));
        assert!(steps.is_sorted_by(|a, b| a.deviation <= b.deviation));
        for taken in [steps.len() / 3, steps.len() * 4 / 5, steps.len()] {
            let decimated = decimate(&brep, &limits, taken, Spare::Planes);
            let after = mesh(&decimated.brep, &limits);
            let saved: usize = steps[..taken].iter().map(|step| step.saved).sum();
            assert_eq!([after.triangles.len(), decimated.most_triangles], [triangles - saved; 2]);
            assert_eq!(after.euler_characteristic(), before.euler_characteristic());
            assert!(after.measures().open_edges == 0 && after.measures().volume > 0.0);
            let mut sides = FxHashMap::<[u32; 2], u32>::default();
            for &triangle in &after.triangles {
                let ([a, b, c], [p, q, r]) = (after.point_ids(triangle), after.positions(triangle));
                [[a, b], [b, c], [c, a]]
                    .into_iter()
                    .for_each(|it| *sides.entry(it).or_default() += 1);
                let normals =
                    triangle.map(|corner| after.corners[corner as usize].normal.as_dvec3());
                assert!((q - p).cross(r - p).dot(normals.iter().sum()) > 0.0);
            }
            assert!(sides.values().all(|&passes| passes == 1));
            let measured = distance(&before, &after).max(distance(&after, &before));
            let stated = decimated.deviation;
            assert!(measured <= 1.25 * stated && stated <= 2.0 * measured, "{measured}, {stated}");
        }
        let least = triangles - steps.iter().map(|step| step.saved).sum::<usize>();
        assert!(5 * least < triangles, "{least} of {triangles}");
    }
}

#[test]
fn the_borders_of_meshed_faces_are_held() {
    let brep = as_meshes(&sieve());
    let decimated = decimate(&brep, &limits(&brep), usize::MAX, Spare::Untouched).brep;
    assert_eq!((&decimated.vertices, &decimated.edges), (&brep.vertices, &brep.edges));
}

#[test]
fn small_curves_go_first_and_the_others_stay_exact() {
    let (brep, limits) = (sieve(), limits(&sieve()));
    let decimated = decimate(&brep, &limits, 8, Spare::Untouched);
    let is_meshed = |(old, new): (&Face, &Face)| match (old.surface()?, new.surface()) {
        (Surface::Cylinder { radius, .. }, None) => Some(*radius),
        _ => None,
    };
    let meshed: Vec<f64> =
        brep.faces.iter().zip(&decimated.brep.faces).filter_map(is_meshed).collect();
    assert_eq!(meshed, [0.4]);
}

#[test]
fn a_box_has_nothing_to_give() {
    let mut builder = Builder::default();
    builder.cuboid(DVec3::ZERO, DVec3::ONE);
    let (brep, limits) = (&builder.0, limits(&builder.0));
    assert_eq!(survey(brep, &limits), Survey { triangles: 12, steps: Vec::new() });
    assert_eq!(decimate(brep, &limits, 9, Spare::Planes).brep, *brep);
}
