//! A line search that asks for its points in batches.

use lsgo_core::{Bounds, Stop, Subproblem};
use ndarray::ArrayView2;

use crate::vector::parabola_vertex;

/// The lengths of a batch, relative to the first of them. A gradient costs n evaluations, so a few
/// more here are cheap, and nearly exact searches teach BFGS the most.
const LADDER: [f64; 4] = [1.0, 2.0, 4.0, 8.0];
const MAX_BATCHES: usize = 8;

#[derive(Default)]
pub(super) struct LineSearch {
    /// The lengths tried, with their values, shortest first.
    tried: Vec<(f64, f64)>,
    rows: Vec<f64>,
}

impl LineSearch {
    /// Moves `point` to the best place found along `direction`, bent into the box. Returns that
    /// length and its value: 0 and `value` if nothing is better.
    pub(super) fn run(
        &mut self,
        f: &mut Subproblem<'_>,
        (point, value): (&mut [f64], f64),
        direction: &[f64],
        guess: f64,
    ) -> Result<(f64, f64), Stop> {
        self.tried.clear();
        self.tried.push((0.0, value));
        let mut first = guess / 4.0;
        for _ in 0..MAX_BATCHES {
            self.try_lengths(f, point, direction, &LADDER.map(|rung| first * rung))?;
            match self.best() {
                0 => first = self.tried[1].0 / 32.0,
                best if best + 1 == self.tried.len() => first = 2.0 * self.tried[best].0,
                _ => break,
            }
        }
        let best = self.best();
        if let Some(&[a, b, c]) = self.tried.get(best.wrapping_sub(1)..best + 2)
            && let Some(vertex) = parabola_vertex(a, b, c)
        {
            self.try_lengths(f, point, direction, &[vertex])?;
        }
        let (length, value) = self.tried[self.best()];
        if length > 0.0 {
            advance(f.bounds(), point, direction, length);
        }
        Ok((length, value))
    }

    fn best(&self) -> usize {
        let lower =
            |best: usize, i: usize| if self.tried[i].1 < self.tried[best].1 { i } else { best };
        (0..self.tried.len()).fold(0, lower)
    }

    fn try_lengths(
        &mut self,
        f: &mut Subproblem<'_>,
        point: &[f64],
        direction: &[f64],
        lengths: &[f64],
    ) -> Result<(), Stop> {
        self.rows.clear();
        for (row, &length) in lengths.iter().enumerate() {
            self.rows.extend_from_slice(point);
            advance(f.bounds(), &mut self.rows[row * point.len()..], direction, length);
        }
        let rows = ArrayView2::from_shape((lengths.len(), point.len()), &self.rows);
        let values = f.evaluate(rows.expect("there is a row for each length"))?;
        self.tried.extend(lengths.iter().copied().zip(values.iter().copied()));
        self.tried.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Ok(())
    }
}

fn advance(bounds: &Bounds, point: &mut [f64], direction: &[f64], length: f64) {
    crate::vector::add_scaled(point, length, direction);
    bounds.clamp_point(point);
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
        let (mut f, mut point) = (evaluator.subproblem(&[0]), [0.0]);
        LineSearch::default().run(&mut f, (&mut point, least * least), &[1.0], 1.0).unwrap();
        (point[0], f.evaluations())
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
