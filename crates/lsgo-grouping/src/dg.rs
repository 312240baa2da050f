//! Differential grouping (Omidvar, Li, Mei and Yao, 2014).
//!
//! The second variable of a test moves to the middle of its interval. The authors' code moves it
//! to 0, which is the same in a symmetric box and may be outside any other.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Rng, Stop, Structure};

use crate::probe::Probe;
use crate::{Decomposition, Grouper, Interactions};

/// Groups a variable with all that interact with it directly, and never tests those again. So it
/// cuts a chain into pieces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dg {
    /// The difference above which two variables interact, ε, in the objective's units.
    pub threshold: f64,
}

impl Default for Dg {
    fn default() -> Self {
        Self { threshold: 1e-3 }
    }
}

impl Grouper for Dg {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        let n = dimension as u64;
        2 * n..=n * (n + 1)
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        _: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let mut interactions = Interactions::new(evaluator.dimension());
        let mut ungrouped: Vec<usize> = (0..evaluator.dimension()).collect();
        let mut probe = Probe::new(evaluator);
        while let Some((&first, others)) = ungrouped.split_first() {
            let mut group = probe.sweep(first, others, self.threshold)?;
            group.insert(0, first);
            interactions.insert_clique(&group);
            ungrouped.retain(|variable| group.binary_search(variable).is_err());
        }
        Ok(probe.finish(interactions))
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn max_dimension(&self) -> Option<usize> {
        Some(Interactions::MAX_DIMENSION)
    }
}
