//! The commands, and their help.

use clap::{Parser, Subcommand};
use clap_complete::Shell;

use super::batch::Batch;
use super::check::Check;
use super::clash::ClashCheck;
use super::compare::Compare;
use super::convert::Convert;
use super::examples;
use super::flags::{Common, Source};
use super::merge::Merge;
use super::simplify::Simplify;
use super::view::View;

/// Turns heavy CAD assemblies into small, watertight, measurable models
#[derive(Parser)]
#[command(name = "hybrep", bin_name = "hybrep", version, after_help = examples::OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Convert a model to a lightweight file (.hbr, .hbx), a mesh (.glb, .stl, .obj, .wrl), STEP,
    /// a picture (.png), a 3D PDF or a review page (.html)
    #[command(after_help = examples::CONVERT)]
    Convert(Convert),
    /// Show a model's tree, counts, units, bounds, area and volume
    #[command(after_help = examples::INFO)]
    Info(Source),
    /// Remove the least important features and parts, and write the rest as convert does
    #[command(after_help = examples::SIMPLIFY)]
    Simplify(Simplify),
    /// Find gaps, open shells and other errors in a model, or bad cells in a mesh
    #[command(after_help = examples::CHECK)]
    Check(Check),
    /// Measure how far the surfaces of two models lie from each other
    #[command(after_help = examples::COMPARE)]
    Compare(Compare),
    /// List the instances that interfere, touch or come too close
    #[command(after_help = examples::CLASH)]
    Clash(ClashCheck),
    /// Look at, measure and label a model in the browser
    #[command(after_help = examples::VIEW)]
    View(View),
    /// Convert or simplify whole folders, with a log and an index; run it again to resume
    #[command(after_help = examples::BATCH)]
    Batch(Box<Batch>),
    /// Join the shards that convert --shard has made
    #[command(after_help = examples::MERGE)]
    Merge(Merge),
    /// Print the script that completes hybrep's commands and flags in a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_examples_that_it_accepts() {
        let root = Arguments::command();
        for command in root.get_subcommands().chain([&root]) {
            let help = command.get_after_help().unwrap().to_string();
            let examples: Vec<_> = help.lines().filter(|it| it.starts_with("  hybrep ")).collect();
            assert!(!examples.is_empty(), "{command}");
            for example in examples {
                let words = example.split_whitespace().take_while(|&word| word != ">");
                if let Err(error) = Arguments::try_parse_from(words) {
                    panic!("{example}: {error}");
                }
            }
        }
    }
}
