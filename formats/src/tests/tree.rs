use glam::{DAffine3, DVec3};
use hybrep_engine::model::{
    Accuracy, Attachment, Attachments, CopyIds, Instance, Metadata, Model, Name, NewBody,
    NewInstance, NewPart, Purpose, Severity, SourceId,
};
use hybrep_engine::topology::Colour;

use super::samples::{dome, exact_bodies, finial, hybrid_plate, meshed, plate};
use super::support::{BOTH, model_of};

const ODD_NAME: &str = " <a & \"b\"> 'c'\t\r\n\0\\u0041 歯車 \u{fffe}\u{85}🙂 ";

/// Two of a frame that holds plates, with something of everything.
pub fn assembly() -> Model {
    let mut model = Model::default();
    let colour = |seed: u8| Some(Colour([seed, 0, 255, 128]));
    let mut painted = hybrid_plate(6);
    painted.faces[2].colour = colour(1);
    let bodies = vec![
        NewBody { source: u64::MAX, name: ODD_NAME.into(), colour: colour(2), brep: painted },
        NewBody { source: 3, brep: meshed(&dome(), |face| face == 1), ..NewBody::default() },
        NewBody::default(),
    ];
    let metadata = vec![("number".into(), "P-1".into()), (ODD_NAME.into(), String::new())];
    let plate =
        model.add_part(NewPart { name: "plate".into(), metadata, colour: colour(3), bodies });
    let frame = model.add_part(NewPart { name: ODD_NAME.into(), ..NewPart::default() });
    let bodies = vec![NewBody { source: 9, brep: finial(), ..NewBody::default() }];
    model.add_part(NewPart { name: "spare".into(), bodies, ..NewPart::default() });
    let body = model.bodies(plate)[1];
    model.world_mut().entity_mut(body).insert(Accuracy {
        tolerance: 0.25,
        slack: 0.03,
        angle: 40.0,
    });
    let mirror = DAffine3::from_scale(DVec3::new(-2.0, 2.0, 2.0));
    let turned = DAffine3::from_translation(DVec3::new(1.5, -7.0, 1e5 / 3.0))
        * DAffine3::from_rotation_y(0.7);
    for (name, placement) in [("left", DAffine3::IDENTITY), ("", mirror)] {
        let parent = Some(model.add_instance(NewInstance {
            name: name.into(),
            parent: None,
            placement,
            part: frame,
            colour: None,
        }));
        for (copy, placement) in (0..3).zip([turned, mirror, turned]) {
            let colour = colour(4).filter(|_| copy == 1);
            let instance = model.add_instance(NewInstance {
                name: format!("plate:{copy}"),
                parent,
                placement,
                part: plate,
                colour,
            });
            if copy > 0 {
                let faces = [5, 2, 900].map(|id| id + 1000 * copy + name.len() as u64 * id).into();
                model.world_mut().entity_mut(instance).insert(CopyIds { body: 1000 * copy, faces });
            }
        }
    }
    model.report_mut().add(Severity::Lost, "face #4", "it has no surface");
    model.report_mut().add(Severity::Warning, "face #5", "it was turned over");
    let mut source = model.source_mut();
    (source.format, source.exporter, source.units) =
        ("STEP AP242".into(), "a lathe".into(), vec!["mm".into(), "inch".into()]);
    source.passed_over.insert("wireframe".into(), 3);
    let entry = |purpose, data| Attachment { purpose, name: "view".into(), data };
    model.world_mut().insert_resource(Attachments(vec![
        entry(Purpose::Rendering, vec![0, 255, 60, 7]),
        entry(Purpose::Markup, Vec::new()),
    ]));
    model
}

/// Everything but geometry and placements.
fn labels(model: &Model) -> String {
    let place = |list: &[_], entity| list.iter().position(|&other| other == entity);
    let mut text = String::new();
    for &part in model.parts() {
        text +=
            &format!("{:?}\n", (model.name(part), model.get::<Metadata>(part), model.colour(part)));
        for &body in model.bodies(part) {
            let faces: Vec<_> = model
                .brep(body)
                .unwrap()
                .faces
                .iter()
                .map(|face| (face.source, face.colour))
                .collect();
            text += &format!(
                "{:?}\n",
                (
                    model.name(body),
                    model.get::<SourceId>(body),
                    model.colour(body),
                    model.get::<Accuracy>(body),
                    faces
                )
            );
        }
    }
    for &entity in model.instances() {
        let &Instance { parent, part, .. } = model.get(entity).unwrap();
        let links =
            (parent.map(|parent| place(model.instances(), parent)), place(model.parts(), part));
        text += &format!(
            "{:?}\n",
            (model.get::<Name>(entity), links, model.colour(entity), model.get::<CopyIds>(entity))
        );
    }
    let source = model.source();
    text + &format!(
        "{:?}",
        (
            &source.format,
            &source.exporter,
            &source.units,
            &source.passed_over,
            model.world().get_resource::<Attachments>()
        )
    )
}

#[test]
fn the_tree_names_colours_ids_and_attachments_survive() {
    let model = assembly();
    for encoding in BOTH {
        let stored = encoding.trip(&model);
        assert_eq!(labels(&stored), labels(&model));
        for (old, new) in model.placed().iter().zip(stored.placed()) {
            let [old, new] =
                [old.transform, new.transform].map(|it| it.transform_point3(DVec3::splat(80.0)));
            assert!(old.distance(new) < 1e-4);
        }
    }
}

#[test]
fn losses_come_back_as_warnings_however_often_the_model_is_stored() {
    for encoding in BOTH {
        let stored = encoding.trip(&encoding.trip(&assembly()));
        let findings: Vec<_> =
            stored.report().findings.iter().map(|it| (it.severity, it.to_string())).collect();
        assert_eq!(
            findings,
            [(
                Severity::Warning,
                "face #4: lost before this file was written: it has no surface".into()
            )]
        );
    }
}

#[test]
fn the_blocks_add_up_to_the_file() {
    for encoding in BOTH {
        let bytes = encoding.write(&assembly());
        let (names, sizes): (Vec<_>, Vec<u64>) =
            encoding.read(&bytes).unwrap().source().blocks.iter().cloned().unzip();
        assert_eq!(names, ["model", "geometry", "extended"]);
        assert_eq!(sizes.iter().sum::<u64>(), bytes.len() as u64);
    }
}

#[test]
fn an_empty_model_survives() {
    for encoding in BOTH {
        let stored = encoding.trip(&Model::default());
        assert!(stored.parts().is_empty() && stored.instances().is_empty());
    }
}

#[test]
fn a_deep_and_repetitive_tree_is_small_and_is_not_taken_for_a_bomb() {
    const COUNT: usize = 120_000;
    let mut model = model_of([plate(80.0)], None);
    let (part, mut parent) = (model.parts()[0], None);
    for _ in 1..COUNT {
        let placement = DAffine3::from_rotation_z(0.3);
        parent = Some(model.add_instance(NewInstance {
            name: "link".repeat(15),
            parent,
            placement,
            part,
            colour: None,
        }));
    }
    for encoding in BOTH {
        let bytes = encoding.write(&model);
        assert!(bytes.len() < 2 * COUNT, "{} bytes", bytes.len());
        assert_eq!(encoding.read(&bytes).unwrap().placed()[COUNT - 1].parent, Some(COUNT - 2));
    }
}

#[test]
fn the_bytes_are_the_same_on_any_number_of_threads() {
    let plates = (0..900).map(|step| plate(80.0 + f64::from(step) / 7.0));
    let model = model_of(plates.chain(exact_bodies()), None);
    for encoding in BOTH {
        let [one, four] = [1, 4].map(|threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| encoding.write(&model))
        });
        assert!(one == four);
    }
}

#[test]
fn every_prefix_and_any_trailing_byte_but_padding_is_refused() {
    for encoding in BOTH {
        let bytes = encoding.write(&assembly());
        assert!((0..bytes.len()).all(|length| encoding.read(&bytes[..length]).is_err()));
        let error = encoding.read(&[&bytes[..], b"\0x"].concat()).unwrap_err();
        assert_eq!(error.cause(), "2 more bytes follow the end of the model");
        for padding in [&[0; 700][..], &[b' '; 700], b"\r\n", b"\n\0"] {
            let model = encoding.read(&[&bytes[..], padding].concat()).unwrap();
            assert_eq!(encoding.write(&model), encoding.write(&encoding.read(&bytes).unwrap()));
            assert!(encoding.read(&[&bytes[..bytes.len() - 1], padding].concat()).is_err());
        }
    }
}

#[test]
fn each_encoding_recognises_only_itself() {
    let [binary, xml] = BOTH.map(|encoding| encoding.write(&assembly()));
    let files: [&[u8]; 4] = [&binary, &xml, b"ISO-10303-21;", b""];
    assert_eq!(files.map(crate::hbr::recognise), [true, false, false, false]);
    assert_eq!(files.map(crate::hbx::recognise), [false, true, false, false]);
}
