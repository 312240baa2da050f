//! Partial evaluation through a change of coordinates.

use super::axis::Axis;
use crate::{Batch, Changes, Partial};

/// A problem's own [`Partial`], which is handed values for coordinates.
pub(super) struct Translated<'a> {
    pub(super) partial: Box<dyn Partial + 'a>,
    pub(super) axes: &'a [Axis],
    /// The values of the context, and those of the batch in hand.
    pub(super) context: Vec<f64>,
    pub(super) batch: Vec<f64>,
    pub(super) changes: Changes,
}

impl Partial for Translated<'_> {
    fn follow(&mut self, context: &[f64], changed: &[usize]) {
        for &variable in changed {
            self.context[variable] = self.axes[variable].value(context[variable]);
        }
        self.partial.follow(&self.context, changed);
    }

    fn evaluate(&mut self, _: &[f64], batch: Batch<'_>, values: &mut [f64]) {
        let pairs = |index| {
            let (variables, coordinates) = batch.point(index);
            variables.iter().zip(coordinates).map(|(&i, &x)| (i, self.axes[i].value(x)))
        };
        let translated = if let Some((variables, _)) = batch.as_rows() {
            self.batch.clear();
            self.batch.extend((0..batch.len()).flat_map(pairs).map(|(_, value)| value));
            Batch::from_rows(variables, &self.batch)
        } else {
            self.changes.clear();
            (0..batch.len()).for_each(|index| self.changes.push(pairs(index)));
            self.changes.batch()
        };
        self.partial.evaluate(&self.context, translated, values);
    }
}
