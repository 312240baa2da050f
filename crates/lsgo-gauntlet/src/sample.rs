//! Means with their scatter.

use std::fmt;

/// The half-width of a 95% interval, in standard errors.
const INTERVAL: f64 = 1.96;

/// The mean of some numbers, such as the changes of score on the same problems.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) count: usize,
    pub(crate) mean: f64,
    standard_error: f64,
}

impl Sample {
    pub(crate) fn of(numbers: impl Iterator<Item = f64>) -> Self {
        let numbers: Vec<_> = numbers.collect();
        let count = numbers.len() as f64;
        let mean = numbers.iter().sum::<f64>() / count;
        let variance = numbers.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Self { count: numbers.len(), mean, standard_error: (variance / count).sqrt() }
    }

    /// How many standard errors the mean is above 0. Without a change, or with one number, it is 0.
    pub(crate) fn z(&self) -> f64 {
        Some(self.mean / self.standard_error).filter(|z| !z.is_nan()).unwrap_or(0.0)
    }

    /// Whether the mean is more than so many standard errors below 0.
    pub(crate) fn is_below(&self, errors: f64) -> bool {
        // Student's quantile, to first order, since there may be few numbers.
        self.z() < -(errors + (errors.powi(3) + errors) / (4.0 * self.count as f64))
    }
}

/// A change in points of a hundred, with its 95% interval.
impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mean, reach) = (100.0 * self.mean, 100.0 * INTERVAL * self.standard_error);
        f.pad(&if self.count < 2 { "-".to_owned() } else { format!("{mean:+.1} ±{reach:.1}") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_comes_from_the_standard_error() {
        let sample = Sample::of([0.1, 0.3].into_iter());
        assert_eq!(sample.to_string(), "+20.0 ±19.6");
        assert!((sample.z() - 2.0).abs() < 1e-12);
        assert_eq!(Sample::of([0.0; 5].into_iter()).z(), 0.0);
    }
}
