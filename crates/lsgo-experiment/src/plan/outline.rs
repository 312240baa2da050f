//! A plan as the store keeps it.

use lsgo::Settings;
use serde::{Deserialize, Serialize};

use super::{algorithms, problems};
use crate::record::first_revision;
use crate::{Record, Setup};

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
    /// The algorithm's revision when the plan was read.
    #[serde(default = "first_revision")]
    pub(crate) revision: u32,
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub(crate) defaults: Settings,
    /// In order, and all below the budget.
    pub(crate) milestones: Vec<u64>,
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
            revision: record.revision,
            defaults: record.defaults.clone(),
            milestones: record.milestones.iter().map(|point| point.evaluations).collect(),
        }
    }

    /// Whether a run of this cell's setup can be used: it finished, it has the milestones,
    /// and no default has changed since. Another revision has defaults of its own.
    pub(crate) fn is_met_by(&self, record: &Record) -> bool {
        let unchanged = |(key, value)| record.defaults.get(key).is_none_or(|then| then == value);
        record.error.is_none()
            && self.milestones.iter().all(|&count| record.value_at(count).is_some())
            && (record.revision != self.revision || self.defaults.iter().all(unchanged))
    }
}
