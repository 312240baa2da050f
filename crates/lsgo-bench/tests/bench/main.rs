//! The benchmarks through their public interface.

mod partial;
mod reference;
