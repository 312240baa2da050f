//! Global differential grouping (Mei, Omidvar, Li and Yao, 2016).
//!
//! Samples without a valid value are left out of the threshold. If none is left, the value at the
//! lower corner takes their place.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Rng, Stop, Structure};

use crate::interactions::pair_count;
use crate::probe::{Probe, Rectangle};
use crate::{Decomposition, Grouper, Interactions};

/// Tests every pair against one threshold, which follows the size of the objective's values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gdg {
    /// The threshold as a share of the smallest sampled magnitude, α.
    pub relative_threshold: f64,
    /// The number of uniformly random points that set the threshold, k.
    pub threshold_samples: usize,
}

impl Default for Gdg {
    fn default() -> Self {
        Self { relative_threshold: 1e-10, threshold_samples: 10 }
    }
}

impl Gdg {
    /// Draws the samples and gives the threshold, ε. It is not finite if no sample is valid.
    pub fn threshold(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<f64, Stop> {
        let (mut point, mut smallest) = (vec![0.0; evaluator.dimension()], f64::INFINITY);
        for _ in 0..self.threshold_samples {
            evaluator.bounds().sample(rng, &mut point);
            smallest = smallest.min(evaluator.evaluate_point(&point)?.abs());
        }
        Ok(self.relative_threshold * smallest)
    }
}

impl Grouper for Gdg {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        let cost = pair_count(dimension + 2) + self.threshold_samples as u64;
        cost..=cost
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let (bounds, dimension) = (evaluator.bounds(), evaluator.dimension());
        let sampled = self.threshold(evaluator, rng)?;
        let mut probe = Probe::new(evaluator);
        let base = probe.evaluator.evaluate_context()?;
        let threshold =
            if sampled.is_finite() { sampled } else { self.relative_threshold * base.abs() };
        let raised = probe.singles(|i| bounds.upper()[i])?;
        let moved = probe.singles(|j| bounds.middle(j))?;
        let (mut interactions, mut inconclusive) = (Interactions::new(dimension), 0);
        for (i, &raised) in raised.iter().enumerate() {
            for (j, &both) in (i + 1..).zip(probe.doubles((i, bounds.upper()[i]))?) {
                match Rectangle([base, raised, moved[j], both]).gap().map(f64::abs) {
                    Some(gap) if gap > threshold => interactions.insert(i, j),
                    Some(_) => {}
                    None => inconclusive += 1,
                }
            }
        }
        Ok(Decomposition { inconclusive, ..interactions.into() })
    }

    fn max_dimension(&self) -> Option<usize> {
        Some(Interactions::MAX_DIMENSION)
    }
}
