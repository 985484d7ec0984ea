//! `hybrep clash`.

use std::borrow::Cow;
use std::path::PathBuf;

use clap::Args;
use hybrep_engine::bevy_ecs::entity::EntityHashMap;
use hybrep_engine::clash::{Criteria, Verdict};
use hybrep_engine::model::{Body, CopyIds, Instance, Model, Report, SourceId, choose_level};
use hybrep_systems::{Clash, Clashes, Schedule, Settings};
use serde::Serialize;

use super::console::{print_json, print_lines, tell};
use super::failure::{Failure, Outcome};
use super::findings::{self, Entry};
use super::flags::{Reading, length};
use super::job::Job;
use super::numbers::{grouped, rounded};
use super::report_file::ReportFile;
use super::timings::Stage;
use crate::files::SaveOptions;
use crate::viewer::{Finding, Findings, Gravity, Review, Subject};

/// The text names this many pairs of each verdict; JSON has them all.
const MOST_NAMED: usize = 25;

#[derive(Args)]
pub struct ClashCheck {
    /// An assembly in any format that convert reads
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// How far apart instances that do not touch must be, in mm or with a unit (0.1in)
    #[arg(long, value_name = "MM", default_value_t = Criteria::default().clearance)]
    #[arg(allow_hyphen_values = true, value_parser = length)]
    clearance: f64,
    /// The largest gap or overlap that is contact, in mm or with a unit (5um)
    #[arg(long, value_name = "MM", default_value_t = Criteria::default().contact)]
    #[arg(allow_hyphen_values = true, value_parser = length)]
    contact: f64,
    /// List pairs of bodies, those of one instance included
    #[arg(long)]
    bodies: bool,
    /// Write a review page (.html) that lists the pairs and shows each on a click
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Checked<'a> {
    input: Cow<'a, str>,
    clearance: f64,
    contact: f64,
    passed: bool,
    counts: Counts,
    pairs: Vec<Pair<'a>>,
    findings: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

#[derive(Serialize)]
struct Counts {
    containment: usize,
    interference: usize,
    near: usize,
    contact: usize,
}

#[derive(Serialize)]
struct Pair<'a> {
    verdict: &'static str,
    distance: f64,
    depth: f64,
    exact: bool,
    sides: [Side<'a>; 2],
}

#[derive(Serialize)]
struct Side<'a> {
    instance: String,
    /// In the tree that `info` gives, since names may repeat.
    index: usize,
    part: &'a str,
    body: u64,
    face: u64,
    at: [f64; 3],
    /// Whether the instance has other bodies.
    #[serde(skip)]
    is_one_of_several: bool,
}

pub fn execute(arguments: &ClashCheck, mut job: Job) -> Result<Outcome, Failure> {
    let &ClashCheck { ref input, clearance, contact, bodies, ref report, ref reading } = arguments;
    let page = report.as_deref().map(|path| ReportFile::new(path, &[("html", ())], [input]));
    let page = page.transpose()?;
    let mut criteria = Criteria::default();
    (criteria.clearance, criteria.contact, criteria.within_parts) = (clearance, contact, bodies);
    let mut model = job.open(input, reading)?;
    choose_level(model.world_mut(), 0);
    job.run(&mut model, Schedule::clash(criteria), &Settings::default())?;
    if let Some(page) = page {
        let (SaveOptions { up, quality, .. }, lists) = (SaveOptions::default(), [listed(&model)]);
        let (review, mut meshing) = (Review::new(&model, input, up, quality), Report::default());
        page.write(&mut job, |out| review.write_page(&model, &lists, out).map(|it| meshing = it))?;
        model.report_mut().findings.extend(meshing.findings);
    }

    let clashes = &model.world().resource::<Clashes>().0;
    let count = |verdict| clashes.iter().filter(|it| it.encounter.verdict == verdict).count();
    let counts = Counts {
        containment: count(Verdict::Containment),
        interference: count(Verdict::Interference),
        near: count(Verdict::Near),
        contact: count(Verdict::Contact),
    };
    let indices = indices(&model);
    let checked = Checked {
        input: input.to_string_lossy(),
        clearance,
        contact,
        passed: counts.contact == clashes.len(),
        counts,
        pairs: clashes.iter().map(|clash| Pair::new(&model, &indices, clash)).collect(),
        findings: findings::entries(model.report()),
        timings: job.stages(),
    };
    if !job.common.quiet {
        findings::warning_lines(model.report()).iter().for_each(tell);
    }
    let printed =
        if job.common.json { print_json(&checked) } else { print_lines(&checked.lines()) };
    printed.map_err(Failure::Stdout)?;
    let outcome = job.finish(&[&model]);
    Ok(if checked.passed { outcome } else { Outcome::Found })
}

fn indices(model: &Model) -> EntityHashMap<usize> {
    model.instances().iter().copied().zip(0..).collect()
}

/// The pairs for the viewer, from a model on which the `clash` system has run.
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

impl<'a> Pair<'a> {
    fn new(
        model: &'a Model,
        indices: &EntityHashMap<usize>,
        &Clash { instances, bodies, encounter, .. }: &Clash,
    ) -> Self {
        let side = |which: usize| {
            let (instance, body, face) = (instances[which], bodies[which], encounter.faces[which]);
            let node = |entity| model.get::<Instance>(entity);
            let line = std::iter::successors(Some(instance), |&below| node(below)?.parent);
            let mut names: Vec<&str> = line.map(|entity| model.name(entity)).collect();
            names.reverse();
            let (copy, part) = (model.get::<CopyIds>(instance), node(instance).map(|it| it.part));
            let id = |entity| model.get::<SourceId>(entity).map(|id| id.0);
            let own_face = model.get::<Body>(body).and_then(|body| id(*body.faces.get(face)?));
            Side {
                instance: names.join("/"),
                index: indices[&instance],
                part: part.map_or("", |part| model.name(part)),
                body: copy.map(|ids| ids.body).or(id(body)).unwrap_or(0),
                face: copy.and_then(|ids| ids.faces.get(face).copied()).or(own_face).unwrap_or(0),
                at: encounter.points[which].to_array(),
                is_one_of_several: copy.is_some()
                    || part.is_some_and(|part| model.bodies(part).len() > 1),
            }
        };
        let is_near = encounter.verdict == Verdict::Near;
        Self {
            verdict: encounter.verdict.name(),
            distance: if is_near { encounter.distance } else { 0.0 },
            depth: if is_near { 0.0 } else { encounter.distance },
            exact: encounter.is_exact,
            sides: [0, 1].map(side),
        }
    }

    fn line(&self) -> String {
        let [first, second] = self.sides.each_ref().map(|side| match side.is_one_of_several {
            true => format!("{} (body #{})", side.instance, side.body),
            false => side.instance.clone(),
        });
        let joint = if self.verdict == Verdict::Containment.name() { "in" } else { "and" };
        format!("{:14}{first} {joint} {second}: {}", self.verdict, self.extent())
    }

    /// How much, and where.
    fn extent(&self) -> String {
        let measure = if self.depth > 0.0 {
            format!("{} mm deep ", rounded(self.depth))
        } else if self.distance > 0.0 {
            format!("{} mm apart ", rounded(self.distance))
        } else {
            String::new()
        };
        format!(
            "{measure}at ({}){}",
            self.sides[0].at.map(rounded).join(", "),
            if self.exact { "" } else { ", from a mesh" },
        )
    }
}

impl Checked<'_> {
    fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for alike in self.pairs.chunk_by(|a, b| a.verdict == b.verdict) {
            lines.extend(alike.iter().take(MOST_NAMED).map(Pair::line));
            if alike.len() > MOST_NAMED {
                let more = grouped(alike.len() - MOST_NAMED);
                lines.push(format!("{:14}and {more} more; --json lists all", alike[0].verdict));
            }
        }
        let Counts { containment, interference, near, contact } = self.counts;
        let mut sums = vec![format!("{} interfering", grouped(containment + interference))];
        if self.clearance > 0.0 {
            sums.push(format!("{} nearer than {} mm", grouped(near), rounded(self.clearance)));
        }
        sums.push(format!("{} in contact", grouped(contact)));
        if let meshed @ 1.. = self.pairs.iter().filter(|pair| !pair.exact).count() {
            sums.push(format!("{} of them judged from a mesh", grouped(meshed)));
        }
        let result = if self.passed { "passed" } else { "failed" };
        lines.push(format!("{result:14}pairs: {}", sums.join(", ")));
        lines
    }
}
