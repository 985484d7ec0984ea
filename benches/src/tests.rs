use hybrep::{Model, ReadError, Schedule, Settings};
use hybrep_engine::model::Bounds;
use hybrep_formats::{ReadOptions, step};

use crate::{Layout, Template, generate};

const ROUNDED_CUBE: &[u8] = include_bytes!("../../tests/fixtures/step/rounded-cube.step");

fn generated(layout: Layout) -> Result<Model, ReadError> {
    let mut bytes = Vec::new();
    generate(&[Template::new(ROUNDED_CUBE).unwrap()], layout, &mut bytes).unwrap();
    step::read(&bytes, &ReadOptions::default())
}

#[test]
fn distinct_copies_grow_and_are_not_shared() {
    let mut model = generated(Layout::Distinct { copies: 20 }).unwrap();
    Schedule::lightweight().run(&mut model, &Settings::default()).unwrap();
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    let sizes: Vec<f64> =
        bodies.map(|&body| model.get::<Bounds>(body).unwrap().0.diagonal()).collect();
    assert_eq!((sizes.len(), model.instances().len()), (20, 21));
    assert!(sizes.windows(2).all(|pair| (pair[1] / pair[0] - 1.0002).abs() < 1e-6), "{sizes:?}");
    assert_eq!(model.report().findings, []);
}

#[test]
fn a_wide_file_places_few_parts_often() {
    let model = generated(Layout::Wide { copies: 3, instances: 250 }).unwrap();
    assert_eq!((model.parts().len(), model.instances().len()), (4, 251));
    assert_eq!(model.placed()[250].transform.translation.to_array(), [49_000.0, 2000.0, 0.0]);
}

#[test]
fn nesting_multiplies_out_until_the_limit_refuses_it() {
    let model = generated(Layout::Nested { levels: 3, fan: 4 }).unwrap();
    assert_eq!(model.instances().len(), 1 + 4 + 16 + 64);
    let error = generated(Layout::Nested { levels: 10, fan: 10 }).unwrap_err();
    assert!(error.cause().contains("limit of 20000000 instances"), "{error}");
}

#[test]
fn text_with_no_product_is_no_template() {
    for text in ["", "#1=CARTESIAN_POINT('',(0.,0.,0.));", "#x=A();", "#1=A('open", "/* open"] {
        assert!(Template::new(text.as_bytes()).is_err(), "{text}");
    }
}
