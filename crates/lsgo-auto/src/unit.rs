//! The length in which the search under constraints measures a variable.

use lsgo_core::Bounds;

/// An interval this many times wider than its variable's size says nothing about its scale.
const VAST: f64 = 1e4;

/// A variable's interval, unless that is vast beside the size of its `coordinate`.
pub(crate) fn unit(bounds: &Bounds, variable: usize, coordinate: f64) -> f64 {
    let (width, size) = (bounds.width(variable), coordinate.abs().max(1.0));
    if width > VAST * size { 10.0 * size } else { width }
}
