//! The tests that span crates.

mod edge_cases;
mod examples;
mod files;
mod fuzz;
