//! Basin hopping: kick the best point, and descend from there with BFGS.

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{Bfgs, Optimizer};

use super::sizing::Sizing;
use crate::tuning::hops::{CAUGHT_UP, HOPELESS_ITERATIONS, PACE_MEMORY, REACH_EXPONENTS};

#[derive(Default)]
pub(super) struct Hops {
    descent: Option<Box<Descent>>,
}

struct Descent {
    bfgs: Bfgs,
    /// The recent gain of an iteration.
    pace: f64,
    /// What the first iteration gained.
    first_gain: Option<f64>,
}

impl Hops {
    pub(super) fn visit(
        &mut self,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        let rival = f.best_value();
        let mut descent = self.descent.take().unwrap_or_else(|| {
            let mut bfgs = sizing.bfgs();
            bfgs.restart_at(&kick(f, rng));
            Box::new(Descent { bfgs, pace: 0.0, first_gain: None })
        });
        descent.bfgs.enter(f, rng)?;
        loop {
            let before = descent.bfgs.value();
            descent.bfgs.step(f, rng)?;
            let (gain, lead) = (before - descent.bfgs.value(), rival - descent.bfgs.value());
            descent.pace = gain.max(PACE_MEMORY * descent.pace);
            let first_gain = *descent.first_gain.get_or_insert(gain);
            // One that gets ahead is the new best point, and the local solvers take it from there.
            let behind = -lead > CAUGHT_UP * first_gain;
            if !behind || descent.bfgs.has_converged() || HOPELESS_ITERATIONS * descent.pace < -lead
            {
                return Ok(Some(lead));
            }
            if f.evaluations() >= until {
                self.descent = Some(descent);
                return Ok(None);
            }
        }
    }
}

/// The best point with a run of its variables moved. Both the length of the run and the size of the
/// moves are log-uniform, from a nudge to a fresh start.
fn kick(f: &Subproblem<'_>, rng: &mut Rng) -> Vec<f64> {
    let (n, bounds, mut point) = (f.dimension(), f.bounds(), f.best_point().to_vec());
    let count = ((2.0 * n as f64).powf(rng.uniform()).round() as usize).min(n);
    let (first, reach) =
        (rng.below(n), 10_f64.powf(rng.between(REACH_EXPONENTS.0, REACH_EXPONENTS.1)));
    for i in (first..first + count).map(|i| i % n) {
        let reach = reach * bounds.width(i);
        point[i] =
            rng.between(bounds.clamp(i, point[i] - reach), bounds.clamp(i, point[i] + reach));
    }
    point
}
