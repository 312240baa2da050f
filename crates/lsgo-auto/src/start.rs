//! Where the search starts.

use lsgo_core::{Evaluator, Flaw, Groups, Rng, Stop};

use crate::constraints;
use crate::knowledge::Knowledge;
use crate::knowledge::region::{Region, modest_point};
use crate::settings::Auto;

/// How far from the centre the first point may lie, as a share of each interval. Nearer is
/// usually lower, but hides more of the interactions that vanish by symmetry.
const REACH: f64 = 0.2;
/// The range of that reach after an invalid point. What lies over a half means the whole box.
const RETRY_REACH: (f64, f64) = (0.21, 0.6);

/// Where the bounds stand for none, a point of the box is absurdly far out, and will do only after so
/// many of a modest size have failed.
const MODEST_TRIES: u32 = 20;

/// Gives the context a valid value, and finds the region to search around it.
pub(crate) fn begin(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
) -> Result<Knowledge, Stop> {
    let (warm, mut region) = (evaluator.context_value().is_finite(), Region::default());
    let has_start = evaluator.evaluations() > 0 || warm;
    constraints::post_lookout(evaluator)?;
    if warm || find_footing(auto, evaluator, rng)? {
        region = Region::measure(has_start, evaluator)?;
    } else {
        go_to_best(evaluator, &region, true)?;
    }
    // The surrogate heeds every constraint, and far points would mislead it.
    if evaluator.history().next().is_none() {
        constraints::look_around(evaluator, region.bounds(evaluator), rng)?;
    }
    Ok(Knowledge::new(auto, warm, region, groups, evaluator))
}

/// Moves to a valid random point near the centre: the centre itself is often a point of symmetry,
/// where interactions vanish. The first point is the same whatever the outputs, as an objective whose
/// first answer shows their shape needs it to be.
///
/// Says whether the point has a scale of its own, as the user's has, rather than that of the box.
fn find_footing(auto: Auto, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<bool, Stop> {
    let (bounds, mut row) = (evaluator.bounds(), Vec::new());
    // A start that the user gave has failed, and the bounds may stand for none.
    let mut near = (evaluator.evaluations() > 0).then(|| evaluator.context().to_vec());
    let (mut point, mut reach, mut failures) = (bounds.centre(), REACH, 0);
    loop {
        // If valid points are rare, some boxes are off centre, where a whole region may be valid.
        let middle = if reach > REACH { rng.between(reach - 0.5, 0.5 - reach) } else { 0.0 };
        for (i, x) in point.iter_mut().enumerate() {
            *x = bounds.middle(i) + (middle + rng.between(-reach, reach)) * bounds.width(i);
        }
        let mut value = evaluator.row(&point, &mut row)?;
        let modest = modest_point(&point, near.as_deref(), bounds, rng);
        let mut has_scale = false;
        if let Some(modest) = modest {
            let own = evaluator.row(&modest, &mut row)?;
            failures += u32::from(!own.is_finite());
            if own <= value || !own.is_finite() && failures <= MODEST_TRIES {
                (point, value, has_scale) = (modest, own, true);
            }
        }
        evaluator.set_context(&point, value);
        if value.is_finite() {
            return Ok(has_scale);
        }
        if constraints::lead_in(auto, &row, evaluator, rng)? {
            return Ok(true);
        }
        near.take_if(|_| rng.chance(0.01));
        reach = rng.between(RETRY_REACH.0, RETRY_REACH.1).min(0.5);
    }
}

/// Moves the context to the best point so far, the `centre` of the region included if it is new.
pub(crate) fn go_to_best(
    evaluator: &mut Evaluator<'_>,
    region: &Region,
    centre: bool,
) -> Result<(), Stop> {
    let bounds = region.bounds(evaluator);
    if centre && !region.is_cut() {
        evaluator.evaluate_point(&bounds.centre())?;
    }
    let (best, value) = (evaluator.best_point().to_vec(), evaluator.best_value());
    let (before, precision) = (evaluator.context_value(), evaluator.precision());
    if value < before - precision.margin(before) && bounds.check(&best).is_ok() {
        // The lowest of many random values flatters its point.
        let random = precision.flaw() == Some(Flaw::Random);
        let fresh = if random { evaluator.evaluate_point(&best)? } else { value };
        evaluator.set_context(&best, if fresh.is_finite() { fresh } else { value });
    }
    Ok(())
}
