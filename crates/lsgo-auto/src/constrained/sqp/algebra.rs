//! The little linear algebra that a step needs.

use lsgo_core::vectorised;

/// Shorter vectors do not repay the choice of the processor's widest instructions.
const LONG: usize = 48;

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    if a.len() < LONG {
        dot_in_lanes(a, b)
    } else {
        vectorised(
            #[inline(always)]
            || dot_in_lanes(a, b),
        )
    }
}

/// In eight running sums, so that it vectorises.
#[inline(always)]
fn dot_in_lanes(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[inline]
pub(super) fn add_scaled(sum: &mut [f64], factor: f64, step: &[f64]) {
    #[inline(always)]
    fn add(sum: &mut [f64], factor: f64, step: &[f64]) {
        for (sum, step) in sum.iter_mut().zip(step) {
            *sum += factor * step;
        }
    }
    if sum.len() < LONG {
        add(sum, factor, step)
    } else {
        vectorised(
            #[inline(always)]
            || add(sum, factor, step),
        )
    }
}

pub(super) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The largest magnitude.
pub(super) fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |most, entry| entry.abs().max(most))
}

/// A matrix by the entries of each row that are not 0.
#[derive(Clone, Debug)]
pub(super) struct SparseRows {
    width: usize,
    starts: Vec<usize>,
    columns: Vec<u32>,
    entries: Vec<f64>,
}

impl SparseRows {
    /// From the `(row, entry)` pairs of each column.
    pub(super) fn from_columns(height: usize, by_column: &[Vec<(u32, f64)>]) -> Self {
        let mut starts = vec![0; height + 1];
        by_column.iter().flatten().for_each(|&(row, _)| starts[row as usize + 1] += 1);
        (0..height).for_each(|row| starts[row + 1] += starts[row]);
        let (mut columns, mut entries) = (vec![0; starts[height]], vec![0.0; starts[height]]);
        let mut next = starts.clone();
        for (column, pairs) in by_column.iter().enumerate() {
            for &(row, entry) in pairs {
                let place = &mut next[row as usize];
                (columns[*place], entries[*place]) = (column as u32, entry);
                *place += 1;
            }
        }
        Self { width: by_column.len(), starts, columns, entries }
    }

    pub(super) fn height(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// The columns of a row's entries, ascending, and the entries.
    #[inline]
    pub(super) fn row(&self, row: usize) -> (&[u32], &[f64]) {
        let range = self.starts[row]..self.starts[row + 1];
        (&self.columns[range.clone()], &self.entries[range])
    }

    #[inline]
    pub(super) fn dot(&self, row: usize, vector: &[f64]) -> f64 {
        match self.row(row) {
            (_, entries) if entries.len() == self.width => dot(entries, vector),
            (columns, entries) => {
                columns.iter().zip(entries).map(|(&i, entry)| entry * vector[i as usize]).sum()
            }
        }
    }

    /// Adds `factor` times a row to `sum`.
    #[inline]
    pub(super) fn add_to(&self, sum: &mut [f64], factor: f64, row: usize) {
        match self.row(row) {
            _ if factor == 0.0 => {}
            (_, entries) if entries.len() == self.width => add_scaled(sum, factor, entries),
            (columns, entries) => {
                let pairs = columns.iter().zip(entries);
                pairs.for_each(|(&i, entry)| sum[i as usize] += factor * entry);
            }
        }
    }
}

/// The factor L of a symmetric matrix L·Lᵀ that grows and shrinks by a row and a column.
#[derive(Clone, Debug, Default)]
pub(super) struct Cholesky {
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    /// Each diagonal entry is raised by this share, so that dependent rows can be factored.
    const RIDGE: f64 = 1e-13;

    /// Adds a last row to the matrix, given up to its diagonal entry, which must be positive.
    pub(super) fn push(&mut self, mut row: Vec<f64>) {
        let diagonal = row.pop().expect("a row has a diagonal entry");
        self.solve_lower(&mut row);
        let ridge = Self::RIDGE * diagonal;
        row.push(((diagonal - dot(&row, &row)).max(0.0) + ridge).sqrt());
        self.rows.push(row);
    }

    /// Takes a row and its column out of the matrix, by Givens rotations.
    pub(super) fn remove(&mut self, index: usize) {
        self.rows.remove(index);
        let mut rotations: Vec<(f64, f64)> = Vec::with_capacity(self.rows.len() - index);
        for row in &mut self.rows[index..] {
            for (place, &(cos, sin)) in (index..).zip(&rotations) {
                let (left, right) = (row[place], row[place + 1]);
                (row[place], row[place + 1]) = (cos * left + sin * right, cos * right - sin * left);
            }
            let right = row.pop().expect("it is one too long");
            let left = row.last_mut().expect("it has a diagonal entry");
            let length = (*left * *left + right * right).sqrt();
            rotations.push((*left / length, right / length));
            *left = length;
        }
    }

    /// Multiplies `vector` by the matrix's inverse.
    pub(super) fn solve(&self, vector: &mut [f64]) {
        self.solve_lower(vector);
        for (i, row) in self.rows.iter().enumerate().rev() {
            vector[i] /= row[i];
            let (before, solved) = vector.split_at_mut(i);
            add_scaled(before, -solved[0], &row[..i]);
        }
    }

    fn solve_lower(&self, vector: &mut [f64]) {
        let first = vector.iter().take_while(|&&entry| entry == 0.0).count();
        for (i, row) in self.rows.iter().enumerate().skip(first) {
            vector[i] = (vector[i] - dot(&row[first..i], &vector[first..i])) / row[i];
        }
    }
}
