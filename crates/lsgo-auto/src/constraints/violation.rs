//! Searching for a point that meets the constraints, whatever its value.

use lsgo_core::{Evaluator, Findings, Merit, Rng, Shape, Stop};

use crate::course::search;
use crate::settings::Auto;

/// An inequality is aimed at from inside, by this share of its first size. A search that aims at the
/// edge may never cross it.
const DEPTH: f64 = 1e-3;
/// The way in may take one part in this many of the budget, before other starts are tried.
const LEAD_IN_PARTS: u64 = 4;

/// The sum of the squared violations, each as a share of its constraint's size.
struct Violation {
    shape: Shape,
    sizes: Vec<f64>,
    /// The violation at which the search has arrived: +∞ for any valid point.
    enough: f64,
    has_arrived: bool,
}

impl Violation {
    fn new(shape: Shape, row: &[f64], enough: f64) -> Self {
        let largest = shape.violation(row);
        let size = |c: &f64| if c.is_normal() { c.abs().max(DEPTH * largest) } else { largest };
        Self {
            shape,
            sizes: row[shape.constraints()].iter().map(size).collect(),
            enough,
            has_arrived: false,
        }
    }
}

impl Merit for Violation {
    fn of(&mut self, _: f64, row: &[f64]) -> f64 {
        if self.shape.violation(row) <= self.enough {
            self.has_arrived = true;
            return -1.0;
        }
        self.of_invalid(row)
    }

    fn of_invalid(&mut self, row: &[f64]) -> f64 {
        let square = |(k, (c, size)): (usize, (&f64, &f64))| {
            let depth = if k < self.shape.inequalities().len() { DEPTH } else { 0.0 };
            if c.is_nan() { f64::INFINITY } else { self.shape.excess(k, c / size + depth).powi(2) }
        };
        row[self.shape.constraints()].iter().zip(&self.sizes).enumerate().map(square).sum()
    }

    fn is_over(&self) -> bool {
        self.has_arrived
    }
}

/// Lowers the violation of the context, whose `row` is known, until it is `enough` or an `allowance`
/// is spent. Moves the context to the best point, and says whether that has arrived.
pub(super) fn reduce(
    auto: Auto,
    row: &[f64],
    (enough, allowance): (f64, u64),
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<bool, Stop> {
    let merit = Violation::new(evaluator.shape(), row, enough);
    let (merit, best) = evaluator.stage(merit, allowance, |evaluator| {
        evaluator.evaluate_context()?;
        search(auto, evaluator, rng, None, &mut Findings::default())
    })?;
    evaluator.set_context(&best, f64::INFINITY);
    Ok(evaluator.evaluate_context()?.is_finite() && merit.has_arrived)
}

/// If the context has no value but violates a constraint, follows the constraints to where there is
/// one. Says whether the context now has a value.
pub(crate) fn lead_in(
    auto: Auto,
    row: &[f64],
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<bool, Stop> {
    let shape = evaluator.shape();
    let has_no_value = row[shape.parts()].iter().all(|part| !part.is_finite());
    if !(has_no_value && shape.violation(row).is_normal()) {
        return Ok(false);
    }
    let allowance = evaluator.budget().div_ceil(LEAD_IN_PARTS);
    reduce(auto, row, (f64::INFINITY, allowance), evaluator, rng)
}

#[cfg(test)]
mod tests {
    use lsgo_core::Objective;

    use super::*;

    #[test]
    fn it_weighs_constraints_alike_and_leads_past_the_edge_of_an_inequality() {
        let shape = Shape::new(Objective::Value, 1, 1).unwrap();
        let mut merit = Violation::new(shape, &[0.0, 200.0, -2.0], 0.0);
        let halved = [[0.0, 100.0, -2.0], [0.0, 200.0, 1.0]].map(|row| merit.of(0.0, &row));
        assert!((halved[0] - halved[1]).abs() < 2.0 * DEPTH, "{halved:?}");
        assert!(merit.of_invalid(&[f64::NAN, 0.0, 0.0]) > merit.of_invalid(&[f64::NAN, -1.0, 0.0]));
        assert!(!merit.is_over() && merit.of(0.0, &[0.0, -1.0, 0.0]) < 0.0 && merit.is_over());
    }
}
