//! The matrix of direct interactions.

use lsgo_core::Groups;

use crate::components::Components;

const WORD: usize = u64::BITS as usize;

/// Which pairs of variables interact directly, as a symmetric matrix of bits. It tells a chain
/// from a block, and shows where the blocks of one group overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interactions {
    dimension: usize,
    /// Row after row, each a whole number of words. The diagonal is clear.
    bits: Vec<u64>,
}

impl Interactions {
    /// The most variables for which this crate's methods make a matrix: 50 million pairs.
    pub const MAX_DIMENSION: usize = 10_000;

    /// A matrix in which nothing interacts.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, bits: vec![0; dimension * dimension.div_ceil(WORD)] }
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Marks a pair. A variable does not interact with itself.
    ///
    /// # Panics
    /// If a variable does not exist.
    pub fn insert(&mut self, first: usize, second: usize) {
        for (row, column) in [(first, second), (second, first)] {
            self.row_mut(row)[column / WORD] |= u64::from(row != column) << (column % WORD);
        }
    }

    /// Marks every pair of these variables.
    ///
    /// # Panics
    /// If a variable does not exist.
    pub fn insert_clique(&mut self, variables: &[usize]) {
        let mut clique = vec![0_u64; self.width()];
        variables.iter().for_each(|variable| clique[variable / WORD] |= 1 << (variable % WORD));
        for &variable in variables {
            let row = self.row_mut(variable);
            row.iter_mut().zip(&clique).for_each(|(word, members)| *word |= members);
            row[variable / WORD] &= !(1 << (variable % WORD));
        }
    }

    /// Whether two variables interact directly.
    pub fn contains(&self, first: usize, second: usize) -> bool {
        first.max(second) < self.dimension
            && self.bits[first * self.width() + second / WORD] >> (second % WORD) & 1 == 1
    }

    /// The number of pairs that interact.
    pub fn count(&self) -> u64 {
        self.bits.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() / 2
    }

    /// The pairs that interact, in order, each with the lower variable first.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let pairs = (0..self.dimension).flat_map(|i| (i + 1..self.dimension).map(move |j| (i, j)));
        pairs.filter(|&(i, j)| self.contains(i, j))
    }

    pub(crate) fn groups(&self) -> Groups {
        let mut components = Components::new(self.dimension);
        self.pairs().for_each(|(i, j)| components.join(i, j));
        components.into_groups()
    }

    fn width(&self) -> usize {
        self.dimension.div_ceil(WORD)
    }

    fn row_mut(&mut self, variable: usize) -> &mut [u64] {
        let width = self.width();
        &mut self.bits[variable * width..][..width]
    }
}

/// The number of pairs among `count` things.
pub(crate) fn pair_count(count: usize) -> u64 {
    count as u64 * count.saturating_sub(1) as u64 / 2
}
