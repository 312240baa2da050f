//! The variables that a descent moves, and the units in which it measures them.

use lsgo_core::Bounds;

use crate::unit::unit;

/// Steps, slopes and curvatures number the variables as here, and count in their `units`.
#[derive(Clone, Debug)]
pub(crate) struct Frame<'p> {
    pub(super) bounds: &'p Bounds,
    pub(crate) variables: Vec<usize>,
    pub(super) units: Vec<f64>,
}

impl<'p> Frame<'p> {
    pub(super) fn new(bounds: &'p Bounds, variables: Vec<usize>, x: &[f64]) -> Self {
        Self {
            bounds,
            units: variables.iter().map(|&i| unit(bounds, i, x[i])).collect(),
            variables,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.variables.len()
    }

    /// How far variable `i` of `x` can move down (a negative number) and up.
    pub(super) fn room(&self, x: &[f64], i: usize) -> (f64, f64) {
        let (variable, unit) = (self.variables[i], self.units[i]);
        let (lower, upper) = (self.bounds.lower()[variable], self.bounds.upper()[variable]);
        ((lower - x[variable]) / unit, (upper - x[variable]) / unit)
    }

    /// The problem's number for variable `i`, and its coordinate after a move by `step`.
    pub(super) fn shifted(&self, x: &[f64], i: usize, step: f64) -> (usize, f64) {
        let variable = self.variables[i];
        let moved = self.bounds.clamp(variable, x[variable] + step * self.units[i]);
        (variable, if self.is_whole(i) { (moved + 0.5).floor() } else { moved })
    }

    pub(super) fn is_whole(&self, i: usize) -> bool {
        self.bounds.is_whole(self.variables[i])
    }

    /// The variables that are whole numbers.
    pub(super) fn whole(&self) -> impl Iterator<Item = usize> {
        (0..if self.bounds.has_whole() { self.len() } else { 0 }).filter(|&i| self.is_whole(i))
    }

    pub(super) fn moved(&self, x: &[f64], step: &[f64]) -> Vec<f64> {
        let mut moved = x.to_vec();
        for (i, &step) in step.iter().enumerate() {
            let (variable, coordinate) = self.shifted(x, i, step);
            moved[variable] = coordinate;
        }
        moved
    }

    /// The step that leads `from` one point `to` another.
    pub(super) fn step(&self, from: &[f64], to: &[f64]) -> Vec<f64> {
        self.variables.iter().zip(&self.units).map(|(&i, unit)| (to[i] - from[i]) / unit).collect()
    }
}
