//! Runs by problem and algorithm, wherever they came from.

use std::collections::HashMap;

use lsgo::Milestone;
use serde::Serialize;

use super::stated::Stated;
use crate::stored_front::StoredFront;

#[derive(Debug, Default)]
pub(super) struct Results {
    /// In the order of their first runs.
    pub(super) problems: Vec<Problem>,
    /// In the order of their first runs.
    pub(super) algorithms: Vec<String>,
    pub(super) missing: Vec<Gap>,
    /// What a reader should know about the runs.
    pub(super) notes: Vec<String>,
    problem_places: HashMap<String, usize>,
}

#[derive(Debug)]
pub(super) struct Problem {
    /// Its label, without what was added to tell it from others of that name.
    pub(super) name: String,
    pub(super) label: String,
    pub(super) facts: Facts,
    /// The runs of each algorithm, by its place. The list may end early.
    pub(super) runs: Vec<Vec<Run>>,
}

/// What is known about a problem.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Facts {
    /// Its name, if it may be one that papers give figures for.
    pub(super) benchmark: Option<String>,
    pub(super) dimension: Option<usize>,
    pub(super) noise: f64,
    pub(super) maximize: bool,
    /// Empty, unless the values are hypervolumes up to this point.
    pub(super) reference: Vec<f64>,
    pub(super) states: States,
}

/// Which facts the source states. The others are only the usual ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct States {
    pub(super) benchmark: bool,
    pub(super) noise: bool,
    pub(super) maximize: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Run {
    pub(super) seed: Option<String>,
    pub(super) revision: u32,
    pub(super) evaluations: Option<u64>,
    /// The evaluations allowed; those spent, where that is all that is known.
    pub(super) budget: Option<u64>,
    /// NaN unless the run is feasible.
    pub(super) best_value: f64,
    /// Only under constraints.
    pub(super) feasible: Option<bool>,
    pub(super) violation: Option<f64>,
    pub(super) true_value: Option<f64>,
    /// With several objectives; `best_value` is then its hypervolume. A table has only that.
    pub(super) front: Option<StoredFront>,
    pub(super) igd: Option<f64>,
    pub(super) seconds: Option<f64>,
    /// Exact values before the end, in order.
    pub(super) milestones: Vec<Milestone>,
    /// In order, up to the last evaluation; empty if nothing is known but the end.
    pub(super) curve: Vec<Milestone>,
    pub(super) point_file: Option<String>,
    /// Empty, unless this is no run but a table's figures for many: at each milestone, then the end.
    pub(super) stated: Vec<Stated>,
}

/// Planned runs that have not finished.
#[derive(Debug, Serialize)]
pub(super) struct Gap {
    pub(super) problem: String,
    pub(super) algorithm: String,
    pub(super) planned: u64,
    pub(super) seeds: Vec<u64>,
    /// How many of them were tried and failed.
    pub(super) failed: usize,
    /// Why the first of those did.
    pub(super) error: Option<String>,
}

impl Results {
    /// The place of an algorithm, which is added if it is new.
    pub(super) fn algorithm(&mut self, label: &str) -> usize {
        self.algorithms.iter().position(|known| known == label).unwrap_or_else(|| {
            self.algorithms.push(label.to_owned());
            self.algorithms.len() - 1
        })
    }

    pub(super) fn add(&mut self, problem: &str, facts: &Facts, algorithm: &str, run: Run) {
        self.add_as(problem, problem, facts, algorithm, run);
    }

    /// The same for a problem whose label says more than its `name`.
    pub(super) fn add_as(
        &mut self,
        name: &str,
        problem: &str,
        facts: &Facts,
        algorithm: &str,
        run: Run,
    ) {
        let algorithm = self.algorithm(algorithm);
        let place = *self.problem_places.entry(problem.to_owned()).or_insert(self.problems.len());
        if place == self.problems.len() {
            let (label, facts) = (problem.to_owned(), facts.clone());
            self.problems.push(Problem { name: name.to_owned(), label, facts, runs: Vec::new() });
        }
        let runs = &mut self.problems[place].runs;
        runs.resize_with(runs.len().max(algorithm + 1), Vec::new);
        runs[algorithm].push(run);
    }

    /// The algorithms that have runs on a problem, and those runs.
    pub(super) fn entries<'a>(
        &'a self,
        problem: &'a Problem,
    ) -> impl Iterator<Item = (&'a str, &'a [Run])> {
        let entries = self.algorithms.iter().zip(&problem.runs);
        entries.filter(|(_, runs)| !runs.is_empty()).map(|(name, runs)| (&name[..], &runs[..]))
    }
}

impl Facts {
    /// Times this, lower is better.
    pub(super) fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// The numbers of the reference point, between spaces.
    pub(super) fn reference_text(&self) -> String {
        self.reference.iter().copied().map(crate::text::exact).collect::<Vec<_>>().join(" ")
    }
}

impl Run {
    /// The value by which it is judged. Under noise, the best value seen is partly luck.
    pub(super) fn outcome(&self) -> f64 {
        self.true_value.unwrap_or(self.best_value)
    }

    /// The counts of evaluations before the end at which something is known.
    pub(super) fn milestone_counts(&self) -> impl Iterator<Item = u64> {
        let stated = self.stated.iter().rev().skip(1).filter_map(|row| row.evaluations);
        self.milestones.iter().map(|point| point.evaluations).chain(stated)
    }

    pub(super) fn value_at(&self, evaluations: u64) -> Option<f64> {
        let milestone = self.milestones.iter().find(|point| point.evaluations == evaluations);
        milestone.map(|point| point.value)
    }
}
