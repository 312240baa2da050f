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
}

impl LineSearch {
    /// The best length found along a `line` that starts at `value`, and the value there: 0 and
    /// `value` if nothing is better by the margin of the values' error.
    pub(crate) fn run(
        &mut self,
        f: &mut Subproblem<'_>,
        line: &Line<'_, impl Fn(&Bounds, f64, &mut [f64])>,
        value: f64,
        guess: f64,
    ) -> Result<(f64, f64), Stop> {
        let margin = f.precision().margin(value);
        self.tried.clear();
        self.tried.push((0.0, value));
        if self.batch >= FINE.0 {
            let (count, mut lengths) = (self.batch.min(FINEST), [0.0; FINEST]);
            for (k, length) in lengths.iter_mut().enumerate() {
                *length = guess * FINE.1.powf(2.0 * k as f64 / (count - 1) as f64 - 1.0);
            }
            self.try_lengths(f, line, &lengths[..count])?;
            if (1..count).contains(&self.best(margin)) {
                return Ok(self.tried[self.best(margin)]);
            }
        }
        let mut first = self.next_ladder(margin).unwrap_or(guess / 4.0);
        for _ in 0..MAX_BATCHES {
            self.try_lengths(f, line, &LADDER.map(|rung| first * rung))?;
            let Some(next) = self.next_ladder(margin) else { break };
            first = next;
        }
        let best = self.best(margin);
        if let Some(&[a, b, c]) = self.tried.get(best.wrapping_sub(1)..best + 2)
            && let Some(vertex) = parabola_vertex(a, b, c)
        {
            self.try_lengths(f, line, &[vertex])?;
        }
        Ok(self.tried[self.best(margin)])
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
        LineSearch::default().run(&mut f, &line, least * least, 1.0).unwrap();
        (f.best_point()[0], f.evaluations())
    }

    #[test]
    fn a_ladder_brackets_the_least_value_and_a_parabola_finds_it() {
        assert_eq!(search(0.75), (0.75, 5));
        // The second ladder is 4, 8, 16, 32.
        assert_eq!(search(12.0), (12.0, 9));
    }

    #[test]
    fn it_stops_at_a_bound_and_stays_when_the_way_is_uphill() {
        assert_eq!(search(500.0).0, 100.0);
        assert_eq!(search(-1.0).0, 0.0);
    }
}
