//! Lists of things that were found in a model, which the page colours and zooms to.

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::glam::DVec3;
use hybrep_engine::model::{Model, Report, Severity};
use serde::Serialize;
use serde_json::{Value, json};

use super::layout::{Layout, first_face};
use super::record::{Record, record};

/// One list of the findings panel.
pub struct Findings {
    /// Such as `Clashes`.
    pub heading: String,
    /// In the order to show.
    pub items: Vec<Finding>,
}

pub struct Finding {
    pub severity: Gravity,
    pub title: String,
    pub detail: String,
    /// In the model's frame: none, the place, or the ends of a distance.
    pub points: Vec<DVec3>,
    pub subjects: Vec<Subject>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Gravity {
    Error,
    Warning,
    Note,
}

/// An instance to colour.
pub struct Subject {
    pub instance: Entity,
    /// To stand out: each as a body of the finest level, and a place among that body's faces.
    pub faces: Vec<(Entity, usize)>,
}

impl Findings {
    /// What was lost or repaired on the way to the page.
    pub fn of_reports(reports: [&Report; 2]) -> Self {
        let mut all: Vec<_> = reports.into_iter().flat_map(|report| &report.findings).collect();
        all.sort_by_key(|found| found.severity != Severity::Lost);
        let items = all.into_iter().map(|found| {
            let is_lost = found.severity == Severity::Lost;
            Finding {
                severity: if is_lost { Gravity::Error } else { Gravity::Warning },
                title: format!("{}{}", if is_lost { "Lost: " } else { "" }, found.place),
                detail: found.cause.clone(),
                points: Vec::new(),
                subjects: Vec::new(),
            }
        });
        Self { heading: "Reading and meshing".into(), items: items.collect() }
    }

    pub(super) fn record(&self, model: &Model, layout: &Layout) -> Record {
        let subject = |Subject { instance, faces }: &Subject| {
            let &instance = layout.places.get(instance)?;
            let part = layout.placed[instance].part;
            let faces = faces.iter().map(|&(body, face)| first_face(model, part, body) + face);
            Some(json!({ "instance": instance, "faces": faces.collect::<Vec<_>>() }))
        };
        let item = |Finding { severity, title, detail, points, subjects }: &Finding| {
            json!({
                "severity": severity,
                "title": title,
                "detail": detail,
                "points": points.iter().map(DVec3::to_array).collect::<Vec<_>>(),
                "subjects": subjects.iter().filter_map(subject).collect::<Vec<_>>(),
            })
        };
        let items: Vec<Value> = self.items.iter().map(item).collect();
        record("findings", &json!({ "heading": self.heading, "items": items }))
    }
}
