//! The table of findings, and that of parts.

use hybrep_engine::bevy_ecs::entity::EntityHashMap;
use hybrep_engine::model::{Body, Model};

use super::contents::{Finding, Mark};
use super::layout::{Column, GREY, INK, Pages, Row};
use crate::output::{WriteError, mesh_counts};

const FINDINGS: [Column; 7] = [
    ("No.", 27.0, true),
    ("Grade", 40.0, false),
    ("Test", 84.0, false),
    ("On", 72.0, false),
    ("Part", 106.0, false),
    ("Measured", 94.0, false),
    ("Position (mm)", 88.0, false),
];

const PARTS: [Column; 4] = [
    ("Part", 331.0, false),
    ("Instances", 60.0, true),
    ("Faces", 60.0, true),
    ("Triangles", 60.0, true),
];

pub fn list_findings(pages: &mut Pages, marks: &[Mark]) {
    let row = |mark: &Mark| {
        let Finding { test, subject, path, measure, place, .. } = mark.finding;
        let mut cells = vec![(mark.number.to_string(), GREY), (mark.grade().into(), mark.colour())];
        cells.extend([test, subject, path, measure].map(|text| (text.clone(), INK)));
        cells.push((place.clone(), GREY));
        Row { cells, view: Some(mark.number) }
    };
    pages.table(&FINDINGS, marks.iter().map(row));
}

pub fn list_parts(pages: &mut Pages, model: &Model) -> Result<(), WriteError> {
    let (mut placings, mut rows) = (EntityHashMap::<usize>::default(), Vec::new());
    model.placed().iter().for_each(|it| *placings.entry(it.part).or_default() += 1);
    for &part in model.parts().iter().filter(|&&part| !model.bodies(part).is_empty()) {
        let Some(&placings) = placings.get(&part) else { continue };
        let bodies = model.bodies(part).iter().filter_map(|&body| model.get::<Body>(body));
        let faces = bodies.map(|body| body.counts().faces).sum();
        let counts = [placings, faces, mesh_counts(model, part)?.triangles];
        let mut cells = vec![match model.name(part) {
            "" => ("unnamed".to_owned(), GREY),
            name => (name.to_owned(), INK),
        }];
        cells.extend(counts.map(|count| (count.to_string(), INK)));
        rows.push(Row { cells, view: None });
    }
    pages.table(&PARTS, rows);
    Ok(())
}
