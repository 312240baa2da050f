//! What BFGS has learnt of the inverse Hessian.

use std::collections::VecDeque;

use crate::vector::{add_scaled, dot};

const MAX_GROWTH: f64 = 100.0;

/// A step and the change that it made to the gradient.
#[derive(Default)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    /// The dot product of the two.
    curvature: f64,
    /// Kept between the two loops of the recursion.
    coefficient: f64,
}

enum Memory {
    /// The whole matrix, row-major; empty until the first pair.
    Dense(Vec<f64>),
    /// The latest pairs, oldest first (Nocedal, 1980).
    Limited { pairs: VecDeque<Pair>, capacity: usize },
}

pub(super) struct Metric {
    /// The diagonal that learning starts from.
    pub(super) diagonal: Vec<f64>,
    memory: Memory,
    product: Vec<f64>,
}

impl Metric {
    pub(super) fn new(pairs: Option<usize>) -> Self {
        let memory = match pairs {
            Some(capacity) => Memory::Limited { pairs: VecDeque::new(), capacity: capacity.max(1) },
            None => Memory::Dense(Vec::new()),
        };
        Self { diagonal: Vec::new(), memory, product: Vec::new() }
    }

    pub(super) fn is_dense(&self) -> bool {
        matches!(self.memory, Memory::Dense(_))
    }

    /// The whole matrix; empty if there is none.
    pub(super) fn matrix(&self) -> &[f64] {
        if let Memory::Dense(matrix) = &self.memory { matrix } else { &[] }
    }

    pub(super) fn forget(&mut self) {
        match &mut self.memory {
            Memory::Dense(matrix) => matrix.clear(),
            Memory::Limited { pairs, .. } => pairs.clear(),
        }
    }

    /// Learns that `step` changed the gradient by `change`, unless the slope fell along it. A dense
    /// matrix first grows by `least_growth` or more.
    #[inline(always)]
    pub(super) fn learn(&mut self, step: &[f64], change: &[f64], least_growth: f64) {
        let (n, curvature) = (step.len(), dot(step, change));
        let along_diagonal = weighted_square(&self.diagonal, change);
        if !(curvature > 0.0 && (curvature / along_diagonal).is_normal()) {
            return;
        }
        match &mut self.memory {
            Memory::Dense(matrix) => {
                if matrix.is_empty() {
                    matrix.resize(n * n, 0.0);
                    for (i, entry) in self.diagonal.iter().enumerate() {
                        matrix[i * n + i] = entry * (curvature / along_diagonal);
                    }
                }
                self.product.resize(n, 0.0);
                multiply(matrix, change, &mut self.product);
                let predicted = dot(&self.product, change);
                let growth = (curvature / predicted).clamp(least_growth, MAX_GROWTH);
                update(matrix, growth, step, &self.product, curvature, predicted);
            }
            Memory::Limited { pairs, capacity } => {
                let oldest = if pairs.len() == *capacity { pairs.pop_front() } else { None };
                let mut pair = oldest.unwrap_or_default();
                step.clone_into(&mut pair.step);
                change.clone_into(&mut pair.change);
                pair.curvature = curvature;
                pairs.push_back(pair);
            }
        }
    }

    /// Multiplies `vector` by the inverse Hessian.
    #[inline(always)]
    pub(super) fn apply(&mut self, vector: &[f64], product: &mut [f64]) {
        product.copy_from_slice(vector);
        match &mut self.memory {
            Memory::Dense(matrix) if matrix.is_empty() => scale(product, &self.diagonal, 1.0),
            Memory::Dense(matrix) => multiply(matrix, vector, product),
            Memory::Limited { pairs, .. } => {
                for pair in pairs.iter_mut().rev() {
                    pair.coefficient = dot(&pair.step, product) / pair.curvature;
                    add_scaled(product, -pair.coefficient, &pair.change);
                }
                let size =
                    |pair: &Pair| pair.curvature / weighted_square(&self.diagonal, &pair.change);
                scale(product, &self.diagonal, pairs.back().map_or(1.0, size));
                for pair in pairs {
                    let correction = pair.coefficient - dot(&pair.change, product) / pair.curvature;
                    add_scaled(product, correction, &pair.step);
                }
            }
        }
    }
}

#[inline(always)]
fn multiply(matrix: &[f64], vector: &[f64], product: &mut [f64]) {
    for (entry, row) in product.iter_mut().zip(matrix.chunks_exact(vector.len())) {
        *entry = dot(row, vector);
    }
}

/// The BFGS update of `growth` times the matrix. BFGS corrects a matrix that is too large far sooner
/// than one that is too small, so it is only ever scaled up (Al-Baali, 1998).
#[inline(always)]
fn update(
    matrix: &mut [f64],
    growth: f64,
    step: &[f64],
    product: &[f64],
    curvature: f64,
    predicted: f64,
) {
    let outer = (1.0 + growth * predicted / curvature) / curvature;
    let cross = growth / curvature;
    if !(outer.is_finite() && cross.is_finite()) {
        return;
    }
    for (i, row) in matrix.chunks_exact_mut(step.len()).enumerate() {
        let (of_step, of_product) = (outer * step[i] - cross * product[i], -cross * step[i]);
        for ((entry, s), p) in row.iter_mut().zip(step).zip(product) {
            *entry = growth * *entry + of_step * s + of_product * p;
        }
    }
}

#[inline(always)]
fn weighted_square(weights: &[f64], vector: &[f64]) -> f64 {
    weights.iter().zip(vector).map(|(weight, v)| weight * v * v).sum()
}

#[inline(always)]
fn scale(vector: &mut [f64], diagonal: &[f64], factor: f64) {
    vector.iter_mut().zip(diagonal).for_each(|(v, entry)| *v *= factor * entry);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn applied(metric: &mut Metric, vector: [f64; 2]) -> [f64; 2] {
        let mut product = [0.0; 2];
        metric.apply(&vector, &mut product);
        product
    }

    #[test]
    fn both_memories_make_the_textbook_update() {
        for pairs in [None, Some(3)] {
            let mut metric = Metric::new(pairs);
            metric.diagonal = vec![1.0, 1.0];
            // s·y / y·y scales the identity to 1/2, and the update gives [[3/2, −1/2], [−1/2, 1/2]].
            metric.learn(&[1.0, 0.0], &[1.0, 1.0], 1.0);
            assert_eq!(applied(&mut metric, [1.0, 0.0]), [1.5, -0.5]);
            assert_eq!(applied(&mut metric, [0.0, 1.0]), [-0.5, 0.5]);
            metric.forget();
            assert_eq!(applied(&mut metric, [2.0, 3.0]), [2.0, 3.0]);
        }
    }

    #[test]
    fn a_falling_slope_teaches_nothing() {
        let mut metric = Metric::new(None);
        metric.diagonal = vec![2.0, 4.0];
        metric.learn(&[1.0, 0.0], &[-1.0, 5.0], 1.0);
        assert_eq!(applied(&mut metric, [1.0, 1.0]), [2.0, 4.0]);
    }

    #[test]
    fn growth_inflates_only_what_the_step_did_not_measure() {
        let mut metric = Metric::new(None);
        metric.diagonal = vec![1.0, 1.0];
        metric.learn(&[1.0, 0.0], &[1.0, 0.0], 2.0);
        assert_eq!(applied(&mut metric, [1.0, 1.0]), [1.0, 2.0]);
    }
}
