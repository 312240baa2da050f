//! Descents on a large constrained problem whose outputs each read few variables.
//!
//! All independent blocks descend in the same evaluations, and each keeps its own best end.

use lsgo_core::{Bounds, Evaluator, Findings, Objective, Pattern, Rng, Stop};
use lsgo_grouping::Outputs;

use super::archive::Archive;
use super::blocks::Blocks;
use super::newton::{Newton, descend_constrained};
use super::precision::Precision;
use super::tuning::lagrangian::{LEAST_SAVING, LEAST_VARIABLES, PATIENCE, SCATTERS, SHARE};
use super::tuning::newton::SAME;
use super::tuning::pattern::CHECK_SHARE;
use super::tuning::turns::NOISY;
use crate::unit::unit;

/// How far the test of linearity scatters the start, in its mean size.
const REACH: f64 = 0.1;
/// An output is linear if its second difference is below this share of its first.
const LINEAR: f64 = 1e-6;

/// Descends with coloured differences, from a valid `start` and then from other points for as long
/// as that finds something. Gives the point to go on from.
///
/// `None` if that would not pay. An output that reads many variables takes as many evaluations to
/// measure, which is no loss only if it is linear and so is measured once.
pub(crate) fn descend(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    start: &[f64],
    findings: &mut Findings,
) -> Result<Option<Vec<f64>>, Stop> {
    let shape = evaluator.shape();
    if start.len() < LEAST_VARIABLES || evaluator.bounds().has_whole() {
        return Ok(None);
    }
    let (row, is_linear) = findings.book("pattern", evaluator, |e| linearity(e, rng, start))?;
    let value = shape.total(&row);
    if !value.is_finite() || (shape.objective() == Objective::Value && !is_linear[0]) {
        return Ok(None);
    }
    evaluator.set_context(start, value);
    let precision = findings.book("start", evaluator, |e| Precision::measure(e, rng, true))?;
    precision.note(findings);
    let mut outputs = Outputs::default();
    outputs.allowance = (CHECK_SHARE * evaluator.remaining() as f64) as u64;
    let pattern = findings.book("pattern", evaluator, |e| outputs.pattern(e, rng))?;
    let Some(pattern) = pattern.filter(|_| precision.jitter < NOISY) else { return Ok(None) };

    let end = evaluator.evaluations() + (SHARE * evaluator.remaining() as f64) as u64;
    let (point, error) = (start.to_vec(), precision.error);
    let mut descents = Descents { pattern, is_linear, error, end, point, row };
    findings.book("Newton steps", evaluator, |evaluator| descents.run(evaluator, rng))
}

struct Descents {
    pattern: Pattern,
    /// Of each output.
    is_linear: Vec<bool>,
    /// The relative error of an output.
    error: f64,
    /// The count of evaluations at which they end.
    end: u64,
    /// The best end of each block, and the row that they are believed to have together.
    point: Vec<f64>,
    row: Vec<f64>,
}

impl Descents {
    fn run(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Vec<f64>>, Stop> {
        let (mut start, mut row) = (self.point.clone(), self.row.clone());
        let (bounds, mut any_solved, mut gains, mut in_vain) = (evaluator.bounds(), false, 0, 0);
        for scatter in SCATTERS.into_iter().cycle() {
            // Each descent has its own multipliers, which the blocks hold.
            let blocks = Blocks::new(&self.pattern, bounds, evaluator.shape());
            let mut archive = Archive::new(&blocks, start, row.clone(), self.error);
            let newton = Newton::new(&blocks, &archive, self.error);
            let Some(newton) = newton.filter(|newton| self.pays(newton)) else { return Ok(None) };
            let is_solved = descend_constrained(newton, self.end, &mut archive, evaluator)?;
            let has_gained = self.keep_better(&blocks, &archive, evaluator)?;
            any_solved |= is_solved;
            gains += u32::from(is_solved && has_gained);
            in_vain = match (is_solved, has_gained) {
                (true, true) => 0,
                (true, false) => in_vain + 1,
                (false, _) => in_vain + 2,
            };
            start =
                scattered(bounds, &self.point, rng, |i| scatter * unit(bounds, i, self.point[i]));
            if in_vain >= PATIENCE.max(2 * gains)
                || evaluator.evaluations() >= self.end
                || !evaluator.evaluate_row(&start, &mut row)?.is_finite()
            {
                break;
            }
        }
        Ok(Some(if any_solved { &self.point } else { evaluator.progress().best_point }.to_vec()))
    }

    fn pays(&self, newton: &Newton<'_>) -> bool {
        LEAST_SAVING * newton.least_cost() <= self.point.len() as u64
            && newton.wide_outputs().all(|output| self.is_linear[output])
    }

    /// Takes over the blocks that have `reached` a clearly better end. Says whether there were any.
    fn keep_better(
        &mut self,
        blocks: &Blocks,
        reached: &Archive<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<bool, Stop> {
        let (tolerance, mut any) = (evaluator.constraint_tolerance(), false);
        for block in 0..blocks.count() {
            let own = blocks.rank(block, &self.row, tolerance, 0.0);
            if blocks.rank(block, &reached.row, tolerance, SAME) < own {
                let variables = &blocks.variables[blocks.variables_of(block)];
                let outputs = &blocks.outputs[blocks.outputs_of(block)];
                variables.iter().for_each(|&i| self.point[i] = reached.point[i]);
                outputs.iter().for_each(|&k| self.row[k] = reached.row[k]);
                any = true;
            }
        }
        // Only a point that has been evaluated can be the answer.
        if any && self.point != reached.point {
            evaluator.evaluate_point(&self.point)?;
        }
        Ok(any)
    }
}

/// `point` with each variable moved at random, by up to the `reach` of that variable.
fn scattered(
    bounds: &Bounds,
    point: &[f64],
    rng: &mut Rng,
    reach: impl Fn(usize) -> f64,
) -> Vec<f64> {
    let moved = |(i, &x): (usize, &f64)| {
        rng.between(bounds.clamp(i, x - reach(i)), bounds.clamp(i, x + reach(i)))
    };
    point.iter().enumerate().map(moved).collect()
}

/// The row at `start`, and for each output whether it is linear along a random line from there.
fn linearity(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    start: &[f64],
) -> Result<(Vec<f64>, Vec<bool>), Stop> {
    let (bounds, mean) =
        (evaluator.bounds(), start.iter().map(|x| x.abs()).sum::<f64>() / start.len() as f64);
    let far = scattered(bounds, start, rng, |i| REACH * bounds.width(i).min(mean.max(1.0)));
    let middle: Vec<_> = start.iter().zip(&far).map(|(near, far)| near.midpoint(*far)).collect();
    let mut rows = [const { Vec::new() }; 3];
    for (point, row) in [start, &middle, &far].into_iter().zip(&mut rows) {
        evaluator.evaluate_row(point, row)?;
    }
    let [near, middle, far] = rows;
    let is_linear =
        |o: usize| (near[o] - 2.0 * middle[o] + far[o]).abs() <= LINEAR * (far[o] - near[o]).abs();
    let is_linear = (0..near.len()).map(is_linear).collect();
    Ok((near, is_linear))
}
