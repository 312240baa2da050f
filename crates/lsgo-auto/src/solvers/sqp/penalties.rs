//! What it costs to miss a constraint: in a step's program, and in the merit of a point.
//!
//! Both are multiples of the objective's slope over the constraint's own, so scales do not matter.

use super::jacobian::Jacobian;
use super::step::{Program, Solution};
use crate::knowledge::point::Point;
use lsgo_numerics::vector::{dot, norm};

/// The first priority. More reaches the constraints sooner, and teaches the curvature less of the
/// objective on the way.
const FIRST_PRIORITY: f64 = 10.0;
/// It grows by this factor while the objective holds the step back, up to the most.
const PRIORITY_GROWTH: f64 = 4.0;
const MAX_PRIORITY: f64 = 1e12;
/// The objective holds a step back if it changes by this share of the penalty's fall.
const RESISTANCE: f64 = 0.1;
/// A weight is this many times its multiplier. It must be above 1, and more shortens the steps.
const WEIGHT_MARGIN: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct Penalties {
    /// The objective's slope. It falls slowly, since it vanishes at the objective's own minimum.
    slope: f64,
    /// How many times that slope a step would pay to move towards a constraint.
    priority: f64,
    /// What each constraint's miss counts in the merit.
    pub(super) weights: Vec<f64>,
    /// Whether the last step could not meet all the linear constraints, at their prices.
    pub(super) unmet: bool,
}

impl Penalties {
    pub(super) fn new(constraints: usize) -> Self {
        Self { slope: 0.0, priority: FIRST_PRIORITY, weights: vec![0.0; constraints], unmet: false }
    }

    pub(super) fn slope(&self) -> f64 {
        self.slope
    }

    /// The prices of a step's program.
    pub(super) fn prices(&mut self, jacobian: &Jacobian) -> Vec<f64> {
        self.slope = norm(&jacobian.gradient).max(self.slope / 2.0);
        if !(1e-100..1e200).contains(&self.slope) {
            self.slope = 1.0;
        }
        let price = |&norm: &f64| if norm > 0.0 { self.priority * self.slope / norm } else { 0.0 };
        jacobian.norms.iter().map(price).collect()
    }

    /// Sets the weights so that the `solution` is a way down.
    pub(super) fn follow(
        &mut self,
        at: &Point,
        jacobian: &Jacobian,
        program: &Program,
        solution: &Solution,
    ) {
        let (mut eased, slope) = (0.0, norm(&jacobian.gradient));
        self.unmet = false;
        for (k, weight) in self.weights.iter_mut().enumerate() {
            let (constant, price) = (program.constants[k], program.prices[k]);
            let (multiplier, before) =
                (solution.multipliers[k].abs(), at.shape.excess(k, constant));
            if multiplier >= 0.99 * price && (price > 0.0 || before > 0.0) {
                self.unmet = true;
            }
            if multiplier > 0.0 || before > 0.0 {
                let after = constant + jacobian.constraints.dot(k, &solution.step);
                eased += price * (before - at.shape.excess(k, after));
            }
            // Without a floor, a step could run through a constraint that does not bind yet.
            let size = jacobian.norms[k] + constant.abs();
            let floor = if size > 0.0 { slope / size } else { 0.0 };
            let needed = (WEIGHT_MARGIN * multiplier).min(price).max(floor);
            *weight = needed.max((*weight * needed).sqrt());
        }
        debug_assert!(self.weights.iter().all(|&weight| weight >= 0.0 || weight.is_nan()));
        if dot(&jacobian.gradient, &solution.step).abs() > RESISTANCE * eased {
            self.insist();
        }
    }

    /// Raises the prices, if they were too low for the last step.
    pub(super) fn insist(&mut self) {
        if self.unmet {
            self.priority = MAX_PRIORITY.min(PRIORITY_GROWTH * self.priority);
        }
    }

    /// The weights of the constraints whose `multipliers` are not 0, and 0 for the others.
    pub(super) fn of_binding(&self, multipliers: &[f64]) -> impl Iterator<Item = f64> {
        self.weights.iter().zip(multipliers).map(|(&w, &m)| if m == 0.0 { 0.0 } else { w })
    }

    pub(super) fn merit(&self, point: &Point) -> f64 {
        let pairs = point.constraints().iter().zip(&self.weights).enumerate();
        point.value + pairs.map(|(k, (&c, weight))| weight * point.shape.excess(k, c)).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Objective, Shape};
    use lsgo_numerics::SparseRows;

    use super::*;

    /// After a step of −1 for the objective −3x and the constraint 2x + 4 ≤ 0, with this `multiplier`.
    fn after(multiplier: f64) -> (Penalties, Vec<f64>, f64) {
        let jacobian = Jacobian {
            gradient: vec![-3.0],
            constraints: SparseRows::from_columns(1, &[vec![(0, 2.0)]]),
            norms: vec![2.0],
            residuals: None,
            unknown: Vec::new(),
        };
        let shape = Shape::new(Objective::Value, 1, 0).unwrap();
        let at = Point { x: vec![0.0], value: 0.0, row: vec![0.0, 4.0], shape, violation: 4.0 };
        let mut penalties = Penalties::new(1);
        let (gradient, prices) = (jacobian.gradient.clone(), penalties.prices(&jacobian));
        let program = Program { gradient, constants: vec![4.0], prices, limits: vec![(-1.0, 1.0)] };
        let solution = Solution { step: vec![-1.0], multipliers: vec![multiplier, 0.0, 0.0] };
        penalties.follow(&at, &jacobian, &program, &solution);
        let merit = penalties.merit(&at);
        (penalties, program.prices, merit)
    }

    #[test]
    fn a_weight_lies_above_its_multiplier_and_never_above_its_price() {
        let (penalties, prices, merit) = after(2.0);
        assert_eq!(
            (penalties.weights[0], penalties.unmet, prices[0], merit),
            (3.0, false, 15.0, 12.0)
        );
        let (mut penalties, ..) = after(15.0);
        assert_eq!((penalties.weights[0], penalties.unmet), (15.0, true));
        let before = penalties.priority;
        penalties.insist();
        assert_eq!(penalties.priority, PRIORITY_GROWTH * before);
    }
}
