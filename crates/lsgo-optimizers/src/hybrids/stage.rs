//! What the hybrids share.

use lsgo_core::{Evaluator, Rng, Stop, Subproblem, relative_gain};

use crate::{Optimizer, Population};

/// A run whose searches all work on every variable. The context is the point in hand, which need
/// not be the best so far.
pub(super) struct Stage<'e, 'p> {
    pub(super) evaluator: &'e mut Evaluator<'p>,
    pub(super) rng: &'e mut Rng,
    /// 0, 1, 2, …
    pub(super) variables: Vec<usize>,
}

impl<'e, 'p> Stage<'e, 'p> {
    pub(super) fn new(evaluator: &'e mut Evaluator<'p>, rng: &'e mut Rng) -> Self {
        Self { variables: (0..evaluator.dimension()).collect(), evaluator, rng }
    }

    /// Begins a visit. A population's values stay valid, so it needs only one.
    pub(super) fn enter(&mut self, optimizer: &mut dyn Optimizer) -> Result<(), Stop> {
        optimizer.enter(&mut self.evaluator.subproblem(&self.variables), self.rng)
    }

    /// Repeats `step` until it has spent `evaluations`. The context follows any gain.
    pub(super) fn spend(
        &mut self,
        evaluations: usize,
        mut step: impl FnMut(&mut Subproblem<'_>, &mut Rng) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let f = &mut self.evaluator.subproblem(&self.variables);
        let end = f.evaluations() + evaluations as u64;
        while f.evaluations() < end {
            step(f, self.rng)?;
        }
        Ok(())
    }

    /// A local search from the context. Returns its [`relative_gain`].
    pub(super) fn refine(
        &mut self,
        search: &mut dyn Optimizer,
        evaluations: usize,
    ) -> Result<f64, Stop> {
        let before = self.evaluator.context_value();
        self.enter(search)?;
        self.spend(evaluations, |f, rng| search.step(f, rng))?;
        Ok(relative_gain(before, self.evaluator.context_value()))
    }

    /// Puts the context in the place of the best member, if it is better.
    pub(super) fn promote(&self, population: &mut Population) {
        let (best, value) = (population.best_member(), self.evaluator.context_value());
        if value < population.values()[best] {
            population.replace(best, self.evaluator.context(), value);
        }
    }
}

pub(super) fn members(optimizer: &mut dyn Optimizer) -> &mut Population {
    optimizer.population().expect("a hybrid's global search has a population")
}
