//! A line search that asks for its points in batches.

use lsgo_core::{Bounds, Stop, Subproblem};
use ndarray::ArrayView2;

use crate::vector::parabola_vertex;

/// The lengths of a batch, relative to the first of them. A gradient costs n evaluations, so a few
/// more here are cheap, and nearly exact searches teach BFGS the most.
const LADDER: [f64; 4] = [1.0, 2.0, 4.0, 8.0];
/// With room for this many points at a time, a batch spans this factor to either side of the guess,
/// which is close enough to do without a last point. Fewer saves rounds, and searches less exactly.
const FINE: (usize, f64) = (12, 6.0);
/// The most points of such a batch.
const FINEST: usize = 64;
/// How many times shorter the next batch begins when all were too long. More finds a short step in
/// fewer batches, and may jump over it.
const RETREAT: f64 = 32.0;
/// More batches rescue a worse guess, and cost more when the way is uphill.
const MAX_BATCHES: usize = 8;
/// With a known slope, the guess will do if the parabola's vertex is within this share of it, and the
/// vertex if it gains what was foretold to this share. More saves points, and searches less exactly.
const CLOSE: f64 = 0.1;
/// That vertex is tried within this factor of the guess.
const TRUSTED: f64 = 8.0;
/// A line has a kink if a parabola misses its lowest points by this share of the gain. Less takes
/// more curved valleys for kinks.
const MISFIT: f64 = 0.03;
/// A step past a kink must keep this share of the gain.
const KEPT: f64 = 0.05;
/// The weight of the latest line in the share of those with kinks, which are the rule above this.
const LATEST: f64 = 0.3;
/// A fine batch then has this many points, since more would only land nearer the kink.
const FINE_IF_KINKED: usize = 8;

/// A line, perhaps bent: `walk` moves a copy of `from` to some length along it, inside the box.
pub(crate) struct Line<'a, W> {
    pub(crate) from: &'a [f64],
    pub(crate) walk: W,
}

#[derive(Default)]
pub(crate) struct LineSearch {
    /// How many points it may as well ask for at a time.
    pub(crate) batch: usize,
    /// The lengths tried, with their values, shortest first.
    tried: Vec<(f64, f64)>,
    rows: Vec<f64>,
    /// The share of the recent lines on which [`past_kink`](Self::past_kink) has seen one.
    kinks: f64,
}

impl LineSearch {
    /// The best length found along a `line` that starts at `value`, and the value there: 0 and
    /// `value` if nothing is better by the margin of the values' error. With the `slope` at the start
    /// it asks for one point at a time, and often for only two.
    pub(crate) fn run(
        &mut self,
        f: &mut Subproblem<'_>,
        line: &Line<'_, impl Fn(&Bounds, f64, &mut [f64])>,
        (value, slope): (f64, Option<f64>),
        guess: f64,
    ) -> Result<(f64, f64), Stop> {
        let margin = f.precision().margin(value);
        self.tried.clear();
        self.tried.push((0.0, value));
        if self.batch >= FINE.0 {
            let count = if self.meets_kinks() { FINE_IF_KINKED } else { self.batch.min(FINEST) };
            let mut lengths = [0.0; FINEST];
            for (k, length) in lengths.iter_mut().enumerate() {
                *length = guess * FINE.1.powf(2.0 * k as f64 / (count - 1) as f64 - 1.0);
            }
            self.try_lengths(f, line, &lengths[..count])?;
            if (1..count).contains(&self.best(margin)) {
                return Ok(self.tried[self.best(margin)]);
            }
        }
        if let Some(slope) = slope
            && self.try_parabola(f, line, slope, guess)?
            && self.best(margin) > 0
        {
            return Ok(self.tried[self.best(margin)]);
        }
        for _ in 0..MAX_BATCHES {
            let first = self.next_ladder(margin);
            let Some(first) = first.or((self.tried.len() == 1).then_some(guess / 4.0)) else {
                break;
            };
            self.try_lengths(f, line, &LADDER.map(|rung| first * rung))?;
        }
        let best = self.best(margin);
        if let Some(&[a, b, c]) = self.tried.get(best.wrapping_sub(1)..best + 2)
            && let Some(vertex) = parabola_vertex(a, b, c)
        {
            self.try_lengths(f, line, &[vertex])?;
        }
        Ok(self.tried[self.best(margin)])
    }

    /// Tries the `guess`, and the vertex that it and the `slope` give. Says whether the line is that parabola.
    fn try_parabola(
        &mut self,
        f: &mut Subproblem<'_>,
        line: &Line<'_, impl Fn(&Bounds, f64, &mut [f64])>,
        slope: f64,
        guess: f64,
    ) -> Result<bool, Stop> {
        self.try_lengths(f, line, &[guess])?;
        let value = self.tried[0].1;
        let bend = ((self.tried[1].1 - value) / guess - slope) / guess;
        let vertex = -slope / (2.0 * bend);
        if !(vertex > 0.0 && vertex.is_finite()) {
            return Ok(false);
        }
        if (vertex / guess - 1.0).abs() < CLOSE {
            return Ok(true);
        }
        let length = vertex.clamp(guess / TRUSTED, guess * TRUSTED);
        self.try_lengths(f, line, &[length])?;
        let gain = value - self.tried[1 + usize::from(length > guess)].1;
        Ok(length == vertex && (gain / (-slope * vertex / 2.0) - 1.0).abs() < CLOSE)
    }

    /// Takes on `points` that were evaluated elsewhere, shortest first, as those of a search.
    pub(crate) fn adopt(&mut self, points: impl Iterator<Item = (f64, f64)>) {
        self.tried.clear();
        self.tried.extend(points);
    }

    /// If the last line had a kink at its lowest point: a length beyond that which gains too, or else
    /// the lowest. Only a step across a kink teaches BFGS of it (Lewis and Overton, 2013).
    pub(crate) fn past_kink(&mut self) -> Option<(f64, f64)> {
        let (tried, best) = (&self.tried, self.best(0.0));
        let gain = |k: usize| tried[0].1 - tried[k].1;
        let is_inner = best > 0 && best + 1 < tried.len();
        let first = best.saturating_sub(1).min(tried.len().saturating_sub(4));
        let is_kinked = match tried.get(first..first + 4) {
            Some(&[a, b, c, d]) if is_inner => misfit([a, b, c, d]) > MISFIT * gain(best),
            _ => false,
        };
        self.kinks += LATEST * (f64::from(u8::from(is_kinked)) - self.kinks);
        is_kinked.then(|| tried[best + usize::from(gain(best + 1) > KEPT * gain(best))])
    }

    /// Whether kinks are the rule.
    pub(crate) fn meets_kinks(&self) -> bool {
        self.kinks > LATEST
    }

    /// The values at some `lengths` along a line.
    pub(crate) fn values<'f>(
        &mut self,
        f: &'f mut Subproblem<'_>,
        line: &Line<'_, impl Fn(&Bounds, f64, &mut [f64])>,
        lengths: &[f64],
    ) -> Result<&'f [f64], Stop> {
        self.rows.clear();
        for (row, &length) in lengths.iter().enumerate() {
            self.rows.extend_from_slice(line.from);
            (line.walk)(f.bounds(), length, &mut self.rows[row * line.from.len()..]);
        }
        let rows = ArrayView2::from_shape((lengths.len(), line.from.len()), &self.rows);
        f.evaluate(rows.expect("there is a row for each length"))
    }

    /// Where the next batch begins, unless nothing has been tried or the best length is bracketed.
    fn next_ladder(&self, margin: f64) -> Option<f64> {
        match self.best(margin) {
            0 => self.tried.get(1).map(|shortest| shortest.0 / RETREAT),
            best => (best + 1 == self.tried.len()).then(|| 2.0 * self.tried[best].0),
        }
    }

    fn best(&self, margin: f64) -> usize {
        let lower =
            |best: usize, i: usize| if self.tried[i].1 < self.tried[best].1 { i } else { best };
        let best = (0..self.tried.len()).fold(0, lower);
        if self.tried[best].1 < self.tried[0].1 - margin { best } else { 0 }
    }

    fn try_lengths(
        &mut self,
        f: &mut Subproblem<'_>,
        line: &Line<'_, impl Fn(&Bounds, f64, &mut [f64])>,
        lengths: &[f64],
    ) -> Result<(), Stop> {
        let values = self.values(f, line, lengths)?;
        self.tried.extend(lengths.iter().copied().zip(values.iter().copied()));
        self.tried.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Ok(())
    }
}

/// How far the inner ones of four points are from the parabola through the other three, at the least.
fn misfit([a, b, c, d]: [(f64, f64); 4]) -> f64 {
    let slope = |from: (f64, f64), to: (f64, f64)| (to.1 - from.1) / (to.0 - from.0);
    let bend = |a: (f64, f64), b, c: (f64, f64)| (slope(b, c) - slope(a, b)) / (c.0 - a.0);
    let third = (bend(b, c, d) - bend(a, b, c)) / (d.0 - a.0);
    let reach = |x: f64| (x - a.0) * (d.0 - x) * (c.0 - b.0);
    third.abs() * reach(b.0).min(reach(c.0))
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Evaluator, Function};

    use super::*;

    /// Where a search from 0 towards +1 ends on (x − `least`)² in [−100, 100], and what it costs.
    fn search(least: f64) -> (f64, u64) {
        let bounds = Bounds::uniform(1, -100.0, 100.0).unwrap();
        let problem = Function::new(bounds, |x| (x[0] - least).powi(2));
        let mut evaluator = Evaluator::new(&problem, 100);
        evaluator.set_context(&[0.0], least * least);
        let mut f = evaluator.subproblem(&[0]);
        let walk = |bounds: &Bounds, length, point: &mut [f64]| point[0] = bounds.clamp(0, length);
        let line = Line { from: &[0.0], walk };
        LineSearch::default().run(&mut f, &line, (least * least, None), 1.0).unwrap();
        (f.best_point()[0], f.evaluations())
    }

    #[test]
    fn a_ladder_brackets_the_least_value_and_a_parabola_finds_it() {
        assert_eq!(search(0.75), (0.75, 5));
        // The second ladder is 4, 8, 16, 32.
        assert_eq!(search(12.0), (12.0, 9));
    }

    /// The length that a search of `f` from 0 returns, that past a kink if it sees one, and the cost.
    fn search_with_slope(f: fn(f64) -> f64, slope: f64) -> (f64, Option<f64>, u64) {
        let problem = Function::new(Bounds::uniform(1, -100.0, 100.0).unwrap(), |x| f(x[0]));
        let mut evaluator = Evaluator::new(&problem, 100);
        evaluator.set_context(&[0.0], f(0.0));
        let (mut part, mut search) = (evaluator.subproblem(&[0]), LineSearch::default());
        let line = Line { from: &[0.0], walk: |_: &Bounds, length, x: &mut [f64]| x[0] = length };
        let (length, _) = search.run(&mut part, &line, (f(0.0), Some(slope)), 1.0).unwrap();
        (length, search.past_kink().map(|point| point.0), part.evaluations())
    }

    #[test]
    fn with_its_slope_a_parabola_takes_one_point_or_two() {
        assert_eq!(search_with_slope(|x| (x - 1.05).powi(2), -2.1), (1.0, None, 1));
        assert_eq!(search_with_slope(|x| (x - 3.0).powi(2), -6.0), (3.0, None, 2));
    }

    #[test]
    fn a_step_goes_past_a_kink_and_still_gains() {
        let (lowest, past, _) = search_with_slope(|x| (x - 0.6).abs(), -1.0);
        assert!(lowest < 1.0 && past == Some(1.0), "{lowest} and {past:?}");
        assert_eq!(misfit([0.0, 1.0, 3.0, 4.0].map(|x| (x, x * x))), 0.0);
    }

    #[test]
    fn it_stops_at_a_bound_and_stays_when_the_way_is_uphill() {
        assert_eq!(search(500.0).0, 100.0);
        assert_eq!(search(-1.0).0, 0.0);
    }
}
