//! What BFGS has learnt of the inverse Hessian.

use lsgo_core::Bounds;

use super::MAX_GROWTH;
use super::guess::Guess;
use super::pairs::Pairs;
use crate::vector::{dot, weighted_square};

#[derive(Clone, Copy)]
pub(super) enum Memory {
    /// The whole matrix, once so many pairs have been kept apart from a [`Guess`].
    Dense { after: usize },
    /// So many of the latest pairs (Nocedal, 1980).
    Limited { pairs: usize },
}

pub(super) struct Metric {
    memory: Memory,
    /// The inverse curvatures along the axes, which learning starts from.
    diagonal: Vec<f64>,
    guess: Guess,
    pairs: Pairs,
    /// Row-major; empty while there are only pairs.
    matrix: Vec<f64>,
    product: Vec<f64>,
    /// Whether the pairs' memory is kept for the next restart. It is several times the matrix's.
    pub(super) keeps_room: bool,
}

impl Metric {
    pub(super) fn new(memory: Memory) -> Self {
        let (diagonal, guess, pairs, matrix, product) = Default::default();
        Self { memory, diagonal, guess, pairs, matrix, product, keeps_room: false }
    }

    pub(super) fn is_dense(&self) -> bool {
        matches!(self.memory, Memory::Dense { .. })
    }

    pub(super) fn has_begun(&self) -> bool {
        !self.diagonal.is_empty()
    }

    /// Takes the `curvatures` along the axes to start from.
    pub(super) fn begin(&mut self, curvatures: &[f64], bounds: &Bounds) {
        self.diagonal.clear();
        self.diagonal.extend(curvatures.iter().map(|curvature| 1.0 / curvature));
        if matches!(self.memory, Memory::Dense { after: 1.. }) {
            self.guess.begin(&self.diagonal, bounds);
        }
    }

    /// Forgets the steps.
    pub(super) fn forget(&mut self) {
        self.guess.forget();
        self.pairs.clear();
        self.matrix.clear();
    }

    /// Forgets the curvatures that it started from.
    pub(super) fn forget_start(&mut self) {
        self.diagonal.clear();
    }

    /// The whole matrix; empty if it is limited or has learnt nothing.
    pub(super) fn to_matrix(&self) -> Vec<f64> {
        let mut matrix = self.matrix.clone();
        if self.is_dense() && self.pairs.len() > 0 {
            assemble(&mut matrix, &self.guess, &self.pairs, &mut vec![0.0; self.diagonal.len()]);
        }
        matrix
    }

    /// Learns that `step` changed the gradient by `change`, unless the slope fell along it. A whole
    /// matrix first grows by `least_growth` or more.
    #[inline(always)]
    pub(super) fn learn(&mut self, step: &[f64], change: &[f64], least_growth: f64) {
        let (n, curvature) = (step.len(), dot(step, change));
        let size = curvature / weighted_square(&self.diagonal, change);
        if !(curvature > 0.0 && size.is_normal()) {
            return;
        }
        match self.memory {
            Memory::Dense { after } if after > 0 && self.matrix.is_empty() => {
                change.clone_into(&mut self.product);
                let known = self.pairs.take_out(&mut self.product);
                self.guess.grow(&self.product, curvature - known);
                self.pairs.push(step, change, curvature);
                if self.pairs.len() == after {
                    assemble(&mut self.matrix, &self.guess, &self.pairs, &mut self.product);
                    self.pairs.clear();
                    if !self.keeps_room {
                        self.pairs = Pairs::default();
                    }
                }
            }
            Memory::Dense { .. } => {
                if self.matrix.is_empty() {
                    set_diagonal(&mut self.matrix, n, self.diagonal.iter().map(|d| d * size));
                }
                self.product.resize(n, 0.0);
                multiply(&self.matrix, change, &mut self.product);
                let predicted = dot(&self.product, change);
                let growth = (curvature / predicted).clamp(least_growth, MAX_GROWTH);
                update(&mut self.matrix, growth, step, &self.product, curvature, predicted);
            }
            Memory::Limited { pairs } => {
                if self.pairs.len() == pairs {
                    self.pairs.drop_oldest();
                }
                self.pairs.push(step, change, curvature);
            }
        }
    }

    /// Multiplies `vector` by the inverse Hessian.
    #[inline(always)]
    pub(super) fn apply(&mut self, vector: &[f64], product: &mut [f64]) {
        if !self.matrix.is_empty() {
            return multiply(&self.matrix, vector, product);
        }
        product.copy_from_slice(vector);
        self.pairs.take_out(product);
        match self.pairs.iter().next_back() {
            None => scale(product, self.diagonal.iter().copied()),
            Some(_) if self.is_dense() => scale(product, self.guess.entries()),
            Some((_, change, curvature)) => {
                let size = curvature / weighted_square(&self.diagonal, change);
                scale(product, self.diagonal.iter().map(|entry| size * entry));
            }
        }
        self.pairs.put_back(product);
    }
}

/// Fills an empty `matrix` with the `guess` as the `pairs` update it. `product` is room for a vector.
fn assemble(matrix: &mut Vec<f64>, guess: &Guess, pairs: &Pairs, product: &mut [f64]) {
    set_diagonal(matrix, product.len(), guess.entries());
    for (step, change, curvature) in pairs.iter() {
        multiply(matrix, change, product);
        update(matrix, 1.0, step, product, curvature, dot(product, change));
    }
}

fn set_diagonal(matrix: &mut Vec<f64>, n: usize, entries: impl Iterator<Item = f64>) {
    matrix.resize(n * n, 0.0);
    matrix.iter_mut().step_by(n + 1).zip(entries).for_each(|(place, entry)| *place = entry);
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
fn scale(vector: &mut [f64], diagonal: impl Iterator<Item = f64>) {
    vector.iter_mut().zip(diagonal).for_each(|(v, entry)| *v *= entry);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn applied(metric: &mut Metric, vector: [f64; 2]) -> [f64; 2] {
        let mut product = [0.0; 2];
        metric.apply(&vector, &mut product);
        product
    }

    /// One that has begun from some `curvatures` in a square box.
    fn begun(memory: Memory, curvatures: [f64; 2]) -> Metric {
        let mut metric = Metric::new(memory);
        metric.begin(&curvatures, &Bounds::uniform(2, 0.0, 1.0).unwrap());
        metric
    }

    #[test]
    fn both_memories_make_the_textbook_update() {
        for memory in [Memory::Dense { after: 0 }, Memory::Limited { pairs: 3 }] {
            let mut metric = begun(memory, [1.0, 1.0]);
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
        let mut metric = begun(Memory::Dense { after: 0 }, [0.5, 0.25]);
        metric.learn(&[1.0, 0.0], &[-1.0, 5.0], 1.0);
        assert_eq!(applied(&mut metric, [1.0, 1.0]), [2.0, 4.0]);
    }

    #[test]
    fn growth_inflates_only_what_the_step_did_not_measure() {
        let mut metric = begun(Memory::Dense { after: 0 }, [1.0, 1.0]);
        metric.learn(&[1.0, 0.0], &[1.0, 0.0], 2.0);
        assert_eq!(applied(&mut metric, [1.0, 1.0]), [1.0, 2.0]);
    }

    #[test]
    fn a_gentler_step_inflates_the_guess_and_leaves_the_stiff_one_as_measured() {
        // It is the same before and after the pairs have become a matrix.
        for after in [2, 3] {
            let mut metric = Metric::new(Memory::Dense { after });
            metric.begin(&[1.0; 3], &Bounds::uniform(3, 0.0, 1.0).unwrap());
            metric.learn(&[1.0, 0.0, 0.0], &[64.0, 0.0, 0.0], 1.0);
            metric.learn(&[0.0, 1.0, 0.0], &[0.0, 4.0, 0.0], 1.0);
            let mut product = [0.0; 3];
            metric.apply(&[1.0; 3], &mut product);
            assert_eq!(product, [1.0 / 64.0, 0.25, 0.5]);
        }
    }
}
