//! What a PDF shows beside the model.

use glam::DVec3;
use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::cells::CellMesh;
use hybrep_engine::geometry::Aabb;
use hybrep_engine::model::{Model, Placed, mesh_of};
use hybrep_engine::picture::Shot;
use hybrep_engine::topology::Colour;
use rustc_hash::FxHashMap;

use crate::output::exact::edge_points;

const ERROR: Colour = Colour([204, 37, 41, 255]);
const WARNING: Colour = Colour([226, 135, 0, 255]);
/// A view of a finding takes in at least this share of its body, to show where on it that is.
const LEAST_CONTEXT: f64 = 0.08;
/// A view of a cell reaches this many times the cell's diagonal.
const CELL_CONTEXT: f64 = 3.0;

/// The words and findings of a PDF.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Contents {
    /// The heading, such as the file's name.
    pub title: String,
    /// Lines under the heading.
    pub summary: Vec<String>,
    /// Lines under the picture.
    pub notes: Vec<String>,
    /// Each gets a row, a marker and a view. With `None` the table lists the parts instead.
    pub findings: Option<Vec<Finding>>,
    /// Where the poster and the views look from, and which way is up.
    pub shot: Shot,
}

/// Something to point out on the model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Finding {
    /// Whether it is an error rather than a warning.
    pub is_error: bool,
    /// The name of the test.
    pub test: String,
    /// What it is on, such as `edge #40`.
    pub subject: String,
    /// The path of the instance.
    pub path: String,
    /// The value against its threshold.
    pub measure: String,
    /// The position in words.
    pub place: String,
    /// In the model's frame.
    pub position: DVec3,
    /// The part and body that have `faces` and `edges`; or for a `cell`, its part twice.
    pub owners: Option<[Entity; 2]>,
    /// Indices of the faces to highlight.
    pub faces: Vec<usize>,
    /// Indices of the edges to highlight.
    pub edges: Vec<usize>,
    /// The index of a cell to outline.
    pub cell: Option<usize>,
}

/// A finding, on the first instance of its part.
pub struct Mark<'c> {
    pub finding: &'c Finding,
    /// From 1.
    pub number: usize,
    /// Its edges, in the model's frame.
    pub lines: Vec<Vec<DVec3>>,
    /// The radius of what its view takes in.
    pub reach: f64,
}

impl<'c> Mark<'c> {
    /// `bounds` are the model's.
    pub fn all(model: &Model, findings: &'c [Finding], bounds: Aabb) -> Vec<Self> {
        let mark = |(index, finding)| {
            let reach = LEAST_CONTEXT * bounds.diagonal();
            Self { finding, number: index + 1, lines: Vec::new(), reach }
        };
        let mut marks: Vec<Self> = findings.iter().enumerate().map(mark).collect();
        let mut by_body = FxHashMap::<[Entity; 2], Vec<&mut Self>>::default();
        for mark in &mut marks {
            if let Some(owners) = mark.finding.owners {
                by_body.entry(owners).or_default().push(mark);
            }
        }
        for Placed { part, transform, .. } in model.placed() {
            let place = |point: DVec3| transform.transform_point3(point);
            if let Some((marks, cells)) = by_body.remove(&[part, part]).zip(model.get(part)) {
                marks.into_iter().for_each(|mark| mark.outline(cells, place));
            }
            for &body in model.bodies(part) {
                let Some(marks) = by_body.remove(&[part, body]) else { continue };
                let Some((brep, mesh)) = model.brep(body).zip(mesh_of(model.world(), body)) else {
                    continue;
                };
                let size = Aabb::of(mesh.points.iter().copied().map(place)).diagonal();
                for mark in marks {
                    let Finding { faces, edges, position, .. } = mark.finding;
                    let line = |edge| edge_points(&brep, edge).into_iter().map(place).collect();
                    let edges = edges.iter().filter_map(|&edge| brep.edges.get(edge));
                    mark.lines = edges.map(line).collect();
                    let corners = (faces.iter().filter_map(|&face| mesh.patches.get(face)))
                        .flat_map(|patch| &mesh.corners[patch.corners.clone()])
                        .map(|corner| place(mesh.points[corner.point as usize]));
                    let points = corners.chain(mark.lines.iter().flatten().copied());
                    let reach = points.map(|point| point.distance(*position)).fold(0.0, f64::max);
                    if size > 0.0 {
                        mark.reach = reach.clamp(LEAST_CONTEXT * size, size);
                    }
                }
            }
        }
        marks
    }

    fn outline(&mut self, cells: &CellMesh, place: impl Fn(DVec3) -> DVec3) {
        let Some(cell) = self.finding.cell.filter(|&cell| cell < cells.len()) else { return };
        let corner = |at: usize| place(cells.nodes()[cells.corners(cell)[at] as usize]);
        self.lines = cells.kind(cell).edges().iter().map(|ends| ends.map(corner).into()).collect();
        let size = Aabb::of(self.lines.iter().flatten().copied()).diagonal();
        if size > 0.0 {
            self.reach = CELL_CONTEXT * size;
        }
    }

    pub fn colour(&self) -> Colour {
        if self.finding.is_error { ERROR } else { WARNING }
    }

    pub fn grade(&self) -> &'static str {
        if self.finding.is_error { "error" } else { "warning" }
    }

    /// The name of its view, and of its node in the tree.
    pub fn label(&self) -> String {
        let Finding { test, subject, measure, .. } = self.finding;
        format!("{} {}: {test}, {subject}: {measure}", self.number, self.grade())
    }
}

/// The colour of each highlighted face of each body. An error's covers a warning's.
pub type Highlights = FxHashMap<(Entity, usize), Colour>;

pub fn highlights(marks: &[Mark]) -> Highlights {
    let mut all = Highlights::default();
    for is_error in [false, true] {
        for mark in marks.iter().filter(|mark| mark.finding.is_error == is_error) {
            let Some([_, body]) = mark.finding.owners else { continue };
            // Paler than the marker, which must show on it.
            let pale = Colour(mark.colour().0.map(|channel| channel + (255 - channel) / 3));
            all.extend(mark.finding.faces.iter().map(|&face| ((body, face), pale)));
        }
    }
    all
}
