//! An objective written as a formula.
//!
//! ```
//! use lsgo_core::{Bounds, Problem};
//! use lsgo_formula::Formula;
//!
//! let text = "sum(i in 0..n-1, 100*(x[i+1] - x[i]^2)^2 + (x[i] - 1)^2)";
//! let rosenbrock = Formula::new(text, Bounds::uniform(4, -5.0, 5.0)?)?;
//! assert_eq!(rosenbrock.value(&[0.0; 4])?, 3.0);
//! assert_eq!(rosenbrock.structure().unwrap().cliques(), [[0, 1], [1, 2], [2, 3]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The language
//!
//! | | |
//! |---|---|
//! | Variables | `x[0]` to `x[n-1]`; the index is any expression without `x` |
//! | Constants | `n`, `pi`, `tau`, `e`, and definitions before the formula: `a = 10; a*x[0]` |
//! | Operators | `+ - * /`, `^` or `**`, `//` (rounds down), `%` |
//! | Over a range | `sum`, `prod`, `min`, `max`, as in `sum(i in 0..n, x[i])`; `a..=b` includes `b` |
//! | Of one argument | `abs sqrt cbrt exp ln log log2 log10 floor ceil round sign`, `sin cos tan cot sec csc`, `asin acos atan`, `sinh cosh tanh asinh acosh atanh` |
//! | Of two | `pow mod atan2 hypot`; `min` and `max` take two or more |
//! | Constraints | After the formula and a `;` each: `x[0] + x[1] <= 1`, with `<=`, `>=` or `=`, and over a range `all(i in 1..n, x[i-1] <= x[i])` |
//!
//! # How it works
//!
//! No index depends on `x`, so compiling can lay out every term of every range. Each range becomes
//! a stage: a short program that runs on many terms at once. A point that changes a few variables
//! reruns only the terms that read them, and gives the same bits as a whole evaluation.

mod compile;
mod constraints;
mod error;
mod formula;
mod limits;
mod operations;
mod partial;
mod pipeline;
mod stage;
mod structure;
mod syntax;
mod terms;

pub use error::Error;
pub use formula::Formula;
