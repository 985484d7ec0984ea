//! Surfaces that are dropped from a file, and built again from their boundaries.

use std::fs;

use hybrep::bevy_ecs::entity::Entity;
use hybrep::glam::DVec3;
use hybrep::{Classification, SaveOptions, Schedule, Settings};
use hybrep_engine::geometry::Surface;
use hybrep_engine::model::{Body, Model};
use hybrep_engine::prediction::{Method, Pins, Predicted, Predictions, Recipe, Standing};
use hybrep_engine::topology::Brep;

use super::freeform::{
    ELL, HOLE, PENTAGON, SQUARE, TRIANGLE, backwards, model_of, ramp, relief, wave,
};
use super::models::open;
use crate::support::{Scratch, fixture, hybrep};

fn first_body(model: &Model) -> Entity {
    model.bodies(model.parts()[0])[0]
}

fn save(mut model: Model, predict: bool, path: String) -> String {
    let mut settings = Settings::default();
    (settings.classification, settings.predict) = (Classification::Exact, predict);
    hybrep::run(&mut model, Schedule::lightweight(), &settings).unwrap();
    hybrep::save(&model, &path, &SaveOptions::default()).unwrap();
    path
}

/// The class and recipe of the first face in each encoding, which must agree, be smaller than with
/// the surface, and lie within half the tolerance of it.
fn predicted(brep: &Brep<'static>) -> Option<(Predicted, Recipe, Model)> {
    let scratch = Scratch::new();
    let [binary, xml] = ["hbr", "hbx"].map(|extension| {
        let [whole, small] = [false, true].map(|predict| {
            save(model_of([brep.clone()]), predict, scratch.path(&format!("{predict}.{extension}")))
        });
        let model = open(&small);
        let body = first_body(&model);
        let class = *model.get::<Predicted>(model.get::<Body>(body).unwrap().faces[0])?;
        assert!(fs::metadata(&small).unwrap().len() < fs::metadata(&whole).unwrap().len());
        hybrep(&["compare", &whole, &small, "--tolerance", "0.002"]).exits(0);
        Some((class, model.get::<Predictions>(body).unwrap().recipes[0].1.clone(), model))
    });
    assert_eq!(
        binary.as_ref().map(|it| (it.0, &it.1.pins)),
        xml.as_ref().map(|it| (it.0, &it.1.pins))
    );
    binary
}

#[test]
fn each_kind_of_boundary_gets_its_class() {
    let cases = [
        (
            "all but flat",
            relief(|u, v| 0.3 * u * (1.0 - u) * v * (1.0 - v), &[SQUARE]),
            Predicted::Plane,
        ),
        ("four sides", relief(wave, &[SQUARE]), Predicted::Interpolated),
        ("four sides, reversed", backwards(relief(wave, &[SQUARE])), Predicted::Interpolated),
        ("three sides", relief(wave, &[TRIANGLE]), Predicted::Interpolated),
        ("five sides", relief(wave, &[PENTAGON]), Predicted::Interpolated),
        ("concave, with a hole", relief(wave, &[ELL, HOLE]), Predicted::Fitted),
    ];
    for (name, brep, class) in cases {
        assert_eq!(predicted(&brep).map(|found| found.0), Some(class), "{name}");
    }
}

#[test]
fn a_bulge_that_the_boundary_does_not_show_is_kept_by_pins() {
    let bulge = |u: f64, v: f64| wave(u, v) + 90.0 * u * u * (1.0 - u) * v * (1.0 - v);
    let [plain, bulging] = [relief(wave, &[SQUARE]), relief(bulge, &[SQUARE])]
        .map(|brep| predicted(&brep).unwrap().1.pins);
    assert!(plain.offsets.is_empty() && (1..=32).contains(&bulging.offsets.len()), "{bulging:?}");
}

#[test]
fn a_rough_surface_is_kept_as_it_is() {
    let rough = |u: f64, v: f64| 25.0 * ((977.0 * u + 631.0 * v * v + 313.0 * u * v) % 1.0);
    assert!(predicted(&relief(rough, &[SQUARE])).is_none());
}

#[test]
fn a_prediction_leaves_a_tangent_plane_smoothly() {
    let (_, recipe, model) = predicted(&ramp()).unwrap();
    assert_eq!(recipe.tangents.len(), 1);
    let brep = model.brep(first_body(&model)).unwrap();
    let surface = brep.faces[0].surface().unwrap();
    for x in [20.0, 50.0, 80.0] {
        let normal = surface.evaluate(surface.project(DVec3::X * x, 0.0).0).1;
        assert!(normal.angle_between(DVec3::Z) < 0.5_f64.to_radians(), "{normal} at {x}");
    }
}

#[test]
fn storing_a_predicted_model_again_keeps_its_recipes_and_its_size() {
    let scratch = Scratch::new();
    let first = save(model_of([relief(wave, &[ELL, HOLE]), ramp()]), true, scratch.path("a.hbr"));
    let second = scratch.convert(&first, "b.hbr", &["--classify", "exact"]);
    let [before, after] =
        [&first, &second].map(|path| hybrep(&["info", path, "--json"]).exits(0).json());
    assert_eq!(before["kinds"]["faces"]["predicted"]["fitted"], 1);
    assert_eq!(before["kinds"], after["kinds"]);
    hybrep(&["compare", &first, &second, "--tolerance", "0.0001"]).exits(0);
}

#[test]
fn a_recipe_that_does_not_suit_its_face_is_refused() {
    let (scratch, mut model) = (Scratch::new(), model_of([relief(wave, &[ELL, HOLE])]));
    let recipe = Recipe { sides: vec![1, 1, 1, 7], ..Recipe::new(Method::Coons) };
    let body = first_body(&model);
    let predictions =
        Predictions { deviation: 0.2, recipes: vec![(0, recipe)], standing: Standing::Restored };
    model.world_mut().entity_mut(body).insert(predictions);
    let error = hybrep::save(&model, scratch.path("a.hbr"), &SaveOptions::default()).unwrap_err();
    assert!(error.to_string().contains("does not suit its face"), "{error}");
}

/// The faces and recipes of `fixtures/stored/predicted.*`: every method, and both kinds of pins.
fn every_method() -> Vec<(Brep<'static>, Recipe)> {
    let pins = |is_spatial: bool, offsets: &[Option<[i32; 3]>]| Pins {
        counts: [2, 1],
        halvings: 1,
        is_spatial,
        offsets: offsets.into(),
    };
    let recipe =
        |method, sides: &[u32], spans| Recipe { sides: sides.into(), spans, ..Recipe::new(method) };
    let (flat, spatial) =
        (pins(false, &[Some([5, 0, 0]), None]), pins(true, &[Some([1, -2, 3]), Some([0, 4, -7])]));
    vec![
        (relief(|u, v| 0.1 * u * v, &[SQUARE]), recipe(Method::Plane, &[], [1, 1])),
        (ramp(), Recipe { tangents: vec![0], ..recipe(Method::Coons, &[1; 4], [3, 8]) }),
        (
            relief(wave, &[TRIANGLE]),
            Recipe { pins: spatial, ..recipe(Method::Coons, &[1, 1, 1, 0], [4, 2]) },
        ),
        (
            relief(wave, &[PENTAGON]),
            Recipe { start: 2, ..recipe(Method::Gregory, &[1; 5], [6, 6]) },
        ),
        (relief(wave, &[ELL, HOLE]), Recipe { pins: flat, ..recipe(Method::Fill, &[], [8, 6]) }),
    ]
}

/// A point inside each body's restored surface.
fn restored_points(model: &Model) -> Vec<DVec3> {
    let point = |&part: &Entity| match model.brep(model.bodies(part)[0]).unwrap().faces[0]
        .surface()
        .unwrap()
    {
        Surface::Plane(frame) => frame.to_global(DVec3::new(30.0, 10.0, 0.0)),
        spline => spline.point([0.4, 0.3].map(|share| share * 2.0).into()),
    };
    model.parts().iter().map(point).collect()
}

/// Restoring is part of the formats, so a change to it must come with a new version.
#[test]
fn stored_predictions_of_version_1_restore_to_the_same_surfaces() {
    let expected: [[f64; 3]; 5] = [
        [80.00000250160585, 59.99999750160727, 0.04500000000160659],
        [26.672231377796244, 7.668195655829229, 0.061498918116264796],
        [23.1828669587786, 16.08393658859067, 0.7379267530511647],
        [94.64694820399494, 50.90173889565155, 12.47895671891318],
        [5.8952886530882, 6.006139903327766, 1.0938763244916265],
    ];
    let (scratch, cases) = (Scratch::new(), every_method());
    let mut model = model_of(cases.iter().map(|case| case.0.clone()));
    for (part, (_, recipe)) in model.parts().to_vec().into_iter().zip(cases) {
        let predictions = Predictions {
            deviation: 0.25,
            recipes: vec![(0, recipe)],
            standing: Standing::Restored,
        };
        let body = model.bodies(part)[0];
        model.world_mut().entity_mut(body).insert(predictions);
    }
    for name in ["predicted.hbr", "predicted.hbx"] {
        hybrep::save(&model, scratch.path(name), &SaveOptions::default()).unwrap();
        let [pinned, fresh] = [fixture(&format!("stored/{name}")), scratch.path(name)]
            .map(|path| restored_points(&open(&path)));
        for ((pinned, fresh), expected) in pinned.into_iter().zip(fresh).zip(expected) {
            // The two encodings round edges differently, and a later writer may too.
            let reach = if name.ends_with("hbr") { 1e-9 } else { 0.01 };
            assert!(
                pinned.distance(expected.into()) < reach && fresh.distance(pinned) < 0.01,
                "{name}: {pinned}"
            );
        }
    }
}
