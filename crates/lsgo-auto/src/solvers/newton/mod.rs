//! Newton's method in a trust region, on all blocks in step with each other.
//!
//! Each output has its own model. With residuals that is the method of Gauss and Newton, as Moré
//! (1978) scales it. With terms it is Griewank and Toint's (1982) partitioned method, whose small
//! Hessians are measured now and then and updated in between. An iteration is a `survey` of the
//! derivatives and a few trials, in which each block takes or refuses its own `step`. Around the
//! `iteration` go either the restarts of the `solver` or, under constraints, the rounds of a `lagrangian`.

mod constrained;
mod curvature;
mod descent;
mod differences;
mod iteration;
mod lagrangian;
mod model;
mod quadratic;
mod solver;
mod step;
mod survey;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use lsgo_core::Evaluator;

use crate::knowledge::split::Split;
pub(super) use constrained::enlist;
pub(super) use solver::enlist_on;

/// Whether models of the outputs would tell more than their total.
pub(crate) fn suits(split: &Split, evaluator: &Evaluator<'_>) -> bool {
    iteration::Newton::new(Rc::clone(&split.blocks), split, evaluator).is_some()
}
