use std::borrow::Cow;
use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::*;
use crate::geometry::{Curve, Frame, NurbsCurve, Surface};
use crate::meshing::{Quality, body_bounds};
use crate::testing::shapes::{Builder, plate};
use crate::topology::{BodyKind, Brep, Face, FaceGeometry, Loops, TriangleSet};

fn check_with(brep: &Brep, curves: Option<&ParameterCurves>) -> Vec<Defect> {
    let (profile, limits) =
        (Profile::default(), Quality::default().limits(body_bounds(brep).diagonal()));
    let co_edges = CoEdges::new(brep, curves, &profile);
    let simple = [check_vertices, check_edges, check_faces, check_shells];
    let found = simple.into_iter().flat_map(|check| check(brep, &co_edges, &profile));
    found.chain(check_shapes(brep, &co_edges, &limits, &profile)).collect()
}

fn check(brep: &Brep) -> Vec<Defect> {
    check_with(brep, None)
}

/// Those of `test` must be on these members, each of this size to 1 %.
#[track_caller]
fn assert_finds(found: &[Defect], test: Test, members: &[Member], size: f64) {
    let of_test: Vec<&Defect> = found.iter().filter(|it| it.test == test).collect();
    assert_eq!(of_test.iter().map(|it| it.member).collect::<Vec<_>>(), members, "{test}");
    of_test.iter().for_each(|it| assert!((it.value - size).abs() <= 0.01 * size, "{it:?}"));
}

fn cuboid(max: DVec3) -> Brep<'static> {
    let mut body = Builder::default();
    body.cuboid(DVec3::ZERO, max);
    (0..).zip(&mut body.0.edges).for_each(|(id, edge)| edge.source = id);
    body.0
}

/// Its first face is at x = 0, and that face's loop is made of its first four edges.
fn cube() -> Brep<'static> {
    cuboid(DVec3::splat(10.0))
}

fn sheet(corners: &[[f64; 2]], holes: &[(DVec2, f64)]) -> Brep<'static> {
    let mut body = Builder::default();
    let mut loops = vec![
        body.polygon(&corners.iter().map(|&[x, y]| DVec3::new(x, y, 0.0)).collect::<Vec<_>>()),
    ];
    loops.extend(holes.iter().map(|it| vec![(body.circle(it.0.extend(0.0), it.1, 0.0), true)]));
    body.face(Surface::Plane(Frame::IDENTITY), false, &loops);
    Brep { kind: BodyKind::Sheet, ..body.0 }
}

fn faces_along(brep: &Brep, edge: u32) -> Vec<Member> {
    let has = |face: &Face| face.loops.uses().iter().any(|pass| pass.edge == edge);
    (0..).zip(&brep.faces).filter(|it| has(it.1)).map(|it| Member::Face(it.0)).collect()
}

#[test]
fn clean_bodies_have_no_findings() {
    for brep in [cube(), plate(20.0, &[(DVec2::new(3.0, 4.0), 2.0)])] {
        assert_eq!(check(&brep), []);
    }
}

#[test]
fn a_moved_vertex_is_off_its_faces_and_edges() {
    let mut brep = cube();
    brep.vertices[0].point.x -= 0.3;
    let found = check(&brep);
    for test in [Test::VertexCoVertex, Test::VertexEdgeEnd, Test::EdgeEndCoVertex] {
        assert_finds(&found, test, &[Member::Vertex(0)], 0.3);
    }
    assert_eq!((found[0].grade, found[0].threshold), (Grade::Error, 0.05));
    assert_eq!(
        (found[0].other, found[0].position),
        (Some(Member::Face(0)), brep.vertices[0].point)
    );
}

#[test]
fn a_moved_surface_parts_from_its_edges_and_its_neighbours() {
    let mut brep = cube();
    let plane = Surface::Plane(Frame::new(DVec3::X * -0.02, DVec3::X, DVec3::ZERO));
    brep.faces[0].geometry = FaceGeometry::Exact(Cow::Owned(plane));
    let found = check(&brep);
    assert_finds(&found, Test::EdgeOnSurface, &[Member::Face(0)], 0.02);
    assert_finds(&found, Test::CoEdgeGap, &[0, 1, 2, 3].map(Member::Edge), 0.02);
    assert_finds(&found, Test::LoopClosure, &[], 0.0);
    assert!(found.iter().all(|it| it.grade == Grade::Warning));
}

#[test]
fn a_short_edge_leaves_its_loops_open() {
    let mut brep = cube();
    let [start, end] = brep.end_points(&brep.edges[1]);
    let short = NurbsCurve::polyline(&[start, end.move_towards(start, 0.4)]).unwrap();
    brep.edges[1].curve = Some(Cow::Owned(Curve::Nurbs(short)));
    let found = check(&brep);
    assert_finds(&found, Test::VertexEdgeEnd, &[Member::Vertex(brep.edges[1].ends[1])], 0.4);
    assert_finds(&found, Test::LoopClosure, &faces_along(&brep, 1), 0.4);
    assert_finds(&found, Test::VertexCoVertex, &[], 0.0);
}

#[test]
fn a_short_parameter_curve_is_found_though_its_edge_is_right() {
    let brep = cube();
    let (surface, [start, end]) =
        (brep.faces[0].surface().unwrap(), brep.end_points(&brep.edges[1]));
    let found = [0.0, 0.25].map(|shortfall| {
        let ends = [start, end.move_towards(start, shortfall)];
        let flat = ends.map(|end| (surface.project(end, 0.0).0 / 2.0).extend(0.0));
        let (flat, surface) =
            (Curve::Nurbs(NurbsCurve::polyline(&flat).unwrap()), Arc::new(surface.clone()));
        let curve = ParameterCurve { flat, offset: DVec2::ZERO, scale: DVec2::splat(2.0), surface };
        check_with(&brep, Some(&ParameterCurves([([0, 1], vec![curve])].into_iter().collect())))
    });
    assert_eq!(found[0], []);
    assert_finds(&found[1], Test::CoEdgeLength, &[Member::Edge(1)], 0.25);
    assert_finds(&found[1], Test::CoEdgeLoopClosure, &[Member::Face(0)], 0.25);
    assert_finds(&found[1], Test::LoopClosure, &[], 0.0);
}

#[test]
fn a_missing_face_is_an_error_only_in_a_solid() {
    for (kind, grade) in [(BodyKind::Solid, Grade::Error), (BodyKind::Sheet, Grade::Warning)] {
        let mut brep = Brep { kind, ..cube() };
        brep.faces.remove(0);
        let found = check(&brep);
        assert_finds(&found, Test::OpenShell, &[0, 1, 2, 3].map(Member::Edge), 10.0);
        assert_eq!(found.iter().map(|it| it.grade).collect::<Vec<_>>(), [grade; 4]);
    }
}

#[test]
fn a_face_is_misoriented_by_its_sense_or_its_loops() {
    let faults: [fn(&mut Face); 3] = [
        |face| face.turn_over(),
        |face| face.reversed ^= true,
        |face| face.loops = face.loops.reversed_where(|_| true),
    ];
    for (fault, grade) in faults.into_iter().zip([Grade::Error, Grade::Error, Grade::Warning]) {
        let mut brep = cube();
        fault(&mut brep.faces[3]);
        assert_eq!(check(&brep)[0].grade, grade);
        assert_finds(&check(&brep), Test::Misoriented, &[Member::Face(3)], 100.0);
    }
    let mut brep = cube();
    brep.faces.iter_mut().for_each(Face::turn_over);
    assert_finds(&check(&brep), Test::Misoriented, &[Member::Body], 600.0);
    assert_eq!(check(&brep)[0].grade, Grade::Error);
}

#[test]
fn a_void_that_is_inside_out_is_one_warning() {
    let mut hollow = Builder(cube());
    hollow.cuboid(DVec3::splat(2.0), DVec3::splat(4.0));
    assert_finds(&check(&hollow.0), Test::Misoriented, &[Member::Body], 24.0);
    assert_eq!(check(&hollow.0)[0].grade, Grade::Warning);
    hollow.0.faces[6..].iter_mut().for_each(Face::turn_over);
    assert_eq!(check(&hollow.0), []);
}

#[test]
fn a_third_face_at_an_edge_and_a_shared_corner_are_not_manifold() {
    let mut finned = Builder(cube());
    let [start, end] = finned.0.end_points(&finned.0.edges[0]);
    let tip = start.midpoint(end) - DVec3::X * 5.0;
    let outline = finned.polygon(&[end, start, tip]);
    finned.face(
        Surface::Plane(Frame::new(tip, (start - end).cross(tip - end), DVec3::ZERO)),
        false,
        &[outline],
    );
    assert_finds(&check(&finned.0), Test::NonManifold, &[Member::Edge(0)], 1.0);

    let mut pair = Builder(cube());
    pair.cuboid(DVec3::splat(10.0), DVec3::splat(15.0));
    let corner = pair.0.vertices.iter().position(|it| it.point == DVec3::splat(10.0)).unwrap();
    assert_finds(&check(&pair.0), Test::NonManifold, &[Member::Vertex(corner as u32)], 1.0);
}

#[test]
fn loops_that_cross_are_measured_by_their_depth() {
    let square = [[0.0, 0.0], [20.0, 0.0], [20.0, 20.0], [0.0, 20.0]];
    let with_hole = |y: f64| check(&sheet(&square, &[(DVec2::new(10.0, y), 3.0)]));
    assert_finds(&with_hole(3.5), Test::CrossingLoop, &[], 0.0);
    assert_finds(&with_hole(2.0), Test::CrossingLoop, &[Member::Face(0)], 1.0);
    let curl = [[0.0, 0.0], [23.0, 0.0], [23.0, -4.0], [20.0, -4.0], [20.0, 20.0], [0.0, 20.0]];
    assert_finds(&check(&sheet(&curl, &[])), Test::CrossingLoop, &[Member::Face(0)], 5.0);
}

#[test]
fn a_thin_wall_has_tiny_edges_and_sliver_faces() {
    let brep = cuboid(DVec3::new(10.0, 10.0, 0.004));
    let is_short = |&edge: &u32| {
        let [start, end] = brep.end_points(&brep.edges[edge as usize]);
        start.z != end.z
    };
    let short: Vec<Member> = (0..12).filter(is_short).map(Member::Edge).collect();
    assert_finds(&check(&brep), Test::TinyEdge, &short, 0.004);
    assert_finds(&check(&brep), Test::SliverFace, &[0, 1, 2, 3].map(Member::Face), 0.004);
}

#[test]
fn bare_triangles_are_joined_by_their_points() {
    let points = vec![DVec3::ZERO, DVec3::X * 2.0, DVec3::Y * 2.0, DVec3::Z * 2.0];
    let check = |triangles: &[[u32; 3]]| {
        let set = TriangleSet {
            points: points.clone(),
            normals: Vec::new(),
            triangles: triangles.into(),
        };
        check(&Brep { faces: vec![Face::meshed(0, set)], ..Brep::default() })
    };
    let tetrahedron = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    assert_eq!(check(&tetrahedron), []);
    assert_finds(&check(&tetrahedron[..3]), Test::OpenShell, &[Member::Face(0); 3], 8_f64.sqrt());
    let flipped = [[0, 1, 2], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    assert_finds(&check(&flipped), Test::Misoriented, &[Member::Face(0); 3], 2.0);
}

#[test]
fn a_free_circle_has_its_whole_length() {
    let mut disc = Builder::default();
    let rim = disc.circle(DVec3::ZERO, 2.0, 0.0);
    let mut loops = Loops::default();
    loops.push([(rim, false)]);
    disc.0.faces.push(Face::exact(0, Surface::Plane(Frame::IDENTITY), false, loops));
    let found = check(&disc.0);
    assert_finds(&found, Test::OpenShell, &[Member::Edge(0)], 4.0 * PI);
    assert!((found[0].value - 4.0 * PI).abs() < 1e-12, "{found:?}");
}

#[test]
fn a_profile_sets_one_threshold_or_a_group_and_refuses_the_unknown() {
    let mut profile = Profile::default();
    profile.set("gaps.high.error", Some(1.0)).unwrap();
    profile.set("tiny-edge.low.error", Some(0.001)).unwrap();
    profile.skip("sliver-face").unwrap();
    assert_eq!(profile.of(Test::LoopClosure).grade(0.5), Some((Grade::Warning, 0.01)));
    assert_eq!(profile.of(Test::CrossingLoop).grade(0.5), Some((Grade::Error, 0.05)));
    assert_eq!(profile.of(Test::TinyEdge).grade(0.0), Some((Grade::Error, 0.001)));
    assert!(profile.of(Test::SliverFace).is_off());
    assert!(matches!(profile.set("gap.high.error", None), Err(ProfileError::Test(_))));
    assert!(matches!(profile.set("gaps.error", None), Err(ProfileError::Key(_))));
    assert!(matches!(profile.set("gaps.low.error", Some(f64::NAN)), Err(ProfileError::Value(_))));
}
