//! Turns a model into the records of a scene: one by one for a server, or all in one page.

use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use hybrep_engine::meshing::Quality;
use hybrep_engine::model::{Attachments, Model, Progress, Report};
use hybrep_formats::WriteError;
use hybrep_formats::glb::Up;
use rayon::prelude::*;
use serde_json::json;

use super::check::{Judged, check_record};
use super::findings::Findings;
use super::layout::Layout;
use super::markup::Mark;
use super::page::write_page;
use super::record::{Record, record};
use super::shape::{Detail, has_exact_faces, shape_record};
use super::tree::tree_record;

/// In a page, a coarse mesh is worth its bytes for a part that is placed this often.
const PLACINGS_FOR_COARSE: usize = 16;

/// A scene of one model, whose parts and instances must not change while it is in use.
pub struct Review {
    layout: Layout,
    title: String,
    up: Up,
    quality: Quality,
    /// Those of a check whose results it shows.
    tests: Option<Vec<Judged>>,
}

impl Review {
    /// The page is called after `file`.
    pub fn new(model: &Model, file: &Path, up: Up, quality: Quality) -> Self {
        let title = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self { layout: Layout::of(model), title, up, quality, tests: None }
    }

    /// Also shows what these tests have left in the model.
    pub fn with_check(self, tests: Vec<Judged>) -> Self {
        Self { tests: Some(tests), ..self }
    }

    /// Sends the tree, every coarse mesh and then every fine one, each as soon as it is made.
    /// Returns what went wrong in meshing.
    pub fn stream(&self, model: &Model, send: impl Fn(Record) + Sync) -> Report {
        send(tree_record(model, &self.layout, &self.title, self.up));
        // Stored triangles have no coarser form, and need not wait.
        let (first, later): (Vec<_>, Vec<_>) = (self.layout.order().into_iter())
            .map(|shape| match has_exact_faces(model, &self.layout.shapes[shape]) {
                true => ((shape, Detail::Coarse), Some((shape, Detail::Fine(self.quality)))),
                false => ((shape, Detail::Fine(self.quality)), None),
            })
            .unzip();
        let later: Vec<_> = later.into_iter().flatten().collect();
        let (_, mut report) = self.mesh(model, &first, &send);
        report.findings.extend(self.mesh(model, &later, &send).1.findings);
        report
    }

    /// The records that end a scene. `meshing` is what went wrong there.
    pub fn closing(&self, model: &Model, lists: &[Findings], meshing: &Report) -> Vec<Record> {
        let own = Findings::of_reports([model.report(), meshing]);
        let lists = lists.iter().chain((!own.items.is_empty()).then_some(&own));
        let lists = lists.map(|list| list.record(model, &self.layout));
        let check = self.tests.as_ref().map(|tests| check_record(model, &self.layout, tests));
        lists.chain(check).chain([record("end", &json!({}))]).collect()
    }

    /// Writes a page that needs nothing else. Returns what went wrong in meshing.
    pub fn write_page(
        &self,
        model: &Model,
        lists: &[Findings],
        out: &mut impl Write,
    ) -> Result<Report, WriteError> {
        let tasks = self.layout.order().into_iter().flat_map(|index| {
            let shape = &self.layout.shapes[index];
            let is_common = shape.placings >= PLACINGS_FOR_COARSE && has_exact_faces(model, shape);
            let coarse = is_common.then_some((index, Detail::Coarse));
            coarse.into_iter().chain([(index, Detail::Fine(self.quality))])
        });
        let (meshes, report) = self.mesh(model, &tasks.collect::<Vec<_>>(), |record| record);
        let tree = tree_record(model, &self.layout, &self.title, self.up);
        let records = [tree].into_iter().chain(meshes).chain(self.closing(model, lists, &report));
        let attachments = model.world().get_resource::<Attachments>();
        write_page(records, &Mark::all_in(attachments.map_or(&[], |all| &all.0)), out)?;
        Ok(report)
    }

    /// Starts the tasks in order, and gives the results in order.
    fn mesh<T: Send>(
        &self,
        model: &Model,
        tasks: &[(usize, Detail)],
        take: impl Fn(Record) -> T + Sync,
    ) -> (Vec<T>, Report) {
        let (progress, done) = (Progress::of(model.world()), AtomicUsize::new(0));
        let work = |(place, &(index, detail)): (usize, &(usize, Detail))| {
            let (record, report) = shape_record(model, index, &self.layout.shapes[index], detail);
            progress.report("mesh", done.fetch_add(1, Ordering::Relaxed) + 1, tasks.len());
            (place, (take(record), report.findings))
        };
        let mut results: Vec<_> = tasks.iter().enumerate().par_bridge().map(work).collect();
        results.sort_unstable_by_key(|result| result.0);
        let (taken, findings): (_, Vec<_>) = results.into_iter().map(|result| result.1).unzip();
        let mut report = Report::default();
        report.findings = findings.concat();
        (taken, report)
    }
}
