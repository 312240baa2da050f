//! Whether a part has many minima close together. Its descents then gain little that lasts.

use lsgo_core::{Changes, Rng, Stop, Subproblem};

use crate::tuning::precision::MOVED;
use crate::tuning::terrain::{FALLS, MOST_STEPS, REACH, STEPS, STEPS_UP_TO};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Terrain {
    Unknown,
    /// The value rises all the way out from the best point.
    Smooth,
    /// It falls again here and there.
    Rugged,
}

impl Terrain {
    /// Walks out from the best point, both ways along a random line.
    pub(super) fn survey(f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<Self, Stop> {
        let (n, bounds) = (f.dimension(), f.bounds());
        let moved = (0..n).step_by(n.div_ceil(MOVED));
        let direction: Vec<_> = moved.map(|i| (i, rng.normal() * bounds.width(i))).collect();
        // The ripples of many variables average out, and only short steps still see them.
        let steps = (STEPS * (n as f64 / STEPS_UP_TO).sqrt()).clamp(STEPS, MOST_STEPS) as usize;
        let mut points = Changes::new();
        for side in [REACH, -REACH] {
            for length in (1..=steps).map(|step| side * step as f64 / steps as f64) {
                let to =
                    |&(i, way): &(usize, f64)| (i, bounds.clamp(i, f.base()[i] + length * way));
                points.push(direction.iter().map(to));
            }
        }
        let precision = f.precision();
        let falls =
            |pair: &&[f64]| pair[0].is_finite() && pair[1] < pair[0] - precision.margin(pair[0]);
        let sides = f.evaluate_changes(&points)?.chunks_exact(steps);
        let count: usize =
            sides.map(|side| side.windows(2).skip_while(falls).filter(falls).count()).sum();
        Ok(if count >= FALLS { Self::Rugged } else { Self::Smooth })
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;

    fn terrain(term: fn(f64) -> f64) -> Terrain {
        let bounds = Bounds::uniform(5, -5.0, 5.0).unwrap();
        let problem = Function::new(bounds, |x| x.iter().map(|&x| term(x)).sum());
        let mut evaluator = Evaluator::new(&problem, 100);
        evaluator.set_context(&[0.5; 5], 5.0 * term(0.5));
        Terrain::survey(&mut evaluator.subproblem(&[0, 1, 2, 3, 4]), &mut Rng::new(1)).unwrap()
    }

    #[test]
    fn ripples_are_rugged_and_a_kink_or_a_slope_is_not() {
        assert_eq!(terrain(|x| x * x - 10.0 * (20.0 * x).cos()), Terrain::Rugged);
        assert_eq!([terrain(f64::abs), terrain(|x| x)], [Terrain::Smooth; 2]);
    }
}
