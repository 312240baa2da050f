//! An evaluated point, with all its outputs.

use lsgo_core::{Evaluator, Flaw, Shape, Stop};

/// The calls whose mean takes the luck out of a random value. More are surer.
pub(crate) const CONFIRMATIONS: usize = 4;

/// A point of the whole problem, and what the evaluator said of it.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) x: Vec<f64>,
    /// The objective's total; +∞ if the point is invalid.
    pub(crate) value: f64,
    pub(crate) row: Vec<f64>,
    pub(crate) shape: Shape,
    /// To be compared with the run's tolerance.
    pub(crate) violation: f64,
}

impl Point {
    pub(crate) fn evaluate(evaluator: &mut Evaluator<'_>, x: Vec<f64>) -> Result<Self, Stop> {
        let mut row = Vec::new();
        let value = evaluator.row(&x, &mut row)?;
        Ok(Self { x, value, violation: evaluator.violation(&row), row, shape: evaluator.shape() })
    }

    /// The same with the mean of a few calls, if they can differ.
    pub(crate) fn confirm(evaluator: &mut Evaluator<'_>, x: Vec<f64>) -> Result<Self, Stop> {
        let is_random = evaluator.precision().flaw() == Some(Flaw::Random);
        evaluator.set_samples(if is_random { CONFIRMATIONS } else { 1 });
        let point = Self::evaluate(evaluator, x);
        evaluator.set_samples(1);
        point
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.value.is_finite()
    }

    /// The inequalities, then the equalities.
    pub(crate) fn constraints(&self) -> &[f64] {
        &self.row[self.shape.constraints()]
    }

    pub(crate) fn is_feasible(&self, evaluator: &Evaluator<'_>) -> bool {
        self.is_valid() && self.violation <= evaluator.constraint_tolerance()
    }
}
