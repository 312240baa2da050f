//! Where the search starts.

use lsgo_core::{Evaluator, Flaw, Rng, Stop};

use crate::region::{Region, modest_point};
use crate::tuning::start::{REACH, RETRY_REACH};

/// Gives the context a valid value, and finds the region to search around it.
pub(crate) fn begin<'p>(evaluator: &mut Evaluator<'p>, rng: &mut Rng) -> Result<Region<'p>, Stop> {
    if find_footing(evaluator, rng)? {
        return Region::measure(evaluator);
    }
    let region = Region::uncut(evaluator.bounds());
    go_to_best(evaluator, &region, true).map(|()| region)
}

/// Gives the context a valid value. Unless it has one, it moves to a random point near the centre:
/// the centre itself is often a point of symmetry, where interactions vanish.
///
/// Says whether the point has a scale of its own, as the user's has, rather than that of the box.
pub(crate) fn find_footing(evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<bool, Stop> {
    let bounds = evaluator.bounds();
    if evaluator.context_value().is_finite() {
        return Ok(true);
    }
    let (mut point, mut reach) = (bounds.centre(), REACH);
    while !evaluator.context_value().is_finite() {
        // If valid points are rare, some boxes are off centre, where a whole region may be valid.
        let middle = if reach > REACH { rng.between(reach - 0.5, 0.5 - reach) } else { 0.0 };
        for (i, x) in point.iter_mut().enumerate() {
            *x = bounds.middle(i) + (middle + rng.between(-reach, reach)) * bounds.width(i);
        }
        evaluator.set_context(&point, f64::INFINITY);
        evaluator.evaluate_context()?;
        if let Some(modest) = modest_point(evaluator, rng) {
            let value = evaluator.evaluate_point(&modest)?;
            if value < evaluator.context_value() {
                evaluator.set_context(&modest, value);
                return Ok(true);
            }
        }
        reach = rng.between(RETRY_REACH.0, RETRY_REACH.1).min(0.5);
    }
    Ok(false)
}

/// Moves the context to the best point so far, the `centre` of the region included if it is new.
pub(crate) fn go_to_best(
    evaluator: &mut Evaluator<'_>,
    region: &Region<'_>,
    centre: bool,
) -> Result<(), Stop> {
    if centre && !region.is_cut() {
        evaluator.evaluate_point(&region.bounds().centre())?;
    }
    let (best, value) = (evaluator.best_point().to_vec(), evaluator.best_value());
    let (before, precision) = (evaluator.context_value(), evaluator.precision());
    if value < before - precision.margin(before) && region.bounds().check(&best).is_ok() {
        // The lowest of many random values flatters its point.
        let random = precision.flaw() == Some(Flaw::Random);
        let fresh = if random { evaluator.evaluate_point(&best)? } else { value };
        evaluator.set_context(&best, if fresh.is_finite() { fresh } else { value });
    }
    Ok(())
}
