use std::fmt::Write;

use hybrep_engine::mesh::Measures;
use hybrep_engine::meshing::{Quality, Tolerance, body_bounds, measure_body};
use hybrep_engine::model::Model;
use hybrep_engine::topology::Brep;

use crate::iges::read;
use crate::iges::syntax::Id;
use crate::tests::seed;
use crate::{ReadError, ReadOptions};

#[derive(Clone, Default)]
pub struct Entity {
    pub parameters: String,
    pub form: i32,
    pub transform: Id,
    pub colour: i32,
    pub status: u32,
}

/// A file in the making.
#[derive(Clone)]
pub struct Sketch {
    /// The scale, the unit's flag and its name.
    pub units: &'static str,
    pub entities: Vec<Entity>,
}

impl Sketch {
    pub fn new() -> Self {
        Self { units: "1.,2,2HMM", entities: Vec::new() }
    }

    pub fn add(&mut self, parameters: impl Into<String>) -> Id {
        self.add_form(0, parameters)
    }

    pub fn add_form(&mut self, form: i32, parameters: impl Into<String>) -> Id {
        self.entities.push(Entity { parameters: parameters.into(), form, ..Entity::default() });
        2 * self.entities.len() as Id - 1
    }

    pub fn entity(&mut self, id: Id) -> &mut Entity {
        &mut self.entities[id as usize / 2]
    }

    pub fn composite(&mut self, members: &[Id]) -> Id {
        let pointers: Vec<String> = members.iter().map(Id::to_string).collect();
        self.add(format!("102,{},{}", members.len(), pointers.join(",")))
    }

    /// Lines through `corners` at z = 0, and back to the first.
    pub fn polygon(&mut self, corners: &[[f64; 2]]) -> Id {
        let side =
            |([a, b], [c, d]): (&[f64; 2], &[f64; 2])| self.add(format!("110,{a},{b},0,{c},{d},0"));
        let sides: Vec<Id> = corners.iter().zip(corners.iter().cycle().skip(1)).map(side).collect();
        self.composite(&sides)
    }

    pub fn rectangle(&mut self, [left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Id {
        self.polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]])
    }

    /// A face with loops given as their flat and model-space curves, the outer one first.
    pub fn trimmed(&mut self, surface: Id, loops: &[[Id; 2]]) -> Id {
        let trim = |[flat, model]: &[Id; 2]| {
            self.add(format!("142,0,{surface},{flat},{model},0")).to_string()
        };
        let trims: Vec<String> = loops.iter().map(trim).collect();
        self.add(format!("144,{surface},1,{},{}", loops.len() - 1, trims.join(",")))
    }

    /// The face at z = 0 inside a curve.
    pub fn filled(&mut self, curve: Id) -> Id {
        let plane = self.add("108,0,0,1,0,0,0,0,0,0");
        self.trimmed(plane, &[[0, curve]])
    }

    /// The square from the origin to (10, 10, 0), over the unit square of parameters.
    pub fn square(&mut self) -> Id {
        self.add(
            "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,10,0,0,0,10,0,10,10,0,0,1,0,1",
        )
    }

    /// `profile` turned fully about z.
    pub fn turned(&mut self, profile: Id) -> Id {
        let axis = self.add("110,0,0,0,0,0,1");
        self.add(format!("120,{axis},{profile},0,6.283185307179586"))
    }

    pub fn text(&self) -> String {
        let (mut directory, mut parameters) = (Vec::new(), Vec::new());
        for (index, entity) in self.entities.iter().enumerate() {
            let Entity { parameters: text, form, transform, colour, status } = entity;
            let (kind, first) = (&text[..3], parameters.len() + 1);
            let lines = wrapped(&format!("{text};"), 64);
            parameters.extend(lines.iter().map(|line| format!("{line:64}{:8}", 2 * index + 1)));
            directory.push(format!("{kind:>8}{first:8}{transform:40}{status:>16}"));
            directory.push(format!("{kind:>8}{colour:16}{:8}{form:8}", lines.len()));
        }
        let global =
            format!("1H,,1H;,4Hpump,,6Hsketch,,32,38,6,308,15,,{},1,0.1,,1E-6,,,,11;", self.units);
        let sections =
            [vec![String::new()], wrapped(&global, 72), directory, parameters, vec![String::new()]];
        let mut text = String::new();
        for (letter, records) in "SGDPT".chars().zip(sections) {
            for (index, record) in records.iter().enumerate() {
                writeln!(text, "{record:72}{letter}{:7}", index + 1).unwrap();
            }
        }
        text
    }

    pub fn try_read(&self) -> Result<Model, ReadError> {
        read_bytes(self.text().as_bytes())
    }

    /// A model about which there is nothing to report.
    pub fn model(&self) -> Model {
        let model = self.try_read().unwrap();
        assert_eq!(model.report().findings, []);
        model
    }

    pub fn body(&self) -> Brep<'static> {
        only_body(&self.model())
    }

    #[track_caller]
    pub fn assert_area(&self, expected: f64) -> Brep<'static> {
        let body = self.body();
        assert_near(measures(&body).area, expected);
        body
    }
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    text.chars().collect::<Vec<_>>().chunks(width).map(String::from_iter).collect()
}

pub fn read_bytes(bytes: &[u8]) -> Result<Model, ReadError> {
    read(seed(bytes), &ReadOptions { name: "sketch.igs", ..ReadOptions::default() })
}

pub fn only_body(model: &Model) -> Brep<'static> {
    let bodies: Vec<_> = model.parts().iter().flat_map(|&part| model.bodies(part)).collect();
    assert_eq!(bodies.len(), 1);
    model.brep(*bodies[0]).unwrap().into_owned()
}

pub fn measures(brep: &Brep) -> Measures {
    let quality = Quality::new(Tolerance::Relative(1e-3), 15.0).unwrap();
    measure_body(brep, &quality.limits(body_bounds(brep).diagonal())).1
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 5e-4 * expected.abs(), "{found} is not {expected}");
}

/// Twice the area that each loop of the only face encloses, seen from its surface's normal at `uv`.
pub fn turns(brep: &Brep, uv: [f64; 2]) -> Vec<f64> {
    let normal = brep.faces[0].surface().unwrap().evaluate(uv.into()).1;
    let area = |passes: &[hybrep_engine::topology::EdgeUse]| {
        let swept = passes.iter().map(|pass| {
            let [start, end] = brep.end_points(&brep.edges[pass.edge as usize]);
            start.cross(end).dot(normal) * if pass.reversed { -1.0 } else { 1.0 }
        });
        swept.sum()
    };
    brep.faces[0].loops.iter().map(area).collect()
}
