//! One run of a plan, and the split of runs between machines.

use std::fmt;
use std::str::FromStr;

use super::means::Means;
use super::outline::{Cell, Outline};
use crate::{Error, Setup};

/// One run that a [`Plan`](crate::Plan) asks for. Filter, order and join jobs freely, also those of several
/// plans.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    outline: &'a Outline,
    means: &'a Means,
    cell: usize,
    run: u32,
}

impl<'a> Job<'a> {
    pub(super) fn new(outline: &'a Outline, means: &'a Means, cell: usize, run: u32) -> Self {
        Self { outline, means, cell, run }
    }

    /// The problem's label.
    pub fn problem(&self) -> &'a str {
        &self.cell().problem
    }

    /// The algorithm's label.
    pub fn algorithm(&self) -> &'a str {
        &self.cell().algorithm
    }

    /// What is to be run.
    pub fn setup(&self) -> &'a Setup {
        &self.cell().setup
    }

    /// Today's [revision](lsgo::catalogue::Entry::revision) of the algorithm.
    pub fn revision(&self) -> u32 {
        self.cell().revision
    }

    /// The evaluation counts before the end at which the best value is noted.
    pub fn milestones(&self) -> &'a [u64] {
        &self.cell().milestones
    }

    /// Which run of this algorithm on this problem it is, from 0.
    pub fn run(&self) -> u32 {
        self.run
    }

    /// The plan's seed plus [`run`](Self::run).
    pub fn seed(&self) -> u64 {
        self.outline.seed_of(self.run)
    }

    pub(crate) fn cell(&self) -> &'a Cell {
        &self.outline.cells[self.cell]
    }

    pub(crate) fn means(&self) -> &'a Means {
        self.means
    }
}

impl fmt::Display for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}, seed {}", self.algorithm(), self.problem(), self.seed())
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// One of several parts of a plan. It parses from `I/N`, with `I` counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Whether a job is in this part. That depends on the plan alone, not on what has been done.
    pub fn holds(&self, job: &Job<'_>) -> bool {
        // Dealing out each cell's runs in turn gives every shard its share of the slow cells.
        let place = job.cell as u64 * u64::from(job.outline.runs) + u64::from(job.run);
        place % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let fault = match text.split_once('/').and_then(|(i, n)| number(i).zip(number(n))) {
            Some((index, count)) if index < count => return Ok(Self { index, count }),
            Some((_, count @ 1..)) => {
                format!("shards count from 0, so the last of {count} is {}/{count}", count - 1)
            }
            _ => "a shard is written I/N, such as 0/4 for the first of four".to_owned(),
        };
        Err(Error::Invalid(fault))
    }
}
