//! The points that a search keeps.

use lsgo_core::{Bounds, Rng, Stop, Subproblem};
use ndarray::ArrayView2;

use super::{LANES, padded_row};

/// A fixed number of points and their values. Coevolution replaces the points before each visit
/// with some columns of one population of the whole problem.
#[derive(Clone, Debug)]
pub struct Population {
    /// The coordinates in a row; 0 until there are points.
    width: usize,
    coordinates: Vec<f64>,
    pub(super) values: Vec<f64>,
}

impl Population {
    /// The most coordinates that it is practical to hold: 1 GB, and as much again for the trials.
    pub const MAX_COORDINATES: usize = 1 << 27;

    /// A population of `size` members, but at least 4, that has no points yet.
    pub fn new(size: usize) -> Self {
        Self { width: 0, coordinates: Vec::new(), values: vec![f64::INFINITY; size.max(4)] }
    }

    /// The number of members.
    #[inline]
    pub fn size(&self) -> usize {
        self.values.len()
    }

    /// The members' points, row after row.
    pub fn rows(&self) -> &[f64] {
        &self.coordinates[..self.size() * self.width]
    }

    /// Makes each row `width` long, and returns the rows to be filled.
    pub fn reshape(&mut self, width: usize) -> &mut [f64] {
        let length = self.size() * width;
        self.width = width;
        if self.coordinates.len() < length + LANES {
            self.coordinates.resize(length + LANES, 0.0);
        }
        &mut self.coordinates[..length]
    }

    /// Evaluates every member. If there are no points yet, it first draws them uniformly, and
    /// includes the subproblem's best if that has a value.
    pub fn evaluate(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.width != f.dimension() {
            self.scatter(f.bounds(), rng);
            if f.best_value().is_finite() {
                self.coordinates[..self.width].copy_from_slice(f.best_point());
            }
        }
        let values = f.evaluate(self.view())?;
        self.values.copy_from_slice(values);
        Ok(())
    }

    /// Puts `point` in a member's place.
    #[inline]
    pub fn replace(&mut self, member: usize, point: &[f64], value: f64) {
        self.coordinates[member * self.width..][..self.width].copy_from_slice(point);
        self.values[member] = value;
    }

    /// The point and value of the first of the best members.
    pub fn best(&self) -> (&[f64], f64) {
        let best = self.best_member();
        (self.row(best), self.values[best])
    }

    /// A member's point and value.
    #[inline]
    pub fn member(&self, member: usize) -> (&[f64], f64) {
        (self.row(member), self.values[member])
    }

    /// Each member's value.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The first of the best members.
    pub fn best_member(&self) -> usize {
        let lower = |best: (usize, f64), (member, &value): (usize, &f64)| {
            if value < best.1 { (member, value) } else { best }
        };
        self.values.iter().enumerate().fold((0, f64::INFINITY), lower).0
    }

    /// Orders the members in `ranked` so that the best `count` come first, in order.
    pub(crate) fn rank(&self, count: usize, ranked: &mut Vec<usize>) {
        let by_value =
            |a: &usize, b: &usize| self.values[*a].total_cmp(&self.values[*b]).then(a.cmp(b));
        ranked.clear();
        ranked.extend(0..self.size());
        ranked.select_nth_unstable_by(count - 1, by_value).0.sort_unstable_by(by_value);
    }

    /// Draws every point uniformly.
    pub(super) fn scatter(&mut self, bounds: &Bounds, rng: &mut Rng) {
        let width = bounds.dimension();
        self.reshape(width).chunks_exact_mut(width).for_each(|row| bounds.sample(rng, row));
    }

    pub(super) fn view(&self) -> ArrayView2<'_, f64> {
        ArrayView2::from_shape((self.size(), self.width), self.rows()).expect("the rows are whole")
    }

    #[inline(always)]
    pub(super) fn row(&self, member: usize) -> &[f64] {
        &self.coordinates[member * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn padded(&self, member: usize) -> &[f64] {
        padded_row(&self.coordinates, member, self.width)
    }
}

#[cfg(test)]
impl Population {
    /// One-variable members at `points`, whose values are `values`.
    pub(crate) fn of(points: &[f64], values: &[f64]) -> Self {
        let mut population = Self::new(points.len());
        population.reshape(1).copy_from_slice(points);
        population.values.copy_from_slice(values);
        population
    }
}
