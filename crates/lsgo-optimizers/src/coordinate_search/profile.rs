//! The samples along one variable, and the choice of the next.

use lsgo_core::Bounds;

use crate::vector::parabola_vertex;

/// A gap is judged by how gently it could fall this far under the lowest sample, as a share of the
/// lower quartile's height. More looks further afield, and overlooks valleys that are a little deeper.
const GAP_GAIN: f64 = 0.02;
/// A gap is cut at least this share of it from its ends. Less creeps along beside a low sample.
const LEAST_CUT: f64 = 0.3;
/// A valley must promise this share. Less finds more digits of valleys that may yet be left.
const VALLEY_GAIN: f64 = 1e-6;
/// It promises this many times the drop of its parabola, which three far points can underrate.
const OPTIMISM: f64 = 3.0;

/// Places in order, each with its height above the first that was known.
pub(super) struct Profile(Vec<(f64, f64)>);

impl Profile {
    pub(super) fn new(x: f64) -> Self {
        Self(vec![(x, 0.0)])
    }

    fn find(&self, x: f64) -> Result<usize, usize> {
        self.0.binary_search_by(|sample| sample.0.total_cmp(&x))
    }

    /// Takes in the `rise` between two places, of which it knows one. No value counts as a high one.
    pub(super) fn take(&mut self, from: f64, to: f64, rise: f64) {
        let (place, x, height) = match (self.find(from), self.find(to)) {
            (Ok(known), Err(place)) => (place, to, self.0[known].1 + rise),
            (Err(place), Ok(known)) => (place, from, self.0[known].1 - rise),
            _ => return,
        };
        let highest = || self.0.iter().fold(0.0, |most, sample| sample.1.max(most));
        self.0.insert(place, (x, if height.is_finite() { height } else { highest() }));
    }

    /// Whether a sample between two known places is higher than the first.
    pub(super) fn has_hill(&self, from: f64, to: f64) -> bool {
        let (Ok(from), Ok(to)) = (self.find(from), self.find(to)) else { return false };
        self.0[from.min(to)..from.max(to)].iter().any(|sample| sample.1 > self.0[from].1)
    }

    /// The distance from `x` to the nearest other sample.
    pub(super) fn room_at(&self, x: f64) -> f64 {
        let distances = self.0.iter().map(|sample| (sample.0 - x).abs());
        distances.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// Where to look next along variable `i`, which stands `here`, if any place is left.
    pub(super) fn next(
        &self,
        here: f64,
        (bounds, i): (&Bounds, usize),
        scratch: &mut Vec<f64>,
    ) -> Option<f64> {
        let snap = |x| bounds.snap(i, x);
        // Where another search has brought it, a known place tells the height.
        if let Err(place) = self.find(here) {
            return Some(snap(self.0[place.saturating_sub(1)].0));
        }
        let ends = [bounds.lower()[i], bounds.upper()[i]].map(snap);
        if let Some(end) = ends.into_iter().find(|&end| self.find(end).is_err()) {
            return Some(end);
        }
        scratch.clear();
        scratch.extend(self.0.iter().map(|sample| sample.1));
        let (lower, &mut quartile, _) =
            scratch.select_nth_unstable_by(self.0.len() / 4, f64::total_cmp);
        let lowest = lower.iter().fold(quartile, |least, height| height.min(least));
        let scale = (quartile - lowest).max(f64::MIN_POSITIVE);
        // Valleys and gaps take turns.
        let goal = (self.0.len() % 2 == 1).then_some(lowest - VALLEY_GAIN * scale);
        let in_valley = goal.and_then(|goal| self.in_valley(goal, snap));
        in_valley.or_else(|| self.in_gap(lowest, GAP_GAIN * scale, snap))
    }

    /// The vertex of the deepest parabola through a valley, if that may reach the `goal`.
    fn in_valley(&self, goal: f64, snap: impl Fn(f64) -> f64) -> Option<f64> {
        let floor = |&[a, b, c]: &[(f64, f64); 3]| {
            let vertex = parabola_vertex(a, b, c)?;
            let drop = (a.1 - b.1) / (((a.0 - vertex) / (b.0 - vertex)).powi(2) - 1.0);
            let x = snap(vertex);
            let is_new = a.0 < x && x < c.0 && x != b.0;
            (is_new && b.1 - OPTIMISM * drop < goal).then_some((x, b.1 - drop))
        };
        let valleys = self.0.array_windows().filter(|[a, b, c]| b.1 <= a.1.min(c.1));
        valleys.filter_map(floor).min_by(|a, b| a.1.total_cmp(&b.1)).map(|floor| floor.0)
    }

    /// A place in the gap where the gentlest parabola between two neighbours would `gain` on the
    /// `lowest` sample.
    fn in_gap(&self, lowest: f64, gain: f64, snap: impl Fn(f64) -> f64) -> Option<f64> {
        let (mut gentlest, mut choice) = (f64::INFINITY, None);
        for [a, b] in self.0.array_windows() {
            let [left, right] = [a, b].map(|end| (end.1 - lowest + gain).sqrt());
            if left + right < gentlest * (b.0 - a.0) {
                let cut = (left / (left + right)).clamp(LEAST_CUT, 1.0 - LEAST_CUT);
                let x = snap(a.0 + cut * (b.0 - a.0));
                // The cut of a gap of two units can round to one of its ends.
                let x = if a.0 < x && x < b.0 { x } else { snap(a.0.midpoint(b.0)) };
                if a.0 < x && x < b.0 {
                    (gentlest, choice) = ((left + right) / (b.0 - a.0), Some(x));
                }
            }
        }
        choice
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn profile(samples: &[(f64, f64)]) -> Profile {
        Profile(samples.to_vec())
    }

    #[test]
    fn a_rise_places_whichever_end_is_new() {
        let mut profile = Profile::new(1.0);
        profile.take(1.0, 3.0, 5.0);
        profile.take(4.0, 3.0, 7.0);
        profile.take(4.0, 0.0, f64::INFINITY);
        assert_eq!(profile.0, [(0.0, 5.0), (1.0, 0.0), (3.0, 5.0), (4.0, -2.0)]);
        assert!(profile.has_hill(1.0, 4.0) && !profile.has_hill(3.0, 4.0));
    }

    #[test]
    fn it_tries_the_ends_and_then_a_valley_and_a_gap_in_turn() {
        let bounds = Bounds::uniform(1, 0.0, 10.0).unwrap();
        let next = |samples| profile(samples).next(4.0, (&bounds, 0), &mut Vec::new());
        assert_eq!(next(&[(0.0, 9.0), (4.0, 1.0)]), Some(10.0));
        // These lie on (x − 3)².
        assert_eq!(next(&[(0.0, 9.0), (4.0, 1.0), (10.0, 49.0)]), Some(3.0));
        assert_eq!(next(&[(0.0, 9.0), (3.0, 9.0), (4.0, 9.0), (10.0, 9.0)]), Some(7.0));
    }

    #[test]
    fn a_whole_variable_runs_out_of_places() {
        let bounds = Bounds::uniform(1, 0.0, 3.0).unwrap().integer([0]).unwrap();
        let next = |samples| profile(samples).next(0.0, (&bounds, 0), &mut Vec::new());
        assert_eq!(next(&[(0.0, 0.0), (1.0, 1.0), (3.0, 9.0)]), Some(2.0));
        assert_eq!(next(&[(0.0, 0.0), (1.0, 1.0), (2.0, 4.0), (3.0, 9.0)]), None);
    }
}
