//! Parts for writing a [`Partial`](crate::Partial) over a sum of terms.
//!
//! An [`Incidence`] finds the terms that a point touches, gathered without repeats in [`Marks`].
//! An [`ExactSum`] swaps their old values for new ones. Its total is rounded once, so it does not
//! depend on the order of the terms: partial and whole evaluations agree to the bit, at a cost
//! that does not grow with the problem.

mod exact_sum;
mod incidence;
mod marks;

pub use exact_sum::ExactSum;
pub use incidence::Incidence;
pub use marks::Marks;
