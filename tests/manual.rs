//! The Rust code that the README and the manual show, as doctests.

#![cfg(doctest)]

#[doc = include_str!("../README.md")]
struct Readme;

#[doc = include_str!("../docs/your-objective.md")]
struct YourObjective;

#[doc = include_str!("../docs/constraints.md")]
struct Constraints;
