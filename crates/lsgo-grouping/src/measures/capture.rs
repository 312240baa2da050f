//! Found groups against true ones.

use lsgo_core::Groups;

use super::{labels, percent};

/// The columns of Table 1 in Sun, Kirley and Halgamuge (2015).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capture {
    /// The variables that were left separable, rightly or not.
    pub separable: usize,
    /// Of each true group, the most variables that share a found group; summed over the former.
    pub captured: usize,
    /// The groups that were formed.
    pub groups: usize,
    /// The variables of true groups that were not captured.
    pub misplaced: usize,
    /// The captured share of the variables of true groups, in percent; 100 if there are none.
    /// Joining what is separable does not lower it.
    pub accuracy: f64,
}

impl Capture {
    /// Compares the groups that were `found` with the `truth`.
    ///
    /// # Panics
    /// If the two have different dimensions.
    pub fn of(found: &Groups, truth: &Groups) -> Self {
        assert_eq!(found.dimension(), truth.dimension());
        let labels = labels(found);
        let largest_part = |group: &Vec<usize>| {
            let mut homes: Vec<_> = group.iter().filter_map(|&i| labels[i]).collect();
            homes.sort_unstable();
            homes.chunk_by(PartialEq::eq).map(<[_]>::len).max().unwrap_or(0)
        };
        let captured = truth.groups().iter().map(largest_part).sum();
        let grouped = truth.dimension() - truth.separable().len();
        Self {
            separable: found.separable().len(),
            captured,
            groups: found.groups().len(),
            misplaced: grouped - captured,
            accuracy: percent(captured as u64, grouped as u64).unwrap_or(100.0),
        }
    }
}

/// How many variables each found group (a row) shares with each of the true `blocks` (a column),
/// as in Table VII of Omidvar, Yang, Mei, Li and Yao (2017).
///
/// # Panics
/// If a block names a variable that does not exist.
pub fn overlaps(found: &Groups, blocks: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let labels = labels(found);
    let mut counts = vec![vec![0; blocks.len()]; found.groups().len()];
    for (column, block) in blocks.iter().enumerate() {
        block.iter().filter_map(|&i| labels[i]).for_each(|row| counts[row][column] += 1);
    }
    counts
}
