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

use super::console::{print_json, print_lines};
use super::failure::{Failure, Outcome};
use super::flags::Source;
use super::job::Job;
use crate::files::find_level;

pub fn execute(source: &Source, mut job: Job) -> Result<Outcome, Failure> {
    let settings = source.modelling.settings()?;
    let mut model = job.open(&source.input, &source.modelling.reading.of_all_levels())?;
    let shown =
        source.modelling.reading.level.map_or(Ok(0), |it| find_level(&model, &source.input, it))?;
    let levels = Level::all_of(&model, shown);
    choose_level(model.world_mut(), shown);
    if source.modelling.is_hybrid() {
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
