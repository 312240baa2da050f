//! The search for heavy noise: an evolution strategy on all variables, which averages the noise out
//! over a growing population. Its centre is a better point than its luckiest sample.

use lsgo_core::{Bounds, Evaluator, Flaw, Rng, Stop, Subproblem};
use lsgo_optimizers::{Cmaes, Optimizer};

use crate::precision::{mean_and_deviation, repeat};
use crate::solvers::Sizing;
use crate::tuning::averaging::{
    COMPARISONS, FINER, FIRST_GENERATIONS, FIRST_POPULATIONS, GROWTH_PARTS, HALF_WINDOW,
    LATER_GENERATIONS, PATIENCE, SIGNIFICANT, TURN_IN_GENERATIONS, WANDERING,
};

pub(crate) struct Averaging {
    /// The first attempt's step, as a share of each interval.
    step: f64,
    attempts: usize,
    attempt: Option<Attempt>,
    /// The centre that it last made the context; empty if none.
    offered: Vec<f64>,
}

struct Attempt {
    cmaes: Cmaes,
    population: usize,
    centre: Vec<f64>,
    /// The centre's values in the window under way.
    values: Vec<f64>,
    /// Their mean in the first half window, and whether a later one has been plainly lower.
    first: Option<f64>,
    progressed: bool,
    /// The windows that are left for showing that.
    patience: u64,
}

impl Averaging {
    pub(crate) fn new(step: f64) -> Self {
        Self { step, attempts: 0, attempt: None, offered: Vec::new() }
    }

    /// Begins again from the context.
    pub(crate) fn forget(&mut self) {
        *self = Self::new(self.step);
    }

    /// Runs some generations, and moves the context to their centre if that is better.
    pub(crate) fn visit(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        bounds: &Bounds,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut attempt = self.attempt.take().unwrap_or_else(|| self.begin(evaluator));
        let variables: Vec<_> = (0..evaluator.dimension()).collect();
        let (context, value) = (evaluator.context().to_vec(), evaluator.context_value());
        let generations = (0..TURN_IN_GENERATIONS).try_for_each(|_| {
            attempt.generation(&mut evaluator.subproblem_within(&variables, bounds), rng)
        });
        // A sample that beats the context is no match for the centre that follows it.
        evaluator.set_context(&context, value);
        generations?;
        self.offer(&attempt.centre, evaluator)?;
        if attempt.values.len() < 2 * HALF_WINDOW {
            self.attempt = Some(attempt);
        } else {
            self.attempt = attempt.after_window(evaluator);
        }
        Ok(())
    }

    /// Where a step finds no slope at all, the structure may be finer, so the next is smaller.
    fn begin(&mut self, evaluator: &Evaluator<'_>) -> Attempt {
        let (n, round) = (evaluator.dimension(), self.attempts / FINER.len());
        let step = self.step * FINER[self.attempts % FINER.len()];
        self.attempts += 1;
        let least = Cmaes::default_population(n);
        let affordable = evaluator.remaining() as usize / FIRST_GENERATIONS;
        let population = (FIRST_POPULATIONS * least).min(affordable).max(least);
        let centre = evaluator.context().to_vec();
        let cmaes = Sizing { part: n, problem: n }.cmaes().starting_at(centre.clone());
        Attempt {
            cmaes: cmaes.with_step(step).with_population(population),
            population,
            centre,
            values: Vec::with_capacity(2 * HALF_WINDOW),
            first: None,
            progressed: false,
            patience: PATIENCE.saturating_mul(2_u64.saturating_pow(round as u32)),
        }
    }

    /// Compares the means of several calls at both points. Its own last centre gives way unless it
    /// is plainly better, and any other point only if it is plainly worse.
    fn offer(&mut self, centre: &[f64], evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        let (context, before) = (evaluator.context().to_vec(), evaluator.context_value());
        let random = evaluator.precision().flaw() == Some(Flaw::Random);
        let calls = if random { COMPARISONS } else { 1 };
        let rival = if random { mean_and_deviation(&repeat(evaluator, calls)?).0 } else { before };
        evaluator.set_context(centre, before);
        let own = repeat(evaluator, calls);
        let rival = if rival.is_nan() { before } else { rival };
        evaluator.set_context(&context, rival);

        let own = mean_and_deviation(&own?).0;
        let plainly =
            SIGNIFICANT * evaluator.precision().error(rival) * (2.0 / calls as f64).sqrt();
        if own < rival + if context == self.offered { plainly } else { -plainly } {
            evaluator.set_context(centre, own);
            centre.clone_into(&mut self.offered);
        }
        Ok(())
    }
}

impl Attempt {
    fn generation(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.cmaes.step(f, rng)?;
        self.cmaes.centre(f.bounds(), &mut self.centre);
        let value = f.evaluate_point(&self.centre)?;
        self.values.extend(Some(value).filter(|v| v.is_finite()).or(self.values.last().copied()));
        Ok(())
    }

    /// Goes on, unless it has shown no progress or cannot catch up with the context at this pace.
    fn after_window(mut self, evaluator: &Evaluator<'_>) -> Option<Self> {
        let (earlier, _) = mean_and_deviation(&self.values[..HALF_WINDOW]);
        let (later, scatter) = mean_and_deviation(&self.values[HALF_WINDOW..]);
        self.values.clear();
        let first = *self.first.get_or_insert(earlier);
        let trailing = later - evaluator.context_value() > scatter;
        let wandering = earlier - later < WANDERING * scatter;
        self.progressed |= first - later > scatter;

        let n = self.centre.len();
        let affordable = (evaluator.remaining() as usize / LATER_GENERATIONS)
            .min(Sizing { part: n, problem: n }.largest_population());
        let stuck = trailing && wandering && self.population >= affordable;
        if !self.progressed || stuck {
            self.patience -= 1;
        }
        // When the centre only wanders, the noise has the upper hand: average over more.
        if wandering {
            let grown = self.population + self.population / GROWTH_PARTS;
            self.population = grown.min(affordable.max(self.population));
            self.cmaes = self.cmaes.with_population(self.population);
        }
        (self.patience > 0).then_some(self)
    }
}
