//! The results of `clash`, as the viewer has them.

use hybrep_engine::clash::Verdict;
use hybrep_engine::model::Model;
use hybrep_systems::{Clash, Clashes};

use super::pair::{Pair, indices};
use crate::viewer::{Finding, Findings, Gravity, Subject};

/// From a model on which the `clash` system has run.
pub fn listed(model: &Model) -> Findings {
    let indices = indices(model);
    let finding = |clash: &Clash| {
        let Clash { instances, bodies, encounter, .. } = clash;
        let (severity, what, joint) = match encounter.verdict {
            Verdict::Containment => (Gravity::Error, "Containment", "in"),
            Verdict::Interference => (Gravity::Error, "Interference", "and"),
            Verdict::Near => (Gravity::Warning, "Too close", "and"),
            _ => (Gravity::Note, "Contact", "and"),
        };
        let [first, second] = instances.map(|instance| model.name(instance));
        let subject = |side: usize| Subject {
            instance: instances[side],
            faces: vec![(bodies[side], encounter.faces[side])],
        };
        Finding {
            severity,
            title: format!("{first} {joint} {second}"),
            detail: format!("{what} {}", Pair::new(model, &indices, clash).extent()),
            points: encounter.points.into(),
            subjects: [0, 1].map(subject).into(),
        }
    };
    let items = model.world().resource::<Clashes>().0.iter().map(finding).collect();
    Findings { heading: "Clashes".into(), items }
}
