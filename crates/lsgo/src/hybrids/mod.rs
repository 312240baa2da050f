//! Algorithms that take turns between a population and local searches.

pub(crate) mod ma_sw_chains;
pub(crate) mod mos;
pub(crate) mod shade_ils;
pub(crate) mod vgde;

use lsgo_core::{Evaluator, Rng, Stop, Subproblem};
use lsgo_optimizers::{Optimizer, Population};

/// A run whose searches all work on every variable. The context is the point in hand, which need
/// not be the best so far.
struct Stage<'e, 'p> {
    evaluator: &'e mut Evaluator<'p>,
    rng: &'e mut Rng,
    /// 0, 1, 2, …
    variables: Vec<usize>,
}

impl<'e, 'p> Stage<'e, 'p> {
    fn new(evaluator: &'e mut Evaluator<'p>, rng: &'e mut Rng) -> Self {
        Self { variables: (0..evaluator.dimension()).collect(), evaluator, rng }
    }

    /// Begins a visit. A population's values stay valid, so it needs only one.
    fn enter(&mut self, optimizer: &mut dyn Optimizer) -> Result<(), Stop> {
        optimizer.enter(&mut self.evaluator.subproblem(&self.variables), self.rng)
    }

    /// Repeats `step` until it has spent `evaluations`. The context follows any gain.
    fn spend(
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
    fn refine(&mut self, search: &mut dyn Optimizer, evaluations: usize) -> Result<f64, Stop> {
        let before = self.evaluator.context_value();
        self.enter(search)?;
        self.spend(evaluations, |f, rng| search.step(f, rng))?;
        Ok(relative_gain(before, self.evaluator.context_value()))
    }

    /// Puts the context in the place of the best member, if it is better.
    fn promote(&self, population: &mut Population) {
        let (best, value) = (population.best_member(), self.evaluator.context_value());
        if value < population.values()[best] {
            population.replace(best, self.evaluator.context(), value);
        }
    }
}

fn members(optimizer: &mut dyn Optimizer) -> &mut Population {
    optimizer.population().expect("a hybrid's global search has a population")
}

/// How much of `before` was gained, from 0 to 1.
fn relative_gain(before: f64, after: f64) -> f64 {
    // `min` also turns the NaN of a first valid value, ∞/∞, into 1.
    if after < before { ((before - after) / before.abs()).min(1.0) } else { 0.0 }
}
