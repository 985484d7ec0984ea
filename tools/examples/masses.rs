//! Lists what the parts of an assembly would weigh in steel, with a component and a system of its own.
//!
//! ```sh
//! cargo run --example masses -- samples/pump-skid.step
//! ```

use std::error::Error;

// The derive macros look for `bevy_ecs` by that name.
use hybrep::bevy_ecs;
use hybrep::bevy_ecs::prelude::{Commands, Component, Entity, Query};
use hybrep::model::{Measures, Part};
use hybrep::{OpenOptions, RunError, Schedule, Settings};

/// In kg/mm³.
const STEEL: f64 = 7.85e-6;

/// On a part whose bodies are all closed.
#[derive(Component)]
struct Mass {
    kilograms: f64,
}

fn weigh(
    parts: Query<(Entity, &Part)>,
    bodies: Query<&Measures>,
    mut commands: Commands,
) -> Result<usize, RunError> {
    for (entity, part) in parts.iter().filter(|(_, part)| !part.bodies.is_empty()) {
        let closed = |&body: &Entity| bodies.get(body).ok().filter(|it| it.open_edges == 0);
        let volume: Option<f64> = part.bodies.iter().map(|body| Some(closed(body)?.volume)).sum();
        if let Some(volume) = volume {
            commands.entity(entity).insert(Mass { kilograms: volume * STEEL });
        }
    }
    Ok(parts.iter().len())
}

fn main() -> Result<(), Box<dyn Error>> {
    let input = std::env::args_os().nth(1).ok_or("name a model")?;
    let mut model = hybrep::open(input, &OpenOptions::default())?;
    let schedule = Schedule::measurement().then("weigh", "parts", weigh);
    hybrep::run(&mut model, schedule, &Settings::default())?;

    for &part in model.parts() {
        if let Some(mass) = model.get::<Mass>(part) {
            println!("{:10.3} kg  {}", mass.kilograms, model.name(part));
        }
    }
    // A placement may scale its part.
    let placed = model.placed().into_iter().filter_map(|placed| {
        let growth = placed.transform.matrix3.determinant().abs();
        Some(growth * model.get::<Mass>(placed.part)?.kilograms)
    });
    println!("{:10.3} kg  in all, as placed", placed.sum::<f64>());
    Ok(())
}
