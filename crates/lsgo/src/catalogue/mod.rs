//! The algorithms and grouping methods, by name.
