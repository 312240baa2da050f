//! The gauntlet: thousands of small seeded problems with known optima, on which `auto` is scored
//! beside its own earlier results and beside simple rivals. See `docs/results/gauntlet.md`.
//!
//! [`Seeds`] draws the [`Levels`] of a problem and builds its [`Instance`]. A [`Trial`] runs one
//! [`Entrant`] on it and gives a [`Standing`]. A [`Race`] gathers those into [`Results`], which a
//! [`Report`] compares.
//!
//! [`classic`] has the fixed problems that benchmarks and tests share, and [`designs`] the discrete
//! ones. [`fronts`] is a smaller gauntlet with two objectives.

pub mod classic;
pub mod designs;
mod entrant;
mod filter;
pub mod fronts;
mod levels;
mod problem;
mod race;
mod report;
mod results;
mod sample;
mod standing;
mod trial;

pub use entrant::{Entrant, switch_off};
pub use filter::Filter;
pub use levels::{Level, Levels};
pub use problem::{Instance, Scratch, Seeds};
pub use race::Race;
pub use report::{Details, Faults, Report, Times};
pub use results::{Results, Row, Upset};
pub use standing::Standing;
pub use trial::{Conditions, Trial};

/// The problems in a whole gauntlet. More would narrow the intervals, and take longer.
pub const COUNT: usize = 5000;
