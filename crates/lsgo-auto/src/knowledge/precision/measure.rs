//! One measurement of the error at the context.
//!
//! The scatter of a kink or a ripple shrinks with the line that it is read on, and that of an error
//! does not. So an error is a scatter that two lines of very different lengths agree on.

use super::ROUND_OFF;
use lsgo_core::{Bounds, Changes, Evaluator, Flaw, Rng, Stop};

use super::line::{Direction, Reading};

/// Nor is a scatter that so many roundings of the point explain. More overlooks real errors on
/// steep slopes, where they matter least.
const ROUNDINGS_OF_POINT: f64 = 1000.0;
/// The calls at one point that size up a random error: one part in this many of the budget, within this
/// range. Then the points on a line. More are surer.
const BUDGET_PARTS: u64 = 50;
const REPEATS: (usize, usize) = (4, 12);
const POINTS: usize = 8;
/// The first line. A longer one would take ripples that can be solved for an error.
const FIRST_LENGTH: f64 = 1e-6;
/// Each further line is this many times shorter, down to this length.
const SHORTER: f64 = 100.0;
const SHORTEST: f64 = 1e-13;
/// Two scatters agree within this factor. More also takes some kinks for errors.
const AGREEMENT: f64 = 4.0;
/// Where values stand still, a step is sought at lengths that grow by this ratio up to this one,
/// and the line then has this many times the step's distance.
const LADDER_RATIO: f64 = 4.0;
const LONGEST: f64 = 0.02;
const LINE_IN_STEPS: f64 = 8.0;

/// The kind and the standard deviation of an error.
pub(super) type Error = (Flaw, f64);

/// The error of calls at one point, if they differ. The context then gets their mean.
pub(super) fn of_repeats(evaluator: &mut Evaluator<'_>) -> Result<Option<Error>, Stop> {
    let (first, failed) = (evaluator.context_value(), evaluator.failed_calls());
    if evaluator.precision().flaw() != Some(Flaw::Random) && repeat(evaluator, 1)? == [first] {
        return Ok(None);
    }
    let affordable = (evaluator.budget() / BUDGET_PARTS) as usize;
    let values = repeat(evaluator, affordable.clamp(REPEATS.0, REPEATS.1))?;
    let (mean, deviation) = mean_and_deviation(&values);
    // A failed call is tried again with a last bit changed, which changes the value a little too.
    let explained = if evaluator.failed_calls() > failed { ROUND_OFF * mean.abs() } else { 0.0 };
    let unlike = |value: &f64| values.iter().filter(|&other| other != value).count();
    let varied = values.iter().map(unlike).min().is_some_and(|fewest| 3 * fewest >= values.len());
    if !(varied && deviation > explained && deviation.is_finite()) {
        return Ok(None);
    }
    evaluator.move_context([], mean);
    Ok(Some((Flaw::Random, deviation)))
}

/// The valid values of so many calls at the context.
pub(crate) fn repeat(evaluator: &mut Evaluator<'_>, count: usize) -> Result<Vec<f64>, Stop> {
    let mut repeats = Changes::new();
    (0..count).for_each(|_| repeats.push([]));
    Ok(evaluator.evaluate_changes(&repeats)?.iter().copied().filter(|v| v.is_finite()).collect())
}

/// The error that is fixed for each point near the context, if there is one beyond round-off.
pub(super) fn of_neighbours(
    evaluator: &mut Evaluator<'_>,
    bounds: &Bounds,
    rng: &mut Rng,
) -> Result<Option<Error>, Stop> {
    let Some(direction) = Direction::random(evaluator.context(), bounds, rng) else {
        return Ok(None);
    };
    let (mut length, mut longer) = (FIRST_LENGTH, None::<f64>);
    while length >= SHORTEST {
        let Some(reading) = direction.read(evaluator, rng, length, POINTS)? else { break };
        match longer {
            None if reading.tied => return of_steps(evaluator, &direction, rng),
            Some(scatter) if reading.tied => return Ok(Some((Flaw::Stepped, scatter))),
            _ if is_round_off(reading, length, &direction, evaluator) => break,
            Some(scatter) if scatter < AGREEMENT * reading.scatter => {
                let error = pooled(scatter, reading.scatter);
                let known = evaluator.precision().flaw().is_some();
                let real = known || lasts(error, length / SHORTER, &direction, evaluator, rng)?;
                return Ok(real.then_some((Flaw::Rough, error)));
            }
            _ => (length, longer) = (length / SHORTER, Some(reading.scatter)),
        }
    }
    Ok(None)
}

/// Whether an `error` is still there on a line of this `length`. A kink just beside the context can
/// lie before the first point of one line and amid those of the next, so two may agree by chance.
fn lasts(
    error: f64,
    length: f64,
    direction: &Direction,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<bool, Stop> {
    let reading = direction.read(evaluator, rng, length, POINTS)?;
    Ok(reading
        .is_none_or(|reading| reading.tied || error < AGREEMENT * AGREEMENT * reading.scatter))
}

/// The error of values that stand still on a short line: finds the first step, and reads past it.
fn of_steps(
    evaluator: &mut Evaluator<'_>,
    direction: &Direction,
    rng: &mut Rng,
) -> Result<Option<Error>, Stop> {
    let rungs = std::iter::successors(Some(FIRST_LENGTH), |length| Some(LADDER_RATIO * length));
    let rungs: Vec<_> = rungs.take_while(|&length| length < LONGEST).collect();
    let here = evaluator.context_value();
    let values = direction.values(evaluator, &rungs)?;
    let Some(step) = values.iter().position(|&value| value != here && value.is_finite()) else {
        return Ok(None);
    };
    let length = LINE_IN_STEPS * rungs[step];
    let reading = direction.read(evaluator, rng, length, 2 * POINTS)?;
    let Some(reading) =
        reading.filter(|&reading| !is_round_off(reading, length, direction, evaluator))
    else {
        return Ok(None);
    };
    Ok(Some((Flaw::Stepped, reading.scatter)))
}

/// Whether the last bits of the value and of the coordinates explain a scatter.
fn is_round_off(reading: Reading, length: f64, direction: &Direction, at: &Evaluator<'_>) -> bool {
    let last_bit = f64::EPSILON * direction.remoteness * reading.range / length;
    reading.scatter <= ROUND_OFF * at.context_value().abs() + ROUNDINGS_OF_POINT * last_bit
}

fn pooled(first: f64, second: f64) -> f64 {
    first.hypot(second) / std::f64::consts::SQRT_2
}

pub(crate) fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let first = values.first().copied().unwrap_or(f64::NAN);
    // Adding up differences keeps the mean of equal values exact.
    let mean = first + values.iter().map(|value| (value - first) / count).sum::<f64>();
    let length = values.iter().fold(0.0, |length: f64, value| length.hypot(value - mean));
    (mean, length / (count - 1.0).sqrt())
}

#[cfg(test)]
mod tests {
    use lsgo_core::Function;

    use super::*;

    #[test]
    fn a_kink_just_beside_the_context_is_no_error() {
        let bounds = Bounds::uniform(1, -1.0, 1.0).unwrap();
        let kink = Function::new(bounds.clone(), |x: &[f64]| x[0].abs());
        let mut rng = Rng::new(1);
        for _ in 0..300 {
            let distance = 10_f64.powf(rng.between(-11.0, -6.0));
            let mut evaluator = Evaluator::new(&kink, 1000);
            evaluator.set_context(&[distance], distance);
            assert_eq!(
                of_neighbours(&mut evaluator, &bounds, &mut rng).unwrap(),
                None,
                "{distance}"
            );
        }
    }
}
