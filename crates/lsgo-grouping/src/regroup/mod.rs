//! Methods that spend no evaluations, and make new groups for every cycle of coevolution.

mod automatic;
mod blocks;
mod counted;
mod sizes;

use lsgo_core::{Groups, Rng};

pub use automatic::AutomaticRandom;
pub use blocks::{Blocks, Order};
pub use counted::RandomCount;
pub use sizes::Sizes;

/// A method that regroups the variables before every cycle. It serves one run.
pub trait Regrouper {
    /// Fills `partition`, which holds the last cycle's groups, with this cycle's.
    fn regroup(&mut self, cycle: &Cycle<'_>, rng: &mut Rng, partition: &mut Partition);
}

/// The state of a search at the start of a cycle.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cycle<'a> {
    /// The number of variables.
    pub dimension: usize,
    /// The members' whole points, row after row; empty if the search has no population.
    pub population: &'a [f64],
    /// The best value so far; +∞ if there is none.
    pub best_value: f64,
}

impl<'a> Cycle<'a> {
    /// A cycle with these fields.
    pub fn new(dimension: usize, population: &'a [f64], best_value: f64) -> Self {
        Self { dimension, population, best_value }
    }
}

/// Lists of variables in the order of their visits. It keeps its memory from cycle to cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partition {
    variables: Vec<usize>,
    ends: Vec<usize>,
}

impl Partition {
    /// No groups.
    pub fn new() -> Self {
        Self::default()
    }

    /// Some `groups`, and then their separable variables: together, or in groups of `separable_size`.
    pub fn of(groups: &Groups, separable_size: Option<usize>) -> Self {
        let mut partition = Self::new();
        let separable = groups.separable().chunks(separable_size.unwrap_or(usize::MAX).max(1));
        groups.groups().iter().map(Vec::as_slice).chain(separable).for_each(|g| partition.push(g));
        partition
    }

    /// Removes every group.
    pub fn clear(&mut self) {
        self.variables.clear();
        self.ends.clear();
    }

    /// Adds a group, unless it is empty.
    pub fn push(&mut self, group: &[usize]) {
        self.variables.extend_from_slice(group);
        self.ends.extend((!group.is_empty()).then_some(self.variables.len()));
    }

    /// The number of groups.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no groups.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// One group.
    ///
    /// # Panics
    /// If there is no such group.
    pub fn group(&self, index: usize) -> &[usize] {
        &self.variables
            [index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// Every group.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        (0..self.len()).map(|index| self.group(index))
    }

    /// All the variables, group after group.
    pub fn variables(&self) -> &[usize] {
        &self.variables
    }

    /// The same groups in their canonical form, unless they overlap or pass `dimension`.
    pub fn to_groups(&self, dimension: usize) -> Result<Groups, lsgo_core::Error> {
        Groups::new(dimension, self.iter().map(<[usize]>::to_vec).collect())
    }
}
