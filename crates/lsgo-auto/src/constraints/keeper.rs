//! Between the turns: moving the multipliers, and turning the context into a feasible answer.
//!
//! The minimum of a Lagrangian lies a little outside the constraints, and only a feasible point can be
//! the answer.

use lsgo_core::{Evaluator, Findings, Rng, Stop};

use super::lagrangian::Lagrangian;
use super::survey::Survey;
use super::violation;
use crate::knowledge::Knowledge;
use crate::knowledge::point::Point;
use crate::solvers::sqp::Restorer;

/// The multipliers move after this many evaluations a variable, and this many more. Sooner follows
/// them more closely, from points that are further from the minimum.
const UPDATE_GAP: (u64, u64) = (10, 50);
/// The factor on a penalty that lags. More reaches the constraint sooner, in a narrower valley.
const GROWTH: f64 = 2.0;
/// Making the context feasible takes at most one part in this many of the evaluations.
const RESTORATION_PARTS: u64 = 8;
/// A run is near its end with one part in this many of its budget left, or a few restorations.
const CLOSING_PARTS: u64 = 5;
const LAST_RESTORATIONS: u64 = 3;

const ACTIVITY: &str = "meeting constraints";

#[derive(Default)]
pub(crate) struct Keeper {
    restorer: Restorer,
    /// The counts of evaluations from which each is due again.
    next_update: u64,
    next_restoration: u64,
    /// The evaluations at the last update, and the requests from there to the next.
    last_update: u64,
    pause: u64,
    /// The context from which the last answer was made, and that answer's mean total.
    restored: Vec<f64>,
    chosen: Option<f64>,
}

impl Keeper {
    /// Puts a Lagrangian in the survey's place.
    pub(crate) fn begin(evaluator: &mut Evaluator<'_>) -> Result<Self, Stop> {
        let spreads = evaluator.merit::<Survey>().expect("it has seen a constraint bind").spreads();
        let (slope, sizes) = (spreads[0], &spreads[1..]);
        let lagrangian = Lagrangian::new(evaluator.shape(), slope, sizes, &vec![0.0; sizes.len()]);
        let value = evaluator.context_value();
        match Point::evaluate(evaluator, evaluator.context().to_vec())? {
            point if point.is_valid() => lagrangian.install(&point, evaluator),
            _ => evaluator.set_merit(lagrangian, value),
        }
        Ok(Self::default())
    }

    pub(crate) fn follow(
        &mut self,
        is_opening: bool,
        knowledge: &Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        findings.book(ACTIVITY, evaluator, |evaluator| {
            let last = LAST_RESTORATIONS * Restorer::cost(evaluator);
            let closing =
                (evaluator.budget() / CLOSING_PARTS).max(last.min(evaluator.budget() / 2));
            if evaluator.remaining() <= closing && !evaluator.progress().feasible {
                self.rescue(knowledge, evaluator, rng)?;
            }
            if !is_opening {
                return_to_answer(evaluator)?;
                self.update(evaluator)?;
            }
            let is_last = evaluator.remaining() <= last.max(evaluator.budget() / 15);
            let is_due = is_last || evaluator.evaluations() >= self.next_restoration;
            if is_due && (!is_opening || evaluator.precision().can_flatter()) {
                self.restore(knowledge, evaluator, rng)?;
            }
            Ok(())
        })
    }

    /// Moves the multipliers, if other solvers than SQP have moved the context.
    fn update(&mut self, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        let Some(lagrangian) = evaluator.merit::<Lagrangian>() else { return Ok(()) };
        let gap = UPDATE_GAP.0 * evaluator.dimension() as u64 + UPDATE_GAP.1;
        let is_stuck = !evaluator.progress().feasible;
        if evaluator.requests() >= self.next_update
            && (is_stuck || lagrangian.origin != evaluator.context())
        {
            let mut lagrangian = lagrangian.clone();
            let point = Point::confirm(evaluator, evaluator.context().to_vec())?;
            if point.is_valid() {
                lagrangian.update(&point, GROWTH, evaluator.constraint_tolerances());
                lagrangian.install(&point, evaluator);
            }
            // Each update opens new gains on the merit, which are worth ever less if the answer stays.
            let has_gained = evaluator.last_gain() > self.last_update;
            self.pause =
                if has_gained || is_stuck { gap } else { self.pause + self.pause / 2 }.max(gap);
            (self.last_update, self.next_update) =
                (evaluator.evaluations(), evaluator.requests() + self.pause);
        }
        Ok(())
    }

    /// Moves a copy of the context onto the constraints, if that may give a better answer. Where values
    /// can flatter, it becomes the answer unless it is plainly worse than the last.
    fn restore(
        &mut self,
        knowledge: &Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (value, precision) = (evaluator.context_value(), evaluator.precision());
        let may_gain =
            precision.can_flatter() || value < evaluator.feasible_total() - 1e-12 * value.abs();
        if !may_gain || self.restored == evaluator.context() {
            return Ok(());
        }
        let start = evaluator.evaluations();
        evaluator.context().clone_into(&mut self.restored);
        let point = Point::evaluate(evaluator, self.restored.clone())?;
        let point = self.restorer.restore(point, knowledge.bounds(evaluator), evaluator, rng);
        evaluator.set_context(&self.restored, value);
        let point = point?;
        if precision.can_flatter() && point.is_feasible(evaluator) {
            let point = Point::confirm(evaluator, point.x)?;
            let is_worse = |chosen: f64| point.value > chosen + precision.margin(chosen) / 2.0;
            if point.is_feasible(evaluator) && !self.chosen.is_some_and(is_worse) {
                evaluator.recommend_row(&point.x, point.value, &point.row);
                self.chosen = Some(point.value);
            }
        }
        self.next_restoration = start + RESTORATION_PARTS * (evaluator.evaluations() - start);
        Ok(())
    }

    /// Spends the rest of the run on becoming feasible, from the least violating point.
    fn rescue(
        &mut self,
        knowledge: &Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (context, value) = (evaluator.context().to_vec(), evaluator.context_value());
        let point = Point::evaluate(evaluator, evaluator.progress().best_point.to_vec())?;
        let point = self.restorer.restore(point, knowledge.bounds(evaluator), evaluator, rng)?;
        if point.is_valid() && !evaluator.progress().feasible {
            let enough = evaluator.constraint_tolerances().iter().copied().fold(f64::MAX, f64::min);
            evaluator.set_context(&point.x, f64::INFINITY);
            violation::reduce(knowledge.auto, &point.row, (enough, u64::MAX), evaluator, rng)?;
        }
        evaluator.set_context(&context, value);
        Ok(())
    }
}

/// A Lagrangian is at most a feasible point's value, so a context that lies above the answer has been
/// led astray.
fn return_to_answer(evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
    let (value, margin) =
        (evaluator.context_value(), evaluator.precision().margin(evaluator.context_value()));
    if evaluator.feasible_total() < value - margin.max(1e-9 * value.abs()) {
        let answer = evaluator.progress().best_point.to_vec();
        let own = evaluator.evaluate_point(&answer)?;
        if own < value - margin {
            evaluator.set_context(&answer, own);
        }
    }
    Ok(())
}
