//! A first descent on a large constrained problem whose outputs each read few variables.

use lsgo_core::{Bounds, Evaluator, Findings, Objective, Rng, Stop};
use lsgo_grouping::Outputs;

use super::archive::Archive;
use super::blocks::Blocks;
use super::newton::{Newton, descend_constrained};
use super::precision::Precision;
use super::tuning::lagrangian::{LEAST_VARIABLES, SHARE};
use super::tuning::pattern::CHECK_SHARE;
use super::tuning::turns::NOISY;

/// A descent that fails is followed by one more, from a point scattered by `SCATTER`. The start may
/// have been one at which the constraints have no slopes.
const ATTEMPTS: usize = 2;
const SCATTER: f64 = 1.0;
/// How far the test of linearity scatters the start.
const REACH: f64 = 0.1;
/// An output is linear if its second difference is below this share of its first.
const LINEAR: f64 = 1e-6;

/// Descends from a valid `start` with coloured differences, and gives the point reached.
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
    let mut outputs = Outputs::default();
    outputs.allowance = (CHECK_SHARE * evaluator.remaining() as f64) as u64;
    let pattern = findings.book("pattern", evaluator, |e| outputs.pattern(e, rng))?;
    let Some(pattern) = pattern.filter(|_| precision.jitter < NOISY) else { return Ok(None) };

    let blocks = Blocks::new(&pattern, evaluator.bounds(), shape);
    let end = evaluator.evaluations() + (SHARE * evaluator.remaining() as f64) as u64;
    let (mut start, mut row) = (start.to_vec(), row);
    for attempt in 1..=ATTEMPTS {
        let mut archive = Archive::new(&blocks, start, row.clone(), precision.error);
        let pays = |newton: &Newton<'_>| newton.wide_outputs().all(|output| is_linear[output]);
        let Some(newton) = Newton::new(&blocks, &archive, precision.error).filter(pays) else {
            break;
        };
        if findings.book("Newton steps", evaluator, |e| {
            descend_constrained(newton, end, &mut archive, e)
        })? {
            return Ok(Some(archive.point));
        }
        start = evaluator.progress().best_point.to_vec();
        if attempt == ATTEMPTS || evaluator.evaluations() >= end {
            return Ok(Some(start));
        }
        start = scattered(evaluator.bounds(), &start, SCATTER, rng);
        if !findings.book("start", evaluator, |e| e.evaluate_row(&start, &mut row))?.is_finite() {
            break;
        }
    }
    Ok(None)
}

/// `point` with each variable moved at random, by up to a `share` of the point's mean size.
fn scattered(bounds: &Bounds, point: &[f64], share: f64, rng: &mut Rng) -> Vec<f64> {
    let mean = point.iter().map(|x| x.abs()).sum::<f64>() / point.len() as f64;
    let moved = |(i, &x): (usize, &f64)| {
        let size = bounds.width(i).min(mean.max(1.0));
        bounds.clamp(i, x + share * size * rng.between(-1.0, 1.0))
    };
    point.iter().enumerate().map(moved).collect()
}

/// The row at `start`, and for each output whether it is linear along a random line from there.
fn linearity(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    start: &[f64],
) -> Result<(Vec<f64>, Vec<bool>), Stop> {
    let far = scattered(evaluator.bounds(), start, REACH, rng);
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
