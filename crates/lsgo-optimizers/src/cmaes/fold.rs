//! Maps the unbounded space that CMA-ES samples into a box.
//!
//! Inside the box the map is the identity. Within a thin margin of each bound it is a parabola, and
//! beyond that a mirror, so an optimum on a bound becomes a smooth one.

/// The margin's share of the interval.
const MARGIN: f64 = 0.01;

#[inline(always)]
pub(super) fn is_plain(y: f64, lower: f64, upper: f64) -> bool {
    let margin = MARGIN * (upper - lower);
    (y >= lower + margin) & (y <= upper - margin)
}

pub(super) fn fold(y: f64, lower: f64, upper: f64) -> f64 {
    let margin = MARGIN * (upper - lower);
    if margin == 0.0 || !y.is_finite() {
        return lower;
    }
    let span = upper - lower + 2.0 * margin;
    let mut along = (y - (lower - margin)).abs();
    if along > 2.0 * span {
        along %= 2.0 * span;
    }
    let along = along.min(2.0 * span - along);
    let x = if along < 2.0 * margin {
        lower + along / (4.0 * margin) * along
    } else if span - along < 2.0 * margin {
        upper - (span - along) / (4.0 * margin) * (span - along)
    } else {
        lower - margin + along
    };
    x.clamp(lower, upper)
}

pub(super) fn unfold(x: f64, lower: f64, upper: f64) -> f64 {
    let margin = MARGIN * (upper - lower);
    if x < lower + margin {
        lower - margin + 2.0 * margin * ((x - lower) / margin).sqrt()
    } else if x > upper - margin {
        upper + margin - 2.0 * margin * ((upper - x) / margin).sqrt()
    } else {
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_undoes_unfolding_and_mirrors() {
        for x in [2.0, 2.01, 2.1, 7.0, 11.95, 12.0] {
            assert!((fold(unfold(x, 2.0, 12.0), 2.0, 12.0) - x).abs() < 1e-12);
        }
        assert!((fold(13.1, 2.0, 12.0) - 11.1).abs() < 1e-12);
        assert_eq!(fold(5.0, 3.0, 3.0), 3.0);
    }
}
