//! `hybrep info`.

mod extent;
mod json;
mod kinds;
mod levels;
mod text;
mod tree;

use extent::Extent;
use hybrep_engine::model::choose_level;
use hybrep_systems::Schedule;
use levels::Level;

use super::arguments::{Reading, Source};
use super::console::{print_json, print_lines};
use super::job::{Failure, Job, Outcome};
use crate::files::find_level;

pub fn execute(source: &Source, mut job: Job) -> Result<Outcome, Failure> {
    let settings = source.settings()?;
    let mut model = job.open(&source.input, &Reading { level: None, ..source.reading })?;
    let shown = source.reading.level.map_or(Ok(0), |it| find_level(&model, &source.input, it))?;
    let levels = Level::all_of(&model, shown);
    choose_level(model.world_mut(), shown);
    if source.is_hybrid() {
        job.run(&mut model, Schedule::lightweight(), &settings)?;
    }
    job.run(&mut model, Schedule::measurement(), &settings)?;
    let placed = model.placed();
    let extent = Extent::of_placed(&model, &placed);
    let printed = if job.common.json {
        print_json(&json::describe(&source.input, &model, &placed, extent, levels, job.stages()))
    } else {
        print_lines(&text::describe(
            &source.input,
            &model,
            &placed,
            extent,
            &levels,
            job.common.quiet,
        ))
    };
    printed.map_err(Failure::Stdout)?;
    Ok(job.finish(&[&model]))
}
