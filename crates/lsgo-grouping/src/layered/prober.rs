//! Moves units of variables away from a base point, and judges whether their effects add up.

use lsgo_core::{Bounds, Changes, Evaluator, Flaw, Precision, Rng, Stop};

use super::allowance::Allowance;

/// An interaction below this share of the weaker side's own effect is not worth a merger.
const NEGLIGIBLE: f64 = 1e-9;
/// A batch is closed once its points set this many coordinates.
pub(super) const BATCH_COORDINATES: usize = 1 << 21;
/// The first batch of single moves. They double from there, with a look at the clock in between.
const FIRST_MOVES: usize = 32;
/// The least and the most that a variable moves, as shares of its interval. Longer moves stand out
/// better from the round-off, and shorter ones see more of the neighbourhood alone.
const MOVE: (f64, f64) = (0.05, 0.15);
/// The same for values whose error is over this share of them.
const COARSE_MOVE: (f64, f64) = (0.2, 0.4);
const COARSE: f64 = 1e-9;
/// An excess of this many times its error is an interaction. Fewer find weaker ones, and join
/// groups by chance, which cannot be undone.
const SIGNIFICANT: f64 = 5.0;
/// The steps of a value with so many digits grow tenfold at each power of ten, so a measured error
/// is taken this many times.
const STEP_GROWTH: f64 = 4.0;

/// Units that interact, in layers: each interacts directly with the one before.
pub(super) type Component = Vec<Vec<usize>>;

pub(super) struct Prober<'a, 'p> {
    pub(super) evaluator: &'a mut Evaluator<'p>,
    pub(super) allowance: Allowance,
    /// About how many points to ask for at a time.
    pub(super) batch: usize,
    pub(super) changes: Changes,
    pub(super) base_value: f64,
    /// The value with each unit moved alone.
    pub(super) alone: Vec<f64>,
    units: &'a [Vec<usize>],
    base: Vec<f64>,
    /// Where each variable goes when it is moved.
    moved: Vec<f64>,
    /// The relative error that a value may carry (Sun, Omidvar, Kirley and Li, 2018).
    rounding: f64,
    precision: Precision,
}

/// How far two moves are from adding up.
#[derive(Clone, Copy)]
pub(super) struct Excess {
    size: f64,
    tolerance: f64,
}

impl Excess {
    pub(super) fn is_valid(self) -> bool {
        self.size.is_finite()
    }

    /// A probe without a valid value proves no independence.
    pub(super) fn interacts(self) -> bool {
        !self.is_valid() || self.size.abs() > self.tolerance
    }

    pub(super) fn less(self, part: Self) -> Self {
        Self { size: self.size - part.size, tolerance: self.tolerance + part.tolerance }
    }
}

impl<'a, 'p> Prober<'a, 'p> {
    /// Takes the context for its base, and draws moves that suit `bounds`.
    pub(super) fn new(
        evaluator: &'a mut Evaluator<'p>,
        bounds: &Bounds,
        rng: &mut Rng,
        units: &'a [Vec<usize>],
        allowance: Allowance,
        batch: usize,
    ) -> Self {
        let (base, base_value) = (evaluator.context().to_vec(), evaluator.context_value());
        let precision = evaluator.precision();
        let coarse = precision.error(base_value) > COARSE * base_value.abs();
        let (shortest, longest) = if coarse { COARSE_MOVE } else { MOVE };
        let mut step = |(variable, &x): (usize, &f64)| {
            let step = rng.between(shortest, longest) * bounds.width(variable);
            let step = if bounds.is_whole(variable) { step.ceil() } else { step };
            bounds.clamp(variable, if x < bounds.middle(variable) { x + step } else { x - step })
        };
        let moved = base.iter().enumerate().map(&mut step).collect();
        let rounding = ((base.len() as f64).sqrt() + 2.0) * f64::EPSILON / 2.0;

        let (changes, alone) = (Changes::new(), Vec::new());
        Self {
            evaluator,
            allowance,
            batch,
            changes,
            base_value,
            alone,
            units,
            base,
            moved,
            rounding,
            precision,
        }
    }

    /// Moves each unit alone. Gives up, and returns false, if there is no time for that and a pile.
    pub(super) fn move_each(&mut self) -> Result<bool, Stop> {
        let count = self.units.len();
        while self.alone.len() < count {
            let done = self.alone.len();
            self.changes.clear();
            for unit in done..count.min(done + done.max(self.batch).max(FIRST_MOVES)) {
                self.push(&[unit], &[]);
            }
            self.alone.extend_from_slice(self.evaluator.evaluate_changes(&self.changes)?);
            if !self.allowance.has_time_for(self.evaluator, (2 * count - self.alone.len()) as u64) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the allowance pays for so many `more` evaluations.
    pub(super) fn can_afford(&self, more: u64) -> bool {
        self.allowance.covers(self.evaluator, more)
    }

    /// The units by the size of their own effect.
    pub(super) fn weakest_first(&self) -> Vec<usize> {
        let effect = |unit: usize| (self.alone[unit] - self.base_value).abs();
        let mut order = Vec::from_iter(0..self.units.len());
        order.sort_by(|&a, &b| effect(a).total_cmp(&effect(b)));
        order
    }

    /// Adds a point that moves two sets of units, and returns how many variables they have.
    pub(super) fn push(&mut self, first: &[usize], second: &[usize]) -> usize {
        let variables = first.iter().chain(second).flat_map(|&unit| &self.units[unit]);
        self.changes.push(variables.map(|&variable| (variable, self.moved[variable])));
        self.changes.batch().point(self.changes.len() - 1).0.len()
    }

    pub(super) fn evaluate(&mut self) -> Result<&[f64], Stop> {
        self.evaluator.evaluate_changes(&self.changes)
    }

    /// The excess of two moves from the base.
    pub(super) fn excess(&self, first: f64, second: f64, both: f64) -> Excess {
        self.excess_from(self.base_value, first, second, both)
    }

    /// The excess of two moves from a point whose value is `base`.
    pub(super) fn excess_from(&self, base: f64, first: f64, second: f64, both: f64) -> Excess {
        let rounding = self.rounding * (base.abs() + first.abs() + second.abs() + both.abs());
        let weaker = (first - base).abs().min((second - base).abs());
        let errors = [base, first, second, both].map(|value| self.precision.error(value));
        let growth = if self.precision.flaw() == Some(Flaw::Stepped) { STEP_GROWTH } else { 1.0 };
        let error = SIGNIFICANT * growth * errors.into_iter().fold(0.0, f64::hypot);
        let tolerance = rounding + error + NEGLIGIBLE * weaker;
        Excess { size: (both - second) - (first - base), tolerance }
    }

    /// The values as the moves of `order` pile up, from none to all.
    pub(super) fn pile(&mut self, order: &[usize], reach: usize) -> Result<Vec<f64>, Stop> {
        let mut values = self.sweep(order, reach, order.iter().copied().enumerate())?;
        values.insert(0, self.base_value);
        Ok(values)
    }

    /// For each pair of a depth and a unit, the value with that unit and the first so many of
    /// `order` moved. The depths ascend and the context follows them, so no point differs from it
    /// in more than `reach` units.
    pub(super) fn sweep(
        &mut self,
        order: &[usize],
        reach: usize,
        questions: impl Iterator<Item = (usize, usize)>,
    ) -> Result<Vec<f64>, Stop> {
        let (mut questions, mut values, mut held) = (questions.peekable(), Vec::new(), 0);
        while let Some(&(depth, _)) = questions.peek() {
            let variables = order[held..depth].iter().flat_map(|&unit| &self.units[unit]);
            // The last value is near enough to the context's to tell a failed call by.
            let value = values.last().copied().unwrap_or(self.base_value);
            self.evaluator.move_context(variables.map(|&i| (i, self.moved[i])), value);
            held = depth;
            self.changes.clear();
            let mut coordinates = 0;
            while coordinates <= BATCH_COORDINATES
                && let Some((depth, unit)) = questions.next_if(|next| next.0 < held + reach)
            {
                coordinates += self.push(&order[held..depth], &[unit]);
            }
            values.extend_from_slice(self.evaluate()?);
        }
        self.evaluator.set_context(&self.base, self.base_value);
        Ok(values)
    }
}
