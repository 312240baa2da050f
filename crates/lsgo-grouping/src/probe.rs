//! What the differential methods share: rectangles of points at the box's lower corner.

use lsgo_core::{Bounds, Changes, Evaluator, Stop};

use crate::Decomposition;

/// An evaluator whose context is on loan. It goes back to where it was when this is dropped.
pub(crate) struct Probe<'e, 'p> {
    pub(crate) evaluator: &'e mut Evaluator<'p>,
    pub(crate) bounds: &'p Bounds,
    changes: Changes,
    home: (Vec<f64>, f64),
    /// The tests that met a value that is not finite.
    pub(crate) inconclusive: u64,
}

impl<'e, 'p> Probe<'e, 'p> {
    /// Moves the context to the lower corner.
    pub(crate) fn new(evaluator: &'e mut Evaluator<'p>) -> Self {
        let (bounds, home) =
            (evaluator.bounds(), (evaluator.context().to_vec(), evaluator.context_value()));
        evaluator.set_context(bounds.lower(), f64::INFINITY);
        Self { evaluator, bounds, changes: Changes::new(), home, inconclusive: 0 }
    }

    /// Evaluates the points that `fill` lists, in one batch.
    pub(crate) fn evaluate(&mut self, fill: impl FnOnce(&mut Changes)) -> Result<&[f64], Stop> {
        self.changes.clear();
        fill(&mut self.changes);
        self.evaluator.evaluate_changes(&self.changes)
    }

    /// The value with each variable in turn at the coordinate that `to` gives it.
    pub(crate) fn singles(&mut self, to: impl Fn(usize) -> f64) -> Result<Vec<f64>, Stop> {
        let variables = 0..self.bounds.dimension();
        let values = self.evaluate(|points| variables.for_each(|i| points.push([(i, to(i))])));
        Ok(values?.to_vec())
    }

    /// The value with the `first` change and each later variable in turn at its middle.
    pub(crate) fn doubles(&mut self, first: (usize, f64)) -> Result<&[f64], Stop> {
        let bounds = self.bounds;
        let later = first.0 + 1..bounds.dimension();
        self.evaluate(|points| later.for_each(|j| points.push([first, (j, bounds.middle(j))])))
    }

    /// The `candidates` that interact with `variable` by more than `threshold`. As in DG and XDG,
    /// no value is reused: each candidate costs two evaluations, and the sweep two more.
    pub(crate) fn sweep(
        &mut self,
        variable: usize,
        candidates: &[usize],
        threshold: f64,
    ) -> Result<Vec<usize>, Stop> {
        let bounds = self.bounds;
        let raised = (variable, bounds.upper()[variable]);
        let values = self.evaluate(|points| {
            points.push([]);
            points.push([raised]);
            for &candidate in candidates {
                let moved = (candidate, bounds.middle(candidate));
                points.push([moved]);
                points.push([raised, moved]);
            }
        })?;
        let (mut partners, mut inconclusive) = (Vec::new(), 0);
        for (&candidate, moved) in candidates.iter().zip(values[2..].chunks_exact(2)) {
            match Rectangle([values[0], values[1], moved[0], moved[1]]).gap() {
                Some(gap) if gap.abs() > threshold => partners.push(candidate),
                Some(_) => {}
                None => inconclusive += 1,
            }
        }
        self.inconclusive += inconclusive;
        Ok(partners)
    }

    pub(crate) fn finish(self, found: impl Into<Decomposition>) -> Decomposition {
        Decomposition { inconclusive: self.inconclusive, ..found.into() }
    }
}

impl Drop for Probe<'_, '_> {
    fn drop(&mut self) {
        self.evaluator.set_context(&self.home.0, self.home.1);
    }
}

/// The values with neither, the first, the second, and both of two changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle(pub(crate) [f64; 4]);

impl Rectangle {
    /// How much the second change alters the effect of the first, Δ₁ − Δ₂: 0 if they are additively
    /// separable, but for round-off. `None` if a value is not finite.
    #[inline]
    pub(crate) fn gap(self) -> Option<f64> {
        let [neither, first, second, both] = self.0;
        Some((neither - first) - (second - both)).filter(|gap| gap.is_finite())
    }

    /// The sum of the values' magnitudes.
    #[inline]
    pub(crate) fn magnitude(self) -> f64 {
        self.0.iter().map(|value| value.abs()).sum()
    }
}

/// Higham's γ: the greatest relative error after this many roundings.
pub(crate) fn gamma(roundings: f64) -> f64 {
    let error = roundings * f64::EPSILON / 2.0;
    error / (1.0 - error)
}
