//! The five figures that papers give for a set of runs.

use crate::ranks::ordinal;
use crate::{Error, require};

/// A sample in five figures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of values.
    pub count: usize,
    /// The lowest value.
    pub best: f64,
    /// The middle value, or the mean of the middle two.
    pub median: f64,
    /// The highest value.
    pub worst: f64,
    /// The arithmetic mean.
    pub mean: f64,
    /// The standard deviation, with n − 1 degrees of freedom: NaN for a single value.
    pub std: f64,
}

impl Summary {
    /// The summary of at least one value. NaN counts as +∞.
    pub fn of(values: &[f64]) -> Result<Self, Error> {
        let sorted = sorted(values)?;
        let (count, best, worst) = (sorted.len(), sorted[0], sorted[sorted.len() - 1]);
        // Errors of 1e-200 are common, and their squares are not numbers.
        let scale = power_of_two_near(best.abs().max(worst.abs()));
        let scaled = || sorted.iter().map(|value| value / scale);
        let mean = (scaled().sum::<f64>() / count as f64).clamp(best / scale, worst / scale);
        let squares: f64 = scaled().map(|value| (value - mean).powi(2)).sum();
        let std = (squares / (count - 1) as f64).sqrt() * scale;
        Ok(Self { count, best, median: interpolate(&sorted, 0.5), worst, mean: mean * scale, std })
    }
}

/// The value below which a `share`, from 0 to 1, of the sample lies, interpolated as NumPy does.
pub fn quantile(values: &[f64], share: f64) -> Result<f64, Error> {
    Ok(interpolate(&sorted(values)?, share))
}

fn sorted(values: &[f64]) -> Result<Vec<f64>, Error> {
    require(1, values.len())?;
    let mut sorted: Vec<f64> = values.iter().copied().map(ordinal).collect();
    sorted.sort_by(f64::total_cmp);
    Ok(sorted)
}

fn interpolate(sorted: &[f64], share: f64) -> f64 {
    let place = share.clamp(0.0, 1.0) * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if below == above { below } else { below * (1.0 - place.fract()) + above * place.fract() }
}

/// Dividing by a power of two loses nothing.
fn power_of_two_near(size: f64) -> f64 {
    if size.is_normal() { size.log2().floor().min(1023.0).exp2() } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extreme_scales_keep_their_spread() {
        for scale in [1e-300, 1.0, 5e307] {
            let summary = Summary::of(&[scale, 2.0 * scale, 3.0 * scale]).unwrap();
            assert!((summary.mean / scale - 2.0).abs() < 1e-14);
            assert!((summary.std / scale - 1.0).abs() < 1e-14);
        }
    }

    #[test]
    fn equal_values_have_no_spread() {
        let summary = Summary::of(&[0.1; 25]).unwrap();
        assert_eq!((summary.mean, summary.std), (0.1, 0.0));
    }

    #[test]
    fn a_failed_run_is_the_worst() {
        let summary = Summary::of(&[f64::NAN, 2.0, 1.0]).unwrap();
        assert_eq!((summary.best, summary.median, summary.worst), (1.0, 2.0, f64::INFINITY));
    }

    #[test]
    fn one_value_has_no_deviation_and_none_has_no_summary() {
        assert!(Summary::of(&[4.0]).unwrap().std.is_nan());
        assert_eq!(Summary::of(&[]), Err(Error::TooFewValues { needed: 1, found: 0 }));
    }
}
