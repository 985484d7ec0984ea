//! What a simplification found and did, as the JSON and the reports have it.

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::features::Feature;
use hybrep_engine::importance::{Metric, Score, Sign};
use hybrep_engine::model::Model;
use hybrep_engine::simplification::{Fate, Fates, Grounds, Label, Outcome, Sample};
use hybrep_systems::{Decimation, Settings};
use serde::Serialize;

use crate::cli::numbers::{counted, grouped, rounded};

#[derive(Serialize)]
pub struct Summary<'m> {
    #[serde(skip)]
    pub title: String,
    pub rank: &'static str,
    pub levels: Vec<Level>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget: Option<Budget>,
    pub ports: Vec<Port>,
    /// The most important first.
    pub features: Vec<Row<'m>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub curve: Vec<Step>,
}

#[derive(Serialize)]
pub struct Level {
    pub lod: f64,
    pub features: usize,
    pub kept: usize,
}

#[derive(Serialize)]
pub struct Budget {
    pub max_triangles: usize,
    /// None if the levels were within it.
    pub decimation: Option<Decimated>,
}

#[derive(Serialize)]
pub struct Decimated {
    pub triangles_before: usize,
    pub triangles: usize,
    pub deviation: f64,
}

#[derive(Serialize)]
pub struct Port {
    pub position: [f64; 3],
    pub direction: Option<[f64; 3]>,
    pub radius: f64,
}

#[derive(Serialize)]
pub struct Row<'m> {
    pub part: &'m str,
    pub name: &'m str,
    #[serde(rename = "type")]
    pub kind: &'m str,
    pub sign: &'static str,
    pub volume: f64,
    pub cv: f64,
    pub ce: f64,
    pub fsc: f64,
    pub importance: f64,
    pub rank: usize,
    pub grounds: Vec<&'static str>,
    /// At the coarsest level.
    pub fate: &'static str,
    pub reason: Option<String>,
    /// The lowest level that has it.
    pub lowest_lod: Option<f64>,
    pub faces: &'m [u64],
}

#[derive(Serialize)]
pub struct Step {
    pub lod: f64,
    pub fsc: Cost,
    pub volume: Cost,
}

/// Shares of the whole model's.
#[derive(Clone, Copy, Serialize)]
pub struct Cost {
    pub size: f64,
    pub deviation: f64,
}

impl<'m> Summary<'m> {
    /// It has rows only if `is_listed`.
    pub fn of(model: &'m Model, title: String, settings: &Settings, is_listed: bool) -> Self {
        let outcome = model.world().resource::<Outcome>();
        let listed = outcome.features.iter().filter(|_| is_listed);
        let mut features: Vec<Row> = listed.filter_map(|&it| Row::of(model, outcome, it)).collect();
        features.sort_by_key(|row| row.rank);
        let step = |&Sample { percent, sizes, deviations }| {
            let [fsc, volume] =
                [0, 1].map(|it| Cost { size: sizes[it], deviation: deviations[it] });
            Step { lod: percent, fsc, volume }
        };
        let levels = outcome.levels.iter();
        let ports = outcome.ports.iter().map(|port| Port {
            position: port.centre.into(),
            direction: port.axis.map(Into::into),
            radius: port.radius,
        });
        let decimation = model.world().get_resource().map(|it: &Decimation| Decimated {
            triangles_before: it.triangles_before,
            triangles: it.triangles,
            deviation: it.deviation,
        });
        Self {
            budget: settings
                .max_triangles
                .map(|max_triangles| Budget { max_triangles, decimation }),
            title,
            rank: if settings.simplification.metric == Metric::Volume { "volume" } else { "fsc" },
            levels: levels
                .map(|it| Level {
                    lod: it.percent,
                    features: outcome.features.len(),
                    kept: it.kept,
                })
                .collect(),
            ports: ports.collect(),
            features,
            curve: outcome.curve.iter().map(step).collect(),
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |&Level { lod, features, kept }: &Level| {
            let is_short = kept as f64 > (features as f64 * lod / 100.0).round();
            let why = if is_short { "; the rest must stay" } else { "" };
            format!(
                "LOD {}: kept {} of {}{why}",
                rounded(lod),
                grouped(kept),
                counted(features, "feature")
            )
        };
        self.levels.iter().map(line).chain(self.budget.as_ref().map(Budget::line)).collect()
    }
}

impl Budget {
    fn line(&self) -> String {
        let budget = format!("Budget of {}", counted(self.max_triangles, "triangle"));
        match self.decimation {
            None => format!("{budget}: met without decimating"),
            Some(Decimated { triangles_before, triangles, deviation }) => format!(
                "{budget}: decimated from {} to at most {}, moving surfaces by up to {} mm",
                grouped(triangles_before),
                grouped(triangles),
                rounded(deviation)
            ),
        }
    }
}

impl<'m> Row<'m> {
    fn of(model: &'m Model, outcome: &Outcome, entity: Entity) -> Option<Self> {
        let (feature, label) = (model.get::<Feature>(entity)?, model.get::<Label>(entity)?);
        let (grounds, fates) = (model.get::<Grounds>(entity)?, &model.get::<Fates>(entity)?.0);
        let &Score { cv, ce, fsc, importance, rank } = model.get(entity)?;
        let grounds = [
            (grounds.is_port, "port"),
            (grounds.is_outer, "outer"),
            (grounds.is_mating, "mating"),
            (grounds.is_internal, "internal"),
            (grounds.is_kept, "keep"),
            (grounds.is_dropped, "drop"),
        ];
        let (fate, reason) = match *fates.last()? {
            Fate::Removed => ("removed", None),
            Fate::RemovedWithPart => ("removed", Some("its part is gone".to_owned())),
            Fate::Skipped(obstacle) => ("skipped", Some(obstacle.to_string())),
            Fate::Protected => ("protected", None),
            Fate::Mating => ("kept", Some("it mates with a part that stays".to_owned())),
            Fate::Waiting(other) => {
                let other = model.get::<Label>(*outcome.features.get(other)?)?;
                ("kept", Some(format!("{} stays, and depends on it", other.name)))
            }
            _ => ("kept", None),
        };
        let having = fates.iter().zip(&outcome.levels).rfind(|(fate, _)| !fate.is_gone());
        Some(Self {
            part: &label.part,
            name: &label.name,
            kind: &label.kind,
            sign: if feature.sign == Sign::Additive { "+" } else { "-" },
            volume: feature.volume,
            cv,
            ce,
            fsc,
            importance,
            rank,
            grounds: grounds.into_iter().filter(|it| it.0).map(|it| it.1).collect(),
            fate,
            reason,
            lowest_lod: having.map(|(_, level)| level.percent),
            faces: &label.faces,
        })
    }
}
