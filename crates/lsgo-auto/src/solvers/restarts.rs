//! Attempts with CMA-ES over a part's whole box, each with a larger population.

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{Cmaes, Optimizer};

use super::{Sizing, Solver, Task};
use crate::tuning::restarts::{
    FIRST_IF_SMOOTH, FIRST_POPULATIONS, GENERATIONS, GENERATIONS_PER_VARIABLE, HEAVY_ERROR, MARGIN,
    MOST_EXTRA_PATIENCE, NARROWED, NEAR_STEP, PATIENCE, SETTLED, SETTLED_IN_FRONT, STARTS,
};
use crate::tuning::sizes::FULL_CMAES;

#[derive(Default)]
pub(crate) struct Restarts {
    attempt: Option<Box<Attempt>>,
    population: usize,
    /// How many attempts have ended.
    pub(super) ended: usize,
}

/// Other parts shift all values between visits, so an attempt keeps its own relative to the best
/// value without its gains.
struct Attempt {
    cmaes: Cmaes,
    /// How far it has lowered the best value. Lucky values count too, so under random errors an
    /// attempt that has caught up goes on averaging.
    gain: f64,
    widest_spread: f64,
    lowest_median: f64,
    fruitless_generations: usize,
}

impl Restarts {
    /// About what the attempt under way, or the next, costs in all.
    pub(crate) fn price(&self, sizing: Sizing) -> f64 {
        let population =
            if self.is_running() { self.population } else { self.next_population(sizing) };
        (population * generations(sizing)) as f64 * sizing.slowdown(Solver::Restarts) as f64
    }

    pub(crate) fn is_running(&self) -> bool {
        self.attempt.is_some()
    }

    fn next_population(&self, sizing: Sizing) -> usize {
        let first = FIRST_POPULATIONS * Cmaes::default_population(sizing.part);
        (2 * self.population).max(first).min(sizing.largest_population())
    }

    pub(crate) fn visit(
        &mut self,
        Task { sizing, until, smooth, .. }: Task,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        let mut attempt = self.attempt.take().unwrap_or_else(|| self.begin(sizing, smooth, f, rng));
        let rival = f.best_value() + attempt.gain;
        loop {
            let cmaes = &mut attempt.cmaes;
            cmaes.step(f, rng)?;
            attempt.gain = rival - f.best_value();
            let median = cmaes.quantile(0.5) - rival;
            attempt.fruitless_generations += 1;
            if median < attempt.lowest_median {
                (attempt.lowest_median, attempt.fruitless_generations) = (median, 0);
            }
            let spread = spread(cmaes);
            attempt.widest_spread = attempt.widest_spread.max(spread.min(f64::MAX));
            let settled = if median < 0.0 { SETTLED_IN_FRONT } else { SETTLED };
            if cmaes.has_converged()
                || spread < (settled * median.abs()).min(NARROWED * attempt.widest_spread)
                || attempt.fruitless_generations > PATIENCE + sizing.part.min(MOST_EXTRA_PATIENCE)
            {
                self.ended += 1;
                return Ok(Some(attempt.gain.max(0.0) - median.max(0.0)));
            }
            if f.requests() >= until {
                self.attempt = Some(attempt);
                return Ok(None);
            }
        }
    }

    fn begin(
        &mut self,
        sizing: Sizing,
        smooth: bool,
        f: &Subproblem<'_>,
        rng: &mut Rng,
    ) -> Box<Attempt> {
        let least = Cmaes::default_population(sizing.part);
        // An attempt that the budget cuts short is worth nothing.
        let affordable = (f.remaining() as f64 / (MARGIN * generations(sizing) as f64)) as usize;
        let heavy = f.precision().error(f.best_value()) > HEAVY_ERROR * f.best_value().abs();
        let small = smooth && !heavy && self.ended == 0;
        let wanted = if small { FIRST_IF_SMOOTH * least } else { self.next_population(sizing) };
        self.population = wanted.min(affordable).max(least);
        // A descent that a heavy error has stopped is far above its floor, which a population can reach.
        let (start, step) = if smooth && heavy && self.ended.is_multiple_of(2) {
            (f.best_point().to_vec(), NEAR_STEP)
        } else {
            let (bounds, (reach, step)) = (f.bounds(), STARTS[self.ended % STARTS.len()]);
            let place = |i| bounds.middle(i) + rng.between(-reach, reach) * bounds.width(i);
            ((0..sizing.part).map(place).collect(), step)
        };
        let cmaes = sizing.cmaes().with_population(self.population).with_step(step);
        Box::new(Attempt {
            cmaes: cmaes.starting_at(start),
            gain: 0.0,
            widest_spread: 0.0,
            lowest_median: f64::INFINITY,
            fruitless_generations: 0,
        })
    }
}

/// The distance between the quartiles of the last generation's values.
pub(super) fn spread(cmaes: &Cmaes) -> f64 {
    cmaes.quantile(0.75) - cmaes.quantile(0.25)
}

/// About how many generations an attempt takes.
fn generations(sizing: Sizing) -> usize {
    GENERATIONS + GENERATIONS_PER_VARIABLE * sizing.part.min(FULL_CMAES)
}
