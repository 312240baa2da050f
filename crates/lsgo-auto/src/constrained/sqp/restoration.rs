//! From a point that nearly meets the constraints to one that does.
//!
//! A descent comes to curved constraints from outside, and only a feasible point can be the answer.

use lsgo_core::{Evaluator, Stop};

use super::frame::Frame;
use super::step::{Program, Solver};
use crate::constrained::point::{Point, miss};

/// The most evaluations of one restoration.
const ATTEMPTS: usize = 10;
/// After a first miss, inequalities are aimed at from inside, by this share of that miss.
const OVERSHOOT: f64 = 0.3;

/// Takes the shortest steps that meet the linear constraints, whose slopes have these `norms` and
/// `prices`, for as long as they help. Returns the nearest point to feasible.
pub(super) fn restore(
    evaluator: &mut Evaluator<'_>,
    frame: &Frame<'_>,
    solver: &mut Solver<'_>,
    (norms, prices): (&[f64], &[f64]),
    mut point: Point,
) -> Result<Point, Stop> {
    let distance = |point: &Point| {
        let pairs =
            point.constraints().iter().zip(norms).enumerate().filter(|(_, (_, n))| **n > 0.0);
        pairs.map(|(k, (&c, norm))| miss(point.shape, k, c) / norm).fold(0.0, f64::max)
    };
    let mut multipliers = vec![0.0; norms.len() + 2 * frame.len()];
    for attempt in 0..ATTEMPTS {
        let before = distance(&point);
        if point.violation() <= evaluator.constraint_tolerance() || before == 0.0 {
            break;
        }
        let mut constants: Vec<f64> =
            point.constraints().iter().map(|c| c.max(-f64::MAX)).collect();
        let inequalities = if attempt > 0 { point.shape.inequalities().len() } else { 0 };
        let margins = constants.iter_mut().zip(norms).take(inequalities);
        margins.for_each(|(constant, norm)| *constant += OVERSHOOT * before * norm);
        let limits = (0..frame.len()).map(|i| frame.room(&point.x, i)).collect();
        let program = Program {
            gradient: vec![0.0; frame.len()],
            constants,
            prices: prices.to_vec(),
            limits,
        };
        let solution = solver.solve(&program, multipliers);
        let next = Point::evaluate(evaluator, frame.moved(&point.x, &solution.step))?;
        multipliers = solution.multipliers;
        match next.is_valid() {
            true if distance(&next) < before => point = next,
            true => break,
            false => {}
        }
    }
    Ok(point)
}
