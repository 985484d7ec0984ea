use hybrep_engine::geometry::Aabb;
use hybrep_engine::meshing::{Limits, Quality, Tolerance, body_bounds, measure_body, mesh_body};
use hybrep_engine::model::Model;
use hybrep_engine::topology::{Brep, Colour};

use crate::reading::Unit;
use crate::tests::seed;
use crate::vrml::read;
use crate::{ReadError, ReadOptions};

/// Reads in mm, so that the numbers stay as they are. The file's (x, y, z) is the model's (x, -z, y).
pub fn try_read(version: u32, nodes: &str) -> Result<Model, ReadError> {
    let options =
        ReadOptions { name: "scene.wrl", units: Some(Unit::MILLIMETRE), ..ReadOptions::default() };
    read(seed(format!("#VRML V{version}.0 utf8\n{nodes}").as_bytes()), &options)
}

/// A model about which there is nothing to report.
pub fn model(version: u32, nodes: &str) -> Model {
    let model = try_read(version, nodes).unwrap();
    assert_eq!(model.report().findings, []);
    model
}

pub fn bodies(model: &Model) -> Vec<Brep<'_>> {
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    bodies.map(|&body| model.brep(body).unwrap()).collect()
}

fn limits(brep: &Brep) -> Limits {
    Quality::new(Tolerance::Relative(2e-3), 20.0).unwrap().limits(body_bounds(brep).diagonal())
}

pub fn tessellate(model: &mut Model) {
    let bodies: Vec<_> =
        model.parts().iter().flat_map(|&part| model.bodies(part)).copied().collect();
    for body in bodies {
        let mesh = model.brep(body).map(|brep| mesh_body(&brep, &limits(&brep)).mesh).unwrap();
        model.world_mut().entity_mut(body).insert(mesh);
    }
}

/// What all instances show.
#[derive(Debug, Default)]
pub struct Seen {
    /// Before any scaling.
    pub area: f64,
    pub volume: f64,
    pub open_edges: usize,
    pub bounds: Aabb,
    pub colours: Vec<Option<Colour>>,
    pub names: Vec<String>,
}

pub fn seen(model: &Model) -> Seen {
    let mut seen = Seen::default();
    for placed in model.placed() {
        seen.names.push(model.name(placed.instance).to_owned());
        for &body in model.bodies(placed.part) {
            let brep = model.brep(body).unwrap();
            let (meshed, measures) = measure_body(&brep, &limits(&brep));
            seen.area += measures.area;
            seen.volume += measures.volume * placed.transform.matrix3.determinant().abs();
            seen.open_edges += measures.open_edges;
            let points =
                meshed.mesh.points.iter().map(|&point| placed.transform.transform_point3(point));
            seen.bounds = seen.bounds.union(Aabb::of(points));
            seen.colours.extend(
                brep.faces.iter().map(|face| placed.colour.or(face.colour).or(model.colour(body))),
            );
        }
    }
    seen
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-3 * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
pub fn assert_bounds(model: &Model, min: [f64; 3], max: [f64; 3]) {
    let bounds = seen(model).bounds;
    assert!(
        bounds.min.abs_diff_eq(min.into(), 1e-4) && bounds.max.abs_diff_eq(max.into(), 1e-4),
        "{bounds:?}"
    );
}
