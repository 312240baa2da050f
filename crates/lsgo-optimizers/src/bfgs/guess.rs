//! The inverse Hessian in the directions that no step has measured yet.
//!
//! The first steps go down the stiffest directions, so a matrix that is scaled to them is far too
//! small for all the others. The guess therefore grows by itself, and leaves what has been measured as
//! it is.
//!
//! It is the sum of two diagonals. The curvatures along the axes are right for variables on different
//! scales. But a few stiff directions across the axes make them just as unequal, and then the box's
//! proportions are right. Where either is too small, the other makes up for it.

use lsgo_core::Bounds;

use super::MAX_GROWTH;
use crate::vector::weighted_square;

#[derive(Default)]
pub(super) struct Guess {
    diagonals: [Vec<f64>; 2],
    /// Their factors, which are 0 before the first step.
    weights: [f64; 2],
}

impl Guess {
    /// Starts from the inverse curvatures `along_axes`, which are 0 for variables that stay.
    pub(super) fn begin(&mut self, along_axes: &[f64], bounds: &Bounds) {
        let [axes, even] = &mut self.diagonals;
        along_axes.clone_into(axes);
        let square = |(i, &entry)| if entry > 0.0 { bounds.width(i).powi(2) } else { 0.0 };
        even.clear();
        even.extend(along_axes.iter().enumerate().map(square));
        self.forget();
    }

    pub(super) fn forget(&mut self) {
        self.weights = [0.0; 2];
    }

    /// Grows until each diagonal accounts for the `curvature` of a step that earlier steps do not.
    /// `change` is what they leave of the gradient's.
    #[inline(always)]
    pub(super) fn grow(&mut self, change: &[f64], curvature: f64) {
        for (weight, diagonal) in self.weights.iter_mut().zip(&self.diagonals) {
            let wanted = curvature / weighted_square(diagonal, change);
            let most = if *weight > 0.0 { MAX_GROWTH * *weight } else { f64::MAX };
            if wanted.is_finite() {
                *weight = wanted.clamp(*weight, most);
            }
        }
    }

    #[inline(always)]
    pub(super) fn entries(&self) -> impl Iterator<Item = f64> {
        let ([axes, even], [a, b]) = (&self.diagonals, self.weights);
        axes.iter().zip(even).map(move |(axis, even)| a * axis + b * even)
    }
}
