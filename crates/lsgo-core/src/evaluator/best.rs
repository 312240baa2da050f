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
    /// Whether it may differ in all variables, whatever `apart` holds.
    is_anywhere: bool,
}

impl Best {
    pub(super) fn at(context: &[f64], value: f64) -> Self {
        let mut best = Self::default();
        best.reset(context, value);
        best
    }

    /// Starts again at the context.
    pub(super) fn reset(&mut self, context: &[f64], value: f64) {
        self.point.clear();
        self.point.extend_from_slice(context);
        self.value = value;
        self.apart.reset(context.len());
        self.is_anywhere = false;
    }

    /// Must hear of every change to the context.
    #[inline]
    pub(super) fn context_moved(&mut self, variable: usize) {
        self.apart.insert(variable);
    }

    /// Becomes the context, and keeps its value. Says whether that was another point.
    pub(super) fn return_to(&mut self, context: &[f64]) -> bool {
        let mut has_moved = false;
        if std::mem::take(&mut self.is_anywhere) {
            has_moved = self.point != context;
            self.point.copy_from_slice(context);
        }
        for &variable in self.apart.members() {
            has_moved |= self.point[variable] != context[variable];
            self.point[variable] = context[variable];
        }
        self.apart.clear();
        has_moved
    }

    /// Becomes the point of `batch` with the lowest of its `values`, if that is better by a `margin`.
    #[inline]
    pub(super) fn take_lowest(
        &mut self,
        context: &[f64],
        batch: Batch<'_>,
        values: &[f64],
        margin: f64,
    ) {
        let (mut winner, mut lowest) = (None, self.value - margin);
        for (index, &value) in values.iter().enumerate() {
            if value < lowest {
                (winner, lowest) = (Some(index), value);
            }
        }
        if let Some(index) = winner {
            self.take(context, batch, index, lowest);
        }
    }

    /// Becomes a point of `batch`.
    pub(super) fn take(&mut self, context: &[f64], batch: Batch<'_>, index: usize, value: f64) {
        let (variables, coordinates) = batch.point(index);
        if batch.is_whole(index, context.len()) {
            return self.replace(coordinates, value);
        }
        self.return_to(context);
        batch.apply(index, &mut self.point);
        variables.iter().for_each(|&variable| self.context_moved(variable));
        self.value = value;
    }

    /// Becomes any point.
    pub(super) fn replace(&mut self, point: &[f64], value: f64) {
        self.point.copy_from_slice(point);
        self.is_anywhere = true;
        self.value = value;
    }
}
