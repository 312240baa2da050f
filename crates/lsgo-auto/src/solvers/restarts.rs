//! Attempts with CMA-ES over a part's whole box, each with a larger population.

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{Cmaes, Optimizer};

use super::{Sizing, Solver, Task};
use crate::tuning::restarts::{
    CLOSING, CRAMPED, CRAMPED_STEP, FIRST_IF_SMOOTH, FIRST_POPULATIONS, GENERATIONS,
    GENERATIONS_PER_VARIABLE, GROWTH, HEAVY_ERROR, MARGIN, MOST_EXTRA_PATIENCE, NARROWED,
    NEAR_STEP, PATIENCE, SETTLED, SETTLED_IN_FRONT, STARTS,
};
use crate::tuning::sizes::FULL_CMAES;

#[derive(Default)]
pub(crate) struct Restarts {
    attempt: Option<Box<Attempt>>,
    population: usize,
    /// How many attempts have ended.
    pub(super) ended: usize,
    short_of_budget: bool,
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

    /// Whether the first attempt, or one under way, needs most of the budget that is left.
    pub(crate) fn is_urgent(&self) -> bool {
        self.short_of_budget && (self.is_running() || self.ended == 0)
    }

    /// Takes in the `remaining` budget. Only a part that is most of the problem can count on it, and
    /// only a full matrix is sure to use it well.
    pub(super) fn adapt(&mut self, sizing: Sizing, remaining: u64) {
        self.short_of_budget = 2 * sizing.part > sizing.problem
            && sizing.part <= FULL_CMAES
            && is_last(first_population(sizing), sizing, remaining);
    }

    fn next_population(&self, sizing: Sizing) -> usize {
        (GROWTH * self.population).max(first_population(sizing)).min(sizing.largest_population())
    }

    pub(crate) fn visit(
        &mut self,
        Task { sizing, until, smooth, .. }: Task,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        let mut attempt = self.attempt.take().unwrap_or_else(|| self.begin(sizing, smooth, f, rng));
        // Towards the end of the budget its population shrinks, so that it still converges.
        attempt.cmaes = attempt.cmaes.with_population(self.population.min(closing(sizing, f)));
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
        let heavy = f.precision().error(f.best_value()) > HEAVY_ERROR * f.best_value().abs();
        let small = smooth && !heavy && self.ended == 0;
        let wanted = if small { FIRST_IF_SMOOTH * least } else { self.next_population(sizing) };
        let last = is_last(wanted, sizing, f.remaining());
        let wanted = if last { with_next(wanted).min(sizing.largest_population()) } else { wanted };
        self.population = wanted.min(closing(sizing, f));
        // A descent that a heavy error has stopped is far above its floor, which a population can reach.
        let (start, step) = if smooth && heavy && self.ended.is_multiple_of(2) {
            (f.best_point().to_vec(), NEAR_STEP)
        } else if closing(sizing, f) <= CRAMPED * least {
            (f.best_point().to_vec(), CRAMPED_STEP)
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

fn first_population(sizing: Sizing) -> usize {
    FIRST_POPULATIONS * Cmaes::default_population(sizing.part)
}

/// An attempt's `population` and the next one's, both of which the last attempt takes.
fn with_next(population: usize) -> usize {
    population + GROWTH * population
}

/// Whether the `remaining` budget cannot pay for an attempt with this `population` and for the next.
fn is_last(population: usize, sizing: Sizing, remaining: u64) -> bool {
    (remaining as f64) < MARGIN * (with_next(population) * generations(sizing)) as f64
}

/// The largest population that can still converge in the rest of the budget, if it goes on shrinking.
fn closing(sizing: Sizing, f: &Subproblem<'_>) -> usize {
    let population = f.remaining() as f64 / (CLOSING * generations(sizing) as f64);
    (population as usize).max(Cmaes::default_population(sizing.part))
}

/// About how many generations an attempt takes.
fn generations(sizing: Sizing) -> usize {
    GENERATIONS + GENERATIONS_PER_VARIABLE * sizing.part.min(FULL_CMAES)
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;

    const SIZING: Sizing = Sizing { part: 10, problem: 10 };

    #[test]
    fn the_last_attempt_starts_large_and_shrinks_in_time_to_converge() {
        let bounds = Bounds::uniform(10, -5.0, 5.0).unwrap();
        let bowl = Function::new(bounds, |x: &[f64]| x.iter().map(|x| (x - 1.0).powi(2)).sum());
        let mut evaluator = Evaluator::new(&bowl, 4200);
        evaluator.set_context(&[0.0; 10], 10.0);
        let (mut restarts, mut rng) = (Restarts::default(), Rng::new(1));
        let f = &mut evaluator.subproblem(&Vec::from_iter(0..10));
        let task = Task { sizing: SIZING, batch: 1, smooth: false, until: 0 };
        let mut generations = Vec::new();
        while f.remaining() > 120 && restarts.ended == 0 {
            let before = f.remaining();
            restarts.visit(task, f, &mut rng).unwrap();
            generations.push(before - f.remaining());
        }
        // The usual first population is 40.
        assert!(generations[0] == 50 && generations.is_sorted_by(|a, b| a >= b));
        assert!(generations[generations.len() - 1] < 40, "{generations:?}");
        assert!(f.best_value() < 1e-4, "{}", f.best_value());
    }

    #[test]
    fn only_a_short_budget_that_is_not_shared_makes_an_attempt_urgent() {
        let is_urgent = |sizing, remaining| {
            let mut restarts = Restarts::default();
            restarts.adapt(sizing, remaining);
            restarts.is_urgent()
        };
        assert!(is_urgent(SIZING, 10_000) && !is_urgent(SIZING, 100_000));
        assert!(!is_urgent(Sizing { problem: 100, ..SIZING }, 10_000));
    }
}
