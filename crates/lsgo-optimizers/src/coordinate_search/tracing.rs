//! A global search along each of some separable variables, which keeps all that it has seen.
//!
//! What a separable variable adds at some place does not depend on the others, so a sample stays true
//! wherever they go. Each next one goes where a lower value is most likely, as in STEP (Swarzberg,
//! Seront and Bersini, 1994) with parabolas in the valleys (Baudiš and Pošík, 2015).

use lsgo_core::{Rng, Stop, Subproblem};

use super::profile::Profile;
use super::{CoordinateSearch, Line, Move};

/// After a move, the local search steps this share of the way to the nearest other sample.
const NEXT_STEP: f64 = 0.25;

impl CoordinateSearch {
    /// Tries one more place along every variable, chosen by all that earlier traces have tried, and
    /// says whether any went to another valley. Where variables are separable, that finds their lowest
    /// valleys in a fraction of the evaluations of [`scan`](Self::scan). Each trace keeps 16 bytes for
    /// each variable, and the next takes a little longer for it.
    pub fn trace(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<bool, Stop> {
        if self.profiles.is_empty() {
            self.profiles = f.base().iter().map(|&x| Profile::new(x)).collect();
        }
        self.order.clear();
        self.order.extend(0..f.dimension());
        let mut crossed = false;
        self.sweep(f, rng, |search, f, _| search.trace_batch(f).map(|over| crossed |= over))?;
        Ok(crossed)
    }

    fn trace_batch(&mut self, f: &mut Subproblem<'_>) -> Result<bool, Stop> {
        let before = self.moves[0].value;
        self.probes.clear();
        self.moves.retain(|&Move { variable, to: x, .. }| {
            let next = self.profiles[variable].next(x, (f.bounds(), variable), &mut self.values);
            next.inspect(|&next| self.probes.push([(variable, next)])).is_some()
        });
        let (values, mut crossed) = (f.evaluate_changes(&self.probes)?, false);
        for (probe, (best, &value)) in self.moves.iter_mut().zip(values).enumerate() {
            let (profile, x) =
                (&mut self.profiles[best.variable], self.probes.batch().point(probe).1[0]);
            profile.take(best.to, x, value - before);
            if value < before {
                crossed |= profile.has_hill(best.to, x);
                let step = NEXT_STEP * profile.room_at(x);
                self.lines[best.variable] = Line { step, promise: before - value };
                best.consider(x, value);
            }
        }
        Ok(crossed)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;
    use crate::Optimizer;

    #[test]
    fn sixty_traces_find_the_lowest_of_twenty_valleys_along_every_variable() {
        let least = |i: usize| 0.37 * i as f64 - 7.0;
        let ripples = |z: f64| z * z + 10.0 * (1.0 - (TAU * z).cos());
        let value = |x: &[f64]| x.iter().enumerate().map(|(i, x)| ripples(x - least(i))).sum();
        let problem = Function::new(Bounds::uniform(40, -10.0, 10.0).unwrap(), value);
        let mut evaluator = Evaluator::new(&problem, 10_000);
        let f = &mut evaluator.subproblem(&Vec::from_iter(0..40));
        let (mut search, rng) = (CoordinateSearch::new(), &mut Rng::new(1));
        search.enter(f, rng).unwrap();
        assert!((0..20).filter(|_| search.trace(f, rng).unwrap()).count() > 0);
        // What they have seen stays true when another search moves the point.
        search.step(f, rng).unwrap();
        (0..40).for_each(|_| _ = search.trace(f, rng).unwrap());
        assert!(f.best_point().iter().enumerate().all(|(i, x)| (x - least(i)).abs() < 0.1));
        assert!((0..20).all(|_| !search.trace(f, rng).unwrap()), "no lower valley is left");
    }
}
