//! The full-matrix part of CMA-ES.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::rates::Rates;

const FULL: BlockStructure = BlockStructure::Rectangular;
const LOWER: BlockStructure = BlockStructure::TriangularLower;

/// A correlation matrix C = LLᵀ, of which only lower triangles are kept up.
pub(super) struct Correlation {
    matrix: Mat<f64>,
    factor: Mat<f64>,
    /// The path of the mean, in the problem's own scales.
    pub(super) path: Vec<f64>,
    /// The columns of an update, and the same columns times their weights.
    columns: Mat<f64>,
    weighted: Mat<f64>,
    scratch: MemBuffer,
    /// How much slower the diagonal must learn, lest it disturb strong correlations.
    pub(super) damping: f64,
}

impl Correlation {
    pub(super) fn identity(n: usize) -> Self {
        let scratch = cholesky_in_place_scratch::<f64>(n, Par::Seq, Default::default());
        Self {
            matrix: Mat::identity(n, n),
            factor: Mat::identity(n, n),
            path: vec![0.0; n],
            columns: Mat::new(),
            weighted: Mat::new(),
            scratch: MemBuffer::new(scratch),
            damping: 1.0,
        }
    }

    /// Turns independent normal rows into correlated ones.
    pub(super) fn correlate(&self, normals: &[f64], steps: &mut [f64]) {
        let (n, count) = (self.path.len(), normals.len() / self.path.len());
        let normals = MatRef::from_column_major_slice(normals, n, count);
        let steps = MatMut::from_column_major_slice_mut(steps, n, count);
        let factor = self.factor.as_ref();
        matmul(steps, FULL, Accum::Replace, factor, LOWER, normals, FULL, 1.0, Par::Seq);
    }

    /// The rank-one and rank-μ updates. `weights` are those of the rows of `steps`, and `total` is
    /// their sum before the negative ones were shortened.
    pub(super) fn learn(
        &mut self,
        rates: &Rates,
        steps: &[f64],
        (weights, total): (&[f64], f64),
        scales: &[f64],
    ) {
        let (n, count, rates) = (scales.len(), weights.len(), &rates.full);
        if self.columns.ncols() != count + 1 {
            (self.columns, self.weighted) = (Mat::zeros(n, count + 1), Mat::zeros(n, count + 1));
        }
        for (j, step) in steps.chunks_exact(n).enumerate() {
            self.columns.col_as_slice_mut(j).copy_from_slice(step);
        }
        let path = self.path.iter().zip(scales).map(|(path, scale)| path / scale);
        self.columns.col_as_slice_mut(count).iter_mut().zip(path).for_each(|(c, p)| *c = p);
        self.decay(rates.rank_one + rates.rank_mu * total);
        let weights = weights.iter().map(|weight| rates.rank_mu * weight).chain([rates.rank_one]);
        for (j, weight) in weights.enumerate() {
            let column = self.columns.col_as_slice(j).iter();
            let weighted = self.weighted.col_as_slice_mut(j).iter_mut();
            weighted.zip(column).for_each(|(w, c)| *w = weight * c);
        }
        let (left, right) = (self.weighted.as_ref(), self.columns.transpose());
        matmul(self.matrix.as_mut(), LOWER, Accum::Add, left, FULL, right, FULL, 1.0, Par::Seq);
    }

    /// The negative weights usually balance the positive ones, and then there is no loss.
    fn decay(&mut self, loss: f64) {
        if loss.abs() > 1e-12 {
            for j in 0..self.path.len() {
                self.matrix.col_as_slice_mut(j)[j..].iter_mut().for_each(|c| *c *= 1.0 - loss);
            }
        }
    }

    /// Moves the matrix's diagonal into `scales` and factorises the rest. False if it is singular.
    pub(super) fn factorise(&mut self, scales: &mut [f64], shrink: &mut [f64]) -> bool {
        for (i, (scale, shrink)) in scales.iter_mut().zip(&mut *shrink).enumerate() {
            let deviation = self.matrix[(i, i)].sqrt();
            *scale *= deviation;
            *shrink = 1.0 / deviation;
        }
        for (j, &own) in shrink.iter().enumerate() {
            let column = &mut self.matrix.col_as_slice_mut(j)[j..];
            column.iter_mut().zip(&shrink[j..]).for_each(|(c, other)| *c *= own * other);
            self.factor.col_as_slice_mut(j)[j..].copy_from_slice(column);
        }
        let (factor, stack) = (self.factor.as_mut(), MemStack::new(&mut self.scratch));
        let done =
            cholesky_in_place(factor, Default::default(), Par::Seq, stack, Default::default());
        let least = (0..scales.len()).map(|i| self.factor[(i, i)]).fold(1.0, f64::min);
        self.damping = (2.0 / (least * least) - 2.0).max(1.0);
        done.is_ok() && least > 1e-8 && scales.iter().all(|scale| scale.is_normal())
    }
}
