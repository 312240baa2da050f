//! Small dense square matrices.

use std::ops::{Index, IndexMut};

use crate::vector::{add_scaled, dot};

/// Indexed by row.
#[derive(Default)]
pub(super) struct Square {
    size: usize,
    entries: Vec<f64>,
}

impl Square {
    /// Becomes a matrix of zeros.
    pub(super) fn reset(&mut self, size: usize) {
        self.size = size;
        self.entries.clear();
        self.entries.resize(size * size, 0.0);
    }

    pub(super) fn is_finite(&self) -> bool {
        self.entries.iter().all(|entry| entry.is_finite())
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.size.max(1))
    }

    /// Writes the matrix times `vector` into `product`.
    #[inline(always)]
    pub(super) fn apply(&self, vector: &[f64], product: &mut [f64]) {
        for (entry, row) in product.iter_mut().zip(self.rows()) {
            *entry = dot(row, vector);
        }
    }

    /// Adds `vector` times the matrix to `sum`.
    #[inline(always)]
    pub(super) fn add_combination(&self, vector: &[f64], sum: &mut [f64]) {
        for (&factor, row) in vector.iter().zip(self.rows()) {
            add_scaled(sum, factor, row);
        }
    }

    /// Adds `weight` times the outer product of `vector` with itself.
    #[inline(always)]
    pub(super) fn add_outer_product(&mut self, weight: f64, vector: &[f64]) {
        for (row, entry) in self.entries.chunks_exact_mut(self.size).zip(vector) {
            add_scaled(row, weight * entry, vector);
        }
    }

    /// Turns rows `i` < `j` in their plane.
    #[inline(always)]
    pub(super) fn turn_rows(&mut self, i: usize, j: usize, (cosine, sine): (f64, f64)) {
        let (above, below) = self.entries.split_at_mut(j * self.size);
        for (a, b) in above[i * self.size..][..self.size].iter_mut().zip(below) {
            (*a, *b) = (cosine * *a - sine * *b, sine * *a + cosine * *b);
        }
    }

    /// Turns columns `i` and `j` in their plane.
    #[inline(always)]
    pub(super) fn turn_columns(&mut self, i: usize, j: usize, (cosine, sine): (f64, f64)) {
        for row in self.entries.chunks_exact_mut(self.size) {
            (row[i], row[j]) = (cosine * row[i] - sine * row[j], sine * row[i] + cosine * row[j]);
        }
    }

    /// Replaces the lower triangle of a symmetric matrix by its Cholesky factor L. A pivot that is
    /// lost in round-off is raised.
    #[inline(always)]
    pub(super) fn factorise(&mut self) {
        for i in 0..self.size {
            let (above, below) = self.entries.split_at_mut(i * self.size);
            for (j, row) in above.chunks_exact(self.size).enumerate() {
                below[j] = (below[j] - dot(&below[..j], &row[..j])) / row[j];
            }
            let least = (1e-14 * below[i]).max(f64::MIN_POSITIVE);
            below[i] = (below[i] - dot(&below[..i], &below[..i])).max(least).sqrt();
        }
    }

    /// Multiplies `vector` by the inverse of the factor L.
    #[inline(always)]
    pub(super) fn solve_lower(&self, vector: &mut [f64]) {
        for (i, row) in self.rows().enumerate() {
            vector[i] = (vector[i] - dot(&row[..i], &vector[..i])) / row[i];
        }
    }

    /// Multiplies `vector` by the inverse of Lᵀ.
    #[inline(always)]
    pub(super) fn solve_upper(&self, vector: &mut [f64]) {
        for i in (0..self.size).rev() {
            vector[i] /= self[i][i];
            let solved = vector[i];
            add_scaled(&mut vector[..i], -solved, &self[i][..i]);
        }
    }
}

impl Index<usize> for Square {
    type Output = [f64];

    #[inline(always)]
    fn index(&self, row: usize) -> &[f64] {
        &self.entries[row * self.size..][..self.size]
    }
}

impl IndexMut<usize> for Square {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.size..][..self.size]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factor_solves_a_system() {
        let mut matrix = Square { size: 2, entries: vec![4.0, 2.0, 2.0, 10.0] };
        matrix.factorise();
        assert_eq!([matrix[0][0], matrix[1][0], matrix[1][1]], [2.0, 1.0, 3.0]);
        let mut vector = [8.0, 22.0];
        matrix.solve_lower(&mut vector);
        matrix.solve_upper(&mut vector);
        assert_eq!(vector, [1.0, 2.0]);
    }
}
