//! Files that released versions have written. Each must open as the `.jsonl` beside it says, for
//! ever: neither may be changed. A new feature of the format gets a new file.

use std::collections::BTreeMap;
use std::fs;

use hybrep::bevy_ecs::entity::Entity;
use hybrep::geometry::{Curve, Surface};
use hybrep::glam::{DVec2, DVec3};
use hybrep::model::{Face, FaceGeometry, Instance, Measures, Metadata, SourceId};
use hybrep::{Model, OpenOptions, Quality, Schedule, Settings};
use hybrep_engine::model::{Accuracy, Attachments, CopyIds};
use serde_json::{Value, json};

use crate::support::{Scratch, fixture, hybrep};

/// Platforms may differ in the last digits of a sine.
const STORED_SHARE: f64 = 1e-9;
/// Area and volume are integrated, which a later version may do better.
const MEASURED_SHARE: f64 = 1e-3;

/// Sums over points that any change to one of them shows in, whatever their order.
fn moments(points: impl IntoIterator<Item = DVec3>) -> Value {
    let add = |(count, sum, squares): (usize, DVec3, f64), point: DVec3| {
        (count + 1, sum + point, squares + point.distance_squared(DVec3::new(1.0, 2.0, 3.0)))
    };
    let (count, sum, squares) = points.into_iter().fold((0, DVec3::ZERO, 0.0), add);
    json!([count, sum.x, sum.y, sum.z, squares])
}

fn curve_points(curve: &Curve) -> Vec<DVec3> {
    match curve {
        Curve::Nurbs(spline) => spline.controls().map(|(point, weight)| point * weight).collect(),
        _ => vec![curve.point(0.3), curve.point(0.7)],
    }
}

fn face_points(face: &Face) -> Vec<DVec3> {
    match &face.geometry {
        FaceGeometry::Meshed(set) => {
            let corners = |triangle: &[u32; 3]| triangle.map(|at| set.points[at as usize]);
            let marks = |[a, b, c]: [DVec3; 3]| [a + b + c, (b - a).cross(c - a)];
            set.triangles.iter().map(corners).flat_map(marks).collect()
        }
        FaceGeometry::Exact(surface) => match &**surface {
            Surface::Nurbs(spline) => spline.controls().map(|(at, weight)| at * weight).collect(),
            _ => [0.3, 0.7].map(|at| surface.point(DVec2::new(at, 1.0 - at))).into(),
        },
    }
}

/// The name of an enum's variant.
fn kind(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

fn describe_body(model: &Model, body: Entity) -> Value {
    let brep = model.brep(body).unwrap();
    let mut shapes = BTreeMap::<String, Vec<DVec3>>::new();
    for edge in &brep.edges {
        let form = edge.curve.as_ref().map_or("No".into(), kind);
        let points = shapes.entry(format!("{form} curves")).or_default();
        points.extend(brep.end_points(edge));
        points.extend(edge.curve.iter().flat_map(|curve| curve_points(curve)));
        points.extend(edge.polyline.iter().flat_map(|polyline| polyline.0.iter().copied()));
    }
    for face in &brep.faces {
        let form = face.surface().map_or("Meshed".into(), kind);
        let side = if face.reversed { ", reversed" } else { "" };
        shapes.entry(format!("{form} faces{side}")).or_default().extend(face_points(face));
    }
    let face =
        |face: &Face| json!([face.source, face.loops.uses().len(), face.colour.map(|it| it.0)]);
    json!({
        "body": model.name(body),
        "id": model.get::<SourceId>(body).map(|id| id.0),
        "kind": kind(&brep.kind),
        "colour": model.colour(body).map(|it| it.0),
        "accuracy": model.get::<Accuracy>(body).map(|it| [it.tolerance, it.slack, it.angle]),
        "faces": Vec::from_iter(brep.faces.iter().map(face)),
        "shapes": BTreeMap::from_iter(shapes.into_iter().map(|(form, all)| (form, moments(all)))),
    })
}

fn describe_level(mut model: Model) -> Vec<Value> {
    let (source, mut lines) = (model.source(), Vec::new());
    let attachments = model.world().get_resource::<Attachments>().into_iter().flat_map(|it| &it.0);
    lines.push(json!({
        "source": [source.format, source.exporter, source.units, source.passed_over],
        "warnings": model.report().findings.len(),
        "attachments": Vec::from_iter(attachments.map(|it| json!([kind(&it.purpose), it.name, it.data]))),
    }));
    let place = |list: &[Entity], entity| list.iter().position(|&other| other == entity);
    for &entity in model.instances() {
        let instance = model.get::<Instance>(entity).unwrap();
        lines.push(json!({
            "instance": model.name(entity),
            "parent": instance.parent.map(|parent| place(model.instances(), parent)),
            "part": place(model.parts(), instance.part),
            "placement": instance.placement.to_cols_array(),
            "colour": model.colour(entity).map(|it| it.0),
            "copy": model.get::<CopyIds>(entity).map(|it| json!([it.body, *it.faces])),
        }));
    }
    for &part in model.parts() {
        let (metadata, colour) = (model.get::<Metadata>(part), model.colour(part).map(|it| it.0));
        lines.push(json!({ "part": model.name(part), "metadata": metadata.map(|it| &it.0), "colour": colour }));
        lines.extend(model.bodies(part).iter().map(|&body| describe_body(&model, body)));
    }
    let mut settings = Settings::default();
    settings.quality = Quality::FINE;
    hybrep::run(&mut model, Schedule::measurement(), &settings).unwrap();
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    let measure = |it: &Measures| json!([it.area, (it.open_edges == 0).then_some(it.volume)]);
    lines.push(json!({ "measures": Vec::from_iter(bodies.map(|&it| model.get(it).map(measure))) }));
    lines
}

fn describe(path: &str) -> Vec<Value> {
    let open = |level| {
        let mut options = OpenOptions::default();
        options.level = level;
        hybrep::open(path, &options).unwrap_or_else(|error| panic!("{error}"))
    };
    let whole = open(None);
    let levels = whole.levels().to_vec();
    let coarser = levels.iter().skip(1).flat_map(|&level| describe_level(open(Some(level))));
    [json!({ "levels": levels })].into_iter().chain(describe_level(whole)).chain(coarser).collect()
}

fn is_alike(found: &Value, expected: &Value, share: f64) -> bool {
    match (found, expected) {
        (Value::Array(found), Value::Array(expected)) => {
            found.len() == expected.len()
                && found.iter().zip(expected).all(|(a, b)| is_alike(a, b, share))
        }
        (Value::Object(found), Value::Object(expected)) => {
            found.keys().eq(expected.keys())
                && found.values().zip(expected.values()).all(|(a, b)| is_alike(a, b, share))
        }
        _ if found.is_f64() && expected.is_f64() => {
            let [found, expected] = [found, expected].map(|number| number.as_f64().unwrap());
            (found - expected).abs() <= share * expected.abs().max(1.0)
        }
        _ => found == expected,
    }
}

#[test]
fn every_stored_file_opens_as_it_did() {
    let files = fs::read_dir(fixture("stored")).unwrap().map(|entry| entry.unwrap().path());
    let files =
        files.map(|path| path.to_str().unwrap().to_owned()).filter(|it| !it.ends_with(".jsonl"));
    let (mut compared, mut new) = (0, Vec::new());
    for path in files {
        let (found, answer) = (describe(&path), format!("{path}.jsonl"));
        let Ok(expected) = fs::read_to_string(&answer) else {
            fs::write(&answer, String::from_iter(found.iter().map(|line| format!("{line}\n"))))
                .unwrap();
            new.push(answer);
            continue;
        };
        assert_eq!(found.len(), expected.lines().count(), "{path}");
        for (found, expected) in found.iter().zip(expected.lines()) {
            let share = if found.get("measures").is_some() { MEASURED_SHARE } else { STORED_SHARE };
            let is_kept = is_alike(found, &serde_json::from_str(expected).unwrap(), share);
            assert!(is_kept, "{path}:\n   found {found}\nexpected {expected}");
        }
        compared += 1;
    }
    assert!(new.is_empty(), "check these new answers, and commit them: {new:#?}");
    let answers = fs::read_dir(fixture("stored")).unwrap().count() - compared;
    assert!(compared > 0 && compared == answers, "a stored file has gone");
}

#[test]
fn stored_shards_still_merge() {
    let scratch = Scratch::new();
    let [first, second, whole] =
        ["shard-1.hbr", "shard-2.hbr", "blocks.hbr"].map(|name| fixture(&format!("stored/{name}")));
    hybrep(&["merge", &first, &second, "-o", &scratch.path("merged.hbr")]).exits(0);
    assert_eq!(describe(&scratch.path("merged.hbr")), describe(&whole));
}
