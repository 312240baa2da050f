//! Multilevel grouping as Zhong and Munetomo (2022) run it: by the number of groups, not their size.

use lsgo_core::Rng;

use super::{Cycle, Partition, Regrouper};

/// Random groups of nearly equal size, whose number is drawn from a pool for every cycle.
#[derive(Clone, Debug)]
pub struct RandomCount {
    pool: Vec<usize>,
    variables: Vec<usize>,
}

impl RandomCount {
    /// Draws uniformly from `pool`. A count of 0, or an empty pool, counts as 1.
    pub fn new(pool: &[usize]) -> Self {
        Self { pool: if pool.is_empty() { vec![1] } else { pool.to_vec() }, variables: Vec::new() }
    }
}

impl Regrouper for RandomCount {
    fn regroup(&mut self, cycle: &Cycle<'_>, rng: &mut Rng, partition: &mut Partition) {
        let count = self.pool[rng.below(self.pool.len())].min(cycle.dimension).max(1);
        self.variables.clear();
        self.variables.extend(0..cycle.dimension);
        rng.shuffle(&mut self.variables);
        partition.clear();
        let start = |group: usize| group * cycle.dimension / count;
        (0..count)
            .for_each(|group| partition.push(&self.variables[start(group)..start(group + 1)]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_count_of_the_pool_comes_up() {
        let (mut method, mut partition) = (RandomCount::new(&[2, 3, 50]), Partition::new());
        let sizes = |seed| {
            method.regroup(&Cycle::new(7, &[], 0.0), &mut Rng::new(seed), &mut partition);
            assert!(partition.to_groups(7).is_ok());
            partition.iter().map(<[_]>::len).collect()
        };
        let seen: std::collections::BTreeSet<Vec<_>> = (0..30).map(sizes).collect();
        assert!(seen.iter().eq(&[vec![1; 7], vec![2, 2, 3], vec![3, 4]]));
    }
}
