//! The best step of a quadratic within a trust region (Moré and Sorensen, 1983) and a box.

use super::quadratic::Quadratic;
use lsgo_numerics::vector::dot;

/// The least shift, which keeps a singular matrix from failing by round-off. The scaled matrix has
/// a diagonal of at most 1.
const LEAST_SHIFT: f64 = 1e-14;
/// The first shift that an indefinite matrix is tried with.
const FIRST_SHIFT: f64 = 1e-6;
/// A step counts as on the region's edge between these shares of its radius.
const EDGE: (f64, f64) = (0.8, 1.1);
/// The most shifts that are tried for one radius, and the most rounds of pinning variables.
const SHIFTS: usize = 40;
const PINNINGS: usize = 5;
/// Integers are rounded in this many rounds, the surest first, and the others make up for each.
const ROUNDINGS: usize = 4;
/// A variable that is further than this share of its size from a bound goes only `APPROACH` of the
/// way. Landing on a bound such as 0 early can switch the rest of a model off.
const NEAR: f64 = 0.01;
const APPROACH: f64 = 0.9;

/// Where a block stands in its box.
pub(super) struct Position<'a> {
    pub(super) point: &'a [f64],
    pub(super) lower: &'a [f64],
    pub(super) upper: &'a [f64],
    pub(super) sizes: &'a [f64],
    pub(super) is_whole: &'a [bool],
}

/// What the model says of a step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Forecast {
    pub(super) gain: f64,
    /// The gain of the linear part alone.
    pub(super) slope: f64,
    /// In scaled coordinates.
    pub(super) length: f64,
}

/// Writes the end of a step to `trial`. `shift` is the last one that served, and becomes this one's.
pub(super) fn propose(
    quadratic: &mut Quadratic<'_>,
    at: &Position<'_>,
    radius: f64,
    shift: &mut f64,
    trial: &mut [f64],
) -> Option<Forecast> {
    debug_assert!(radius >= 0.0 && trial.len() == at.point.len());
    let downhill: Vec<_> = quadratic.gradient.iter().map(|slope| -slope).collect();
    let is_held = |i: usize| {
        let bound = if downhill[i] > 0.0 { at.upper[i] } else { at.lower[i] };
        quadratic.units[i] == 0.0 || (at.point[i] == bound && downhill[i] != 0.0)
    };
    let mut pinned: Vec<_> = (0..trial.len()).map(is_held).collect();
    quadratic.prefer_convex(LEAST_SHIFT, &pinned);
    let mut step = within_radius(quadratic, &downhill, &pinned, radius, shift)?;

    trial.copy_from_slice(at.point);
    for round in 0..=PINNINGS {
        let has_crossed = pin_crossings(quadratic, at, &mut step, &mut pinned, trial);
        let parts = ROUNDINGS.saturating_sub(round).max(1);
        let has_rounded = pin_integers(quadratic, at, parts, (&mut step, &mut pinned, trial));
        if !(has_crossed || has_rounded) || round == PINNINGS {
            break;
        }
        // The free variables make up for those that were stopped.
        let stopped: Vec<_> =
            step.iter().zip(&pinned).map(|(&u, &pinned)| if pinned { u } else { 0.0 }).collect();
        let right: Vec<_> = quadratic
            .times(&stopped)
            .iter()
            .zip(&downhill)
            .map(|(pull, down)| down - pull)
            .collect();
        let solved = quadratic.prepare(*shift, &pinned).then(|| quadratic.solve(&right, &pinned));
        let Some(free) = solved.flatten() else { break };
        step = free.iter().zip(&stopped).map(|(free, stopped)| free + stopped).collect();
    }
    pin_integers(quadratic, at, 1, (&mut step, &mut pinned, trial));
    debug_assert!((0..trial.len()).all(|i| !at.is_whole[i] || trial[i].fract() == 0.0));
    let slope = dot(&downhill, &step);
    let gain = slope - dot(&step, &quadratic.times(&step)) / 2.0;
    Some(Forecast { gain, slope, length: dot(&step, &step).sqrt() })
}

/// Moves the free variables of `trial` by `step`, and pins those that would leave the box. Says
/// whether there were any.
fn pin_crossings(
    quadratic: &Quadratic<'_>,
    at: &Position<'_>,
    step: &mut [f64],
    pinned: &mut [bool],
    trial: &mut [f64],
) -> bool {
    let mut any = false;
    for i in 0..step.len() {
        if pinned[i] {
            continue;
        }
        let wanted = at.point[i] + step[i] * quadratic.units[i];
        trial[i] = wanted.max(at.lower[i]).min(at.upper[i]);
        if trial[i] != wanted {
            let gap = trial[i] - at.point[i];
            if gap.abs() > NEAR * at.sizes[i] && !at.is_whole[i] {
                trial[i] = at.point[i] + APPROACH * gap;
            }
            (step[i], pinned[i], any) = ((trial[i] - at.point[i]) / quadratic.units[i], true, true);
        }
    }
    any
}

/// Rounds and pins one part in so many `parts` of the free integers. Says whether there were any.
fn pin_integers(
    quadratic: &Quadratic<'_>,
    at: &Position<'_>,
    parts: usize,
    (step, pinned, trial): (&mut [f64], &mut [bool], &mut [f64]),
) -> bool {
    let mut free: Vec<_> = (0..step.len()).filter(|&i| at.is_whole[i] && !pinned[i]).collect();
    let doubt = |i: usize| (trial[i] - trial[i].round()).abs();
    free.sort_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
    for &i in &free[..free.len().div_ceil(parts)] {
        trial[i] = trial[i].round().clamp(at.lower[i], at.upper[i]);
        (step[i], pinned[i]) = ((trial[i] - at.point[i]) / quadratic.units[i], true);
    }
    !free.is_empty()
}

/// Finds the least shift for which the step stays within the `radius`, by Newton's method inside a
/// bracket.
fn within_radius(
    quadratic: &mut Quadratic<'_>,
    downhill: &[f64],
    pinned: &[bool],
    radius: f64,
    shift: &mut f64,
) -> Option<Vec<f64>> {
    let (mut low, mut high, mut next) = (0.0, f64::INFINITY, shift.max(LEAST_SHIFT));
    let mut found = None;
    for _ in 0..SHIFTS {
        let tried = next;
        let solved = quadratic.prepare(tried, pinned).then(|| quadratic.solve(downhill, pinned));
        if let Some(mut step) = solved.flatten() {
            let length = dot(&step, &step).sqrt();
            *shift = tried;
            if length <= EDGE.1 * radius
                && (length >= EDGE.0 * radius || tried == LEAST_SHIFT || length == 0.0)
            {
                return Some(step);
            }
            *(if length > radius { &mut low } else { &mut high }) = tried;
            let slope = quadratic.solve(&step, pinned).map_or(f64::NAN, |image| dot(&step, &image));
            next = (tried + (length / radius - 1.0) * length * length / slope).max(LEAST_SHIFT);
            step.iter_mut().for_each(|u| *u *= (radius / length).min(1.0));
            found = Some(step);
        } else {
            low = tried;
        }
        if high < 1.2 * low {
            break;
        }
        if next <= low || next >= high {
            next = if high.is_finite() {
                (low.max(LEAST_SHIFT) * high).sqrt()
            } else {
                (10.0 * low).max(FIRST_SHIFT)
            };
        }
    }
    found
}
