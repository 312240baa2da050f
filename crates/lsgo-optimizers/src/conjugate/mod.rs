//! BFGS in factored form, with central differences along its own conjugate directions instead of the
//! axes (after Coope, 1989). The curvature along each is about 1, so one width suits them all, and
//! the error of the values is not multiplied by the condition number.
//!
//! Departures:
//! - A measured curvature corrects its direction's length only in part, since ripples mislead it,
//!   and all lengths grow until the steps overshoot, as in [`Bfgs`](crate::Bfgs).
//! - The differences widen while the curvatures are erratic, and so come to see over ripples.
//! - A gain that is lost in the error is taken from a parabola through many points.
//! - Variables at their bounds are held out of the other directions, as in an active-set method.

mod descent;
mod frame;
mod line_fit;
mod parabola;
mod path;
mod stencil;
mod width;

use lsgo_core::{Rng, Stop, Subproblem};

use crate::{Bfgs, Optimizer};
use descent::Descent;

/// It has converged after this many iterations in a row without a gain.
const PATIENCE: u32 = 3;

/// A quasi-Newton descent for imprecise values, whose error it takes from the subproblem's
/// [precision](Subproblem::precision). An iteration costs about 2n + 5 evaluations.
pub struct ConjugateBfgs {
    dense: bool,
    batch: usize,
    /// An inverse Hessian to start from, or nothing.
    inherited: Vec<f64>,
    descent: Option<Descent>,
}

impl ConjugateBfgs {
    /// The most variables for which [`dense`](Self::dense) is practical: it then holds 200 MB.
    const MAX_DENSE_DIMENSION: usize = 3000;

    /// Learns its directions, in memory that grows with n².
    pub fn dense() -> Self {
        Self { dense: true, batch: 1, inherited: Vec::new(), descent: None }
    }

    /// A dense one that starts with the directions that `bfgs` has learnt, on the same variables.
    pub fn after(bfgs: &Bfgs) -> Self {
        Self { inherited: bfgs.inverse_hessian(), ..Self::dense() }
    }

    /// Keeps to the axes and learns only their lengths, in linear memory.
    pub fn diagonal() -> Self {
        Self { dense: false, batch: 1, inherited: Vec::new(), descent: None }
    }

    /// From the next visit on, lets its line searches ask for this many `points` at a time.
    pub fn set_batch(&mut self, points: usize) {
        self.batch = points;
    }

    /// What this visit has gained. The estimate can be far finer than the error of one value.
    pub fn gained(&self) -> f64 {
        self.descent.as_ref().map_or(0.0, |descent| descent.gained)
    }

    /// Whether the last few iterations have all failed to gain.
    pub fn has_converged(&self) -> bool {
        self.descent.as_ref().is_some_and(|descent| descent.failures >= PATIENCE)
    }
}

impl Optimizer for ConjugateBfgs {
    fn max_dimension(&self) -> Option<usize> {
        self.dense.then_some(Self::MAX_DENSE_DIMENSION)
    }

    fn enter(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        crate::optimizer::start_from_best(f)?;
        let descent = self.descent.get_or_insert_with(|| {
            Descent::new(f.bounds(), self.dense, std::mem::take(&mut self.inherited))
        });
        (descent.gained, descent.line_search.batch) = (0.0, self.batch);
        descent.follow(f);
        Ok(())
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        match &mut self.descent {
            Some(descent) if f.best_value().is_finite() => descent.iterate(f),
            _ => {
                let mut point = vec![0.0; f.dimension()];
                f.bounds().sample(rng, &mut point);
                f.evaluate_point(&point)?;
                self.enter(f, rng)
            }
        }
    }
}
