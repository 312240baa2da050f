//! Newton's method in a trust region, on all blocks in step with each other.
//!
//! Each output has its own model. With residuals that is the method of Gauss and Newton, as Moré
//! (1978) scales it. With terms it is Griewank and Toint's (1982) partitioned method, whose small
//! Hessians are measured now and then and updated in between. An iteration is a `survey` of the
//! derivatives and a few trials, in which each block takes or refuses its own `step`. Around the
//! `iteration` go either `restarts` or, under constraints, the rounds of a `lagrangian`.

mod absolute;
mod curvature;
mod descent;
mod differences;
mod envelope;
mod iteration;
mod lagrangian;
mod model;
mod quadratic;
mod restarts;
mod step;
mod survey;

pub(super) use iteration::Newton;
pub(super) use lagrangian::descend_constrained;
