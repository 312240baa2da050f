//! Steps that end on integers, with the real variables where the quadratic model then wants them.
//!
//! The integers are rounded one at a time, the surest first, and all others follow each along its column
//! of the inverse Hessian. That is the nearest-plane method of Babai (1986).

use lsgo_core::Bounds;

use super::Bfgs;
use crate::vector::add_scaled;

/// The most operations that rounding one step may take. More serves larger problems, and slows them.
const WORK: usize = 30_000_000;

/// A step, and how far above the model's minimum it ends.
struct Rounded {
    step: Vec<f64>,
    loss: f64,
}

impl Bfgs {
    /// Whether steps in these `bounds` are rounded so.
    pub(super) fn can_round(&self, bounds: &Bounds) -> bool {
        let n = bounds.dimension();
        let is_discrete = |&i: &usize| bounds.spacing(i, self.point[i]) > 0.0;
        let count = if self.is_careful { (0..n).filter(is_discrete).count() } else { 0 };
        count > 0 && count.saturating_mul(count).saturating_mul(n) <= WORK
    }

    /// Bends the direction, in the variables that are `free`, so that the expected step ends on integers.
    /// They stay where they are if that promises more. After a failed search it does the opposite, with a
    /// step long enough to move one: the model overrates the curvature along integers that have never moved.
    pub(super) fn round_direction(&mut self, free: &[bool], bounds: &Bounds) {
        let n = self.point.len();
        let spacing = |i: usize| bounds.spacing(i, self.point[i]);
        let mut columns = Vec::new();
        for i in (0..n).filter(|&i| free[i] && spacing(i) > 0.0) {
            let (mut unit, mut column) = (vec![0.0; n], vec![0.0; n]);
            unit[i] = self.length;
            self.metric.apply(&unit, &mut column);
            column.iter_mut().zip(free).filter(|pair| !pair.1).for_each(|pair| *pair.0 = 0.0);
            columns.push((i, column));
        }
        let has_failed = !self.failures.is_multiple_of(2);
        let units = columns.iter().map(|&(i, _)| self.direction[i].abs() / spacing(i));
        let needed = Some(units.fold(0.0, f64::max).recip()).filter(|length| length.is_normal());
        let longer =
            needed.filter(|_| has_failed).map_or(self.length, |needed| needed.max(self.length));
        let [mut moved, mut held] = [longer, self.length].map(|length| Rounded {
            step: self.direction.iter().map(|step| length * step).collect(),
            loss: 0.0,
        });
        while !columns.is_empty() {
            let doubt = |k: &usize| columns[*k].1[columns[*k].0] / spacing(columns[*k].0).powi(2);
            let surest = (0..columns.len()).min_by(|a, b| doubt(a).total_cmp(&doubt(b)));
            let (i, column) = columns.swap_remove(surest.expect("there is a column"));
            let nearest = bounds.nearest(i, self.point[i] + moved.step[i]) - self.point[i];
            moved.fix(i, nearest, &column);
            held.fix(i, 0.0, &column);
            for (_, other) in columns.iter_mut().filter(|_| is_sound(i, &column)) {
                let share = other[i] / column[i];
                add_scaled(other, -share, &column);
                other[i] = 0.0;
            }
        }
        self.has_moved = if has_failed { !self.has_moved } else { moved.loss < held.loss };
        let steps = if self.has_moved { moved.step } else { held.step };
        for (direction, step) in self.direction.iter_mut().zip(steps) {
            *direction = if step.is_finite() { step / self.length } else { 0.0 };
        }
    }
}

impl Rounded {
    /// Gives one variable this `step`, and lets the others follow along its `column`.
    fn fix(&mut self, variable: usize, step: f64, column: &[f64]) {
        if is_sound(variable, column) {
            let change = step - self.step[variable];
            self.loss += change * change / column[variable] / 2.0;
            add_scaled(&mut self.step, change / column[variable], column);
        }
        self.step[variable] = step;
    }
}

fn is_sound(variable: usize, column: &[f64]) -> bool {
    column[variable].is_normal() && column[variable] > 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The step from the origin, with the first variable an integer, after BFGS has learnt a quadratic
    /// whose valley runs along (1, 0.5) and ends at this `least` first coordinate.
    fn step(least: f64, failures: u32) -> Vec<f64> {
        let bounds = Bounds::uniform(2, -9.0, 9.0).unwrap().integer([0]).unwrap();
        // Of 100 (y − x/2)² + (x − least)².
        let gradient = |x: f64, y: f64| {
            let across = 200.0 * (y - x / 2.0);
            [2.0 * (x - least) - across / 2.0, across]
        };
        let mut bfgs = Bfgs { point: vec![0.0; 2], failures, ..Bfgs::dense().careful() };
        bfgs.metric.begin(&[52.0, 200.0], &bounds);
        // Two conjugate steps teach it the whole Hessian.
        for [x, y] in [[0.0, 1.0], [1.0, 0.5], [0.0, 1.0], [1.0, 0.5]] {
            let change = [0, 1].map(|i| gradient(x, y)[i] - gradient(0.0, 0.0)[i]);
            bfgs.metric.learn(&[x, y], &change, 1.0);
        }
        (bfgs.differences.gradient, bfgs.differences.rounds) = (gradient(0.0, 0.0).to_vec(), true);
        bfgs.choose_direction(&bounds);
        bfgs.direction.iter().map(|step| (1e6 * step).round() / 1e6).collect()
    }

    #[test]
    fn the_real_variable_follows_the_rounded_integer() {
        assert_eq!(step(2.7, 0), [3.0, 1.5]);
        assert_eq!(step(0.3, 0), [0.0, 0.0]);
    }

    #[test]
    fn after_a_failure_an_integer_that_was_held_must_move() {
        assert_eq!(step(0.3, 1), [1.0, 0.5]);
    }
}
