//! A block of the curvature that is held whole.

use lsgo_numerics::Cholesky;
use lsgo_numerics::vector::{add_scaled, dot};

#[derive(Clone, Debug)]
pub(super) struct Dense {
    size: usize,
    /// Row by row.
    entries: Vec<f64>,
    factor: Cholesky,
}

impl Dense {
    /// From the entries that are not 0, each with its row and column.
    pub(super) fn new(size: usize, given: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let mut entries = vec![0.0; size * size];
        given.for_each(|(i, j, entry)| entries[i * size + j] = entry);
        Self::factored(size, entries)
    }

    /// From all entries, row by row.
    pub(super) fn factored(size: usize, entries: Vec<f64>) -> Self {
        debug_assert_eq!(entries.len(), size * size);
        let mut factor = Cholesky::default();
        entries.chunks_exact(size).enumerate().for_each(|(i, row)| factor.push(row[..=i].to_vec()));
        Self { size, entries, factor }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.size)
    }

    pub(super) fn solve(&self, vector: &mut [f64]) {
        self.factor.solve(vector);
    }

    /// The BFGS update of `scale` times the matrix, which maps `step` to `expected`.
    pub(super) fn update(&mut self, scale: f64, step: &[f64], expected: &[f64], change: &[f64]) {
        let (believed, measured) = (dot(step, expected), dot(step, change));
        let mut entries: Vec<f64> = self.entries.iter().map(|entry| scale * entry).collect();
        for (i, row) in entries.chunks_exact_mut(self.size).enumerate() {
            add_scaled(row, -scale * expected[i] / believed, expected);
            add_scaled(row, change[i] / measured, change);
        }
        if entries.iter().step_by(self.size + 1).all(|entry| (1e-150..1e150).contains(entry)) {
            *self = Self::factored(self.size, entries);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_update_scales_what_it_did_not_measure_and_is_skipped_if_it_overflows() {
        let mut dense = Dense::new(2, [(0, 0, 1.0), (1, 1, 1.0)].into_iter());
        dense.update(0.5, &[1.0, 0.0], &[1.0, 0.0], &[4.0, 2.0]);
        assert_eq!(dense.entries, [4.0, 2.0, 2.0, 1.5]);
        dense.update(1.0, &[1.0, 0.0], &[4.0, 2.0], &[1e200, 0.0]);
        assert_eq!(dense.entries, [4.0, 2.0, 2.0, 1.5]);
    }
}
