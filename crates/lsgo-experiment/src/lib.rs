//! Experiments with lsgo, and their pictures.

pub mod plot;
mod text;
