use glam::DVec3;
use hybrep_engine::importance::Metric;

/// How a model is to be simplified.
///
/// A pattern has `*` and `?` as wildcards, and ignores case. It picks instances, parts and bodies by
/// name, with all that is in them, and features by name or kind, alone or after their part's name
/// and a slash.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The share of features to keep.
    pub lod: Lod,
    /// What orders the features.
    pub metric: Metric,
    /// Whether each top-level component keeps that share of its own features.
    pub per_component: bool,
    /// Patterns of components that have a percentage of their own. The first that fits counts.
    pub components: Vec<(String, f64)>,
    /// Patterns of what stays at every level.
    pub keep: Vec<String>,
    /// Patterns of what goes at every level, unless it is kept.
    pub drop: Vec<String>,
    /// The ports that the user knows of.
    pub ports: Vec<GivenPort>,
    /// Whether open pipe ends and flanges go undetected.
    pub given_ports_only: bool,
    /// Whether the outcome is to have its curve, even if no level is chosen from it.
    pub with_curve: bool,
}

/// A level of detail.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Lod {
    /// The level at which more detail stops being worth its size.
    #[default]
    Auto,
    /// The highest level within [`Settings::max_triangles`](crate::Settings::max_triangles), or
    /// else the one below which no more triangles go.
    Budget,
    /// Percentages from 0 to 100. The model shows the highest, and keeps any others as levels.
    Percents(Vec<f64>),
}

/// A port that the user knows of.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum GivenPort {
    /// A pattern.
    Named(String),
    /// A place in the model's frame, in mm, and perhaps how far the port reaches round it.
    At(DVec3, Option<f64>),
}
