//! Experiments: a [`Plan`] names problems and algorithms, a [`Runner`] puts their runs into a
//! [`Store`], and a [`Report`] compares them.
//!
//! ```
//! use lsgo_experiment::{Format, Plan, Report, Runner, Store};
//!
//! let plan = Plan::parse(
//!     r#"
//!     problems = [{ name = "classic/rastrigin", dim = 10 }]
//!     algorithms = ["de", "sansde"]
//!     runs = 5
//!     budget = "100n"
//!     "#,
//! )?;
//! # let folder = tempfile::tempdir().unwrap();
//! let mut store = Store::open(folder.path())?;
//! store.register(&plan)?;
//! assert_eq!(Runner::new(&mut store).run(&plan.jobs(), |_| {})?.finished, 10);
//! assert!(Report::of_store(&store)?.render(Format::Markdown).contains("| sansde |"));
//!
//! // A second call does only what is missing.
//! assert_eq!(Runner::new(&mut store).run(&plan.jobs(), |_| {})?.finished, 0);
//! # Ok::<(), lsgo_experiment::Error>(())
//! ```
//!
//! [`Extensions`] let a plan name your own algorithms and problems.

mod error;
mod json;
mod plan;
pub mod plot;
mod record;
mod report;
mod runner;
mod store;
mod stored_front;
mod text;

pub use error::Error;
#[doc(hidden)]
pub use plan::ProblemFile;
pub use plan::{Extensions, Job, Plan, Shard};
pub use record::{Record, Setup};
pub use report::{Format, Report, RunReport};
pub use runner::{Event, Runner, Status};
pub use store::Store;
