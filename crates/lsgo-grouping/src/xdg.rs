//! Extended differential grouping (Sun, Kirley and Halgamuge, 2015), Algorithm 1.
//!
//! The second variable returns to its lower bound after each test. The pseudocode leaves it in the
//! middle, but only with the return do the paper's counts of evaluations come out.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Rng, Stop, Structure};

use crate::probe::Probe;
use crate::{Decomposition, Grouper, Interactions};

/// [`Dg`](crate::Dg) from every variable, so that chains are followed. Two variables with a common
/// partner are marked as interacting without a test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Xdg {
    /// The difference above which two variables interact, ε, in the objective's units.
    pub threshold: f64,
}

impl Default for Xdg {
    fn default() -> Self {
        Self { threshold: 0.1 }
    }
}

impl Grouper for Xdg {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        let n = dimension as u64;
        (4 * n).saturating_sub(2)..=n * (n + 1)
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        _: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let dimension = evaluator.dimension();
        let mut interactions = Interactions::new(dimension);
        let mut probe = Probe::new(evaluator);
        for i in 0..dimension {
            let (mut group, untested): (Vec<_>, Vec<_>) =
                (i + 1..dimension).partition(|&j| interactions.contains(i, j));
            group.extend(probe.sweep(i, &untested, self.threshold)?);
            group.push(i);
            interactions.insert_clique(&group);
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
