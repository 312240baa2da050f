//! Large-scale black-box optimisation by cooperative coevolution.
//!
//! ```
//! let bounds = lsgo::Bounds::uniform(10, -5.0, 5.0)?;
//! let distance = |x: &[f64]| x.iter().map(|x| (x - 1.0).powi(2)).sum();
//! let outcome = lsgo::minimize(distance, bounds).budget(30_000).run()?;
//! assert!(outcome.best_value < 1e-6);
//! # Ok::<(), lsgo::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Minimise a closure | [`minimize`] |
//! | Choose the algorithm, budget, start point, journal and the rest | [`Minimizer`] |
//! | Give constraints, terms or residuals | [`RowFunction`] |
//! | Trade [several](Objective::Several) objectives against each other | [`RowFunction`], [`Outcome::front`] |
//! | Keep the loop to yourself | [`AskTell`], or [`Tickets`] for single points in any order |
//! | Optimise another program | [`Program`] |
//! | Take a benchmark, or compile a formula | [`Benchmark`], [`Formula`] |
//! | Make any of those three from its description | [`ProblemSpec`] |
//! | Find which variables interact | [`group`] |
//! | See the algorithms and their settings | [`catalogue`] |
//! | Combine a grouping, an optimiser and a schedule | [`Coevolution`] |
//! | Bring your own algorithm | [`Algorithm`] |
//!
//! Notices, such as that a journal is being resumed, go to the `log` crate.

mod algorithm;
mod ask_tell;
mod cache;
pub mod catalogue;
mod coevolution;
mod digest;
mod group;
#[doc(hidden)]
pub mod history;
mod journal;
mod minimize;
pub mod parse;
mod settings;
mod simulation;
mod spec;
mod tickets;

pub use algorithm::{Algorithm, Task};
pub use ask_tell::AskTell;
pub use cache::GroupingCache;
pub use coevolution::Coevolution;
pub use group::{Decomposer, Grouping, group};
#[doc(hidden)]
pub use lsgo_bench::FrontBenchmark;
pub use lsgo_bench::{Benchmark, Transform, Transformed};
pub use lsgo_core::Front;
pub use lsgo_core::InputError as Error;
#[doc(hidden)]
pub use lsgo_core::forward;
#[doc(hidden)]
pub use lsgo_core::{Archive, hypervolume, igd};
pub use lsgo_core::{
    BatchFunction, Bounds, Concurrency, Effort, Evaluator, Failure, Findings, Flaw, Function,
    Groups, MAX_CHOICES, Milestone, Objective, Pattern, Precision, Problem, Progress, Rng,
    RowFunction, Shape, Stop, Structure, TryFunction, WithBounds, mix, ndarray,
};
#[doc(inline)]
pub use lsgo_files as files;
pub use lsgo_formula::Formula;
pub use lsgo_program::Program;
pub use minimize::{Minimizer, Outcome, minimize};
pub use settings::Settings;
pub use spec::{Inputs, NamedProblem, ProblemSpec};
pub use tickets::Tickets;

/// The most threads or workers in one run.
const MAX_THREADS: usize = 1024;
