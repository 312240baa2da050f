//! The benchmarks through their public interface.

mod instances;
mod noise;
mod partial;
mod reference;
mod wrappers;
