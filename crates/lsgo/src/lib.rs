//! Large-scale black-box optimisation by cooperative coevolution.

mod algorithm;
mod cache;
pub mod catalogue;
mod error;
mod settings;

pub use algorithm::{Algorithm, Effort, Findings, Task};
pub use cache::GroupingCache;
pub use error::Error;
pub use settings::Settings;
