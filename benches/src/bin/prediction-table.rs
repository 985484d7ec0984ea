//! Tables 1 to 3 of the surface-prediction paper, for the given files: the size of the exact model
//! with predicted surfaces, the share of faces in each class, and the time until it is shown.

use std::error::Error;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Parser;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use hybrep::{
    Classification, Model, OpenOptions, Quality, SaveOptions, Schedule, Settings, Tolerance,
};
use hybrep_engine::geometry::Surface;
use hybrep_engine::model::Body;
use hybrep_engine::prediction::Predicted;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Shares of each body's diagonal. The classes and times are those of the second, the default.
const TOLERANCES: [f64; 3] = [0.01, 0.004, 0.001];
const MEGABITS_A_SECOND: [f64; 3] = [0.3, 1.0, 1.5];
const CLASSES: [&str; 5] = ["analytic", "plane", "interpolated", "fitted", "kept"];
const LOADS: usize = 3;

/// Compares exact models that have predicted surfaces with their zipped sources
#[derive(Parser)]
struct Arguments {
    #[arg(required = true)]
    inputs: Vec<PathBuf>,
}

/// Bytes zipped, unpredicted and at each tolerance; faces by class; seconds to load both files.
#[derive(Default)]
struct Row {
    bytes: [u64; 5],
    faces: [usize; CLASSES.len()],
    seconds: [f64; 2],
}

fn store(input: &Path, tolerance: Option<f64>, output: &Path) -> Outcome<(Model, u64)> {
    let mut settings = Settings::default();
    (settings.classification, settings.predict) = (Classification::Exact, tolerance.is_some());
    if let Some(share) = tolerance {
        settings.quality = Quality::new(Tolerance::Relative(share), settings.quality.angle())?;
    }
    let mut model = hybrep::open(input, &OpenOptions::default())?;
    hybrep::run(&mut model, Schedule::lightweight(), &settings)?;
    hybrep::save(&model, output, &SaveOptions::default())?;
    Ok((model, output.metadata()?.len()))
}

fn classes(model: &Model) -> [usize; CLASSES.len()] {
    let mut counts = [0; CLASSES.len()];
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    for &face in bodies.filter_map(|&body| model.get::<Body>(body)).flat_map(|body| &body.faces) {
        counts[match model.get::<Predicted>(face) {
            Some(Predicted::Plane) => 1,
            Some(Predicted::Interpolated) => 2,
            Some(Predicted::Fitted) => 3,
            None if model.get::<Surface>(face).is_some_and(Surface::is_analytic) => 0,
            None => 4,
        }] += 1;
    }
    counts
}

/// The least seconds to read, restore and mesh a file.
fn load_time(file: &Path) -> Outcome<f64> {
    let mut least = f64::INFINITY;
    for _ in 0..LOADS {
        let start = Instant::now();
        let mut model = hybrep::open(file, &OpenOptions::default())?;
        hybrep::run(&mut model, Schedule::tessellation(), &Settings::default())?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}

fn measure(input: &Path, stored: &Path) -> Outcome<Row> {
    let (mut row, mut zipped) =
        (Row::default(), DeflateEncoder::new(Vec::new(), Compression::best()));
    zipped.write_all(&fs::read(input)?)?;
    row.bytes[0] = zipped.finish()?.len() as u64;
    row.bytes[1] = store(input, None, stored)?.1;
    for (column, tolerance) in TOLERANCES.into_iter().enumerate() {
        let (model, bytes) = store(input, Some(tolerance), stored)?;
        row.bytes[2 + column] = bytes;
        if column == 1 {
            (row.faces, row.seconds) = (classes(&model), [load_time(input)?, load_time(stored)?]);
        }
    }
    Ok(row)
}

fn print(name: &str, Row { bytes, faces, seconds }: &Row) {
    let all = faces.iter().sum::<usize>().max(1) as f64;
    let shares = faces.map(|count| format!("{:.1}", 100.0 * count as f64 / all));
    let shown = |megabits: f64| {
        let time = |bytes: u64, seconds: f64| bytes as f64 * 8e-6 / megabits + seconds;
        format!("{:.2}\t{:.2}", time(bytes[0], seconds[0]), time(bytes[3], seconds[1]))
    };
    let bytes = bytes.map(|bytes| bytes.to_string());
    println!(
        "{name}\t{}\t{}\t{}",
        bytes.join("\t"),
        shares.join("\t"),
        MEGABITS_A_SECOND.map(shown).join("\t")
    );
}

fn main() -> Outcome<()> {
    let (inputs, folder) = (Arguments::parse().inputs, tempfile::tempdir()?);
    let sizes = TOLERANCES.map(|tolerance| format!("B at {tolerance}"));
    let times = MEGABITS_A_SECOND.map(|speed| format!("zipped s at {speed} Mbit/s\t.hbr s"));
    println!(
        "file\tzipped B\tunpredicted B\t{}\t{} %\t{}",
        sizes.join("\t"),
        CLASSES.join(" %\t"),
        times.join("\t")
    );
    let mut total = Row::default();
    for input in &inputs {
        let row = measure(input, &folder.path().join("stored.hbr"))?;
        print(&input.file_name().unwrap_or_default().to_string_lossy(), &row);
        total.bytes.iter_mut().zip(row.bytes).for_each(|(sum, bytes)| *sum += bytes);
        total.faces.iter_mut().zip(row.faces).for_each(|(sum, faces)| *sum += faces);
        total.seconds.iter_mut().zip(row.seconds).for_each(|(sum, seconds)| *sum += seconds);
    }
    print("total", &total);
    Ok(())
}
