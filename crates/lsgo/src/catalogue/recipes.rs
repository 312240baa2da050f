//! The table of algorithms.

use super::Line;
use crate::Algorithm;

#[rustfmt::skip]
pub(super) const RECIPES: &[Line<Box<dyn Algorithm>>] = &[
];
