//! What an experiment is to run.

mod algorithms;
mod entry;
mod extensions;
mod job;
mod problems;
mod read;

use std::path::Path;
use std::sync::Arc;

use lsgo::{Algorithm, Problem, ProblemSpec, Settings};
use serde::{Deserialize, Serialize};

use crate::{Error, Record, Setup};
pub use extensions::Extensions;
pub use job::{Job, Shard};

/// Problems × algorithms × seeds, with every name and setting checked. The manual's page on
/// experiments lists the keys.
pub struct Plan {
    outline: Outline,
    /// For each of the outline's cells.
    means: Vec<Means>,
}

/// All of a plan that a report needs. The store keeps it.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Outline {
    pub(crate) name: String,
    pub(crate) runs: u32,
    /// That of each cell's first run. The others count up from it.
    pub(crate) seed: u64,
    pub(crate) cells: Vec<Cell>,
}

/// One algorithm on one problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Cell {
    /// The problem's label.
    pub(crate) problem: String,
    /// The algorithm's label.
    pub(crate) algorithm: String,
    pub(crate) setup: Setup,
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub(crate) defaults: Settings,
    /// In order, and all below the budget.
    pub(crate) milestones: Vec<u64>,
}

/// What it takes to run a cell.
#[derive(Clone)]
pub(crate) struct Means {
    pub(crate) problem: Source,
    pub(crate) algorithm: Arc<dyn Algorithm>,
    pub(crate) keep_points: bool,
}

#[derive(Clone)]
pub(crate) enum Source {
    /// Built afresh for each run, so that each has its own copies of a program.
    Described(Arc<ProblemSpec>),
    Own(Arc<dyn Problem + Send>),
}

impl Plan {
    /// Reads a TOML file. The plan is named after it, and its paths and commands start from the
    /// file's folder.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let plan = read::plan(&lsgo::files::read_text(path)?, &name, folder, &Extensions::new());
        plan.map_err(|error| error.within(path.display()))
    }

    /// Reads TOML text. The plan's name is `plan`, unless it has the key `name`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &Extensions::new())
    }

    /// Reads TOML text that may name your own algorithms and problems.
    pub fn parse_with(text: &str, extensions: &Extensions) -> Result<Self, Error> {
        read::plan(text, "plan", None, extensions)
    }

    /// The same plan with this many runs of each algorithm on each problem.
    #[must_use]
    pub fn with_runs(mut self, runs: u32) -> Self {
        self.outline.runs = runs;
        self
    }

    /// Every run: the first of each algorithm on each problem, then the second of each, and so on.
    /// An experiment that is stopped early thus fills a whole table.
    pub fn jobs(&self) -> Vec<Job<'_>> {
        let round = |run| (0..self.means.len()).map(move |cell| Job::new(self, cell, run));
        (0..self.outline.runs).flat_map(round).collect()
    }

    pub(crate) fn outline(&self) -> &Outline {
        &self.outline
    }
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.outline.fmt(f)
    }
}

impl Outline {
    pub(crate) fn seed_of(&self, run: u32) -> u64 {
        self.seed.wrapping_add(run.into())
    }

    pub(crate) fn seeds(&self) -> impl Iterator<Item = u64> {
        (0..self.runs).map(|run| self.seed_of(run))
    }
}

impl Cell {
    /// The cell that a run stands for when no plan does.
    pub(crate) fn of(record: &Record) -> Self {
        let Setup { problem, algorithm, settings, .. } = &record.setup;
        Self {
            problem: problems::label(problem),
            algorithm: algorithms::label(algorithm, settings),
            setup: record.setup.clone(),
            defaults: record.defaults.clone(),
            milestones: record.milestones.iter().map(|point| point.evaluations).collect(),
        }
    }

    /// Whether a run of this cell's setup needs no repeating: it finished, it has the milestones,
    /// and no default has changed since.
    pub(crate) fn is_met_by(&self, record: &Record) -> bool {
        let unchanged = |(key, value)| record.defaults.get(key).is_none_or(|then| then == value);
        record.error.is_none()
            && self.milestones.iter().all(|&count| record.value_at(count).is_some())
            && self.defaults.iter().all(unchanged)
    }
}
