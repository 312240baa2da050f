//! Objectives in plain Rust, as a user would write them.

use std::f64::consts::PI;

pub(super) fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2).map(|w| 100.0 * (w[1] - w[0] * w[0]).powi(2) + (w[0] - 1.0).powi(2)).sum()
}

/// Rotated by the cosine transform of type IV, with its optimum at x = 1, as in `peers.py`.
pub(super) fn rotated_elliptic(dimension: usize) -> impl Fn(&[f64]) -> f64 + Sync {
    let n = dimension as f64;
    let entry = move |i: usize, j: usize| {
        let stretch = 1e3_f64.powf(i as f64 / (n - 1.0));
        stretch * (2.0 / n).sqrt() * (PI / n * (i as f64 + 0.5) * (j as f64 + 0.5)).cos()
    };
    let rows: Vec<Vec<f64>> =
        (0..dimension).map(|i| (0..dimension).map(|j| entry(i, j)).collect()).collect();
    move |x| {
        let along = |row: &Vec<f64>| row.iter().zip(x).map(|(r, x)| r * (x - 1.0)).sum::<f64>();
        rows.iter().map(|row| along(row).powi(2)).sum()
    }
}
