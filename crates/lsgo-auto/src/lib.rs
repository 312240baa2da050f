//! `auto`, lsgo's default algorithm: learn the structure cheaply, give each part the solvers that
//! suit it, and keep moving the budget to where it is expected to gain the most. It sees only the
//! bounds, the budget and the values.
//!
//! ```
//! use lsgo_auto::Auto;
//! use lsgo_core::{Bounds, Evaluator, Findings, Function, Rng};
//!
//! let bounds = Bounds::uniform(3, -5.0, 5.0)?;
//! let problem = Function::new(bounds, |x| (x[0] - x[2]).powi(2) + (x[0] - 1.0).powi(2) + x[1] * x[1]);
//! let (mut evaluator, mut findings) = (Evaluator::new(&problem, 2000), Findings::default());
//!
//! // It returns when the evaluator stops it.
//! let _ = Auto::default().search(&mut evaluator, &mut Rng::new(1), None, &mut findings);
//! assert!(evaluator.best_value() < 1e-12);
//! assert_eq!(findings.groups.unwrap().groups(), [[0, 2]]);
//! # Ok::<(), lsgo_core::Error>(())
//! ```
//!
//! To read it, start with `search.rs`, the course of a run. `schedule/` chooses a part, `part/`
//! chooses a solver, `precision/` measures the error of the values, and `tuning.rs` has the tuned
//! numbers. A problem with constraints takes another course, in `constrained/`.

mod averaging;
mod constrained;
mod layout;
mod outputs;
mod part;
mod precision;
mod probing;
mod region;
mod schedule;
mod search;
mod settings;
mod slide;
mod solvers;
mod start;
mod tuning;
mod unit;
mod vector;

use lsgo_core::{Evaluator, Findings, Groups, Rng, Stop};

pub use constrained::AugmentedLagrangian;
pub use settings::Auto;

impl Auto {
    /// Searches until the evaluator stops it, noting in `findings` what it learns on the way. A
    /// context with a valid value is the start point. Known `groups` take the place of probing.
    pub fn search(
        self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        groups: Option<&Groups>,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let search = match evaluator.shape().is_constrained() {
            true => constrained::search,
            false if self.outputs && outputs::suits(evaluator) => outputs::search,
            false => search::search,
        };
        let outcome = search(self, evaluator, rng, groups, findings);
        findings.failed_calls = evaluator.failed_calls();
        outcome
    }
}
