//! The review page that a command writes for `--report`, with its findings in it.

use std::path::Path;

use hybrep_engine::model::{Model, Report};

use super::convert::is_same_file;
use super::job::{Failure, Job};
use crate::error::Error;
use crate::files::{SaveOptions, Staged, Target};
use crate::viewer::{Findings, Review};

pub struct ReportPage<'a> {
    path: &'a Path,
}

impl<'a> ReportPage<'a> {
    /// Refuses what can be seen to be wrong before anything is read.
    pub fn new(path: &'a Path, input: &Path) -> Result<Self, Failure> {
        match Target::new(path) {
            Ok(_) if is_same_file(path, input) => Err(Failure::OutputIsInput(path.into())),
            Ok(target) if target.is_page() => Ok(Self { path }),
            Ok(_) | Err(Error::UnknownFormat { .. }) => {
                Err(Failure::ReportFormat(path.into(), ".html"))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// What goes wrong in meshing is added to the model's report.
    pub fn write(&self, model: &mut Model, lists: &[Findings], job: &mut Job) -> Result<(), Error> {
        let SaveOptions { up, quality, .. } = SaveOptions::default();
        let (review, unfinished) =
            (Review::new(model, self.path, up, quality), job.unfinished.clone());
        let mut meshing = Report::default();
        job.transfer("write", || {
            let refused = |cause| Error::Write { path: self.path.into(), cause };
            let content = |out: &mut _| review.write_page(model, lists, out).map(|it| meshing = it);
            let staged = Staged::write(self.path, &unfinished, content).map_err(refused)?;
            let (bytes, _whole_or_not_at_all) = (staged.bytes as usize, unfinished.hold());
            staged.commit().map(|()| ((), bytes)).map_err(|cause| refused(cause.into()))
        })?;
        model.report_mut().findings.extend(meshing.findings);
        Ok(())
    }
}
