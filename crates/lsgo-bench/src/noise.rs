//! Gaussian noise around any problem.

use std::f64::consts::TAU;

use lsgo_core::{Problem, forward, mix};

use crate::Error;

/// A problem whose evaluations are noisy. The noise is fixed by the run's seed and the evaluation's
/// index, and [`value`](Problem::value) stays free of it.
#[derive(Clone, Debug)]
pub struct Noisy<P> {
    problem: P,
    deviation: f64,
    multiplicative: bool,
}

impl<P: Problem> Noisy<P> {
    /// Evaluations give f(x) + N(0, `deviation`²).
    pub fn additive(problem: P, deviation: f64) -> Result<Self, Error> {
        if !(deviation.is_finite() && deviation >= 0.0) {
            return Err(Error::Noise { deviation });
        }
        Ok(Self { problem, deviation, multiplicative: false })
    }

    /// Evaluations give f(x) · (1 + N(0, `deviation`²)).
    pub fn multiplicative(problem: P, deviation: f64) -> Result<Self, Error> {
        Ok(Self { multiplicative: true, ..Self::additive(problem, deviation)? })
    }

    /// The problem without this noise.
    pub fn inner(&self) -> &P {
        &self.problem
    }
}

#[deny(clippy::missing_trait_methods)]
impl<P: Problem> Problem for Noisy<P> {
    fn observe(&self, value: f64, key: u64) -> f64 {
        // Box and Muller's transform of two uniform numbers in (0, 1].
        let uniform = |draw| ((mix(key, draw) >> 11) + 1) as f64 / (1u64 << 53) as f64;
        let noise = self.deviation * (-2.0 * uniform(1).ln()).sqrt() * (TAU * uniform(2)).cos();
        let value = self.problem.observe(value, mix(key, 0));
        if self.multiplicative { value * (1.0 + noise) } else { value + noise }
    }

    fn is_noisy(&self) -> bool {
        self.deviation > 0.0 || self.problem.is_noisy()
    }

    forward!(|self| self.problem => bounds, value, await_value, values, shape, outputs, pattern);
    forward!(|self| self.problem => concurrency, partial, structure);
}
