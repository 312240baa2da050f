//! The arithmetic of the benchmarks, in the vector instructions that the CPU has.
//!
//! Every result is computed in one fixed order, which depends neither on the other numbers in the
//! call nor on the width of a vector. All CPUs that fuse multiply and add therefore agree to the
//! bit. The portable path multiplies and adds separately, and differs from them by round-off.

mod aligned;
mod fractal;
mod lanes;
mod maths;
mod pack;
mod reduce;
mod rotate;
mod terms;
mod transforms;

pub(crate) use aligned::Aligned;
pub(crate) use lanes::{LINE, WIDE};
pub(crate) use reduce::{largest, prefix_place, prefix_squares, reduce_rows};
pub(crate) use rotate::{ROWS_AT_ONCE, rotate};
pub(crate) use terms::{CHANNELS, Inputs, Kernel, PACK, rosenbrock_terms};
