//! Ways out of a basin: where the next descent starts.

use lsgo_core::{Evaluator, Rng, Stop};

use super::point::{Point, free_variables};
use super::sqp::Sqp;
use crate::unit::unit;

/// A constraint that reads at most this many variables shows that they belong together, as the
/// coordinates of one object do.
const MAX_TIED: usize = 4;
/// The places that are tried for them, for each variable of the problem, within this range. A try
/// costs one evaluation, and a descent from a bad place costs hundreds for each variable.
const PLACES: (usize, usize) = (8, 200);
/// A new place is at least this many units away, or the descent would only go back.
const LEAST_MOVE: f64 = 0.1;
/// A shake moves variables by up to 10 to a power in this range, in units.
const SHAKE_POWERS: (f64, f64) = (-2.5, 0.0);
/// A whole variable may always move this far, which takes it to a neighbour two times in three.
const WHOLE_REACH: f64 = 1.5;

/// Moves a few variables that belong together to the best of many random places.
pub(super) fn relocate(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    guide: &Sqp<'_>,
    from: &Point,
) -> Result<Point, Stop> {
    let free = free_variables(evaluator);
    let moved = tied_variables(rng, guide, &free);
    let (bounds, mut best) = (evaluator.bounds(), None::<(f64, Point)>);
    for _ in 0..free.len().clamp(PLACES.0, PLACES.1) {
        let x = displaced(evaluator, rng, &from.x, moved.iter().copied(), 1.0);
        if moved.iter().any(|&i| (x[i] - from.x[i]).abs() > LEAST_MOVE * unit(bounds, i, from.x[i]))
        {
            let point = Point::evaluate(evaluator, x)?;
            let merit = guide.merit(&point);
            if point.is_valid() && best.as_ref().is_none_or(|best| merit < best.0) {
                best = Some((merit, point));
            }
        }
    }
    best.map_or_else(|| shake(evaluator, rng, from), |best| Ok(best.1))
}

/// Moves a run of variables. Its length and the size of the moves are log-uniform.
pub(super) fn shake(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    from: &Point,
) -> Result<Point, Stop> {
    let variables = free_variables(evaluator);
    let count =
        ((2.0 * variables.len() as f64).powf(rng.uniform()).round() as usize).min(variables.len());
    let run = variables.iter().copied().cycle().skip(rng.below(variables.len())).take(count);
    let reach = 10_f64.powf(rng.between(SHAKE_POWERS.0, SHAKE_POWERS.1));
    let x = displaced(evaluator, rng, &from.x, run, reach);
    Point::evaluate(evaluator, x)
}

/// A random point.
pub(super) fn restart(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    from: &Point,
) -> Result<Point, Stop> {
    let x = displaced(evaluator, rng, &from.x, 0..from.x.len(), 1.0);
    Point::evaluate(evaluator, x)
}

/// `x` with some `variables` drawn anew, within `reach` units.
fn displaced(
    evaluator: &Evaluator<'_>,
    rng: &mut Rng,
    x: &[f64],
    variables: impl Iterator<Item = usize>,
    reach: f64,
) -> Vec<f64> {
    let (bounds, mut moved) = (evaluator.bounds(), x.to_vec());
    for i in variables {
        let reach =
            (reach * unit(bounds, i, x[i])).max(if bounds.is_whole(i) { WHOLE_REACH } else { 0.0 });
        moved[i] = rng.between(bounds.clamp(i, x[i] - reach), bounds.clamp(i, x[i] + reach));
    }
    moved
}

/// Those of the narrowest constraint that ties a random one of the `free` variables to others; or
/// else up to three neighbours.
fn tied_variables(rng: &mut Rng, guide: &Sqp<'_>, free: &[usize]) -> Vec<usize> {
    let (chosen, variables) = (rng.below(free.len()), &guide.frame().variables);
    let narrowest = guide.jacobian().and_then(|jacobian| {
        let reads = (0..jacobian.norms.len()).map(|k| jacobian.reads(k));
        let reads_it = |read: &[u32]| read.iter().any(|&i| variables[i as usize] == free[chosen]);
        let ties = reads.filter(|read| (2..=MAX_TIED).contains(&read.len()) && reads_it(read));
        ties.min_by_key(|read| (read.len(), rng.bits()))
    });
    match narrowest {
        Some(read) => read.iter().map(|&i| variables[i as usize]).collect(),
        None => free[chosen..].iter().copied().take(rng.below(4).max(1)).collect(),
    }
}
