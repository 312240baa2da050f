//! Arithmetic on slices.

use lsgo_core::Bounds;
pub(crate) use lsgo_core::vector::{add_scaled, dot, squared_distance};

#[inline(always)]
pub(crate) fn weighted_square(weights: &[f64], vector: &[f64]) -> f64 {
    weights.iter().zip(vector).map(|(weight, v)| weight * v * v).sum()
}

/// A `step` ahead of `x` and one behind it. Next to a bound, both go on the side that has room.
pub(crate) fn both_sides(bounds: &Bounds, variable: usize, x: f64, step: f64) -> [f64; 2] {
    let ahead = if x + step <= bounds.upper()[variable] { x + step } else { x - 2.0 * step };
    let behind = if x - step >= bounds.lower()[variable] { x - step } else { x + 2.0 * step };
    [ahead, behind].map(|x| bounds.clamp(variable, x))
}

/// Where the parabola through three points `(x, value)` is lowest, if it opens upwards.
pub(crate) fn parabola_vertex(a: (f64, f64), b: (f64, f64), c: (f64, f64)) -> Option<f64> {
    let (left, right) = ((b.1 - a.1) / (b.0 - a.0), (c.1 - b.1) / (c.0 - b.0));
    let curvature = (right - left) / (c.0 - a.0);
    let vertex = b.0 + ((a.0 - b.0) - left / curvature) / 2.0;
    (curvature > 0.0 && vertex.is_finite()).then_some(vertex)
}
