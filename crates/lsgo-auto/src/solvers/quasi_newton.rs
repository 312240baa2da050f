//! The two forms of BFGS on one part, and the choice between them.

use lsgo_core::{Evaluator, Rng, Stop, Subproblem};
use lsgo_optimizers::{Bfgs, ConjugateBfgs};

use super::{Report, Sizing, Task, descend};
use crate::precision::relative_error;
use crate::tuning::local::{AXES_GAIN, CONJUGATE_FROM, CREEPING, RETRY_AXES, SLIGHT};
use crate::tuning::sizes::CONJUGATE_IF_EXACT;

/// Along which directions BFGS can take its differences.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Differences {
    /// Values are exact, so the cheaper axes do.
    #[default]
    Axes,
    /// The error is slight, so they do until they fail.
    AxesFirst,
    /// The error is too large for them.
    Conjugate,
    /// The axes have stalled, or the part is too large to learn better directions.
    Both,
}

#[derive(Default)]
pub(crate) struct QuasiNewton {
    differences: Differences,
    axes: Option<Box<Bfgs>>,
    conjugate: Option<Box<ConjugateBfgs>>,
    /// Whether the axes have learnt from values that they took for exact.
    took_as_exact: bool,
    /// The evaluations that they have spent there since they last converged.
    descent_cost: u64,
    /// Whether their last turn there led nowhere, or they only creep.
    has_stalled: bool,
    /// Whether they have gone first under a slight error.
    went_first: bool,
    /// The error at which they handed over to conjugate differences, if they have.
    handed_over_at: Option<f64>,
}

impl QuasiNewton {
    /// The differences that suited the last turn.
    pub(crate) fn differences(&self) -> Differences {
        self.differences
    }

    pub(crate) fn has_handed_over(&self) -> bool {
        self.handed_over_at.is_some()
    }

    /// Gives the axes another go if a turn is expected to `gain` as much as they need.
    pub(crate) fn expect(&mut self, gain: f64, evaluator: &Evaluator<'_>) {
        if gain > AXES_GAIN * evaluator.precision().error(evaluator.context_value()) {
            self.handed_over_at = None;
        }
    }

    /// Chooses the differences for the error at the context.
    pub(crate) fn adapt(&mut self, sizing: Sizing, separable: bool, evaluator: &Evaluator<'_>) {
        let share = relative_error(evaluator);
        let error = evaluator.precision().error(evaluator.context_value());
        // A matrix that has taken the values for exact has learnt their error.
        let axes_may_bear = share < SLIGHT
            && !separable
            && !self.took_as_exact
            && self.handed_over_at.is_none_or(|then| error < RETRY_AXES * then);
        let second_chance = self.has_stalled && sizing.part <= CONJUGATE_IF_EXACT;
        self.differences = match (share > CONJUGATE_FROM, sizing.has_dense_conjugate()) {
            (true, true) if axes_may_bear => Differences::AxesFirst,
            (true, true) => Differences::Conjugate,
            (true, false) => Differences::Both,
            (false, true) if second_chance => Differences::Both,
            (false, _) => Differences::Axes,
        };
    }

    pub(super) fn along_axes(
        &mut self,
        task: Task,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let bfgs = self.axes.get_or_insert_with(|| Box::new(task.sizing.bfgs()));
        bfgs.set_batch(task.batch);
        let (start, before) = (f.requests(), f.best_value());
        if self.differences == Differences::AxesFirst {
            self.went_first = true;
            descend(&mut **bfgs, Bfgs::has_failed, task.until, f, rng)?;
            let error = f.precision().error(f.best_value());
            if bfgs.has_failed() || before - f.best_value() < AXES_GAIN * error {
                self.handed_over_at = Some(error);
                self.conjugate = Some(Box::new(ConjugateBfgs::after(bfgs)));
            }
            return Ok(Report::default());
        }
        descend(&mut **bfgs, Bfgs::has_converged, task.until, f, rng)?;
        self.took_as_exact = true;
        self.descent_cost =
            if bfgs.has_converged() { 0 } else { self.descent_cost + f.requests() - start };
        self.has_stalled = bfgs.has_converged()
            || before - f.best_value() < AXES_GAIN * f64::EPSILON * before.abs()
            || self.descent_cost > CREEPING * (task.sizing.part as u64).pow(2);
        Ok(Report { converged: bfgs.has_converged(), ..Report::default() })
    }

    pub(super) fn along_conjugates(
        &mut self,
        task: Task,
        separable: bool,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let make = || match &self.axes {
            Some(bfgs) if self.went_first => Box::new(ConjugateBfgs::after(bfgs)),
            _ => Box::new(task.sizing.conjugate(separable)),
        };
        let bfgs = self.conjugate.get_or_insert_with(make);
        bfgs.set_batch(task.batch);
        descend(&mut **bfgs, ConjugateBfgs::has_converged, task.until, f, rng)?;
        Ok(Report { gain: Some(bfgs.gained()), converged: bfgs.has_converged(), lead: None })
    }
}
