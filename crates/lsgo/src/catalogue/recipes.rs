//! The table of algorithms.

use super::Line;
use crate::Algorithm;

#[rustfmt::skip]
pub(super) const RECIPES: &[Line<Box<dyn Algorithm>>] = &[
    Line::new("auto", "probing × six solvers × expected gain per evaluation", "lsgo", crate::auto::build),
];
