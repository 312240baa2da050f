//! Interpolation by cubic radial basis functions with a linear tail (Powell, 1992). Along a line that is
//! the natural cubic spline.

use lsgo_numerics::vector::{add_scaled, dot};

/// Keeps the system regular where places nearly coincide, or are too few to fix a slope.
const RIDGE: f64 = 1e-11;

pub(super) struct Spline {
    places: Vec<Vec<f64>>,
    /// The first rows of the inverse of its system, one for each place.
    inverse: Vec<Vec<f64>>,
}

pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

impl Spline {
    pub(super) fn through(places: Vec<Vec<f64>>) -> Self {
        debug_assert!(!places.is_empty() && places.iter().all(|p| p.len() == places[0].len()));
        let mut spline = Self { places, inverse: Vec::new() };
        let mut rows: Vec<Vec<f64>> = spline.places.iter().map(|p| spline.basis(p)).collect();
        let (count, size) = (rows.len(), rows[0].len());
        for tail in count..size {
            let row = (0..size).map(|k| if k < count { rows[k][tail] } else { 0.0 }).collect();
            rows.push(row);
        }
        for (k, row) in rows.iter_mut().enumerate() {
            row[k] += if k < count { RIDGE } else { -RIDGE };
            row.extend((0..size).map(|column| f64::from(column == k)));
        }
        // Gauss-Jordan, since the system is not definite.
        for k in 0..size {
            let pivot = (k..size).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()));
            rows.swap(k, pivot.unwrap_or(k));
            let unit: Vec<f64> = rows[k].iter().map(|entry| entry / rows[k][k]).collect();
            for row in &mut rows {
                let factor = -row[k];
                add_scaled(row, factor, &unit);
            }
            rows[k] = unit;
        }
        spline.inverse = rows[..count].iter().map(|row| row[size..].to_vec()).collect();
        spline
    }

    fn basis(&self, place: &[f64]) -> Vec<f64> {
        let cubes = self.places.iter().map(|own| distance(own, place)).map(|r| r * r * r);
        let tail = place.iter().zip(&self.places[0]).map(|(t, origin)| t - origin);
        cubes.chain([1.0]).chain(tail).collect()
    }

    /// How much of each known solution the one at a `place` has.
    pub(super) fn weights(&self, place: &[f64]) -> Vec<f64> {
        let basis = self.basis(place);
        self.inverse.iter().map(|row| dot(row, &basis)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_extends_a_line_and_follows_a_wave() {
        let line = Spline::through(vec![vec![0.5, 0.5], vec![0.51, 0.5]]).weights(&[0.9, 0.1]);
        assert!((line[0] + 39.0).abs() < 1e-3 && (line[1] - 40.0).abs() < 1e-3, "{line:?}");
        let places: Vec<_> = (0..=10).map(|k| vec![f64::from(k) / 10.0]).collect();
        let values: Vec<f64> = places.iter().map(|t| (6.0 * t[0]).sin()).collect();
        let found = dot(&Spline::through(places).weights(&[0.45]), &values);
        assert!((found - 2.7_f64.sin()).abs() < 1e-3);
    }
}
