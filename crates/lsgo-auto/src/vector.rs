//! Arithmetic on slices.

use lsgo_core::vectorised;

/// Shorter vectors do not repay the choice of the processor's widest instructions.
const LONG: usize = 48;

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    if a.len() < LONG {
        dot_in_lanes(a, b)
    } else {
        vectorised(
            #[inline(always)]
            || dot_in_lanes(a, b),
        )
    }
}

/// In eight running sums, so that it vectorises.
#[inline(always)]
fn dot_in_lanes(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, step: &[f64]) {
    #[inline(always)]
    fn add(sum: &mut [f64], factor: f64, step: &[f64]) {
        for (sum, step) in sum.iter_mut().zip(step) {
            *sum += factor * step;
        }
    }
    if sum.len() < LONG {
        add(sum, factor, step)
    } else {
        vectorised(
            #[inline(always)]
            || add(sum, factor, step),
        )
    }
}

pub(crate) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The largest magnitude.
pub(crate) fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |most, entry| entry.abs().max(most))
}
