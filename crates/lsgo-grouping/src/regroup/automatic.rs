//! Automatic random grouping, aRG (Zhong and Munetomo, 2022), Algorithm 2.

use lsgo_core::Rng;

use super::{Cycle, Partition, Regrouper};

/// Random groups without a size to choose: each variable in turn joins one of the groups so far or
/// opens a new one, all equally likely. That makes about √(2n) groups.
#[derive(Clone, Debug, Default)]
pub struct AutomaticRandom {
    order: Vec<usize>,
    /// Kept from cycle to cycle for their memory, so the last ones may be empty.
    groups: Vec<Vec<usize>>,
}

impl Regrouper for AutomaticRandom {
    fn regroup(&mut self, cycle: &Cycle<'_>, rng: &mut Rng, partition: &mut Partition) {
        self.order.clear();
        self.order.extend(0..cycle.dimension);
        rng.shuffle(&mut self.order);
        self.groups.iter_mut().for_each(Vec::clear);
        let mut open = 0;
        for &variable in &self.order {
            let chosen = rng.below(open + 1);
            open = open.max(chosen + 1);
            if chosen == self.groups.len() {
                self.groups.push(Vec::new());
            }
            self.groups[chosen].push(variable);
        }
        partition.clear();
        self.groups.iter().for_each(|group| partition.push(group));
    }
}
