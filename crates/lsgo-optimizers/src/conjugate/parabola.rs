//! What two points say of one direction.

/// Two points on one side measure a slope about as well as two this many times nearer on both.
const ONE_SIDED_LOSS: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Parabola {
    /// How far out the further point was.
    reach: f64,
    /// The width of central differences that are as sure.
    width: f64,
    pub(super) slope: f64,
    /// NaN if a point had no valid value.
    curvature: f64,
}

impl Parabola {
    /// From the `places` of two points, and how far the value rose there.
    pub(super) fn through([a, b]: [f64; 2], rises: [f64; 2]) -> Self {
        let (chord_a, chord_b) = (rises[0] / a, rises[1] / b);
        let curvature = 2.0 * (chord_a - chord_b) / (a - b);
        // With one point alone, the curvature is taken to be the expected 1, and the way down is
        // never towards the failure.
        let slope = match rises.map(f64::is_finite) {
            [true, true] => chord_a - curvature * a / 2.0,
            [true, false] => (chord_a - a / 2.0).min(0.0),
            [false, true] if b < 0.0 => (chord_b - b / 2.0).max(0.0),
            _ => 0.0,
        };
        Self {
            reach: a,
            width: if b < 0.0 { a } else { a / ONE_SIDED_LOSS },
            slope: if slope.is_finite() { slope } else { 0.0 },
            curvature: if curvature.is_finite() { curvature } else { f64::NAN },
        }
    }

    /// The variance that an `error` of the values gives the slope.
    pub(super) fn slope_variance(self, error: f64) -> f64 {
        (error / self.width).powi(2) / 2.0
    }

    /// The size of the curvature, before anything is known. One that looks straight would get an
    /// endless step, so it is raised to keep the step under `longest`.
    pub(super) fn first_curvature(self, error: f64, longest: f64) -> f64 {
        self.curvature.abs().max(self.unseen(error)).max(self.slope.abs() / longest)
    }

    /// The curvature where 1 is expected; `None` if a call failed. A direction that the box has cut
    /// short of the `wanted` width is long enough already.
    pub(super) fn later_curvature(self, error: f64, wanted: f64) -> Option<f64> {
        let expected = (self.curvature - 1.0).abs() < self.unseen(error);
        let long_enough =
            self.reach < wanted && self.curvature < 1.0 && self.slope.abs() < self.reach;
        let curvature = if expected || long_enough { 1.0 } else { self.curvature };
        (!curvature.is_nan()).then_some(curvature)
    }

    /// The curvature that the error could fake.
    fn unseen(self, error: f64) -> f64 {
        4.0 * error / (self.width * self.width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kinds_of_difference_are_exact_on_a_parabola() {
        // 3x + x²/2 rises by 8 at 2, by 3.5 at 1, and by −4 at −2.
        for (place, rise) in [(-2.0, -4.0), (1.0, 3.5)] {
            let parabola = Parabola::through([2.0, place], [8.0, rise]);
            assert_eq!((parabola.slope, parabola.curvature), (3.0, 1.0));
        }
    }

    #[test]
    fn a_failed_side_is_never_the_way_down() {
        assert_eq!(Parabola::through([2.0, -2.0], [f64::INFINITY, -4.0]).slope, 3.0);
        assert_eq!(Parabola::through([2.0, -2.0], [8.0, f64::INFINITY]).slope, 0.0);
    }
}
