use clap::{Args, value_parser};

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// Print the results on stdout as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Use this many threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Show the time, items and throughput of each stage
    #[arg(long, global = true)]
    pub timings: bool,
    /// Leave out progress, warnings and the closing line; errors and losses are still shown
    #[arg(long, short, global = true)]
    pub quiet: bool,
}
