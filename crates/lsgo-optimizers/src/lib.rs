//! Optimisers on a box, one to a file. Each works on a [`Subproblem`](lsgo_core::Subproblem): a
//! whole problem, or one group of its variables.

mod bfgs;
mod cmaes;
mod coordinate_search;
mod de;
mod escape;
mod genetic;
mod mts;
mod optimizer;
mod solis_wets;
mod vector;

pub use bfgs::Bfgs;
pub use cmaes::Cmaes;
pub use coordinate_search::CoordinateSearch;
pub use de::{Crossover, De, Jade, MdeDs, Population, Sansde, Shade};
pub use escape::Escape;
pub use genetic::{GenerationalGa, SteadyStateGa};
pub use mts::{Mts, RankedMts};
pub use optimizer::Optimizer;
pub use solis_wets::SolisWets;
