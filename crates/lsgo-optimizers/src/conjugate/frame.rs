//! Directions that grow conjugate, each scaled to a curvature of about 1.
//!
//! A variable at or near a bound is *held*: one direction of its own moves it, away from that bound,
//! and no other does. The rest then span the face of the box, and keep what they have learnt.

use crate::vector::add_scaled;

/// The rows of Zᵀ, where ZZᵀ is the inverse Hessian, and some vectors with an entry for each.
pub(super) struct Frame {
    /// Row-major, with the directions of the latest steps first; or only the diagonal.
    rows: Vec<f64>,
    dense: bool,
    /// For each direction, the variable that it alone moves, if that is held.
    pub(super) holds: Vec<Option<Hold>>,
    pub(super) slopes: Vec<f64>,
    /// The last step, or zeros, and the slopes before it.
    pub(super) step: Vec<f64>,
    pub(super) last_slopes: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Hold {
    pub(super) variable: usize,
    pub(super) at_lower: bool,
}

impl Frame {
    /// Starts along the axes, with these `lengths`. Unless it is `dense`, it stays there.
    pub(super) fn new(lengths: Vec<f64>, dense: bool) -> Self {
        let n = lengths.len();
        let mut rows = lengths;
        if dense {
            let diagonal = std::mem::replace(&mut rows, vec![0.0; n * n]);
            rows.iter_mut()
                .step_by(n + 1)
                .zip(diagonal)
                .for_each(|(entry, length)| *entry = length);
        }
        let zeros = || vec![0.0; n];
        Self {
            rows,
            dense,
            holds: vec![None; n],
            slopes: zeros(),
            step: zeros(),
            last_slopes: zeros(),
        }
    }

    /// Cholesky's factor of a square `matrix`; `None` unless that is positive definite.
    pub(super) fn factor_of(mut matrix: Vec<f64>) -> Option<Self> {
        let n = matrix.len().isqrt();
        for j in 0..n {
            let (row, later) = matrix[j * n..].split_at_mut(n);
            let pivot = Some(row[j].sqrt()).filter(|pivot| pivot.is_normal())?;
            row[..j].fill(0.0);
            row.iter_mut().for_each(|entry| *entry /= pivot);
            for (i, other) in (j + 1..).zip(later.chunks_exact_mut(n)) {
                add_scaled(other, -row[i], row);
            }
        }
        Some(Self { rows: matrix, dense: true, ..Self::new(vec![0.0; n], false) })
    }

    pub(super) fn len(&self) -> usize {
        self.holds.len()
    }

    pub(super) fn is_dense(&self) -> bool {
        self.dense
    }

    #[inline(always)]
    fn place(&self, j: usize) -> std::ops::Range<usize> {
        if self.dense { j * self.len()..(j + 1) * self.len() } else { j..j + 1 }
    }

    /// The first variable that a direction moves, and how far it moves that one and those after.
    #[inline(always)]
    pub(super) fn direction(&self, j: usize) -> (usize, &[f64]) {
        (if self.dense { 0 } else { j }, &self.rows[self.place(j)])
    }

    /// How far direction `j` moves a variable that it can move.
    #[inline(always)]
    pub(super) fn entry(&self, j: usize, variable: usize) -> f64 {
        let (first, direction) = self.direction(j);
        direction[variable - first]
    }

    #[inline(always)]
    pub(super) fn stretch(&mut self, j: usize, factor: f64) {
        let place = self.place(j);
        self.rows[place].iter_mut().for_each(|z| *z *= factor);
        self.slopes[j] *= factor;
        self.last_slopes[j] *= factor;
        self.step[j] /= factor;
    }

    /// Writes the sum of the directions times their weights.
    #[inline(always)]
    pub(super) fn combine(&self, weight: impl Fn(usize) -> f64, sum: &mut [f64]) {
        sum.fill(0.0);
        for j in (0..self.len()).filter(|&j| weight(j) != 0.0) {
            let (first, direction) = self.direction(j);
            add_scaled(&mut sum[first..], weight(j), direction);
        }
    }

    /// Holds a variable, unless no free direction moves it.
    #[inline(always)]
    pub(super) fn hold(&mut self, hold: Hold) {
        let i = hold.variable;
        let mut own = None;
        for j in if self.dense { 0..self.len() } else { i..i + 1 } {
            if self.holds[j].is_none()
                && self.entry(j, i) != 0.0
                && let Some(earlier) = own.replace(j)
            {
                self.turn(j, earlier, self.entry(j, i), self.entry(earlier, i));
                self.rows[earlier * self.holds.len() + i] = 0.0;
            }
        }
        let Some(own) = own else { return };
        if (self.entry(own, i) > 0.0) != hold.at_lower {
            self.stretch(own, -1.0);
        }
        for j in 0..if self.dense { self.len() } else { 0 } {
            if self.holds[j].is_some() && self.entry(j, i) != 0.0 {
                self.subtract(j, self.entry(j, i) / self.entry(own, i), own);
                self.rows[j * self.holds.len() + i] = 0.0;
            }
        }
        self.holds[own] = Some(hold);
    }

    /// The BFGS update for the free part of the last step, if the slope rose along it.
    ///
    /// The frame is first turned so that the step lies along its first direction (Powell, 1987).
    /// Directions that are already conjugate then stay apart from the others, and stretching those
    /// does not spoil them.
    #[inline(always)]
    pub(super) fn learn(&mut self) {
        let free = (0..self.len()).filter(|&j| self.holds[j].is_none());
        let rise = free.map(|j| self.step[j] * self.change(j)).sum::<f64>();
        if !(self.dense && rise > 0.0) {
            return;
        }
        let mut first = None;
        for j in (0..self.len()).rev() {
            if self.holds[j].is_none()
                && let Some(later) = first.replace(j)
                && self.step[later] != 0.0
            {
                self.turn(j, later, self.step[j], self.step[later]);
            }
        }
        let Some(first) = first else { return };
        let curvature = self.change(first) / self.step[first];
        if curvature > 0.0 && curvature.is_normal() {
            for j in (0..self.len()).filter(|&j| j != first) {
                self.subtract(j, self.change(j) / self.change(first), first);
            }
            self.stretch(first, curvature.sqrt().recip());
        }
    }

    /// How the last step changed a slope.
    #[inline(always)]
    pub(super) fn change(&self, j: usize) -> f64 {
        self.slopes[j] - self.last_slopes[j]
    }

    /// Turns two directions in their plane, so that a vector with the entries `on_kept` and
    /// `on_cleared` comes to lie along the first.
    #[inline(always)]
    fn turn(&mut self, kept: usize, cleared: usize, on_kept: f64, on_cleared: f64) {
        let length = on_kept.hypot(on_cleared);
        let (cos, sin) = (on_kept / length, on_cleared / length);
        let turn = |a: f64, b: f64| (cos * a + sin * b, cos * b - sin * a);
        for vector in [&mut self.slopes, &mut self.step, &mut self.last_slopes] {
            (vector[kept], vector[cleared]) = turn(vector[kept], vector[cleared]);
        }
        let [a, b] = self.two(kept, cleared);
        a.iter_mut().zip(b).for_each(|(a, b)| (*a, *b) = turn(*a, *b));
    }

    /// Takes `factor` times the direction `other` from the direction `j`.
    #[inline(always)]
    fn subtract(&mut self, j: usize, factor: f64, other: usize) {
        self.slopes[j] -= factor * self.slopes[other];
        self.last_slopes[j] -= factor * self.last_slopes[other];
        self.step[other] += factor * self.step[j];
        let [row, other] = self.two(j, other);
        add_scaled(row, -factor, other);
    }

    #[inline(always)]
    fn two(&mut self, first: usize, second: usize) -> [&mut [f64]; 2] {
        let places = [self.place(first), self.place(second)];
        self.rows.get_disjoint_mut(places).expect("they are two directions")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Hessian [[2, 2], [2, 4]] turns the step (0, 1) into the change (2, 4).
    fn after_one_step() -> Frame {
        let mut frame = Frame::new(vec![1.0, 1.0], true);
        (frame.step, frame.last_slopes, frame.slopes) =
            (vec![0.0, 1.0], vec![1.0; 2], vec![3.0, 5.0]);
        frame.learn();
        frame
    }

    #[test]
    fn the_update_is_that_of_bfgs_and_puts_the_step_first() {
        let frame = after_one_step();
        assert_eq!([frame.direction(0).1, frame.direction(1).1], [[0.0, 0.5], [-1.0, 0.5]]);
        assert_eq!(frame.slopes, [2.5, -0.5]);
    }

    #[test]
    fn a_held_variable_has_one_direction_that_leads_away_from_its_bound() {
        let mut frame = after_one_step();
        frame.hold(Hold { variable: 1, at_lower: false });
        // The two are now (1, 0) and (1, −1), over √2, and the gradient is still (3, 5).
        let rounded = |entries: &[f64]| {
            entries.iter().map(|z| (z * 2_f64.sqrt()).round()).collect::<Vec<_>>()
        };
        assert_eq!([0, 1].map(|j| rounded(frame.direction(j).1)), [[1.0, 0.0], [1.0, -1.0]]);
        assert_eq!(rounded(&frame.slopes), [3.0, -2.0]);
        assert_eq!((frame.holds[0], frame.holds[1].is_some()), (None, true));
    }

    #[test]
    fn a_learnt_matrix_becomes_its_factor() {
        let frame = Frame::factor_of(vec![4.0, 2.0, 2.0, 10.0]).unwrap();
        assert_eq!([frame.direction(0).1, frame.direction(1).1], [[2.0, 1.0], [0.0, 3.0]]);
        assert!(Frame::factor_of(vec![1.0, 2.0, 2.0, 1.0]).is_none());
    }

    #[test]
    fn a_falling_slope_teaches_nothing() {
        let mut frame = Frame::new(vec![2.0, 3.0], true);
        (frame.step, frame.slopes) = (vec![1.0, 1.0], vec![-1.0, 0.5]);
        frame.learn();
        assert_eq!([frame.direction(0).1, frame.direction(1).1], [[2.0, 0.0], [0.0, 3.0]]);
    }
}
