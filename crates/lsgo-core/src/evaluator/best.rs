//! The best point so far, kept without copying whole points.

use crate::Batch;
use crate::terms::Marks;

/// The best of the points tried around a moving context. Taking a new one costs only the variables
/// that have changed since the last, which keeps a million variables as cheap as a thousand.
#[derive(Clone, Debug, Default)]
pub(super) struct Best {
    pub(super) point: Vec<f64>,
    pub(super) value: f64,
    /// Outside these variables, `point` equals the context.
    apart: Marks,
}

impl Best {
    /// Starts again at the context.
    pub(super) fn reset(&mut self, context: &[f64], value: f64) {
        self.point.clear();
        self.point.extend_from_slice(context);
        self.value = value;
        self.apart.reset(context.len());
    }

    /// Must hear of every change to the context.
    #[inline]
    pub(super) fn context_moved(&mut self, variable: usize) {
        self.apart.insert(variable);
    }

    /// Becomes the context, and keeps its value.
    pub(super) fn return_to(&mut self, context: &[f64]) {
        for &variable in self.apart.members() {
            self.point[variable] = context[variable];
        }
        self.apart.clear();
    }

    /// Becomes a point of `batch`.
    pub(super) fn take(&mut self, context: &[f64], batch: Batch<'_>, index: usize, value: f64) {
        self.return_to(context);
        batch.apply(index, &mut self.point);
        batch.point(index).0.iter().for_each(|&variable| self.context_moved(variable));
        self.value = value;
    }

    /// Becomes any point.
    pub(super) fn replace(&mut self, point: &[f64], value: f64) {
        self.point.copy_from_slice(point);
        (0..point.len()).for_each(|variable| self.context_moved(variable));
        self.value = value;
    }
}
