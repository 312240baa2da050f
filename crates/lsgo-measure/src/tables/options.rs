//! What the command is asked to do.

use clap::Parser;
use clap::builder::PossibleValuesParser;

use super::paper::{PAPERS, Paper};

/// Does the runs that are missing, then writes docs/tables/ and the tallies of docs/results/papers.md and the README.
#[derive(Parser)]
#[command(name = "cargo xtask tables", no_binary_name = true)]
pub(super) struct Options {
    /// Run for this paper only
    #[arg(value_parser = PossibleValuesParser::new(PAPERS.map(|paper| paper.name)))]
    pub(super) paper: Option<String>,
    /// Runs for each cell [default: 25, and 5 for `auto`]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1000))]
    pub(super) runs: Option<u32>,
    /// Run only the cells that match one of these, as in 'DECC-ML on cec2008/f1'
    #[arg(long, value_name = "TEXT")]
    pub(super) only: Vec<String>,
    /// Give only one run to a cell whose runs take longer than this
    #[arg(long, value_name = "N")]
    pub(super) max_seconds: Option<u64>,
    /// Runs at once [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<usize>,
    /// Run nothing: write the pages from the stored records
    #[arg(long, conflicts_with_all = ["runs", "only", "threads", "quick"])]
    pub(super) rebuild: bool,
    /// Write nothing: repeat a sample of the stored runs, and fail if any ends differently
    #[arg(long, conflicts_with_all = ["runs", "rebuild", "quick"])]
    pub(super) recheck: bool,
    /// Try the whole pipeline on a toy problem, into the build folder
    #[arg(long)]
    pub(super) quick: bool,
}

impl Options {
    pub(super) fn includes(&self, paper: &Paper) -> bool {
        self.paper.as_deref().is_none_or(|name| name == paper.name)
    }
}

/// Whether the figures are results, or only show that the pipeline works.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Full,
    /// A toy problem and a tiny budget stand in for every problem and budget.
    Quick,
}
