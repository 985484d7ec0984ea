//! One criterion group for each reader, system and writer.
//!
//! They run on the sample, or on the uncompressed STEP file that `HYBREP_BENCH_FILE` names.

mod acis;
mod cells;
mod crowds;
mod formats;
mod iges;
mod levels;
mod sewing;
mod subject;
mod systems;
mod triangulation;

use std::time::Duration;

use criterion::Criterion;

use subject::Subject;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let subject = Subject::from_environment();
    formats::readers(&mut criterion, &subject);
    acis::reader(&mut criterion);
    systems::systems(&mut criterion, &subject);
    formats::writers(&mut criterion, &subject);
    cells::check(&mut criterion);
    cells::formats(&mut criterion);
    crowds::clash(&mut criterion);
    crowds::picture(&mut criterion);
    levels::formats(&mut criterion, &subject);
    sewing::sewing(&mut criterion);
    triangulation::triangulation(&mut criterion);
    criterion.final_summary();
}
