use std::sync::{Arc, Mutex};

use bevy_ecs::entity::Entity;
use glam::{DAffine3, DVec3};

use crate::mesh::Measures;
use crate::model::*;
use crate::testing::shapes::Builder;
use crate::topology::Brep;

#[derive(Debug, Default)]
struct Memory(Mutex<Vec<u8>>);

impl Store for Memory {
    fn put(&self, bytes: &[u8]) -> Option<u64> {
        let mut all = self.0.lock().ok()?;
        all.extend(bytes);
        Some((all.len() - bytes.len()) as u64)
    }

    fn get(&self, place: u64, bytes: &mut [u8]) -> Option<()> {
        bytes.copy_from_slice(&self.0.lock().ok()?[place as usize..][..bytes.len()]);
        Some(())
    }
}

fn cube(size: f64) -> Brep<'static> {
    let mut builder = Builder::default();
    builder.cuboid(DVec3::ZERO, DVec3::splat(size));
    builder.0.faces.iter_mut().zip(1..).for_each(|(face, id)| face.source = id);
    builder.0
}

/// root [ gears [ gear 1, gear 2 ], case (bodies 3 and 4) [ plug (5) ], case 2, note ]
fn gearbox(is_shelved: bool) -> Model {
    let mut model = Model::default();
    if is_shelved {
        model.world_mut().insert_resource(Shelf::new(Arc::new(Memory::default()), 1 << 20));
    }
    let parts: [(&str, &[f64]); 6] = [
        ("root", &[]),
        ("gears", &[]),
        ("gear", &[2.0]),
        ("case", &[3.0, 4.0]),
        ("plug", &[5.0]),
        ("note", &[]),
    ];
    let parts = parts.map(|(name, sizes)| {
        let bodies = sizes.iter().map(|&size| NewBody { brep: cube(size), ..NewBody::default() });
        model.add_part(NewPart {
            name: name.into(),
            bodies: bodies.collect(),
            ..NewPart::default()
        })
    });
    let below_root = [(0, 1), (1, 2), (1, 2), (0, 3), (4, 4), (0, 3), (0, 5)];
    let tree = [(None, 0)].into_iter().chain(below_root.map(|(up, part)| (Some(up), part)));
    for (parent, part) in tree {
        let (parent, part) = (parent.map(|up: usize| model.instances()[up]), parts[part]);
        let (name, placement) = (String::new(), DAffine3::IDENTITY);
        model.add_instance(NewInstance { name, parent, placement, part, colour: None });
    }
    model
}

/// The instances by their places, and the bodies by their sizes.
fn reduction(model: &Model, instances: &[usize], bodies: &[(f64, Option<f64>)]) -> Reduction {
    let all = || model.parts().iter().flat_map(|&part| model.bodies(part)).copied();
    let sized = |wanted| all().find(|&body| size(model, body) == wanted).unwrap();
    Reduction {
        percent: 100.0 - (instances.len() + bodies.len()) as f64,
        dropped_instances: instances.iter().map(|&place| model.instances()[place]).collect(),
        bodies: bodies.iter().map(|&(old, new)| (sized(old), new.map(cube))).collect(),
    }
}

fn size(model: &Model, body: Entity) -> f64 {
    model.brep(body).unwrap().vertices.iter().map(|it| it.point.x).fold(0.0, f64::max)
}

fn outline(model: &Model, level: usize) -> String {
    let node = |&instance: &Entity| {
        let sizes = model.bodies_at(instance, level).map(|body| size(model, body).to_string());
        model.name(instance).to_owned() + &sizes.collect::<String>()
    };
    model.instances().iter().map(node).collect::<Vec<_>>().join(" ")
}

fn count_bodies(model: &mut Model) -> usize {
    model.world_mut().query::<&Body>().iter(model.world()).count()
}

#[test]
fn a_reduction_prunes_what_it_empties() {
    for is_shelved in [false, true] {
        let mut model = gearbox(is_shelved);
        let changed = model.bodies(model.parts()[3])[0];
        model.world_mut().entity_mut(changed).insert(Measures::default());
        let reduction = reduction(&model, &[2, 3, 4], &[(3.0, Some(7.0)), (4.0, None)]);
        reduce(model.world_mut(), reduction);
        assert_eq!(outline(&model, 0), "root case plug5 case7 note");
        let parts: Vec<&str> = model.parts().iter().map(|&part| model.name(part)).collect();
        assert_eq!(parts, ["root", "case", "plug", "note", "case"]);
        assert_eq!(model.get::<Measures>(changed), None);
        assert_eq!((count_bodies(&mut model), model.levels()), (2, &[][..]));
    }
}

#[test]
fn a_chosen_level_equals_that_reduction_alone() {
    let reductions = |model: &Model| {
        vec![
            reduction(model, &[2], &[(5.0, Some(6.0))]),
            reduction(model, &[2, 4], &[(3.0, Some(7.0)), (2.0, Some(1.0))]),
            reduction(model, &[2, 3, 4], &[(3.0, Some(7.0)), (2.0, Some(9.0)), (5.0, None)]),
        ]
    };
    for (level, is_shelved) in (0..3).flat_map(|level| [(level, false), (level, true)]) {
        let (mut all, mut alone) = (gearbox(is_shelved), gearbox(is_shelved));
        let (of_all, of_one) = (reductions(&all), reductions(&alone).remove(level));
        reduce_to_levels(all.world_mut(), of_all);
        reduce(alone.world_mut(), of_one);
        assert_eq!(all.levels(), [98.0, 96.0, 94.0]);
        assert_eq!(outline(&all, 0), "root gears gear2 case34 plug6 case34 note");
        assert_eq!(outline(&all, 1), "root gears gear1 case plug5 case74 note");
        assert_eq!(outline(&all, 2), "root gears gear case plug case74 note");
        assert_eq!(count_bodies(&mut all), 7, "a body that repeats or is not shown is not kept");
        choose_level(all.world_mut(), level);
        assert_eq!(outline(&all, 0), outline(&alone, 0));
        assert_eq!(count_bodies(&mut all), count_bodies(&mut alone));
        assert_eq!(all.levels(), [0.0; 0]);
    }
}

#[test]
fn the_ids_of_a_copy_follow_the_faces_that_stay() {
    let mut model = gearbox(false);
    let (copy, gear) = (model.instances()[3], model.bodies(model.parts()[2])[0]);
    model.world_mut().entity_mut(copy).insert(CopyIds { body: 9, faces: (11..17).collect() });
    let mut brep = cube(2.0);
    brep.faces.drain(..3);
    brep.faces[1].source = 40;
    let coarse = Reduction { bodies: vec![(gear, Some(brep))], ..Reduction::default() };
    reduce_to_levels(model.world_mut(), vec![Reduction::default(), coarse]);
    choose_level(model.world_mut(), 1);
    assert_eq!(*model.get::<CopyIds>(copy).unwrap().faces, [14, 40, 16]);
}
