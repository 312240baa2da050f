//! The size of an improvement.

/// How much of `before` was gained, from 0 to 1.
#[doc(hidden)]
pub fn relative_gain(before: f64, after: f64) -> f64 {
    // `min` also turns the NaN of a first valid value, ∞/∞, into 1.
    if after < before { ((before - after) / before.abs()).min(1.0) } else { 0.0 }
}
