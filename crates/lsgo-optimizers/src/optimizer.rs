//! What every optimiser offers.

use lsgo_core::{Rng, Stop, Subproblem};

use crate::Population;

/// A search that can be paused while other variables move, and keeps its state between visits.
///
/// A visit is one [`enter`](Self::enter) and any number of [`step`](Self::step)s on the same
/// subproblem, which keeps the best point.
pub trait Optimizer {
    /// Begins a visit. The first one sets the search up. By a later one the other variables may
    /// have moved, so values from earlier visits are out of date.
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop>;

    /// One generation or iteration. It always evaluates at least one point.
    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop>;

    /// The members, if the search can go on from any that are put in their place before a visit.
    /// Coevolution then keeps one such optimiser for all groups, and otherwise one for each.
    fn population(&mut self) -> Option<&mut Population> {
        None
    }

    /// The most variables that it can take, if its memory grows with their square.
    fn max_dimension(&self) -> Option<usize> {
        None
    }

    /// Runs until the evaluator stops it.
    fn run(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Stop {
        let mut outcome = self.enter(f, rng);
        loop {
            match outcome {
                Ok(()) => outcome = self.step(f, rng),
                Err(stop) => return stop,
            }
        }
    }
}

/// Begins a local search's visit: the base is the best point, and has been evaluated.
pub(crate) fn start_from_best(f: &mut Subproblem<'_>) -> Result<(), Stop> {
    (0..f.dimension()).for_each(|variable| f.move_base(variable, f.best_point()[variable]));
    if f.best_value() == f64::INFINITY {
        let mut base = lsgo_core::Changes::new();
        base.push([]);
        f.evaluate_changes(&base)?;
    }
    Ok(())
}
