//! A valley along one variable, bracketed by three points.

use crate::vector::parabola_vertex;

/// A next point stays this share of the wider side away from the lowest so far. Less trusts the
/// parabola more, which creeps where the sides are unequal.
const LEAST_MOVE: f64 = 0.2;

/// Pairs of a place and its value, in order. The middle one is the lowest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Valley([(f64, f64); 3]);

impl Valley {
    /// The lowest valley among some ordered `samples` that does not hold the place `here`.
    pub(super) fn lowest_other(samples: &[(f64, f64)], here: f64) -> Option<Self> {
        let triples = samples.windows(3).map(|w| [w[0], w[1], w[2]]);
        let valleys =
            triples.filter(|[a, b, c]| b.1 < a.1.min(c.1) && !(a.0..=c.0).contains(&here));
        valleys.min_by(|a, b| a[1].1.total_cmp(&b[1].1)).map(Self)
    }

    /// Whether its floor could lie under `value`, if it is convex.
    pub(super) fn may_beat(self, value: f64) -> bool {
        let [a, b, c] = self.0;
        let (left, right) = (b.0 - a.0, c.0 - b.0);
        let drop = ((a.1 - b.1) / left * right).max((c.1 - b.1) / right * left);
        value < b.1 && b.1 - drop < value
    }

    /// Where to look next.
    pub(super) fn next(self) -> f64 {
        let [a, b, c] = self.0;
        let wider = if b.0 - a.0 > c.0 - b.0 { a.0 - b.0 } else { c.0 - b.0 };
        let vertex = parabola_vertex(a, b, c).map(|vertex| vertex.clamp(a.0, c.0));
        let apart = |vertex: &f64| (vertex - b.0).abs() > LEAST_MOVE * wider.abs();
        vertex.filter(apart).unwrap_or(b.0 + LEAST_MOVE * wider)
    }

    /// Takes in the `value` at the [`next`](Self::next) place.
    pub(super) fn take(&mut self, value: f64) {
        let ([a, b, c], new) = (self.0, (self.next(), value));
        self.0 = match (new.0 < b.0, value < b.1) {
            (true, true) => [a, new, b],
            (true, false) => [new, b, c],
            (false, true) => [b, new, c],
            (false, false) => [a, b, new],
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_other_valley_is_narrowed_down_while_it_may_be_deeper() {
        let samples = [(0.0, 9.0), (1.0, 1.0), (2.0, 9.0), (3.0, 3.0), (4.0, 5.0), (5.0, 9.0)];
        let mut valley = Valley::lowest_other(&samples, 1.2).unwrap();
        assert_eq!(valley.next(), 3.25);
        // The left side, carried on, reaches −3.
        assert!(valley.may_beat(-2.9) && !valley.may_beat(-3.1));
        valley.take(2.0);
        assert_eq!(valley, Valley([(3.0, 3.0), (3.25, 2.0), (4.0, 5.0)]));
    }
}
