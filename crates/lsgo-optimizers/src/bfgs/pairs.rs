//! An inverse Hessian kept as the steps that have formed it, with the two loops of Nocedal (1980).

use crate::vector::{add_scaled, dot};

/// Steps, and the changes that they made to the gradient, oldest first.
#[derive(Default)]
pub(super) struct Pairs {
    /// Each step is followed by its change.
    vectors: Vec<f64>,
    /// The dot product of each pair.
    curvatures: Vec<f64>,
    /// Kept between the two loops.
    coefficients: Vec<f64>,
}

impl Pairs {
    pub(super) fn len(&self) -> usize {
        self.curvatures.len()
    }

    pub(super) fn clear(&mut self) {
        self.vectors.clear();
        self.curvatures.clear();
    }

    pub(super) fn push(&mut self, step: &[f64], change: &[f64], curvature: f64) {
        self.vectors.extend_from_slice(step);
        self.vectors.extend_from_slice(change);
        self.curvatures.push(curvature);
    }

    pub(super) fn drop_oldest(&mut self) {
        self.vectors.drain(..self.vectors.len() / self.len());
        self.curvatures.remove(0);
    }

    /// Each step with its change and their dot product.
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (&[f64], &[f64], f64)> {
        let length = self.vectors.len() / self.len().max(1);
        self.curvatures.iter().enumerate().map(move |(k, &curvature)| {
            let (step, change) = self.vectors[k * length..][..length].split_at(length / 2);
            (step, change, curvature)
        })
    }

    /// The first loop, which leaves of `vector` what the pairs do not account for. Returns their part
    /// of its square under the inverse Hessian.
    #[inline(always)]
    pub(super) fn take_out(&mut self, vector: &mut [f64]) -> f64 {
        let (mut coefficients, mut square) = (std::mem::take(&mut self.coefficients), 0.0);
        coefficients.clear();
        for (step, change, curvature) in self.iter().rev() {
            let coefficient = dot(step, vector) / curvature;
            add_scaled(vector, -coefficient, change);
            square += coefficient * coefficient * curvature;
            coefficients.push(coefficient);
        }
        self.coefficients = coefficients;
        square
    }

    /// The second loop, for that rest once it has been multiplied by the starting matrix.
    #[inline(always)]
    pub(super) fn put_back(&self, vector: &mut [f64]) {
        for ((step, change, curvature), first) in self.iter().zip(self.coefficients.iter().rev()) {
            add_scaled(vector, first - dot(change, vector) / curvature, step);
        }
    }
}
