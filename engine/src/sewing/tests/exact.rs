//! Exact faces that do not share their edges or vertices.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::support::{assert_solids, cuboid, faces, mesh, scattered, sewn, sheet};
use crate::geometry::{Curve, Frame, Surface};
use crate::sewing::{needs_sewing, rejoin, sew, sew_for_meshing};
use crate::testing::checks::{Known, check};
use crate::testing::shapes::{Builder, Cut, Form, Stroke, plate, turned, upright};
use crate::topology::{BodyKind, Brep, Loops};

const CONE: [Stroke; 2] =
    [Stroke::Line([0.0, 0.0], [3.0, 0.0]), Stroke::Line([3.0, 0.0], [0.0, 4.0])];

fn cube() -> Brep<'static> {
    cuboid([0.0; 3], [2.0; 3])
}

/// Gives each pass an edge of its own, and each edge vertices of its own.
fn unstitched(brep: &Brep<'static>) -> Brep<'static> {
    let mut loose = Brep { edges: Vec::new(), vertices: Vec::new(), ..brep.clone() };
    for face in &mut loose.faces {
        face.loops = face.loops.map(|edge| {
            let mut edge = brep.edges[edge as usize].clone();
            edge.ends = edge.ends.map(|vertex| {
                loose.vertices.push(brep.vertices[vertex as usize]);
                loose.vertices.len() as u32 - 1
            });
            loose.edges.push(edge);
            loose.edges.len() as u32 - 1
        });
    }
    loose
}

fn polygon(corners: &[[f64; 3]]) -> Brep<'static> {
    let (mut builder, corners) =
        (Builder::default(), corners.iter().map(|&at| DVec3::from(at)).collect::<Vec<_>>());
    let normal =
        corners.windows(2).map(|side| (side[0] - corners[0]).cross(side[1] - corners[0])).sum();
    let outline = builder.polygon(&corners);
    builder.face(Surface::Plane(Frame::new(corners[0], normal, DVec3::ZERO)), false, &[outline]);
    builder.0
}

/// The cube, with these faces in place of its top.
fn lidded(lids: &[&[[f64; 2]]], height: f64) -> Vec<Brep<'static>> {
    let lid = |corners: &&[[f64; 2]]| {
        polygon(&corners.iter().map(|&[x, y]| [x, y, height]).collect::<Vec<_>>())
    };
    faces(&[cube()]).into_iter().take(5).chain(lids.iter().map(lid)).collect()
}

#[test]
fn a_sound_body_needs_no_sewing() {
    assert!(!needs_sewing(&cube()));
    assert_eq!(sew(&[cube()], 0.1)[0].brep, None);
}

#[test]
fn what_is_sewn_for_meshing_is_meshed_outward_and_keeps_its_void() {
    let hollow = [cuboid([-1.0; 3], [3.0; 3]), cube()];
    for (shells, volume) in [(&hollow[..1], 64.0), (&hollow[..], 56.0)] {
        for seed in 0..8 {
            let sewn = sew_for_meshing(&[scattered(faces(shells), seed, 0.0)], 0.01);
            let [body] = &sewn[..] else { panic!("{} bodies", sewn.len()) };
            let measures = mesh(body.brep.as_ref().unwrap()).measures();
            assert_eq!(measures.open_edges, 0);
            assert!((measures.volume - volume).abs() < 1e-9, "seed {seed}: {measures:?}");
        }
    }
}

#[test]
fn faces_that_share_nothing_are_sewn_shut() {
    let cones = [Cut::Seamless, Cut::Seamed]
        .map(|cut| (turned(&CONE, cut, Form::Analytic).0, Known::new(24.0 * PI, 12.0 * PI, 0)));
    for (whole, known) in cones.into_iter().chain([(cube(), Known::new(24.0, 8.0, 0))]) {
        let loose = unstitched(&whole);
        assert!(needs_sewing(&loose));
        let sewn = sew(&[rejoin(&loose, 0.01).unwrap()], 0.01).remove(0).brep.unwrap();
        assert_eq!(
            (sewn.edges.len(), sewn.vertices.len()),
            (whole.edges.len(), whole.vertices.len())
        );
        check("sewn", &sewn, known);
    }
}

#[test]
fn shuffled_flipped_and_jittered_faces_give_back_genus_and_volume() {
    let holes =
        [(DVec2::new(4.0, 0.0), 1.0), (DVec2::new(-3.0, 2.0), 2.0), (DVec2::new(0.0, -5.0), 0.5)];
    let arc =
        |from: f64| Stroke::Arc { centre: [5.0, 0.0], radius: 2.0, angles: [from, from + PI] };
    let bodies = [
        ("cube", cube(), (8.0, 2)),
        ("plate", plate(8.0, &holes), (58.75 * PI, -4)),
        (
            "ring",
            turned(&[arc(0.3), arc(0.3 + PI)], Cut::Seamed, Form::Analytic).0,
            (40.0 * PI * PI, 0),
        ),
        ("wedge", turned(&CONE, Cut::Wedge(2.0), Form::Swept).0, (12.0, 2)),
    ];
    for (name, body, known) in bodies {
        for seed in 0..12 {
            let jitter = [0.0, 1e-6, 1e-4, 2e-3][seed as usize % 4];
            let loose = scattered(faces(std::slice::from_ref(&body)), seed, jitter);
            assert_solids(&format!("{name} {seed}"), &loose, &[known], 6e-3);
        }
    }
}

#[test]
fn one_long_edge_is_sewn_to_several_short_ones() {
    let lids: [&[[f64; 2]]; 3] = [
        &[[0.0, 0.0], [0.7, 0.0], [0.7, 2.0], [0.0, 2.0]],
        &[[0.7, 0.0], [2.0, 0.0], [2.0, 1.3], [0.7, 1.3]],
        &[[0.7, 1.3], [2.0, 1.3], [2.0, 2.0], [1.1, 2.0], [0.7, 2.0]],
    ];
    for seed in 0..12 {
        let loose = scattered(lidded(&lids, 2.0), seed, [0.0, 1e-5, 2e-3][seed as usize % 3]);
        assert_solids(&format!("seed {seed}"), &loose, &[(8.0, 2)], 5e-3);
    }
}

#[test]
fn circles_that_start_at_different_places_or_come_in_arcs_are_sewn() {
    let mut pieces = faces(&[plate(3.0, &[])]);
    for (face, z, marks) in [(1, 0.0, &[1.0, 1.0][..]), (2, 1.0, &[0.2, 2.0, 5.0, 0.2 + TAU][..])] {
        let (mut builder, frame) = (Builder::default(), upright(DVec3::Z * z));
        let arc = |ends: &[f64]| {
            (builder.edge(Curve::Circle { frame, radius: 3.0 }, [ends[0], ends[1]]), false)
        };
        let outline: Vec<_> = marks.windows(2).map(arc).collect();
        builder.face(Surface::Plane(frame), false, &[outline]);
        pieces[face] = builder.0;
    }
    for seed in 0..8 {
        let loose = scattered(pieces.clone(), seed, [0.0, 1e-3][seed as usize % 2]);
        assert_solids(&format!("seed {seed}"), &loose, &[(9.0 * PI, 2)], 5e-3);
    }
}

#[test]
fn a_tiny_edge_that_only_one_face_has_is_dropped() {
    let lid = [[0.0, 0.0], [1.999, 0.0], [2.0, 0.001], [2.0, 2.0], [0.0, 2.0]];
    assert_solids("clipped lid", &sheet(&lidded(&[&lid], 2.0)), &[(8.0, 2)], 1e-3);
}

#[test]
fn parts_that_touch_stay_apart() {
    let row = |count: u32| {
        (0..count).map(|x| cuboid([f64::from(x), 0.0, 0.0], [f64::from(x + 1), 1.0, 1.0]))
    };
    let cell = |at: u32| {
        let min = [at & 1, at >> 1 & 1, at >> 2].map(f64::from);
        cuboid(min, min.map(|value| value + 1.0))
    };
    let cases: [(&str, Vec<Brep>, Vec<f64>); 5] = [
        ("face to face", row(3).collect(), vec![1.0; 3]),
        ("edge to edge", vec![cell(0), cell(3)], vec![1.0; 2]),
        ("a block of eight", (0..8).map(cell).collect(), vec![1.0; 8]),
        (
            "flush on a larger one",
            vec![cube(), cuboid([0.0, 0.0, 2.0], [1.0, 2.0, 3.0])],
            vec![2.0, 8.0],
        ),
        ("on a corner", vec![cube(), cuboid([0.0, 0.0, 2.0], [1.0, 1.0, 3.0])], vec![1.0, 8.0]),
    ];
    for (name, bodies, volumes) in cases {
        let expected: Vec<_> = volumes.iter().map(|&volume| (volume, 2)).collect();
        for seed in 0..10 {
            let loose = scattered(faces(&bodies), seed, [0.0, 1e-7][seed as usize % 2]);
            assert_solids(&format!("{name} {seed}"), &loose, &expected, 1e-5);
        }
    }
}

#[test]
fn a_wall_thinner_than_the_tolerance_keeps_its_thickness() {
    for seed in 0..6 {
        let loose = scattered(faces(&[cuboid([0.0; 3], [100.0, 80.0, 0.05])]), seed, 1e-4);
        assert_solids(&format!("seed {seed}"), &loose, &[(400.0, 2)], 1e-2);
    }
}

#[test]
fn two_sheets_a_thin_gap_apart_stay_apart() {
    let leaves = [0.0, 1e-4].map(|z| polygon(&[[0.0, 0.0, z], [4.0, 0.0, z], [0.0, 4.0, z]]));
    let edges: Vec<usize> =
        sewn(&sheet(&leaves)).iter().map(|body| body.gaps[0].edges.len()).collect();
    assert_eq!(edges, [3, 3]);
}

#[test]
fn a_shell_inside_another_is_its_void_and_one_inside_that_is_a_part() {
    let nested = [1.0, 2.0, 3.0].map(|half| cuboid([-half; 3], [half; 3]));
    for seed in 0..4 {
        assert_solids(
            "nested",
            &scattered(faces(&nested), seed, 0.0),
            &[(8.0, 2), (152.0, 4)],
            1e-9,
        );
    }
}

#[test]
fn a_loop_out_of_order_is_put_right() {
    let mut brep = cube();
    let passes: Vec<_> =
        brep.faces[0].loops.uses().iter().map(|pass| (pass.edge, pass.reversed)).collect();
    brep.faces[0].loops = Loops::default();
    brep.faces[0].loops.push([(passes[0].0, !passes[0].1), passes[2], passes[1], passes[3]]);
    assert!(needs_sewing(&brep));
    let mended = rejoin(&brep, 0.01).unwrap();
    assert!(!needs_sewing(&mended));
    check("reordered", &mended, Known::new(24.0, 8.0, 0));
}

#[test]
fn a_missing_face_leaves_its_edges_named_and_measured() {
    let mut brep = cube();
    (10..).zip(&mut brep.edges).for_each(|(source, edge)| edge.source = source);
    brep.faces.remove(0);
    let gaps = sew(&[brep], 0.01).remove(0).gaps;
    let found: Vec<_> = gaps.iter().map(|gap| (&gap.edges[..], gap.length, gap.width)).collect();
    assert_eq!(found, [(&[10, 11, 12, 13][..], 8.0, 2.0)]);
}

#[test]
fn a_gap_wider_than_the_tolerance_stays_open_until_that_is_raised() {
    let loose = sheet(&lidded(&[&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]], 2.05));
    let open = sew(std::slice::from_ref(&loose), 0.04);
    assert_eq!(open.len(), 2);
    assert!(open.iter().all(|body| (body.gaps[0].width - 0.05).abs() < 1e-9), "{open:?}");
    let shut = sew(&[loose], 0.06);
    assert!(shut.len() == 1 && (shut[0].widest_closed - 0.05).abs() < 1e-9);
    assert_eq!(shut[0].brep.as_ref().unwrap().kind, BodyKind::Solid);
}
