//! The variables that a descent moves, and the units in which it measures them.

use std::rc::Rc;

use lsgo_core::{Bounds, Evaluator, Rng, Stop};

use crate::knowledge::errors::Errors;
use crate::knowledge::point::Point;

/// Steps, gradients and curvatures number the variables as here, and count in their `units`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Frame {
    /// The problem's box, and the one whose intervals are the units.
    boxes: Rc<(Bounds, Bounds)>,
    /// Group after group, and the size of each.
    pub(super) variables: Vec<usize>,
    pub(super) sizes: Vec<usize>,
    pub(super) units: Vec<f64>,
}

impl Frame {
    pub(super) fn new(groups: &[Vec<usize>], scales: &Bounds, bounds: &Bounds) -> Self {
        Self::of(groups, Rc::new((bounds.clone(), scales.clone())), |_| true)
    }

    pub(super) fn without_integers(&self) -> Self {
        let mut variables = self.variables.iter().copied();
        let groups: Vec<_> =
            self.sizes.iter().map(|&size| variables.by_ref().take(size).collect()).collect();
        Self::of(&groups, Rc::clone(&self.boxes), |i| !self.boxes.0.is_whole(i))
    }

    fn of(
        groups: &[Vec<usize>],
        boxes: Rc<(Bounds, Bounds)>,
        keeps: impl Fn(usize) -> bool,
    ) -> Self {
        let moves =
            |i: &&usize| keeps(**i) && boxes.1.width(**i) > 0.0 && !boxes.0.is_category(**i);
        let variables: Vec<_> = groups.iter().flatten().filter(moves).copied().collect();
        let sizes = groups.iter().map(|group| group.iter().filter(moves).count());
        let sizes = sizes.filter(|&size| size > 0).collect();
        Self {
            units: variables.iter().map(|&i| boxes.1.width(i)).collect(),
            variables,
            sizes,
            boxes,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.variables.len()
    }

    /// The errors of the total and of the constraints near a point.
    pub(super) fn errors(
        &self,
        at: &Point,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Errors, Stop> {
        Errors::measure(at, at.shape.constraints(), &self.boxes.1, evaluator, rng)
    }

    /// How far variable `i` of `x` can move down (a negative number) and up.
    pub(super) fn room(&self, x: &[f64], i: usize) -> (f64, f64) {
        let (variable, unit, bounds) = (self.variables[i], self.units[i], &self.boxes.0);
        let (lower, upper) = (bounds.lower()[variable], bounds.upper()[variable]);
        ((lower - x[variable]) / unit, (upper - x[variable]) / unit)
    }

    /// The problem's number for variable `i`, and its coordinate after a move by `step`.
    pub(super) fn shifted(&self, x: &[f64], i: usize, step: f64) -> (usize, f64) {
        let variable = self.variables[i];
        (variable, self.boxes.0.snap(variable, x[variable] + step * self.units[i]))
    }

    pub(super) fn is_integer(&self, i: usize) -> bool {
        self.boxes.0.is_whole(self.variables[i])
    }

    pub(super) fn integers(&self) -> impl Iterator<Item = usize> {
        (0..if self.boxes.0.has_whole() { self.len() } else { 0 }).filter(|&i| self.is_integer(i))
    }

    pub(super) fn moved(&self, x: &[f64], step: &[f64]) -> Vec<f64> {
        debug_assert_eq!(step.len(), self.len());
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_count_in_units_and_skip_what_cannot_move() {
        let bounds = Bounds::new(vec![0.0, 3.0, 0.0], vec![8.0, 3.0, 10.0]).unwrap();
        let bounds = bounds.integer([2]).unwrap();
        let units = Bounds::new(vec![0.0, 3.0, 0.0], vec![4.0, 3.0, 10.0]).unwrap();
        let frame = Frame::new(&[vec![2, 0], vec![1]], &units, &bounds);
        assert_eq!((&frame.variables[..], &frame.sizes[..]), (&[2, 0][..], &[2][..]));

        let x = [2.0, 3.0, 5.0];
        assert_eq!(frame.room(&x, 1), (-0.5, 1.5));
        let moved = frame.moved(&x, &[0.22, 9.0]);
        assert_eq!(moved, [8.0, 3.0, 7.0]);
        assert_eq!(frame.step(&x, &moved), [0.2, 1.5]);
        assert_eq!(frame.without_integers().variables, [0]);
    }
}
