//! A parabola through many points on a line, for a gain that is lost in the error of one value.

use lsgo_core::{Bounds, Flaw, Stop, Subproblem};

use crate::line_search::{Line, LineSearch};

/// There is a pair of points for every so many variables, and from this few to this many. More
/// measure a smaller gain, and make an iteration dearer.
const VARIABLES_PER_PAIR: usize = 8;
const PAIRS: (usize, usize) = (2, 64);
/// A measurement is believed at this many times its own error.
const SIGNIFICANT: f64 = 3.0;
/// The longest step, in reaches of the points. Longer trusts the parabola further.
const LONGEST: f64 = 2.0;

/// How a search along a line ended.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    pub(super) length: f64,
    pub(super) value: f64,
    /// 0 unless it is sure.
    pub(super) gain: f64,
}

/// Fits points up to `reach` on either side of the line's start, which has `value`, and goes to the
/// vertex. `None` if the value there is far from what was promised, so that the line was no parabola.
pub(super) fn fit(
    f: &mut Subproblem<'_>,
    search: &mut LineSearch,
    line: &Line<'_, impl Fn(&Bounds, f64, &mut [f64])>,
    (value, error): (f64, f64),
    reach: f64,
) -> Result<Option<Landing>, Stop> {
    let pairs = (f.dimension() / VARIABLES_PER_PAIR).clamp(PAIRS.0, PAIRS.1);
    // No two are the same, so that a fixed error averages out too.
    let place = |pair: usize| 1.0 - pair as f64 / (2 * pairs) as f64;
    let mut lengths = [0.0; 2 * PAIRS.1];
    for (pair, sides) in lengths.chunks_exact_mut(2).enumerate() {
        sides.copy_from_slice(&[reach * place(pair), -reach * place(pair)]);
    }
    let values = search.values(f, line, &lengths[..2 * pairs])?.chunks_exact(2).enumerate();
    let rises = values.map(|(pair, v)| (place(pair), v[0] - value, v[1] - value));
    let Some((vertex, gain)) = vertex(rises, error) else {
        return Ok(Some(Landing { length: 0.0, value, gain: 0.0 }));
    };

    let repeats = if f.precision().flaw() == Some(Flaw::Random) { pairs } else { 1 };
    lengths.fill(vertex * reach);
    let values = search.values(f, line, &lengths[..repeats])?;
    let mean = values.iter().map(|value| value / repeats as f64).sum::<f64>();
    let tolerance = SIGNIFICANT * error * (2.0 / repeats as f64).sqrt();
    Ok((mean <= value - gain / 2.0 + tolerance).then_some(Landing {
        length: lengths[0],
        value: mean,
        gain,
    }))
}

/// The lowest place ahead, and the gain there if it is sure, from triples of a place and the rises
/// ahead and behind. `None` if the way is uphill or level.
fn vertex(rises: impl Iterator<Item = (f64, f64, f64)>, error: f64) -> Option<(f64, f64)> {
    let (mut squares, mut fourths, mut odd, mut even) = (0.0, 0.0, 0.0, 0.0);
    for (t, ahead, behind) in rises.filter(|(_, ahead, behind)| (ahead + behind).is_finite()) {
        squares += 2.0 * t * t;
        fourths += t.powi(4);
        odd += t * (ahead - behind);
        even += t * t * (ahead + behind);
    }
    let (slope, curvature) = (odd / squares, even / fourths);
    let slope_error = error / squares.sqrt();
    let sloping = -slope > SIGNIFICANT * slope_error;
    // A slope that may be luck is still followed where the curvature keeps the step harmless.
    let curved = curvature > SIGNIFICANT.powi(2) * error;
    let place = (-slope / curvature.max(error)).min(LONGEST);
    let gain = if sloping { -slope * place / 2.0 } else { 0.0 };
    (place > 0.0 && slope < 0.0 && (sloping || curved)).then_some((place, gain))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gain_is_claimed_only_above_the_error_and_a_plateau_is_left_alone() {
        // 8t² − 4t is lowest at 1/4, by 1/2. The failed pair is left out.
        let rises = [(1.0, 4.0, 12.0), (0.5, 0.0, 4.0), (0.7, f64::INFINITY, 0.0)];
        assert_eq!(vertex(rises.into_iter(), 0.1), Some((0.25, 0.5)));
        assert_eq!(vertex([(0.5, 1.5, 2.5)].into_iter(), 1.0), Some((0.0625, 0.0)));
        assert_eq!(vertex(rises.into_iter(), 10.0), None);
    }
}
