//! The coordinates in which the region is a ball.

use lsgo_core::Bounds;

use super::square::Square;

/// An axis's square, in intervals, stays within this factor of 1, so that round-off can tell the axes
/// apart.
const MOST_STRETCH: f64 = 1e9;
/// Two axes are turned if their coupling is this share of their curvatures. More saves time.
const COUPLED: f64 = 0.05;

#[derive(Default)]
pub(super) struct Frame {
    /// A row for each axis: the change of the variables along it.
    pub(super) axes: Square,
    /// A row for each axis, which reads that coordinate off a change of the variables.
    pub(super) duals: Square,
    widths: Vec<f64>,
    factors: Vec<f64>,
}

impl Frame {
    /// Makes each variable's interval an axis.
    pub(super) fn reset(&mut self, bounds: &Bounds) {
        self.axes.reset(bounds.dimension());
        self.duals.reset(bounds.dimension());
        self.widths.clear();
        self.widths.extend((0..bounds.dimension()).map(|i| bounds.width(i)));
        for (i, &width) in self.widths.iter().enumerate().filter(|&(_, &width)| width > 0.0) {
            (self.axes[i][i], self.duals[i][i]) = (width, 1.0 / width);
        }
    }

    /// Whether an axis is that of a fixed variable, which has no length and is never turned.
    pub(super) fn is_fixed(&self, axis: usize) -> bool {
        self.widths[axis] == 0.0
    }

    /// Turns towards the principal axes of `hessian`, by one sweep of Jacobi's method, and keeps
    /// that matrix in step.
    #[inline(always)]
    pub(super) fn turn(&mut self, hessian: &mut Square) {
        for j in 0..self.widths.len() {
            for i in 0..j {
                let (a, b, coupling) = (hessian[i][i], hessian[j][j], hessian[i][j]);
                if coupling.abs() > COUPLED * a.abs().sqrt() * b.abs().sqrt() {
                    let ratio = (b - a) / (2.0 * coupling);
                    let tangent = ratio.signum() / (ratio.abs() + (ratio * ratio + 1.0).sqrt());
                    let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
                    let turn = (cosine, tangent * cosine);
                    hessian.turn_rows(i, j, turn);
                    hessian.turn_columns(i, j, turn);
                    self.axes.turn_rows(i, j, turn);
                    self.duals.turn_rows(i, j, turn);
                }
            }
        }
    }

    /// Stretches each axis by a `share` of what would make all curvatures equal, and keeps the
    /// volume. A curvature under `floor` is too small to matter.
    #[inline(always)]
    pub(super) fn stretch(&mut self, hessian: &mut Square, floor: f64, share: f64) {
        let n = self.widths.len();
        self.factors.clear();
        self.factors.extend((0..n).map(|i| (hessian[i][i].abs() + floor).ln()));
        let mean = self.factors.iter().sum::<f64>() / n as f64;
        if !mean.is_finite() {
            return;
        }
        for (i, factor) in self.factors.iter_mut().enumerate() {
            let free = self.axes[i].iter().zip(&self.widths).filter(|&(_, &width)| width > 0.0);
            let relative: f64 = free.map(|(entry, width)| (entry / width).powi(2)).sum();
            let wanted = (share * (mean - *factor) / 2.0).clamp(-1.0, 1.0);
            let stuck =
                if wanted > 0.0 { relative > MOST_STRETCH } else { relative < 1.0 / MOST_STRETCH };
            *factor = if stuck { 1.0 } else { wanted.exp() };
        }
        for (i, &factor) in self.factors.iter().enumerate() {
            self.axes[i].iter_mut().for_each(|entry| *entry *= factor);
            self.duals[i].iter_mut().for_each(|entry| *entry /= factor);
            hessian[i]
                .iter_mut()
                .zip(&self.factors)
                .for_each(|(entry, other)| *entry *= factor * other);
        }
    }
}
