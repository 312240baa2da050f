//! An evaluated point, with all its outputs.

use lsgo_core::{Evaluator, Shape, Stop};

/// A point of the whole problem, and what the evaluator said of it.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub(super) x: Vec<f64>,
    /// The objective's total; +∞ if the point is invalid.
    pub(super) value: f64,
    pub(super) row: Vec<f64>,
    pub(super) shape: Shape,
}

impl Point {
    pub(super) fn evaluate(evaluator: &mut Evaluator<'_>, x: Vec<f64>) -> Result<Self, Stop> {
        let mut row = Vec::new();
        let value = evaluator.evaluate_row(&x, &mut row)?;
        Ok(Self { x, value, row, shape: evaluator.shape() })
    }

    pub(super) fn is_valid(&self) -> bool {
        self.value.is_finite()
    }

    /// The inequalities, then the equalities.
    pub(super) fn constraints(&self) -> &[f64] {
        &self.row[self.shape.constraints()]
    }

    pub(super) fn violation(&self) -> f64 {
        self.shape.violation(&self.row)
    }
}

/// By how much the constraint with this `index` is missed when it has this `value`.
#[inline]
pub(super) fn miss(shape: Shape, index: usize, value: f64) -> f64 {
    if index < shape.inequalities().len() { value.max(0.0) } else { value.abs() }
}

/// The variables that have room for a difference, ascending.
pub(super) fn free_variables(evaluator: &Evaluator<'_>) -> Vec<usize> {
    (0..evaluator.dimension()).filter(|&i| evaluator.bounds().width(i) > 0.0).collect()
}
