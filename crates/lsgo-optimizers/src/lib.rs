//! Optimisers on a box, one to a file. Each works on a [`Subproblem`](lsgo_core::Subproblem): a
//! whole problem, or one group of its variables.

mod optimizer;

pub use optimizer::Optimizer;
