//! `hybrep convert`.

use clap::Args;
use hybrep_engine::model::Model;
use hybrep_formats::hbr::ShardLabel;
use hybrep_systems::{Dealt, Settings, Shard};

use super::console::{print_json, tell};
use super::conversion::Conversion;
use super::failure::{Failure, Outcome};
use super::flags::{Files, Size, Writing};
use super::job::Job;
use super::numbers::{counted, grouped};
use crate::files::Digest;

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    files: Files,
    /// Stay within this much memory (600MB) by keeping geometry in a scratch file beside the output
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    pub max_memory: Option<Size>,
    /// Convert only the Ith of N shares of the distinct parts, to a .hbr file for merge
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    writing: Writing,
}

pub fn execute(arguments: &Convert, mut job: Job) -> Result<Outcome, Failure> {
    let Convert { files, max_memory, shard, writing } = arguments;
    let mut conversion = Conversion::new(files, writing, *max_memory, &mut job)?;
    if shard.is_some() && !conversion.target.is_hbr() {
        return Err(Failure::ShardFormat(files.output.clone()));
    }
    conversion.settings.shard = *shard;
    let mut model = conversion.open(&mut job)?;
    conversion.process(&mut model, &mut job)?;
    if let Some(shard) = *shard {
        label(&mut model, shard, fingerprint(arguments, &conversion.settings, &job), &job);
    }
    let bytes = conversion.save(&mut model, &mut job)?;
    let converted = conversion.account(&model, bytes, &job, &[]);
    if job.common.json {
        print_json(&converted).map_err(Failure::Stdout)?;
    }
    Ok(job.finish(&[&model]))
}

fn label(model: &mut Model, shard: Shard, conversion: Digest, job: &Job) {
    let Dealt(parts) = model.world().resource::<Dealt>().clone();
    if !job.common.quiet {
        let (own, all) = (grouped(parts.len()), counted(model.parts().len(), "part"));
        tell(format_args!("shard {shard} has {own} of the {all}"));
    }
    let Shard { number, count } = shard;
    ShardLabel { number, count, parts, conversion: conversion.0 }.attach(model);
}

/// Of all that decides what a shard holds. A pipe cannot be read again, so only its tree is checked.
fn fingerprint(Convert { files, writing, .. }: &Convert, settings: &Settings, job: &Job) -> Digest {
    let Settings { quality, classification, predict, effort, precision, sew_tolerance, .. } =
        settings;
    let reading = &writing.modelling.reading;
    let content = Digest::of_file(&files.input).ok();
    let others = Digest::of_references(&files.input, job.asked.all(), &reading.allow_folder);
    Digest::of_making(format_args!(
        "{content:?} {others:?} {:?} {:?}",
        (quality, classification, predict, effort, precision, sew_tolerance),
        (reading.encoding, reading.units, reading.level, writing.only.remark()),
    ))
}
