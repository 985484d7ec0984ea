//! `hybrep compare`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use clap::Args;
use hybrep_engine::deviation::Deviation;
use hybrep_engine::meshing::{Quality, Tolerance};
use hybrep_engine::model::{CopyIds, Instance, Model, SourceId, choose_level};
use hybrep_systems::{BodyDeviation, Settings};
use serde::Serialize;

use super::console::{print_json, print_lines};
use super::failure::{Failure, Outcome};
use super::findings::{self, Entry};
use super::flags::Reading;
use super::instances::path_of;
use super::job::Job;
use super::numbers::{grouped, rounded};
use super::timings::Stage;
use crate::comparing::compare;
use crate::files::find_level;

/// The text names this many bodies of each side; JSON has them all.
const MOST_NAMED: usize = 10;

#[derive(Args)]
pub struct Compare {
    /// A model in any format that convert reads
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another
    #[arg(value_name = "B")]
    second: PathBuf,
    /// The deviation allowed: a share of each body's diagonal, or a length (0.1mm)
    #[arg(long, allow_hyphen_values = true, default_value_t = Quality::default().tolerance())]
    tolerance: Tolerance,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Compared<'a> {
    tolerance: String,
    within_tolerance: bool,
    largest: f64,
    mean: f64,
    worst: Option<&'a Culprit<'a>>,
    sides: &'a [Side<'a>; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

/// One input, measured against the other.
#[derive(Serialize)]
struct Side<'a> {
    input: Cow<'a, str>,
    bodies: usize,
    largest: f64,
    mean: f64,
    worst: Option<Culprit<'a>>,
    past: Vec<Culprit<'a>>,
    findings: Vec<Entry>,
    #[serde(skip)]
    total: Deviation,
}

/// A placed body and its largest deviation.
#[derive(Serialize)]
struct Culprit<'a> {
    input: Cow<'a, str>,
    part: &'a str,
    instance: String,
    body: u64,
    deviation: f64,
    tolerance: f64,
    at: [f64; 3],
    #[serde(skip)]
    rank: (bool, f64),
}

pub fn execute(arguments: &Compare, mut job: Job) -> Result<Outcome, Failure> {
    let Compare { first, second, tolerance, reading } = arguments;
    let whole = reading.of_all_levels();
    let (mut a, mut b) = (job.open(first, &whole)?, job.open(second, &whole)?);
    // A level is often compared with the source, which has none.
    let is_needless = [&a, &b].iter().all(|model| model.levels().is_empty());
    for (model, input) in [(&mut a, first), (&mut b, second)] {
        let asked = reading.level.filter(|_| is_needless || !model.levels().is_empty());
        let level = asked.map_or(Ok(0), |percent| find_level(model, input, percent))?;
        choose_level(model.world_mut(), level);
    }
    let measure = |settings: &Settings| compare([&mut a, &mut b], *tolerance, settings);
    let mut comparison = job.watching(&Settings::default(), measure)?;
    job.timings.append(&mut comparison.timings);

    let [forth, back] = &comparison.sides;
    let sides = [Side::new(first, &a, forth), Side::new(second, &b, back)];
    let total = sides[0].total.merged(sides[1].total);
    let culprits = sides.iter().filter_map(|side| side.worst.as_ref());
    let compared = Compared {
        tolerance: tolerance.to_string(),
        within_tolerance: comparison.is_within_tolerance(),
        largest: total.largest,
        mean: mean(total),
        worst: culprits.reduce(|a, b| if b.rank > a.rank { b } else { a }),
        sides: &sides,
        timings: job.stages(),
    };
    [&a, &b].iter().for_each(|model| job.warn(model.report()));
    let printed =
        if job.common.json { print_json(&compared) } else { print_lines(&compared.lines()) };
    printed.map_err(Failure::Stdout)?;
    let outcome = job.finish(&[&a, &b]);
    Ok(if compared.within_tolerance { outcome } else { Outcome::Found })
}

fn mean(deviation: Deviation) -> f64 {
    if deviation.area > 0.0 { deviation.integral / deviation.area } else { 0.0 }
}

fn millimetres(length: f64) -> String {
    if length.is_finite() { format!("{} mm", rounded(length)) } else { "infinite".to_owned() }
}

impl<'a> Side<'a> {
    fn new(input: &'a Path, model: &'a Model, bodies: &[BodyDeviation]) -> Self {
        let rank = |body: &BodyDeviation| {
            (body.deviation.is_past, body.deviation.largest / body.tolerance)
        };
        let culprit = |body: &BodyDeviation| {
            let copy = model.get::<CopyIds>(body.instance).map(|ids| ids.body);
            Culprit {
                input: input.to_string_lossy(),
                part: model.get::<Instance>(body.instance).map_or("", |it| model.name(it.part)),
                instance: path_of(model, body.instance),
                body: copy.or(model.get::<SourceId>(body.body).map(|id| id.0)).unwrap_or(0),
                deviation: body.deviation.largest,
                tolerance: body.tolerance,
                at: body.deviation.at.to_array(),
                rank: rank(body),
            }
        };
        let mut past: Vec<Culprit> =
            bodies.iter().filter(|body| body.deviation.is_past).map(culprit).collect();
        past.sort_by(|a, b| b.rank.1.total_cmp(&a.rank.1));
        let all = bodies.iter().map(|body| body.deviation);
        let total = all.fold(Deviation::default(), Deviation::merged);
        Self {
            input: input.to_string_lossy(),
            bodies: bodies.len(),
            largest: total.largest,
            mean: mean(total),
            worst: bodies.iter().reduce(|a, b| if rank(b) > rank(a) { b } else { a }).map(culprit),
            past,
            findings: findings::entries(model.report()),
            total,
        }
    }
}

impl Culprit<'_> {
    fn line(&self) -> String {
        format!(
            "{} in {}, body #{}: {} at ({}), where {} is allowed",
            self.instance,
            self.input,
            self.body,
            millimetres(self.deviation),
            self.at.map(rounded).join(", "),
            millimetres(self.tolerance),
        )
    }
}

impl Compared<'_> {
    fn lines(&self) -> Vec<String> {
        let both_ways = |all: f64, of: fn(&Side) -> f64| {
            let [forth, back] = self.sides.each_ref().map(|side| millimetres(of(side)));
            format!("{} (A to B {forth}, B to A {back})", millimetres(all))
        };
        let [a, b] = self.sides;
        let verdict = if self.within_tolerance {
            format!("within {}", self.tolerance)
        } else {
            let share =
                |side: &Side| format!("{} of {}", grouped(side.past.len()), grouped(side.bodies));
            format!("past {}: {} bodies of A, {} of B", self.tolerance, share(a), share(b))
        };
        let mut facts = vec![
            ("A", a.input.to_string()),
            ("B", b.input.to_string()),
            ("Largest", both_ways(self.largest, |side| side.largest)),
            ("Mean", both_ways(self.mean, |side| side.mean)),
        ];
        facts.extend(self.worst.map(|worst| ("Worst part", worst.line())));
        facts.push(("Result", verdict));
        for side in self.sides {
            facts.extend(side.past.iter().take(MOST_NAMED).map(|body| ("Past", body.line())));
            if side.past.len() > MOST_NAMED {
                let more = grouped(side.past.len() - MOST_NAMED);
                facts.push(("Past", format!("and {more} more; --json lists all")));
            }
        }
        facts.iter().map(|(label, value)| format!("{label:13}{value}")).collect()
    }
}
