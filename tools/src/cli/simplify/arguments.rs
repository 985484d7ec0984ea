use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hybrep_engine::importance::Metric;
use hybrep_systems::{Lod, Request};

use crate::cli::arguments::Convert;

#[derive(Args)]
#[command(mut_arg("max_memory", |flag| flag.hide(true)))]
pub struct Simplify {
    /// The share of features to keep: a percentage, auto, or for .hbr several levels (100,50,20)
    /// [default: auto, or the highest that --max-triangles allows]
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = lod)]
    lod: Option<Lod>,
    /// Write at most so many distinct triangles, decimating if the level has more
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = count)]
    pub max_triangles: Option<usize>,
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
    /// List the features and plot size against level, in a .html, .csv or .json file
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub convert: Convert,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rank {
    /// Feature shape complexity: small, hollow and intricate features go first
    Fsc,
    /// Small features go first
    Volume,
}

impl Simplify {
    /// All but the ports, which have to be read.
    pub fn request(&self) -> Request {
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
        request.with_curve = self.report.is_some();
        request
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

fn percent(text: &str) -> Result<f64, String> {
    let number = text.trim().trim_end_matches('%').trim_end().parse().ok();
    let valid = number.filter(|percent| (0.0..=100.0).contains(percent));
    valid
        .map(f64::abs)
        .ok_or_else(|| format!("{:?} is not a percentage from 0 to 100", text.trim()))
}
