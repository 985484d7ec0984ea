//! The model in a PDF.

use std::collections::HashMap;
use std::fs;

use hybrep::glam::{DAffine3, DVec2, DVec3};
use hybrep::{Model, SaveOptions, Schedule, Settings};
use hybrep_engine::geometry::{Curve, Frame, Segment, Surface};
use hybrep_engine::model::{NewBody, NewInstance, NewPart};
use hybrep_engine::topology::{BodyKind, Brep, Colour, Face, Loops};

use super::reader::{Item, Pdf};
use crate::support::{Scratch, assert_near, fixture, hybrep, read_table, sample};

/// Each face's triangles lie on its surface and face its way, and each edge joins its vertices.
#[track_caller]
fn assert_exact_form_fits(pdf: &Pdf, name: &str) {
    for item in pdf.parts.iter().flatten() {
        let Some(body) = item.body.map(|body| &pdf.bodies[body]) else { continue };
        assert_eq!(body.faces.len(), pdf.meshes[item.mesh].len(), "{name}");
        for (face, facets) in body.faces.iter().zip(&pdf.meshes[item.mesh]) {
            let mut agreement = 0.0;
            for &[normal, point] in facets.corners.iter().step_by(facets.corners.len() / 7 + 1) {
                let (uv, gap) = face.surface.project(point, 1e-4);
                assert!(gap < 0.01, "{name}: {point} is {gap} off {:?}", face.surface);
                agreement += face.surface.evaluate(uv).1.dot(normal);
            }
            assert_eq!(agreement > 0.0, face.is_outward, "{name}");
        }
        for edge in body.edges.values() {
            let gap =
                |end| edge.curve.point(edge.span[end]).distance(body.vertices[&edge.ends[end]]);
            assert!(edge.span[0] < edge.span[1] && (0..2).all(|end| gap(end) < 1e-3), "{name}");
        }
    }
}

/// A model of one sheet, with an instance for each placement and colour.
fn saved(faces: Vec<Face<'static>>, instances: &[(DAffine3, Option<Colour>)]) -> Pdf {
    let (mut model, scratch) = (Model::default(), Scratch::new());
    let brep = Brep { kind: BodyKind::Sheet, faces, ..Brep::default() };
    let bodies = vec![NewBody { brep, ..NewBody::default() }];
    let part = model.add_part(NewPart { bodies, ..NewPart::default() });
    for (index, &(placement, colour)) in instances.iter().enumerate() {
        let name = index.to_string();
        model.add_instance(NewInstance { name, parent: None, placement, part, colour });
    }
    hybrep::run(&mut model, Schedule::tessellation(), &Settings::default()).unwrap();
    hybrep::save(&model, scratch.path("a.pdf"), &SaveOptions::default()).unwrap();
    Pdf::read(&scratch.path("a.pdf"))
}

fn whole(surface: Surface) -> Face<'static> {
    Face::exact(1, surface, false, Loops::default())
}

#[test]
fn every_fixture_keeps_its_shape_and_each_solid_is_closed() {
    for row in read_table(&fixture("answers.tsv")) {
        let (scratch, name) = (Scratch::new(), &row["file"]);
        let pdf = Pdf::read(&scratch.convert(&fixture(name), "a.pdf", &[]));
        assert_near(pdf.soup().area(), row["area"].parse().unwrap(), 0.01, name);
        assert!(pdf.parts.iter().flatten().all(|item| item.body.is_some()), "{name}");
        assert_exact_form_fits(&pdf, name);
        if row["volume"].is_empty() {
            continue;
        }
        assert_near(pdf.soup().volume(), row["volume"].parse().unwrap(), 0.02, name);
        for body in &pdf.bodies {
            let mut balance = HashMap::<usize, i32>::new();
            for &(edge, is_forward) in body.faces.iter().flat_map(|face| &face.passes) {
                *balance.entry(edge).or_default() += if is_forward { 1 } else { -1 };
            }
            assert!(balance.values().all(|&surplus| surplus == 0), "{name}");
        }
        if name.contains("hollow") {
            assert_eq!(pdf.bodies[0].lumps, [2]);
        }
    }
}

#[test]
fn the_sample_keeps_its_tree_and_stores_each_part_once_on_any_number_of_threads() {
    let (scratch, sample) = (Scratch::new(), sample());
    let [one, three] = [scratch.path("1.pdf"), scratch.path("3.pdf")];
    let run = hybrep(&["convert", &sample, "-o", &one, "--json", "--threads", "1"]).exits(0);
    hybrep(&["convert", &sample, "-o", &three, "--threads", "3"]).exits(0);
    assert!(fs::read(&one).unwrap() == fs::read(three).unwrap());
    let (pdf, counts) = (Pdf::read(&one), &run.json()["counts"]);
    let faces: usize = pdf.bodies.iter().map(|body| body.faces.len()).sum();
    assert_eq!(counts["distinct"]["faces"], faces);
    assert_eq!(counts["placed"]["faces"], pdf.shown().len());
    assert_eq!(counts["placed"]["triangles"], pdf.soup().0.len());
    let impeller = "/pump-skid.step/Pump skid/Pump/Rotor/Impeller";
    assert!(pdf.shown().iter().any(|face| face.path == impeller));
    assert!(pdf.text.contains("(Coupling guard) Tj"));
    assert_exact_form_fits(&pdf, "the sample");
}

#[test]
fn a_hybrid_body_has_an_exact_form_for_its_exact_faces_only() {
    let (scratch, sample) = (Scratch::new(), sample());
    let output = scratch.path("a.pdf");
    let run = hybrep(&["convert", &sample, "-o", &output, "--classify", "paper", "--json"]);
    let (pdf, counts) = (Pdf::read(&output), &run.exits(0).json()["counts"]);
    let is_mixed =
        |items: &Vec<_>| matches!(items[..], [Item { body: Some(_), .. }, Item { body: None, .. }]);
    assert!(pdf.parts.iter().any(is_mixed));
    assert_eq!(counts["placed"]["triangles"], pdf.soup().0.len());
}

#[test]
fn swept_and_offset_surfaces_and_a_torus_without_a_hole_keep_their_shape() {
    let frame = Frame::new(DVec3::new(1.0, 2.0, 3.0), DVec3::ONE, DVec3::X);
    let curve =
        Curve::Parabola { frame: Frame::new(DVec3::X * 5.0, DVec3::Y, DVec3::X), focal: 2.0 };
    let profile = Box::new(Curve::Composite(vec![Segment { curve, start: 1.0, end: -1.0 }]));
    let turned = Surface::Revolution { profile: profile.clone(), frame: Frame::IDENTITY };
    let base = Box::new(Surface::Extrusion { profile, direction: DVec3::Y });
    for surface in [
        Surface::Trimmed { base, min: DVec2::ZERO, max: DVec2::new(1.0, 4.0) },
        Surface::Offset { base: Box::new(turned.clone()), distance: 0.5 },
        turned,
        Surface::Torus { frame, major: 2.0, minor: 3.0 },
        Surface::Torus { frame, major: -2.0, minor: 3.0 },
    ] {
        let name = format!("{surface:?}");
        let pdf = saved(vec![whole(surface)], &[(DAffine3::IDENTITY, None)]);
        assert_eq!(pdf.bodies.len(), 1, "{name}");
        assert_exact_form_fits(&pdf, &name);
    }
}

#[test]
fn an_instance_may_mirror_stretch_and_paint_a_shared_part() {
    let mut ball = whole(Surface::Sphere { frame: Frame::IDENTITY, radius: 1.0 });
    ball.colour = Some(Colour([0, 0, 255, 255]));
    let mirror =
        DAffine3::from_translation(DVec3::X * 10.0) * DAffine3::from_scale([-3.0, 1.0, 1.0].into());
    let pdf =
        saved(vec![ball], &[(DAffine3::IDENTITY, None), (mirror, Some(Colour([255, 0, 0, 128])))]);
    let mut shown = pdf.shown();
    shown.sort_by_key(|face| face.path.clone());
    assert_eq!((pdf.bodies.len(), shown[0].colour, shown[1].colour), (1, [0, 0, 255], [255, 0, 0]));
    assert_near(shown[1].soup.volume(), -3.0 * shown[0].soup.volume(), 1e-9, "the mirror image");
    assert_near(shown[1].soup.bounds()[1].x, 13.0, 0.01, "its end");
}
