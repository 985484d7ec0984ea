use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hybrep_engine::importance::Metric;
use hybrep_systems::{Lod, Request, Settings};

use super::ports;
use crate::cli::failure::Failure;
use crate::cli::flags::{Files, Size, Writing, percent};
use crate::files::Target;

#[derive(Args)]
pub struct Simplify {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub reducing: Reducing,
    /// List the features and plot size against level, in a .html, .csv or .json file
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Only so that the refusal can say why.
    #[arg(long, hide = true)]
    pub max_memory: Option<Size>,
    #[command(flatten)]
    pub writing: Writing,
}

/// What to remove, whatever the files.
#[derive(Args)]
pub struct Reducing {
    /// The share of features to keep: a percentage, auto, or for .hbr several levels (100,50,20)
    /// [default: auto, or the highest that --max-triangles allows]
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = lod)]
    lod: Option<Lod>,
    /// Write at most so many distinct triangles, decimating if the level has more
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = count)]
    max_triangles: Option<usize>,
    /// What orders the features
    #[arg(long, value_name = "METRIC", default_value = "fsc")]
    rank: Rank,
    /// Keep that share in each top-level component, rather than in the model as a whole
    #[arg(long)]
    per_component: bool,
    /// Give the components of this name a level of their own, such as 'Pump=30'
    #[arg(long, value_name = "PATTERN=PERCENT", value_parser = component)]
    component: Vec<(String, f64)>,
    /// Keep the parts or features of this name at every level; * and ? are wildcards
    #[arg(long, value_name = "PATTERN")]
    keep: Vec<String>,
    /// Remove the parts or features of this name at every level, such as 'Bolt*' or fillet
    #[arg(long, value_name = "PATTERN")]
    drop: Vec<String>,
    /// A text file of ports to keep: on each line a name pattern, or x y z and perhaps a radius
    #[arg(long, value_name = "FILE")]
    pub ports: Option<PathBuf>,
    /// Do not take open pipe ends and flanges for ports
    #[arg(long)]
    no_detect_ports: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rank {
    /// Feature shape complexity: small, hollow and intricate features go first
    Fsc,
    /// Small features go first
    Volume,
}

impl Reducing {
    /// Adds itself to the settings, unless the output cannot hold the result.
    pub fn configure(&self, settings: &mut Settings, target: &Target) -> Result<(), Failure> {
        let request = self.request()?;
        if matches!(&request.lod, Lod::Percents(all) if all.len() > 1) && !target.is_hbr() {
            return Err(Failure::SeveralLevels(target.path.into()));
        }
        if self.max_triangles.is_some() && target.is_exact() {
            return Err(Failure::BudgetForExact(target.path.into()));
        }
        settings.simplification = request;
        settings.max_triangles = self.max_triangles;
        Ok(())
    }

    fn request(&self) -> Result<Request, Failure> {
        let mut request = Request::default();
        request.lod =
            self.lod.clone().or(self.max_triangles.map(|_| Lod::Budget)).unwrap_or_default();
        request.metric = match self.rank {
            Rank::Fsc => Metric::Fsc,
            Rank::Volume => Metric::Volume,
        };
        request.per_component = self.per_component;
        request.components.clone_from(&self.component);
        request.keep.clone_from(&self.keep);
        request.drop.clone_from(&self.drop);
        request.given_ports_only = self.no_detect_ports;
        request.ports = self.ports.as_deref().map(ports::read).transpose()?.unwrap_or_default();
        Ok(request)
    }
}

fn lod(text: &str) -> Result<Lod, String> {
    if text.trim().eq_ignore_ascii_case("auto") {
        return Ok(Lod::Auto);
    }
    let mut percents = text.split(',').map(percent).collect::<Result<Vec<_>, _>>()?;
    percents.sort_by(|a, b| b.total_cmp(a));
    percents.dedup();
    Ok(Lod::Percents(percents))
}

fn count(text: &str) -> Result<usize, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or("it must be a whole number above zero")
}

fn component(text: &str) -> Result<(String, f64), String> {
    let (pattern, level) = text.rsplit_once('=').ok_or("it must be a name, = and a percentage")?;
    Ok((pattern.trim().to_owned(), percent(level)?))
}
