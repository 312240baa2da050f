//! Steps one whole variable by a unit, and fits the real ones to it.
//!
//! In a narrow valley any such step alone is far worse, so the other solvers leave whole variables
//! where they first settled. The real ones can often lead back to the valley's floor.

use lsgo_core::vector::add_scaled;
use lsgo_core::{Bounds, Evaluator, Rng, Stop};
use lsgo_optimizers::{ConjugateBfgs, Optimizer};

use super::Task;
use crate::tuning::steps::PATIENCE;

pub(crate) struct Steps {
    wholes: Vec<Whole>,
    /// The place in `wholes` of the next to try.
    next: usize,
    reals: Reals,
}

struct Whole {
    variable: usize,
    /// The way to try first: 1 or −1.
    way: f64,
    /// How far the real variables last followed a step upwards; empty before the first.
    followed: Vec<f64>,
}

struct Reals {
    variables: Vec<usize>,
    /// One for all steps, since they change the curvatures little.
    bfgs: ConjugateBfgs,
}

impl Steps {
    /// `None` unless there are `variables` of both kinds.
    pub(super) fn new(variables: &[usize], bounds: &Bounds) -> Option<Self> {
        let (wholes, variables): (Vec<_>, Vec<_>) =
            variables.iter().partition(|&&i| bounds.is_whole(i));
        let whole = |variable| Whole { variable, way: 1.0, followed: Vec::new() };
        (!wholes.is_empty() && !variables.is_empty()).then(|| Self {
            wholes: wholes.into_iter().map(whole).collect(),
            next: 0,
            reals: Reals { variables, bfgs: ConjugateBfgs::dense() },
        })
    }

    /// Takes each whole variable as far as it gains, until all have been tried or the turn is over.
    pub(super) fn visit(
        &mut self,
        Task { batch, until, .. }: Task,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        self.reals.bfgs.set_batch(batch);
        // Otherwise the first step would be credited with what the real variables had left to gain.
        self.reals.fit(evaluator.context_value(), bounds, evaluator, rng)?;
        for _ in 0..self.wholes.len() {
            let whole = &mut self.wholes[self.next];
            let mut won = whole.step(&mut self.reals, bounds, evaluator, rng)?;
            if !won {
                whole.way = -whole.way;
                won = whole.step(&mut self.reals, bounds, evaluator, rng)?;
            }
            while won && evaluator.requests() < until {
                won = whole.step(&mut self.reals, bounds, evaluator, rng)?;
            }
            self.next = (self.next + usize::from(!won)) % self.wholes.len();
            if evaluator.requests() >= until {
                break;
            }
        }
        Ok(())
    }
}

impl Whole {
    /// Says whether a step gains, and takes it back if not.
    fn step(
        &mut self,
        reals: &mut Reals,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<bool, Stop> {
        let (from, rival) = (evaluator.context()[self.variable], evaluator.context_value());
        let to = bounds.clamp(self.variable, from + self.way);
        if to == from {
            return Ok(false);
        }
        let start: Vec<_> = reals.variables.iter().map(|&i| evaluator.context()[i]).collect();
        let mut guess = start.clone();
        add_scaled(&mut guess, self.way, &self.followed);
        let guess = reals.variables.iter().zip(guess).map(|(&i, x)| (i, bounds.clamp(i, x)));
        evaluator.move_context(guess.chain([(self.variable, to)]), rival);

        let goal = rival - evaluator.precision().margin(rival);
        let fitted =
            evaluator.evaluate_context().and_then(|_| reals.fit(goal, bounds, evaluator, rng));
        let places = reals.variables.iter().copied().zip(start);
        self.followed.clear();
        self.followed.extend(places.clone().map(|(i, x)| (evaluator.context()[i] - x) * self.way));
        let won = fitted.is_ok() && evaluator.context_value() < goal;
        if !won {
            evaluator.move_context(places.chain([(self.variable, from)]), rival);
        }
        fitted.map(|()| won)
    }
}

impl Reals {
    /// Descends until it is plain on which side of the `goal` the value ends.
    fn fit(
        &mut self,
        goal: f64,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let f = &mut evaluator.subproblem_within(&self.variables, bounds);
        self.bfgs.enter(f, rng)?;
        while f.best_value().is_finite() {
            let before = f.best_value();
            self.bfgs.step(f, rng)?;
            if PATIENCE * (before - f.best_value()) <= (f.best_value() - goal).abs() {
                break;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Function;

    use super::*;
    use crate::solvers::Sizing;

    #[test]
    fn a_real_variable_follows_a_whole_one_along_a_narrow_valley() {
        let bounds = Bounds::uniform(2, 0.0, 10.0).unwrap().integer([0]).unwrap();
        let valley = |x: &[f64]| 1e6 * (x[1] - 0.7 * x[0]).powi(2) + (x[0] - 2.0).powi(2);
        let problem = Function::new(bounds.clone(), valley);
        let mut evaluator = Evaluator::new(&problem, 1000);
        evaluator.set_context(&[8.0, 5.6], 36.0);
        let task =
            Task { sizing: Sizing { part: 2, problem: 2 }, batch: 1, smooth: true, until: 900 };
        let mut steps = Steps::new(&[0, 1], &bounds).unwrap();
        steps.visit(task, &bounds, &mut evaluator, &mut Rng::new(1)).unwrap();
        assert_eq!(evaluator.context()[0], 2.0);
        assert!(evaluator.context_value() < 1e-6 && Steps::new(&[1], &bounds).is_none());
    }
}
