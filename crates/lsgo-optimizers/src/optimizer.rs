//! What every optimiser offers.

use lsgo_core::{Rng, Stop, Subproblem};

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
