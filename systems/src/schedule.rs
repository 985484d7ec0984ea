use std::time::{Duration, Instant};

use bevy_ecs::system::{BoxedSystem, IntoSystem};
use hybrep_engine::model::Model;

use crate::settings::Settings;

/// Why a schedule stopped.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The mesh would not fit in memory.
    #[error(
        "this tolerance and angle need about {triangles:.1e} triangles and {:.1} GB, but there is \
         room for {:.1} GB; choose a larger tolerance or angle",
        bytes / 1e9,
        *limit as f64 / 1e9
    )]
    TooFine {
        /// The estimated number of triangles.
        triangles: f64,
        /// The estimated memory.
        bytes: f64,
        /// The memory allowed.
        limit: u64,
    },
    /// Decimation cannot meet [`Settings::max_triangles`]. No body has been changed.
    #[error("cannot get down to {most} triangles: the least that was reached is {least}")]
    OverBudget {
        /// The budget.
        most: usize,
        /// The fewest distinct triangles that decimation reaches.
        least: usize,
    },
    /// A system could not run, or gave up.
    #[error("{system}: {cause}")]
    System {
        /// Its name.
        system: &'static str,
        /// What went wrong.
        cause: String,
    },
}

/// What one system cost.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// The system.
    pub name: &'static str,
    /// Wall time.
    pub duration: Duration,
    /// How many things it worked on.
    pub items: usize,
    /// What those are, such as `faces`.
    pub unit: &'static str,
}

impl Timing {
    /// That of work which is no system, such as reading.
    #[doc(hidden)]
    pub fn new(name: &'static str, duration: Duration, items: usize, unit: &'static str) -> Self {
        Self { name, duration, items, unit }
    }
}

/// Systems that run in order, each timed. Each is parallel inside, so the order costs nothing.
#[derive(Default)]
pub struct Schedule {
    stages: Vec<Stage>,
}

struct Stage {
    name: &'static str,
    unit: &'static str,
    system: BoxedSystem<(), Result<usize, RunError>>,
}

impl Schedule {
    /// Appends a system, which returns how many `unit`s it worked on.
    #[must_use]
    pub fn then<Marker>(
        mut self,
        name: &'static str,
        unit: &'static str,
        system: impl IntoSystem<(), Result<usize, RunError>, Marker>,
    ) -> Self {
        self.stages.push(Stage { name, unit, system: Box::new(IntoSystem::into_system(system)) });
        self
    }

    /// Appends all the systems of another schedule.
    #[must_use]
    pub fn followed_by(mut self, other: Self) -> Self {
        self.stages.extend(other.stages);
        self
    }

    /// Runs each system once, stopping at the first error. `hybrep::run` also tells the systems
    /// how much memory there is.
    #[doc(hidden)]
    pub fn run(self, model: &mut Model, settings: &Settings) -> Result<Vec<Timing>, RunError> {
        let world = model.world_mut();
        world.insert_resource(settings.clone());
        let run = |Stage { name, unit, mut system }| {
            let start = Instant::now();
            settings.progress.report(name, 0, 0);
            system.initialize(world);
            let refused = |error| RunError::System { system: name, cause: format!("{error}") };
            let items = system.run((), world).map_err(refused)??;
            Ok(Timing { name, duration: start.elapsed(), items, unit })
        };
        self.stages.into_iter().map(run).collect()
    }
}
