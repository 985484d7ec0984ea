//! `hybrep view`.

use std::thread;

use clap::Args;
use hybrep_engine::clash::Criteria;
use hybrep_formats::glb::Up;
use hybrep_systems::Schedule;
use serde_json::json;

use super::clash;
use super::console::{print_json, print_lines, tell};
use super::failure::{Failure, Outcome};
use super::flags::{Preset, Source, length};
use super::job::Job;
use crate::serving::{Server, Store};
use crate::viewer::Review;

#[derive(Args)]
pub struct View {
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and leave the browser alone
    #[arg(long)]
    no_open: bool,
    /// The model's axis that points up: x, y, z, -x, -y or -z
    #[arg(long, value_name = "AXIS", default_value = "z", allow_hyphen_values = true)]
    up: Up,
    /// List the instances that interfere or touch, as the clash command does
    #[arg(long)]
    clash: bool,
    /// As --clash, and list those that are nearer than this too, in mm or with a unit (0.1in)
    #[arg(long, value_name = "MM", allow_hyphen_values = true, value_parser = length)]
    clearance: Option<f64>,
    #[command(flatten)]
    source: Source,
}

/// Serves until the process is ended.
pub fn execute(arguments: &View, mut job: Job) -> Result<Outcome, Failure> {
    let View { port, no_open, up, clash, clearance, source } = arguments;
    let (mut settings, port) = (source.modelling.settings()?, port.unwrap_or(0));
    let listener = Server::listen(port).map_err(|cause| Failure::Listen(port, cause))?;
    let mut model = job.open(&source.input, &source.modelling.reading)?;
    let store = Store::new(&model, &source.input, job.unfinished.clone());
    if source.modelling.is_hybrid() {
        job.run(&mut model, Schedule::lightweight(), &settings)?;
    }
    settings.quality = source.modelling.quality_or(Preset::Fine)?;
    job.run(&mut model, Schedule::preparation(), &settings)?;

    let saves = store.is_in_file();
    let (server, serving) =
        Server::start(listener, store).map_err(|cause| Failure::Listen(port, cause))?;
    announce(&server.url(), saves, &job)?;
    if !no_open {
        open_browser(server.url());
    }
    let review = Review::new(&model, &source.input, *up, settings.quality);
    let meshing = job.transfer("mesh", || {
        let report = review.stream(&model, |record| server.feed.push(record));
        Ok::<_, Failure>((report, server.feed.bytes()))
    })?;
    let mut lists = Vec::new();
    if *clash || clearance.is_some() {
        let mut criteria = Criteria::default();
        criteria.clearance = clearance.unwrap_or(criteria.clearance);
        job.run(&mut model, Schedule::clash(criteria), &settings)?;
        lists.push(clash::listed(&model));
    }
    review
        .closing(&model, &lists, &meshing)
        .into_iter()
        .for_each(|record| server.feed.push(record));
    server.feed.close();

    model.report_mut().findings.extend(meshing.findings);
    job.warn(model.report());
    let outcome = job.finish(&[&model]);
    // The thread can end only by a panic, which has been told already.
    let _ = serving.join();
    Ok(outcome)
}

fn announce(url: &str, saves: bool, job: &Job) -> Result<(), Failure> {
    let printed = match job.common.json {
        true => print_json(&json!({ "url": url, "saves_markup": saves })),
        false => print_lines(&[url.into()]),
    };
    if !job.common.quiet {
        tell(match saves {
            true => "serving until Ctrl-C; labels and views are saved in the file",
            false => {
                "serving until Ctrl-C; labels and views end then too, as only a .hbr file keeps them"
            }
        });
    }
    printed.map_err(Failure::Stdout)
}

/// Some launchers return only when the browser is closed.
fn open_browser(url: String) {
    thread::spawn(move || {
        if open::that(&url).is_err() {
            tell(format_args!("warning: cannot start a browser; open {url} in one"));
        }
    });
}
