use std::borrow::Cow;

use glam::{DVec2, DVec3};
use hybrep_engine::model::{Levels, Model, Reduction, choose_level, reduce_to_levels};
use hybrep_engine::topology::{Brep, Face, FaceGeometry, TriangleSet};

use super::hbr::{blocks, reseal};
use super::hbx::{pack, unpack};
use super::samples::{dome, finial, hybrid_plate, meshed, moved, prism};
use super::support::Encoding::{self, Binary, Xml};
use super::support::{
    BOTH, PRECISION, assert_meshes, assert_same_shape, bodies, measure, model_of,
};
use crate::hbr::{read_part, read_tree};

/// A many-sided plate, and those of its 40 bores that are `kept`. Faces keep their ids.
fn sieve(is_cut: bool, kept: impl Fn(u64) -> bool) -> Brep<'static> {
    let mut random = fastrand::Rng::with_seed(3);
    let mut corner = |place: u32| {
        (DVec2::from_angle(f64::from(place) * 0.2) * (90.0 + 9.0 * random.f64()), None)
    };
    let mut outline: Vec<_> = (0..30).map(&mut corner).collect();
    let mut ids: Vec<u64> = (0..30).collect();
    if !is_cut {
        // The sides before and after the second meet, as when a chamfer is removed.
        outline[2].0 = outline[1].0 + (outline[1].0 - outline[0].0) * 0.7;
        outline.remove(1);
        ids.remove(1);
    }
    let mut bores = Vec::new();
    for place in 0..40 {
        let centre = DVec2::new((place % 8) as f64 - 4.0, (place / 8) as f64 - 2.0) * 13.0;
        let bore = (centre + random.f64(), 1.0 + 3.0 * random.f64());
        if kept(place) {
            bores.push(bore);
            ids.push(100 + place);
        }
    }
    let mut brep = prism(&outline, 6.35, &bores);
    brep.faces
        .iter_mut()
        .zip(ids.into_iter().chain([200, 201]))
        .for_each(|(it, id)| it.source = id);
    brep
}

/// A model of one body, which has these shapes.
fn stack(shapes: &[Brep<'static>], slack: Option<f64>) -> Model {
    let mut model = model_of([shapes[0].clone()], slack);
    let body = model.bodies(model.parts()[0])[0];
    let reductions = (0..).zip(shapes).map(|(level, brep)| Reduction {
        percent: 100.0 - 12.5 * f64::from(level),
        bodies: vec![(body, Some(brep.clone()))],
        ..Reduction::default()
    });
    reduce_to_levels(model.world_mut(), reductions.collect());
    model
}

fn level(encoding: Encoding, bytes: &[u8], level: usize) -> Model {
    let mut model = encoding.read(bytes).unwrap();
    choose_level(model.world_mut(), level);
    model
}

fn exact_shapes() -> Vec<Brep<'static>> {
    vec![sieve(true, |_| true), sieve(true, |at| at % 3 > 0), sieve(false, |at| at % 3 > 1)]
}

fn hybrid_shapes() -> Vec<Brep<'static>> {
    let all_meshed = exact_shapes().iter().map(|brep| meshed(brep, |_| true)).collect();
    [vec![hybrid_plate(9), hybrid_plate(7), finial(), dome()], all_meshed].concat()
}

/// Three parts: one changes and goes, one's instance goes, and one stays as it is.
fn assembly() -> Model {
    let mut model = model_of([sieve(true, |at| at < 4), finial(), dome()], None);
    let (body, instance) = (model.bodies(model.parts()[0])[0], model.instances()[1]);
    let reductions =
        [(100.0, None), (40.5, Some(Some(sieve(false, |at| at < 2)))), (0.0, Some(None))];
    let reductions = reductions.map(|(percent, change)| Reduction {
        percent,
        dropped_instances: change.iter().map(|_| instance).collect(),
        bodies: change.into_iter().map(|brep| (body, brep)).collect(),
    });
    reduce_to_levels(model.world_mut(), reductions.into());
    model
}

#[test]
fn each_level_reads_back_as_the_shape_that_it_was() {
    let askew = exact_shapes().iter().map(|brep| moved(brep, 300.0)).collect();
    let cases = [(exact_shapes(), None), (askew, None), (hybrid_shapes(), Some(0.002))];
    for (encoding, (shapes, slack)) in
        BOTH.iter().flat_map(|&it| cases.clone().map(|case| (it, case)))
    {
        let once = encoding.write(&stack(&shapes, slack));
        let twice = encoding.write(&encoding.read(&once).unwrap());
        for (index, shape) in shapes.iter().enumerate() {
            for model in [&once, &twice].map(|bytes| level(encoding, bytes, index)) {
                let stored = &bodies(&model)[0];
                assert_same_shape(shape, stored, 1e-3);
                assert_eq!(measure(stored).0.open_edges, 0);
                let counts = |brep: &Brep| [brep.vertices.len(), brep.edges.len()];
                assert_eq!(counts(stored), counts(shape));
            }
        }
    }
}

#[test]
fn a_changed_body_costs_a_small_share_of_its_size() {
    let shapes = exact_shapes();
    let size = |shapes: &[Brep<'static>]| Binary.write(&stack(shapes, None)).len();
    let (added, alone) =
        (size(&shapes) - size(&shapes[..1]), size(&shapes[1..2]) + size(&shapes[2..]));
    assert!(6 * added < alone, "{added} bytes for levels of {alone}");
    let again = Binary.write(&Binary.trip(&stack(&shapes, None))).len();
    assert!(again < size(&shapes) + added, "{again} bytes the second time");
}

#[test]
fn triangles_with_no_edges_between_them_stay_joined() {
    let whole = meshed(&finial(), |_| true);
    let soup = |flipped: bool| {
        let mut faces: Vec<Face> = (whole.faces.iter())
            .map(|face| Face { loops: Default::default(), ..face.clone() })
            .collect();
        if let (true, FaceGeometry::Meshed(set)) = (flipped, &mut faces[0].geometry) {
            // The foot gets a dent, which leaves less room for rounding its rim.
            let TriangleSet { points, triangles, .. } = Cow::to_mut(set);
            let [a, b, c] = triangles.remove(0);
            let [p, q, r] = [a, b, c].map(|corner| points[corner as usize]);
            points.push(p.midpoint(q).lerp(r, 1e-3) + DVec3::Z * 1e-4);
            let dent = points.len() as u32 - 1;
            triangles.extend([[a, b, dent], [b, c, dent], [c, a, dent]]);
        }
        Brep { faces, ..Brep::default() }
    };
    let bytes = Binary.write(&stack(&[soup(false), soup(true)], Some(0.01)));
    assert_eq!(measure(&bodies(&level(Binary, &bytes, 1))[0]).0.open_edges, 0);
}

#[test]
fn what_goes_and_what_stays_is_kept() {
    for encoding in BOTH {
        let bytes = encoding.write(&assembly());
        assert_eq!(encoding.read(&bytes).unwrap().levels(), [100.0, 40.5, 0.0]);
        let faces = |index| -> Vec<usize> {
            bodies(&level(encoding, &bytes, index)).iter().map(|it| it.faces.len()).collect()
        };
        assert_eq!([0, 1, 2].map(faces), [vec![36, 5, 2], vec![33, 2], vec![2]]);
    }
    let bytes = Binary.write(&assembly());
    assert_eq!(read_tree(&bytes[..blocks(&bytes)[3].0]).unwrap().levels().len(), 3);
    let mut part = read_part(&bytes, 0).unwrap();
    choose_level(part.world_mut(), 1);
    assert_eq!(bodies(&part)[0].faces.len(), 33);
}

#[test]
fn a_file_with_levels_is_refused_if_cut_short_or_given_another_version() {
    let mut bytes = Binary.write(&assembly());
    assert!((0..bytes.len()).all(|length| Binary.read(&bytes[..length]).is_err()));
    let mut plain = Binary.write(&model_of([finial()], None));
    (bytes[4], plain[4]) = (plain[4], bytes[4]);
    assert_eq!(Binary.read(&bytes).unwrap_err().place(), Some("geometry block 1"));
    assert_eq!(Binary.read(&plain).unwrap_err().place(), Some("levels block"));
}

#[test]
fn forged_levels_are_refused_or_give_models_that_mesh() {
    let mut random = fastrand::Rng::with_seed(8);
    let small = [sieve(true, |at| at < 3), sieve(false, |at| at < 1)];
    let models = [assembly(), stack(&small, None), stack(&hybrid_shapes()[..2], Some(0.01))];
    let (mut refused, mut accepted) = (0, 0);
    for whole in models.map(|model| Binary.write(&model)) {
        let blocks = blocks(&whole);
        // A difference is at the end of its block.
        let ends = blocks[2..].iter().flat_map(|(_, payload)| payload.clone().rev().take(60));
        let places: Vec<usize> = ends.collect();
        for _ in 0..400 {
            let mut bytes = whole.clone();
            bytes[random.choice(&places).copied().unwrap()] = random.u8(..);
            reseal(&mut bytes);
            let Ok(mut model) = Binary.read(&bytes) else {
                refused += 1;
                continue;
            };
            choose_level(model.world_mut(), 1);
            assert_meshes(&model);
            accepted += 1;
        }
    }
    assert!(refused > 300 && accepted > 25, "{refused} refused, {accepted} accepted");
}

#[test]
fn forged_levels_in_xml_are_refused() {
    let xml = unpack(&Xml.write(&assembly()));
    let cases = [
        ("100 40.5 0", "100 40.5 50", "falling percentages"),
        ("100 40.5 0", "100 NaN 0", "falling percentages"),
        ("100 40.5 0", "100 40.5", "a level that is not there"),
        ("changesAt=\"1\"", "changesAt=\"2\"", "out of turn"),
        ("changesAt=\"1\"", "", "4 shapes for 3 bodies"),
        ("droppedAt=\"1\"", "droppedAt=\"0\"", "a level that is not there"),
    ];
    for (old, new, words) in cases {
        let error = Xml.read(&pack(&xml.replacen(old, new, 1))).unwrap_err();
        assert!(error.cause().contains(words), "{error}");
    }
}

#[test]
fn levels_out_of_order_are_not_written() {
    let mut model = assembly();
    model.world_mut().insert_resource(Levels(vec![20.0, 50.0, 100.0]));
    for encoding in BOTH {
        assert!(encoding.try_write(&model, PRECISION).unwrap_err().to_string().contains("falling"));
    }
}
