use std::borrow::Cow;

use hybrep::bevy_ecs::entity::Entity;
use hybrep::glam::DAffine3;
use hybrep::{OpenOptions, SaveOptions, Schedule, Settings};
use hybrep_engine::model::Body;
use hybrep_engine::model::{CopyIds, Model, NewBody, NewInstance, NewPart, SourceId, shown_colour};
use hybrep_engine::topology::{Brep, Colour, FaceGeometry};

use crate::support::{Scratch, fixture};

pub fn open(path: &str) -> Model {
    hybrep::open(path, &OpenOptions::default()).unwrap()
}

/// The first body of a fixture, moved, with `offset` added to its id and to those of its faces.
pub fn body_of(name: &str, motion: DAffine3, offset: u64) -> NewBody {
    let model = open(&fixture(name));
    let body = model.parts().iter().find_map(|&part| model.bodies(part).first()).unwrap();
    let mut brep: Brep<'static> = model.brep(*body).unwrap().into_owned();
    for vertex in &mut brep.vertices {
        vertex.point = motion.transform_point3(vertex.point);
    }
    for curve in brep.edges.iter_mut().filter_map(|edge| edge.curve.as_mut()) {
        *curve = Cow::Owned(curve.moved(&motion));
    }
    for face in &mut brep.faces {
        face.source += offset;
        face.colour = None;
        face.geometry = FaceGeometry::Exact(Cow::Owned(face.surface().unwrap().moved(&motion)));
    }
    NewBody { source: offset, name: format!("Body {offset}"), colour: None, brep }
}

/// Adds a part, and a root that shows it at each of `placements`.
pub fn place(model: &mut Model, part: NewPart, placements: &[DAffine3]) -> Entity {
    let part = model.add_part(part);
    for &placement in placements {
        let name = String::new();
        model.add_instance(NewInstance { name, parent: None, placement, part, colour: None });
    }
    part
}

/// Makes the hybrid model, saves it, and gives the path.
pub fn stored(mut model: Model, scratch: &Scratch, name: &str) -> String {
    hybrep::run(&mut model, Schedule::lightweight(), &Settings::default()).unwrap();
    hybrep::save(&model, scratch.path(name), &SaveOptions::default()).unwrap();
    scratch.path(name)
}

/// The source's id and the shown colour of every placed face, sorted.
pub fn shown_faces(model: &Model) -> Vec<(u64, Option<Colour>)> {
    let mut shown = Vec::new();
    for placed in model.placed() {
        for &body in model.bodies(placed.part) {
            for (index, &face) in model.get::<Body>(body).unwrap().faces.iter().enumerate() {
                let own = model.get::<SourceId>(face).unwrap().0;
                let id = model.get::<CopyIds>(placed.instance).map_or(own, |ids| ids.faces[index]);
                shown.push((id, shown_colour(model, placed.colour, [placed.part, body, face])));
            }
        }
    }
    shown.sort();
    shown
}
