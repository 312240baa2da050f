//! Judging a move of the discrete variables after the real ones have followed.

use lsgo_core::{Bounds, Evaluator, Rng, Stop};
use lsgo_optimizers::{ConjugateBfgs, Optimizer};

use crate::solvers::quasi_newton::useful_batch;

/// They are fitted while so many iterations like the last could change the verdict on a move: at first,
/// and at most, once all moves have lost. More overlooks fewer gains, at a higher price for each move.
const PATIENCE: (f64, f64) = (3.0, 100.0);

pub(super) struct Followers {
    /// The real variables, and then the discrete ones.
    pub(super) variables: Vec<usize>,
    pub(super) reals: usize,
    /// At first one for all moves, since they change the curvatures little.
    pub(super) bfgs: ConjugateBfgs,
    patience: f64,
}

/// How a move went.
pub(super) struct Verdict {
    pub(super) has_won: bool,
    /// How far above the old value it ended, and where.
    pub(super) excess: f64,
    pub(super) end: Vec<f64>,
}

impl Followers {
    pub(super) fn new(reals: Vec<usize>, discrete: Vec<usize>) -> Self {
        let (bfgs, patience) = (ConjugateBfgs::dense(), PATIENCE.0);
        Self { reals: reals.len(), variables: [reals, discrete].concat(), bfgs, patience }
    }

    /// Says whether later verdicts will be surer.
    pub(super) fn take_more_care(&mut self) -> bool {
        self.reals > 1 && std::mem::replace(&mut self.patience, PATIENCE.1) < PATIENCE.1
    }

    pub(super) fn coordinates(&self, evaluator: &Evaluator<'_>) -> Vec<f64> {
        self.variables.iter().map(|&i| evaluator.bounds().snap(i, evaluator.context()[i])).collect()
    }

    /// Moves the context to a `point`, and takes that back unless it gains. The reals follow if the point
    /// is less than some `hope` above the old value.
    pub(super) fn judge(
        &mut self,
        (point, hope): (&[f64], f64),
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Verdict, Stop> {
        let (start, rival) = (self.coordinates(evaluator), evaluator.context_value());
        let goal = rival - evaluator.precision().margin(rival);
        evaluator.move_context(
            self.variables.iter().zip(point).map(|(&i, &x)| (i, bounds.snap(i, x))),
            rival,
        );
        let fitted = evaluator.evaluate_context().and_then(|value| match value - rival < hope {
            true => self.fit(goal, bounds, evaluator, rng),
            false => Ok(()),
        });
        let (value, end) = (evaluator.context_value(), self.coordinates(evaluator));
        let has_won = fitted.is_ok() && value < goal;
        if !has_won {
            evaluator.move_context(self.variables.iter().copied().zip(start), rival);
        }
        fitted.map(|()| Verdict { has_won, excess: value - rival, end })
    }

    /// Fits the reals until it is plain on which side of the `goal` the value ends.
    pub(super) fn fit(
        &mut self,
        goal: f64,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        if self.reals == 0 {
            return Ok(());
        }
        // One that has converged on an earlier move may take steps too short to follow this one.
        if self.patience == PATIENCE.1 {
            self.bfgs = ConjugateBfgs::dense();
        }
        self.bfgs.set_batch(useful_batch(self.reals, evaluator));
        let f = &mut evaluator.subproblem_within(&self.variables[..self.reals], bounds);
        self.bfgs.enter(f, rng)?;
        while f.best_value().is_finite() {
            let before = f.best_value();
            self.bfgs.step(f, rng)?;
            if self.patience * (before - f.best_value()) <= (f.best_value() - goal).abs() {
                break;
            }
        }
        Ok(())
    }
}
