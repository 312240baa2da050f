//! Arithmetic on slices.

use lsgo_core::Bounds;

/// The sum of a term for each pair, in eight running sums so that it vectorises.
#[inline(always)]
fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum::<f64>()
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| a * b)
}

#[inline(always)]
pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| (a - b) * (a - b))
}

/// Adds `factor` times `step` to `sum`.
#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, step: &[f64]) {
    sum.iter_mut().zip(step).for_each(|(sum, step)| *sum += factor * step);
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
