//! Groups of equal size: fixed, random (Yang, Tang and Yao, 2008), or by delta (Omidvar, Li and
//! Yao, 2010).
//!
//! Delta is the mean of the *magnitudes* of the members' moves, as in the authors' code; the
//! thesis's Eq. 10 has no magnitudes. The largest comes first, as in the text.

use lsgo_core::Rng;

use super::{Cycle, Partition, Regrouper, Sizes};

/// Puts the variables in some order and cuts it into groups of one size. The last may be shorter.
#[derive(Clone, Debug)]
pub struct Blocks {
    order: Order,
    sizes: Sizes,
    variables: Vec<usize>,
    /// The population a cycle ago, and how far each variable has moved since.
    before: Vec<f64>,
    deltas: Vec<f64>,
}

/// The order in which [`Blocks`] cuts the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// 0, 1, 2, …
    Fixed,
    /// A new shuffle in every cycle.
    Random,
    /// By how far the population moved in the last cycle. Variables that interact can move only a
    /// little on their own, so they come together at the end.
    Delta,
}

impl Blocks {
    /// Blocks in this order and of these sizes.
    pub fn new(order: Order, sizes: Sizes) -> Self {
        Self { order, sizes, variables: Vec::new(), before: Vec::new(), deltas: Vec::new() }
    }

    fn sort_by_delta(&mut self, cycle: &Cycle<'_>) {
        let Self { variables, before, deltas, .. } = self;
        deltas.clear();
        deltas.resize(cycle.dimension, 0.0);
        let rows = cycle.population.chunks(cycle.dimension);
        for (now, then) in rows.zip(before.chunks(cycle.dimension)) {
            for ((delta, now), then) in deltas.iter_mut().zip(now).zip(then) {
                *delta += (now - then).abs();
            }
        }
        cycle.population.clone_into(before);
        variables.sort_unstable_by(|&a, &b| deltas[b].total_cmp(&deltas[a]).then(a.cmp(&b)));
    }
}

impl Regrouper for Blocks {
    fn regroup(&mut self, cycle: &Cycle<'_>, rng: &mut Rng, partition: &mut Partition) {
        let size = self.sizes.next(cycle.best_value, rng);
        self.variables.clear();
        self.variables.extend(0..cycle.dimension);
        match self.order {
            Order::Fixed => {}
            Order::Random => rng.shuffle(&mut self.variables),
            Order::Delta => self.sort_by_delta(cycle),
        }
        partition.clear();
        self.variables.chunks(size).for_each(|group| partition.push(group));
    }
}
