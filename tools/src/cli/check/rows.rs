//! Findings as the summary, the JSON and the reports have them.

use hybrep_engine::bevy_ecs::entity::EntityHashMap;
use hybrep_engine::checks::{Grade, Member, Profile, Ranges, Test};
use hybrep_engine::model::{Model, Placed};
use hybrep_systems::{CellStatistics, Defects, Found};
use serde::{Serialize, Serializer};

use crate::cli::instances::path_of;
use crate::cli::numbers::{rounded, significant};

#[derive(Serialize)]
pub struct Row<'m> {
    #[serde(serialize_with = "by_name")]
    pub test: Test,
    #[serde(serialize_with = "grade_by_name")]
    pub severity: Grade,
    pub on: Named,
    pub other: Option<Named>,
    pub part: &'m str,
    /// Of the part's first instance, which `position` is on.
    pub path: String,
    pub placings: usize,
    pub position: [f64; 3],
    pub value: f64,
    pub threshold: f64,
    pub unit: &'static str,
}

/// An entity, as its file knows it.
#[derive(Clone, Copy, Serialize)]
pub struct Named {
    pub kind: &'static str,
    pub id: u64,
}

/// What came of one test.
#[derive(Serialize)]
pub struct Tally {
    #[serde(serialize_with = "by_name")]
    pub test: Test,
    pub low: Pair,
    pub high: Pair,
    pub errors: usize,
    pub warnings: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ranges: Option<Counted>,
}

/// How many cells or nodes are in each range.
#[derive(Serialize)]
pub struct Counted {
    low_error: usize,
    low_warning: usize,
    good: usize,
    high_warning: usize,
    high_error: usize,
}

#[derive(Serialize)]
pub struct Pair {
    pub warning: Option<f64>,
    pub error: Option<f64>,
}

fn by_name<S: Serializer>(test: &Test, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(test.name())
}

fn grade_by_name<S: Serializer>(grade: &Grade, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(grade.name())
}

impl Named {
    pub fn new(member: Member, id: u64) -> Self {
        let kind = match member {
            Member::Vertex(_) => "vertex",
            Member::Edge(_) => "edge",
            Member::Face(_) => "face",
            Member::Node(_) => "node",
            Member::Cell(_) => "cell",
            _ => "body",
        };
        Self { kind, id }
    }
}

impl<'m> Row<'m> {
    /// One for each of the model's [`Defects`], in their order.
    pub fn all_of(model: &'m Model) -> Vec<Self> {
        let (placed, mut showing) = (model.placed(), EntityHashMap::<(&Placed, usize)>::default());
        placed.iter().for_each(|it| showing.entry(it.part).or_insert((it, 0)).1 += 1);
        let row = |&Found { part, id, other_id, defect, .. }: &Found| {
            let (first, placings) = showing.get(&part).copied().unzip();
            let position = first.map(|it| it.transform.transform_point3(defect.position));
            Self {
                test: defect.test,
                severity: defect.grade,
                on: Named::new(defect.member, id),
                other: defect.other.zip(other_id).map(|(member, id)| Named::new(member, id)),
                part: model.name(part),
                path: first.map(|it| path_of(model, it.instance)).unwrap_or_default(),
                placings: placings.unwrap_or(0),
                position: position.unwrap_or(defect.position).into(),
                value: defect.value,
                threshold: defect.threshold,
                unit: defect.test.unit(),
            }
        };
        model.world().get_resource::<Defects>().into_iter().flat_map(|it| &it.0).map(row).collect()
    }

    /// Such as `vertex #31 (edge #40)`.
    pub fn subject(&self) -> String {
        let other = self.other.map(|it| format!(" ({} #{})", it.kind, it.id)).unwrap_or_default();
        format!("{} #{}{other}", self.on.kind, self.on.id)
    }

    /// Its position, without the noise below a nanometre.
    pub fn place(&self) -> String {
        self.position.map(|it| rounded((it * 1e6).round() / 1e6)).join(", ")
    }

    /// Such as `0.3 mm, over 0.05`.
    pub fn measure(&self) -> String {
        let value = format!("{} {}", significant(self.value), self.unit);
        let side = if self.value < self.threshold { "under" } else { "over" };
        format!("{}, {side} {}", value.trim_end(), significant(self.threshold))
    }
}

impl Tally {
    /// One for each test that was run. Those of cells also count what `rows` leaves out.
    pub fn all_of(model: &Model, has_shapes: bool, profile: &Profile, rows: &[Row]) -> Vec<Self> {
        let was_run =
            |test: &&Test| has_shapes && !test.is_of_cells() && !profile.of(**test).is_off();
        let of_shapes = Test::ALL.iter().filter(was_run).map(|&it| Self::new(it, profile, rows));
        let statistics = model.world().get_resource::<CellStatistics>();
        let of_cells = |&(test, Ranges { low, good, high, .. }): &(Test, Ranges)| {
            let ([low_warning, low_error], [high_warning, high_error]) = (low, high);
            Self {
                errors: low_error + high_error,
                warnings: low_warning + high_warning,
                ranges: Some(Counted { low_error, low_warning, good, high_warning, high_error }),
                ..Self::new(test, profile, &[])
            }
        };
        of_shapes.chain(statistics.into_iter().flat_map(|it| &it.ranges).map(of_cells)).collect()
    }

    fn new(test: Test, profile: &Profile, rows: &[Row]) -> Self {
        let count =
            |grade| rows.iter().filter(|it| it.test == test && it.severity == grade).count();
        let pair = |[warning, error]: [Option<f64>; 2]| Pair { warning, error };
        let (low, high) = (pair(profile.of(test).low), pair(profile.of(test).high));
        Self {
            test,
            low,
            high,
            errors: count(Grade::Error),
            warnings: count(Grade::Warning),
            ranges: None,
        }
    }
}
