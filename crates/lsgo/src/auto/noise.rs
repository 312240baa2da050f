//! Detects noise, and searches under it.
//!
//! Differences between single values mean nothing under noise, so neither probing nor gradients
//! work. An evolution strategy on all variables averages the noise out over its population, and its
//! centre is a better answer than its luckiest sample.

use lsgo_core::{Changes, Evaluator, Rng, Stop};
use lsgo_optimizers::{Cmaes, Optimizer};

use super::solvers::Sizing;

/// Differences under this share of the value are round-off, as from a sum in no fixed order.
const ROUND_OFF: f64 = 1e-12;
/// The evaluations that size up the noise, once there is some.
const SAMPLES: usize = 8;
/// The generations over which progress is judged.
const WINDOW: usize = 30;

/// Evaluates the context again. If the value differs, returns the noise's standard deviation as a
/// share of the mean.
pub(super) fn detect(evaluator: &mut Evaluator<'_>) -> Result<Option<f64>, Stop> {
    let (first, mut repeats) = (evaluator.context_value(), Changes::new());
    repeats.push([]);
    let second = evaluator.evaluate_changes(&repeats)?[0];
    // An evaluation that fails now and then is not noise.
    if !second.is_finite() || (second - first).abs() <= ROUND_OFF * first.abs() {
        return Ok(None);
    }
    (3..SAMPLES).for_each(|_| repeats.push([]));
    let more = evaluator.evaluate_changes(&repeats)?.iter().copied().filter(|v| v.is_finite());
    let (mean, deviation) = mean_and_deviation(&more.chain([first, second]).collect::<Vec<_>>());
    let point = evaluator.context().to_vec();
    evaluator.recommend(&point, mean);
    Ok(Some(deviation / mean.abs().max(deviation)))
}

/// Searches from the context, with a first `step` as a share of each interval, until stopped.
pub(super) fn search(evaluator: &mut Evaluator<'_>, rng: &mut Rng, step: f64) -> Result<(), Stop> {
    let n = evaluator.dimension();
    let (variables, sizing) = ((0..n).collect::<Vec<_>>(), Sizing { part: n, problem: n });
    let least = Cmaes::default_population(n);
    let mut population = (4 * least).min(evaluator.remaining() as usize / 500).max(least);
    let mut centre = evaluator.context().to_vec();
    let mut cmaes = sizing.cmaes().with_step(step).with_population(population);
    let mut values = Vec::with_capacity(2 * WINDOW);
    // The mean of the centre's values in the best window so far, and their scatter.
    let (mut record, mut scatter) = (evaluator.best_value(), 0.0);
    loop {
        let mut f = evaluator.subproblem(&variables);
        cmaes.step(&mut f, rng)?;
        cmaes.centre(f.bounds(), &mut centre);
        let value = f.evaluate_point(&centre)?;
        drop(f);
        if value <= record + 4.0 * scatter {
            evaluator.recommend(&centre, value);
        }
        values.push(value);
        if values.len() == 2 * WINDOW {
            let (earlier, _) = mean_and_deviation(&values[..WINDOW]);
            let (later, deviation) = mean_and_deviation(&values[WINDOW..]);
            if later < record {
                (record, scatter) = (later, deviation);
            }
            // When the centre only wanders, the noise has the upper hand: average over more.
            if earlier - later < 0.5 * deviation {
                let affordable = (evaluator.remaining() as usize / 300).max(population);
                population =
                    (population + population / 4).min(affordable).min(sizing.largest_population());
                cmaes = cmaes.with_population(population);
            }
            values.clear();
        }
    }
}

fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().map(|value| value / count).sum::<f64>();
    let length = values.iter().fold(0.0, |length: f64, value| length.hypot(value - mean));
    (mean, length / (count - 1.0).sqrt())
}
