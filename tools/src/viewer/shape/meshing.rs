//! Meshes the bodies of a shape, and joins them in one record.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::geometry::Aabb;
use hybrep_engine::meshing::{Quality, TracedBody, trace_body};
use hybrep_engine::model::{Model, Report, Rounded, Severity, SourceId};
use hybrep_engine::prediction::{Predictions, Standing};
use hybrep_engine::recognition::recognise_body;
use hybrep_engine::topology::{BodyKind, Brep};
use hybrep_systems::Settings;
use rayon::prelude::*;
use serde::Serialize;

use super::drawing::{Drawing, Look};
use super::facts::Facts;
use crate::viewer::layout::Shape;
use crate::viewer::record::{Record, record};

#[derive(Clone, Copy)]
pub enum Detail {
    /// Quick, and not healed.
    Coarse,
    /// Healed, and with the facts to measure by.
    Fine(Quality),
}

#[derive(Serialize)]
struct Content {
    shape: usize,
    #[serde(flatten)]
    drawing: Drawing,
    facts: Option<Facts>,
}

struct Meshed<'m> {
    brep: Brep<'m>,
    traced: TracedBody,
    look: Look,
    facts: Option<Facts>,
}

pub fn has_exact_faces(model: &Model, shape: &Shape) -> bool {
    let mut breps = shape.bodies.iter().filter_map(|&(body, _)| model.brep(body));
    breps.any(|brep| brep.faces.iter().any(|face| face.surface().is_some()))
}

/// The report names the faces that fell short in a fine mesh.
pub fn shape_record(
    model: &Model,
    index: usize,
    shape: &Shape,
    detail: Detail,
) -> (Record, Report) {
    let attempt = |&(body, bounds): &(Entity, Aabb)| {
        // A fault of ours on one body must not cost the user the rest of the model.
        let work = AssertUnwindSafe(|| mesh(model, [body, shape.part], bounds, detail));
        catch_unwind(work).ok().flatten()
    };
    let bodies: Vec<_> = shape.bodies.par_iter().with_max_len(1).map(attempt).collect();
    let is_fine = matches!(detail, Detail::Fine(_));
    let (mut drawing, mut facts) = (Drawing::new(shape.bounds), is_fine.then(Facts::default));
    let mut report = Report::default();
    let place = |kind: &str, id: u64| format!("{kind} #{id} of part {:?}", model.name(shape.part));
    for (meshed, &(body, _)) in bodies.into_iter().zip(&shape.bodies) {
        let Some(Meshed { brep, traced, look, facts: own }) = meshed else {
            let id = model.get::<SourceId>(body).map_or(0, |id| id.0);
            report.add(Severity::Lost, place("body", id), "an internal error stopped its meshing");
            continue;
        };
        for (face, flaw) in &traced.body.flaws {
            let severity = if flaw.is_loss() { Severity::Lost } else { Severity::Warning };
            report.add(severity, place("face", brep.faces[*face].source), flaw.to_string());
        }
        drawing.add(&brep, &traced, &look);
        if let Some((all, own)) = facts.as_mut().zip(own) {
            all.append(own);
        }
    }
    let record = record("mesh", &Content { shape: index, drawing, facts });
    (record, if is_fine { report } else { Report::default() })
}

fn mesh(model: &Model, owners: [Entity; 2], bounds: Aabb, detail: Detail) -> Option<Meshed<'_>> {
    let ([body, _], diagonal) = (owners, bounds.diagonal());
    let mut brep = model.brep(body)?;
    let predictions = model.get::<Predictions>(body).filter(|it| it.standing != Standing::Stale);
    let mut look = Look {
        colour: owners.into_iter().find_map(|owner| model.colour(owner)),
        is_closed: brep.kind == BodyKind::Solid && brep.free_edges().next().is_none(),
        predicted: predictions.iter().flat_map(|it| &it.recipes).map(|it| it.0).collect(),
    };
    let Detail::Fine(quality) = detail else {
        let traced = trace_body(&brep, &Quality::DRAFT.limits(diagonal), false);
        return Some(Meshed { brep, traced, look, facts: None });
    };
    let mut traced = trace_body(&brep, &quality.limits(diagonal), true);
    traced.body.heal();
    look.is_closed = look.is_closed || traced.body.mesh.measures().open_edges == 0;
    // A bore that its file wrote as a spline has a diameter too. A stored model has been through this.
    if model.get::<Rounded>(body).is_none() {
        recognise_body(&brep, Settings::default().precision * diagonal, diagonal).apply(&mut brep);
    }
    let facts = Some(Facts::of(&brep, &traced.areas));
    Some(Meshed { brep, traced, look, facts })
}
