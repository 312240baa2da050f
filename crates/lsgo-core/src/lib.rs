//! The ground that every lsgo crate stands on: a [`Problem`] inside [`Bounds`], and the one
//! [`Evaluator`] through which all algorithms call it.
//!
//! ```
//! use lsgo_core::{Bounds, Evaluator, Function, Rng, Stop};
//!
//! let problem = Function::new(Bounds::uniform(10, -5.0, 5.0)?, |x| x.iter().map(|v| v * v).sum());
//! let mut evaluator = Evaluator::new(&problem, 100);
//!
//! // Random search. `?` ends it when the budget does.
//! let mut search = || -> Result<(), Stop> {
//!     let (mut rng, mut point) = (Rng::new(1), [0.0; 10]);
//!     loop {
//!         evaluator.bounds().sample(&mut rng, &mut point);
//!         evaluator.evaluate_point(&point)?;
//!     }
//! };
//! assert!(matches!(search(), Err(Stop::Budget)));
//! assert_eq!(evaluator.evaluations(), 100);
//! assert!(evaluator.best_value() < 60.0);
//! # Ok::<(), lsgo_core::Error>(())
//! ```
//!
//! # What every run keeps
//!
//! 1. The budget is exact: every call counts and none goes past it.
//! 2. Every point is inside the bounds.
//! 3. A value depends on the point alone: whole, partial, batched or threaded, the same bits.
//! 4. A seed fixes the run, whatever the number of threads.
//! 5. Nothing found is lost: whatever the [`Stop`], the best point is there to read.
//! 6. Memory does not grow with the budget, and the hot loop does not allocate.

mod batch;
mod bounds;
mod error;
mod evaluator;
mod findings;
mod forward;
mod front;
mod function;
mod gain;
mod groups;
mod input_error;
mod normals;
mod outputs;
mod pattern;
mod precision;
mod problem;
mod rng;
#[doc(hidden)]
pub mod simd;
mod space;
mod stop;
mod structure;
pub mod terms;
#[doc(hidden)]
pub mod vector;

pub use batch::{Batch, Changes};
pub use bounds::{Bounds, MAX_CHOICES, MAX_DIMENSION};
pub use error::Error;
#[doc(hidden)]
pub use evaluator::{Evaluated, Proposer};
pub use evaluator::{
    Evaluator, Journal, Merit, Milestone, Options, Past, Progress, Question, Recall, Receipt,
    Subproblem,
};
pub use findings::{Effort, Findings};
#[doc(hidden)]
pub use front::{Archive, hypervolume, igd};
pub use front::{Front, MAX_FRONT_SIZE, MAX_OBJECTIVES};
pub use function::{BatchFunction, Function, RowFunction, TryFunction};
pub use gain::relative_gain;
pub use groups::Groups;
pub use input_error::InputError;
/// The version whose arrays hold batches of points.
pub use ndarray;
pub use outputs::{CONSTRAINT_TOLERANCE, MAX_OUTPUTS, Objective, Rank, Shape, looks_like_failure};
pub use pattern::Pattern;
pub use precision::{Flaw, Precision};
pub use problem::{Concurrency, Partial, Problem, WithBounds};
pub use rng::{Rng, mix};
pub use simd::vectorised;
pub use space::SearchSpace;
pub use stop::{Failure, Stop};
pub use structure::Structure;
