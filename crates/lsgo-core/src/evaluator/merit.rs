//! Weighing a row of outputs into one number.

use std::any::Any;

/// What an algorithm minimises during a [stage](super::Evaluator::stage).
#[doc(hidden)]
pub trait Merit: Any {
    /// The number that stands for a valid point with this `total` and `row`. Points come in the
    /// order of the run, on the algorithm's thread.
    fn of(&mut self, total: f64, row: &[f64]) -> f64;

    /// Asked after each batch: whether to end the stage before its budget does.
    fn is_over(&self) -> bool {
        false
    }
}
