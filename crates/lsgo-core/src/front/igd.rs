//! How far some points are from a known front (Coello Coello and Reyes Sierra, 2004).

use super::thinning::squared_distance;

/// The inverted generational distance: the mean distance from each point of the true `front` to the
/// nearest of some `values`. It is infinite if there are none.
#[doc(hidden)]
pub fn igd(values: &[Vec<f64>], front: &[Vec<f64>]) -> f64 {
    let gap = |point: &Vec<f64>| {
        values.iter().map(|own| squared_distance(own, point)).fold(f64::INFINITY, f64::min).sqrt()
    };
    front.iter().map(gap).sum::<f64>() / front.len() as f64
}
