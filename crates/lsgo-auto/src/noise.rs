//! Detects noise, and searches under it.
//!
//! Differences between single values mean nothing under noise, so neither probing nor gradients
//! work. An evolution strategy on all variables averages the noise out over its population, and its
//! centre is a better answer than its luckiest sample.

use lsgo_core::{Changes, Evaluator, Rng, Stop};
use lsgo_optimizers::{Cmaes, Optimizer};

use crate::solvers::Sizing;
use crate::tuning::noise::{
    FINER, FIRST_GENERATIONS, FIRST_POPULATIONS, GROWTH_PARTS, HALF_WINDOW, LATER_GENERATIONS,
    PATIENCE, ROUND_OFF, SAMPLES, SMOOTHING, WANDERING,
};

/// Evaluates the context again. If the value differs, returns the noise's standard deviation as a
/// share of the mean.
pub(crate) fn detect(evaluator: &mut Evaluator<'_>) -> Result<Option<f64>, Stop> {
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

/// Searches from the context until stopped, with a first `step` as a share of each interval. Where a
/// step finds no slope at all, the structure may be finer, and it tries a smaller one.
pub(crate) fn search(evaluator: &mut Evaluator<'_>, rng: &mut Rng, step: f64) -> Result<(), Stop> {
    let mut record = Record { mean: evaluator.best_value(), scatter: 0.0 };
    let start = evaluator.context().to_vec();
    for round in 0.. {
        for finer in FINER {
            let patience = PATIENCE << round.min(20);
            attempt(evaluator, rng, &start, finer * step, patience, &mut record)?;
        }
    }
    Ok(())
}

/// The centre's values in the best window so far. A centre that is plainly worse is no answer.
struct Record {
    mean: f64,
    scatter: f64,
}

/// Returns only if `patience` windows have passed without any sign of progress.
fn attempt(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    start: &[f64],
    step: f64,
    patience: u64,
    record: &mut Record,
) -> Result<(), Stop> {
    let n = evaluator.dimension();
    let (variables, sizing) = ((0..n).collect::<Vec<_>>(), Sizing { part: n, problem: n });
    let least = Cmaes::default_population(n);
    let mut population = (FIRST_POPULATIONS * least)
        .min(evaluator.remaining() as usize / FIRST_GENERATIONS)
        .max(least);
    let mut centre = start.to_vec();
    let cmaes = sizing.cmaes().starting_at(centre.clone());
    let mut cmaes = cmaes.with_step(step).with_population(population);
    let (mut values, mut first, mut progressed) =
        (Vec::with_capacity(2 * HALF_WINDOW), None, false);
    // The centre's value, smoothed over the last few generations.
    let mut level = f64::INFINITY;
    for window in 1.. {
        values.clear();
        for _ in 0..2 * HALF_WINDOW {
            let mut f = evaluator.subproblem(&variables);
            cmaes.step(&mut f, rng)?;
            cmaes.centre(f.bounds(), &mut centre);
            let value = f.evaluate_point(&centre)?;
            drop(f);
            if value.is_finite() {
                level = if level.is_finite() {
                    (1.0 - SMOOTHING) * level + SMOOTHING * value
                } else {
                    value
                };
            }
            if level <= record.mean + record.scatter {
                evaluator.recommend(&centre, value);
            }
            values.push(if value.is_finite() { value } else { level });
        }
        let (earlier, _) = mean_and_deviation(&values[..HALF_WINDOW]);
        let (later, scatter) = mean_and_deviation(&values[HALF_WINDOW..]);
        if later < record.mean {
            *record = Record { mean: later, scatter };
        }
        progressed |= *first.get_or_insert(earlier) - later > scatter;
        if !progressed && window >= patience {
            break;
        }
        // When the centre only wanders, the noise has the upper hand: average over more.
        if earlier - later < WANDERING * scatter {
            let affordable = (evaluator.remaining() as usize / LATER_GENERATIONS)
                .min(sizing.largest_population());
            population = (population + population / GROWTH_PARTS).min(affordable.max(population));
            cmaes = cmaes.with_population(population);
        }
    }
    Ok(())
}

fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().map(|value| value / count).sum::<f64>();
    let length = values.iter().fold(0.0, |length: f64, value| length.hypot(value - mean));
    (mean, length / (count - 1.0).sqrt())
}
