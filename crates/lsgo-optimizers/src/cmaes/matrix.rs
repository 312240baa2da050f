//! The three matrix operations that CMA-ES needs, over one register-blocked product.
//!
//! A general library would spend its time on set-up at these sizes, and would round differently on
//! each kind of CPU, so that a journal could not be resumed on another machine.

use std::ops::Range;

use crate::vector::add_scaled;

/// The product works on tiles of this many rows...
const ROWS: usize = 4;
/// ...and columns.
const COLUMNS: usize = 16;

/// A row-major matrix, padded with zeros to whole tiles.
#[derive(Clone)]
pub(super) struct Matrix {
    entries: Vec<f64>,
    rows: usize,
    columns: usize,
    stride: usize,
}

impl Matrix {
    pub(super) fn zeros(rows: usize, columns: usize) -> Self {
        let stride = columns.next_multiple_of(COLUMNS);
        Self { entries: vec![0.0; rows.next_multiple_of(ROWS) * stride], rows, columns, stride }
    }

    pub(super) fn identity(n: usize) -> Self {
        let mut matrix = Self::zeros(n, n);
        (0..n).for_each(|i| matrix.row_mut(i)[i] = 1.0);
        matrix
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.stride..][..self.columns]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[i * self.stride..][..self.columns]
    }

    /// Sets the first rows to those of the row-major `left` times the upper triangular `right`.
    #[inline(always)]
    pub(super) fn assign_product(&mut self, left: &[f64], right: &Self) {
        let (n, stride) = (right.rows, self.stride);
        let last = left.len() / n - 1;
        self.entries.fill(0.0);
        for (top, band) in
            (0..=last).step_by(ROWS).zip(self.entries.chunks_exact_mut(ROWS * stride))
        {
            let rows: [_; ROWS] = std::array::from_fn(|r| &left[(top + r).min(last) * n..][..n]);
            for column in (0..stride).step_by(COLUMNS) {
                let depth = 0..n.min(column + COLUMNS);
                add_tile(band, column, depth, |k| rows.map(|row| row[k]), &right.entries);
            }
        }
    }

    /// Adds each row of `vectors` times itself and its weight, on and above the diagonal.
    #[inline(always)]
    pub(super) fn add_outer_products(&mut self, vectors: &Self, weights: &[f64]) {
        let stride = self.stride;
        for (top, band) in (0..).step_by(ROWS).zip(self.entries.chunks_exact_mut(ROWS * stride)) {
            let left = |k: usize| tile_column(&vectors.entries, k * stride + top, weights[k]);
            for column in (top - top % COLUMNS..stride).step_by(COLUMNS) {
                add_tile(band, column, 0..vectors.rows, left, &vectors.entries);
            }
        }
    }

    /// Turns the upper triangle of C into the U with C = UᵀU (Cholesky), and returns the least
    /// entry of its diagonal. `None` if C is not positive definite.
    #[inline(always)]
    pub(super) fn factorise(&mut self) -> Option<f64> {
        let (stride, mut least) = (self.stride, f64::INFINITY);
        for top in (0..self.rows).step_by(ROWS) {
            let (done, rest) = self.entries.split_at_mut(top * stride);
            let band = &mut rest[..ROWS * stride];
            for column in (top - top % COLUMNS..stride).step_by(COLUMNS) {
                add_tile(band, column, 0..top, |k| tile_column(done, k * stride + top, -1.0), done);
            }
            for i in top..self.rows.min(top + ROWS) {
                let (above, row) = band.split_at_mut((i - top) * stride);
                let (before, row) = row[..stride].split_at_mut(i);
                before.fill(0.0);
                for above in above.chunks_exact(stride) {
                    add_scaled(row, -above[i], &above[i..]);
                }
                let pivot = Some(row[0].sqrt()).filter(|&pivot| pivot > 0.0)?;
                let shrink = 1.0 / pivot;
                row.iter_mut().for_each(|entry| *entry *= shrink);
                least = least.min(pivot);
            }
        }
        Some(least)
    }
}

#[inline(always)]
fn tile_column(entries: &[f64], start: usize, factor: f64) -> [f64; ROWS] {
    let entries = &entries[start..start + ROWS];
    std::array::from_fn(|r| factor * entries[r])
}

/// Adds `left(k)` times row k of `right`, for each k of `depth`, to one tile of a band of rows.
#[inline(always)]
fn add_tile(
    band: &mut [f64],
    column: usize,
    depth: Range<usize>,
    left: impl Fn(usize) -> [f64; ROWS],
    right: &[f64],
) {
    let stride = band.len() / ROWS;
    let mut tile = [[0.0; COLUMNS]; ROWS];
    for k in depth {
        let (left, right) = (left(k), &right[k * stride + column..][..COLUMNS]);
        for r in 0..ROWS {
            for c in 0..COLUMNS {
                tile[r][c] += left[r] * right[c];
            }
        }
    }
    for (r, sums) in tile.iter().enumerate() {
        add_scaled(&mut band[r * stride + column..][..COLUMNS], 1.0, sums);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factor_times_itself_is_the_matrix() {
        for n in [1, 3, 16, 21, 37] {
            let mut vectors = Matrix::zeros(5, n);
            (0..5).for_each(|k| lsgo_core::Rng::new(k as u64).fill_normal(vectors.row_mut(k)));
            let mut factor = Matrix::identity(n);
            factor.add_outer_products(&vectors, &[2.0; 5]);
            assert!(factor.factorise().unwrap() >= 1.0);

            let transposed: Vec<_> = (0..n * n).map(|e| factor.row(e % n)[e / n]).collect();
            let mut product = Matrix::zeros(n, n);
            product.assign_product(&transposed, &factor);
            for (i, j) in (0..n * n).map(|e| (e / n, e % n)) {
                let outer: f64 = (0..5).map(|k| vectors.row(k)[i] * vectors.row(k)[j]).sum();
                assert!((product.row(i)[j] - f64::from(i == j) - 2.0 * outer).abs() < 1e-12);
            }
        }
        assert_eq!(Matrix::zeros(2, 2).factorise(), None);
    }
}
