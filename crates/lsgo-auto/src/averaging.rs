//! The search for heavy noise: an evolution strategy on all variables, which averages the noise out
//! over a growing population. Its centre is usually a better point than its luckiest sample.

use lsgo_core::{Bounds, Evaluator, Flaw, Rng, Stop};
use lsgo_optimizers::{Cmaes, Optimizer};

use crate::knowledge::precision::{mean_and_deviation, repeat};
use crate::solvers::Sizing;

/// A sample takes the centre's place if it is this many errors lower. Fewer are mere luck.
const BEYOND_LUCK: f64 = 5.0;
/// The shares of that step that attempts take in turn.
const FINER: [f64; 4] = [1.0, 0.1, 0.01, 0.001];
/// Progress is judged between the halves of a window, each of this many generations. Longer
/// ones see a weaker trend, and later.
const HALF_WINDOW: usize = 30;
/// The generations between two comparisons of its centre with the context...
const TURN_IN_GENERATIONS: usize = 30;
/// ...and the calls at each for one: a part in this many of the budget, within this range. More tell closer
/// points apart, and cost more.
const BUDGET_PARTS: u64 = 100;
const COMPARISONS: (usize, usize) = (2, 16);
/// A difference is plain at this many times its error.
const SIGNIFICANT: f64 = 3.0;
/// The windows that an attempt may spend in vain. Each round of all steps doubles it.
const PATIENCE: u64 = 5;
/// The first population, in usual ones. Larger averages more noise out, in fewer generations.
const FIRST_POPULATIONS: usize = 4;
/// The first population leaves the budget this many generations...
const FIRST_GENERATIONS: usize = 500;
/// ...and a later one this many.
const LATER_GENERATIONS: usize = 300;
/// The median only wanders if a window gains less than this share of its scatter...
const WANDERING: f64 = 0.5;
/// ...and then the population grows by one part in this many. Faster growth can overshoot.
const GROWTH_PARTS: usize = 4;

/// The first step as a share of each interval, from a random point and from the user's. Longer
/// steps rise above more noise, and undo more work.
const COLD_STEP: f64 = 0.2;
const WARM_STEP: f64 = 0.05;

pub(crate) struct Averaging {
    /// Whether the start point is the user's.
    warm: bool,
    attempts: usize,
    attempt: Option<Attempt>,
    /// The point that it last made the context; empty if none.
    offered: Vec<f64>,
}

struct Attempt {
    variables: Vec<usize>,
    cmaes: Cmaes,
    population: usize,
    /// The generations' medians in the window under way.
    values: Vec<f64>,
    /// Their mean in the first half window, and whether a later one has been plainly lower.
    first: Option<f64>,
    progressed: bool,
    /// The last such mean that was surely the lowest yet.
    lowest: Option<f64>,
    /// The windows that it may still spend without progress.
    patience: u64,
}

impl Averaging {
    pub(crate) fn new(warm: bool) -> Self {
        Self { warm, attempts: 0, attempt: None, offered: Vec::new() }
    }

    /// Begins again from the context.
    pub(crate) fn forget(&mut self) {
        *self = Self::new(self.warm);
    }

    /// Runs some generations, and moves the context to their best guess if that is better.
    pub(crate) fn visit(
        &mut self,
        variables: &[usize],
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let attempt = self.attempt.take().filter(|attempt| attempt.variables == variables);
        if variables.is_empty() {
            return Ok(());
        }
        let mut attempt = attempt.unwrap_or_else(|| self.begin(variables, evaluator));
        let candidate = attempt.turn(evaluator, bounds, rng)?;
        self.offer(candidate, evaluator)?;
        let is_midway = attempt.values.len() < 2 * HALF_WINDOW;
        self.attempt = if is_midway { Some(attempt) } else { attempt.after_window(evaluator) };
        Ok(())
    }

    /// Where a step finds no slope at all, the structure may be finer, so the next is smaller.
    fn begin(&mut self, variables: &[usize], evaluator: &Evaluator<'_>) -> Attempt {
        let (n, round) = (variables.len(), self.attempts / FINER.len());
        let step =
            if self.warm { WARM_STEP } else { COLD_STEP } * FINER[self.attempts % FINER.len()];
        self.attempts += 1;
        let least = Cmaes::default_population(n);
        let affordable = evaluator.remaining() as usize / FIRST_GENERATIONS;
        let population = (FIRST_POPULATIONS * least).min(affordable).max(least);
        let cmaes = Sizing { part: n, problem: n }
            .cmaes()
            .starting_at(variables.iter().map(|&i| evaluator.context()[i]).collect());
        Attempt {
            variables: variables.to_vec(),
            cmaes: cmaes.with_step(step).with_population(population),
            population,
            values: Vec::with_capacity(2 * HALF_WINDOW),
            first: None,
            progressed: false,
            lowest: None,
            patience: PATIENCE.saturating_mul(2_u64.saturating_pow(round as u32)),
        }
    }

    /// Compares the means of several calls at both points. Its own last offer gives way unless it is
    /// plainly better, and any other context only if it is plainly worse.
    fn offer(&mut self, point: Vec<f64>, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        let (context, before) = (evaluator.context().to_vec(), evaluator.context_value());
        let calls = comparisons(evaluator);
        let rival =
            if calls > 1 { mean_and_deviation(&repeat(evaluator, calls)?).0 } else { before };
        evaluator.set_context(&point, before);
        let own = repeat(evaluator, calls);
        let rival = if rival.is_nan() { before } else { rival };
        evaluator.set_context(&context, rival);

        let own = mean_and_deviation(&own?).0;
        let plainly =
            SIGNIFICANT * evaluator.precision().error(rival) * (2.0 / calls as f64).sqrt();
        if own < rival + if context == self.offered { plainly } else { -plainly } {
            evaluator.set_context(&point, own);
            self.offered = point;
        }
        Ok(())
    }
}

/// The calls at each of two points that are compared.
fn comparisons(evaluator: &Evaluator<'_>) -> usize {
    let calls = ((evaluator.budget() / BUDGET_PARTS) as usize).clamp(COMPARISONS.0, COMPARISONS.1);
    if evaluator.precision().flaw() == Some(Flaw::Random) { calls } else { 1 }
}

impl Attempt {
    /// Runs some generations, and returns their centre. A wide distribution in a curved valley has
    /// its centre off the floor, so a sample that beats it by more than luck takes its place.
    fn turn(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        bounds: &Bounds,
        rng: &mut Rng,
    ) -> Result<Vec<f64>, Stop> {
        let (context, value) = (evaluator.context().to_vec(), evaluator.context_value());
        // The run must not end before the centre has been offered.
        let left = (evaluator.remaining() as usize).saturating_sub(2 * comparisons(evaluator) + 1);
        let count = (left / self.population).clamp(1, TURN_IN_GENERATIONS);
        let generations = (0..count).try_for_each(|_| {
            self.cmaes.step(&mut evaluator.subproblem_within(&self.variables, bounds), rng)?;
            let median = Some(self.cmaes.quantile(0.5)).filter(|median| median.is_finite());
            self.values.extend(median.or(self.values.last().copied()));
            Ok::<_, Stop>(())
        });
        let (sample, luckiest) = (evaluator.context().to_vec(), evaluator.context_value());
        evaluator.set_context(&context, value);
        generations?;
        let (mut centre, mut own) = (context, vec![0.0; self.variables.len()]);
        self.cmaes.centre(&bounds.of(&self.variables), &mut own);
        self.variables.iter().zip(own).for_each(|(&i, x)| centre[i] = x);
        let to_beat = evaluator.evaluate_point(&centre)?.min(value);
        let luck = BEYOND_LUCK * evaluator.precision().error(luckiest);
        Ok(if luckiest < to_beat - luck { sample } else { centre })
    }

    /// Goes on, unless it has long shown no progress or cannot catch up with the context at this pace.
    fn after_window(mut self, evaluator: &Evaluator<'_>) -> Option<Self> {
        let (earlier, _) = mean_and_deviation(&self.values[..HALF_WINDOW]);
        let (later, scatter) = mean_and_deviation(&self.values[HALF_WINDOW..]);
        self.values.clear();
        let first = *self.first.get_or_insert(earlier);
        let plainly = scatter.max(evaluator.precision().error(later));
        let trailing = later - evaluator.context_value() > plainly;
        let wandering = earlier - later < WANDERING * scatter;
        self.progressed |= first - later > plainly;

        let n = self.variables.len();
        let affordable = (evaluator.remaining() as usize / LATER_GENERATIONS)
            .min(Sizing { part: n, problem: n }.largest_population());
        let stuck = trailing && wandering && self.population >= affordable;
        // A median is much surer than one value, so it shows a slope long before that adds up.
        let lowest = self.lowest.get_or_insert(earlier);
        let falling = *lowest - later > scatter;
        if falling {
            *lowest = later;
        }
        if !(self.progressed || falling) || stuck {
            self.patience -= 1;
        }
        // When the median only wanders, the noise has the upper hand: average over more.
        if wandering {
            let grown = self.population + self.population / GROWTH_PARTS;
            self.population = grown.min(affordable.max(self.population));
            self.cmaes = self.cmaes.with_population(self.population);
        }
        (self.patience > 0).then_some(self)
    }
}
