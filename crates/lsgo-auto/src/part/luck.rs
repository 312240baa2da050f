//! Takes the luck out of a gain under random errors: the lowest of many values flatters its point.

use lsgo_core::{Evaluator, Stop};

use crate::knowledge::point::CONFIRMATIONS;
use crate::knowledge::precision::{mean_and_deviation, repeat};

/// A gain of this many errors is too large for luck to matter.
const BEYOND_LUCK: f64 = 30.0;

/// Where a turn began.
pub(super) struct Luck {
    coordinates: Vec<(usize, f64)>,
    value: f64,
}

impl Luck {
    pub(super) fn before_turn(variables: &[usize], evaluator: &Evaluator<'_>) -> Self {
        Self {
            coordinates: variables.iter().map(|&i| (i, evaluator.context()[i])).collect(),
            value: evaluator.context_value(),
        }
    }

    /// After a small gain, gives the context the mean of some fresh calls, or takes it back if that
    /// is no better.
    pub(super) fn undo(self, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        let gain = self.value - evaluator.context_value();
        if gain > 0.0 && gain < BEYOND_LUCK * evaluator.precision().error(self.value) {
            match mean_and_deviation(&repeat(evaluator, CONFIRMATIONS)?) {
                (mean, _) if mean < self.value => evaluator.move_context([], mean),
                _ => evaluator.move_context(self.coordinates, self.value),
            }
        }
        Ok(())
    }
}
