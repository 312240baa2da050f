//! Attempts with CMA-ES over a part's whole box, each with a larger population.

use super::sizing::FULL_CMAES;
use lsgo_core::{Evaluator, Rng, Stop, Subproblem};
use lsgo_optimizers::{Cmaes, Optimizer};

use super::{Report, Site, Sizing, Solver, Solvers, Terrain, Traits};
use crate::knowledge::layout::Role;

/// The first population, in usual ones. Larger sees a trend under more ripples, and costs more.
const FIRST_POPULATIONS: usize = 4;
/// The same on smooth terrain, where a population has only the error to see through.
const FIRST_IF_SMOOTH: usize = 2;
/// Each later one is this many times the last. Faster reaches a large one sooner, in fewer attempts.
const GROWTH: usize = 2;
/// On smooth terrain, from this error on, as a share of the value, every other attempt starts at
/// the best point with this step. Longer rises above more noise, and undoes more work.
const HEAVY_ERROR: f64 = 1e-4;
const NEAR_STEP: f64 = 0.02;
/// How far from the centre the attempts start in turn, and their first steps, as shares of each
/// interval. Wider sees more of the box, and loses more samples to its walls.
const STARTS: [(f64, f64); 2] = [(0.05, 0.14), (0.2, 0.2)];
/// An attempt has settled when its values spread over less than this share of their distance
/// from the best value. More ends it sooner, also some that would have won...
const SETTLED: f64 = 2e-3;
/// ...unless they still spread over this share of their widest, as on a plateau.
const NARROWED: f64 = 0.05;
/// One that is in front goes on to this share, for ripples may continue at finer scales.
const SETTLED_IN_FRONT: f64 = 1e-10;
/// It is given up after this many generations without a lower median...
const PATIENCE: usize = 100;
/// ...and one more for each variable, up to this many. More crosses wider plateaus.
const MOST_EXTRA_PATIENCE: usize = 200;
/// An attempt is priced at this many generations...
const GENERATIONS: usize = 100;
/// ...and this many more for each variable that a full matrix could have. Less starts more
/// attempts that the budget cuts short.
const GENERATIONS_PER_VARIABLE: usize = 4;
/// An attempt is the last unless the budget can pay this many times over for it and the next.
const MARGIN: f64 = 1.5;
/// The budget always leaves a population this share of those generations. Less keeps it large for
/// longer, which sees more of a trend, and may end before it has converged.
const CLOSING: f64 = 0.6;
/// If that allows at most this many usual populations, there is no time for the whole box, and an
/// attempt starts at the best point with this step. Longer sees more of the trend, and gets less far.
const CRAMPED: usize = 2;
const CRAMPED_STEP: f64 = 0.05;

/// On rugged terrain, an attempt that the budget only just pays for has most of the turns. That lapses
/// while it has gone this share of the budget without beating the best point. Longer follows a faint
/// trend to its end, and starves the hops where there is none.
const TRIAL: f64 = 0.15;

const SHARES: &[(Role, f64, f64)] =
    &[(Role::Group, 0.0, 2.0), (Role::Window, 0.0, 0.4), (Role::Whole, 0.0, 2.0)];
const TRAITS: Traits = Traits { is_population: true, ..Traits::named("CMA-ES restarts") };

pub(super) fn enlist(site: &Site<'_>, _: &Evaluator<'_>, solvers: &mut Solvers) {
    if site.knowledge.auto.cmaes && site.is_in(SHARES) {
        solvers.push(Box::new(Restarts::default()));
    }
}

/// About what a part's first attempt costs.
pub(crate) fn first_price(sizing: Sizing) -> f64 {
    Restarts::default().price(sizing)
}

#[derive(Default)]
struct Restarts {
    attempt: Option<Box<Attempt>>,
    population: usize,
    /// How many attempts have ended.
    ended: usize,
    is_urgent: bool,
}

/// Other parts shift all values between visits, so an attempt keeps its own relative to the best
/// value without its gains.
struct Attempt {
    cmaes: Cmaes,
    /// How far it has lowered the best value. Lucky values count too, so under random errors an
    /// attempt that has caught up goes on averaging.
    gain: f64,
    spent: u64,
    widest_spread: f64,
    lowest_median: f64,
    fruitless_generations: usize,
}

impl Solver for Restarts {
    fn traits(&self) -> &'static Traits {
        &TRAITS
    }

    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let sizing = site.sizing;
        // Only a part that is most of the problem can count on the budget, and only a full matrix uses it well.
        let is_short = 2 * sizing.part > sizing.problem
            && sizing.part <= FULL_CMAES
            && is_last(first_population(sizing), sizing, evaluator.remaining());
        let promises = |attempt: &Attempt| {
            attempt.gain > 0.0 || (attempt.spent as f64) < TRIAL * evaluator.budget() as f64
        };
        self.is_urgent = site.terrain == Terrain::Rugged
            && is_short
            && self.attempt.as_deref().map_or(self.ended == 0, promises);
        Some(site.share(SHARES))
    }

    fn is_urgent(&self, _: &Site<'_>) -> bool {
        self.is_urgent
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let f = &mut evaluator
            .subproblem_within(site.variables, site.bounds_of_attempt(self.ended, evaluator));
        let lead = self.visit(site.sizing, site.terrain == Terrain::Smooth, site.until, f, rng)?;
        Ok(Report { lead, price: Some(self.price(site.sizing)), ..Report::default() })
    }

    fn rescale(&mut self) {
        *self = Self::default();
    }
}

impl Restarts {
    /// About what the attempt under way, or the next, costs in all.
    fn price(&self, sizing: Sizing) -> f64 {
        let population =
            if self.attempt.is_some() { self.population } else { self.next_population(sizing) };
        (population * generations(sizing)) as f64 * sizing.slowdown(&TRAITS) as f64
    }

    fn next_population(&self, sizing: Sizing) -> usize {
        (GROWTH * self.population).max(first_population(sizing)).min(sizing.largest_population())
    }

    fn visit(
        &mut self,
        sizing: Sizing,
        smooth: bool,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        let mut attempt = self.attempt.take().unwrap_or_else(|| self.begin(sizing, smooth, f, rng));
        // Towards the end of the budget its population shrinks, so that it still converges.
        attempt.cmaes = attempt.cmaes.with_population(self.population.min(closing(sizing, f)));
        let rival = f.best_value() + attempt.gain;
        loop {
            let cmaes = &mut attempt.cmaes;
            let start = f.requests();
            cmaes.step(f, rng)?;
            attempt.spent += f.requests() - start;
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
            spent: 0,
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
        let mut generations = Vec::new();
        while f.remaining() > 120 && restarts.ended == 0 {
            let before = f.remaining();
            restarts.visit(SIZING, false, 0, f, &mut rng).unwrap();
            generations.push(before - f.remaining());
        }
        // The usual first population is 40.
        assert!(generations[0] == 50 && generations.is_sorted_by(|a, b| a >= b));
        assert!(generations[generations.len() - 1] < 40, "{generations:?}");
        assert!(f.best_value() < 1e-4, "{}", f.best_value());
    }
}
