//! The t-tests, which need only what a paper prints.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::{Error, Summary, Test, require};

/// A sample as a published table gives it. A [`Summary`] converts into one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moments {
    /// The mean.
    pub mean: f64,
    /// The standard deviation, with n − 1 degrees of freedom.
    pub std: f64,
    /// The number of runs.
    pub count: usize,
}

impl From<Summary> for Moments {
    fn from(Summary { mean, std, count, .. }: Summary) -> Self {
        Self { mean, std, count }
    }
}

/// Student's t-test, which takes both variances to be equal. The statistic is t, negative where
/// `first` has the lower mean.
pub fn student_t(first: Moments, second: Moments) -> Result<Test, Error> {
    t_test(first, second, |[u, v], [m, n]| {
        let freedom = m + n - 2.0;
        (((m - 1.0) * u + (n - 1.0) * v) / freedom * (1.0 / m + 1.0 / n), freedom)
    })
}

/// Welch's t-test (1947), for variances that may differ. The statistic is as in [`student_t`].
pub fn welch_t(first: Moments, second: Moments) -> Result<Test, Error> {
    t_test(first, second, |[u, v], [m, n]| {
        let (u, v) = (u / m, v / n);
        (u + v, (u + v).powi(2) / (u * u / (m - 1.0) + v * v / (n - 1.0)))
    })
}

/// `model` turns the samples' variances and sizes into the variance of the difference of their
/// means, and its degrees of freedom.
fn t_test(
    first: Moments,
    second: Moments,
    model: fn([f64; 2], [f64; 2]) -> (f64, f64),
) -> Result<Test, Error> {
    let both = [first, second];
    require(2, first.count.min(second.count))?;
    if !both.iter().all(|sample| sample.mean.is_finite() && (0.0..=f64::MAX).contains(&sample.std))
    {
        return Err(Error::InvalidMoments);
    }
    let difference = first.mean - second.mean;
    if difference == 0.0 {
        return Ok(Test::NO_DIFFERENCE);
    }
    // In units of the larger deviation, whose own square may underflow.
    let unit = first.std.max(second.std);
    if unit == 0.0 {
        return Ok(Test { statistic: f64::INFINITY.copysign(difference), p_value: 0.0 });
    }
    let variances = both.map(|sample| (sample.std / unit).powi(2));
    let (variance, freedom) = model(variances, both.map(|sample| sample.count as f64));
    let statistic = difference / unit / variance.sqrt();
    let distribution = StudentsT::new(0.0, 1.0, freedom).map_err(|_| Error::InvalidMoments)?;
    Ok(Test { statistic, p_value: 2.0 * distribution.sf(statistic.abs()) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_does_not_matter() {
        let at = |scale: f64| {
            let sample = |mean| Moments { mean: mean * scale, std: scale, count: 25 };
            welch_t(sample(1.0), sample(1.5)).unwrap().p_value
        };
        assert!((at(1e-250) / at(1.0) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn samples_without_spread_differ_for_certain_or_not_at_all() {
        let constant = |mean| Moments { mean, std: 0.0, count: 25 };
        assert_eq!(student_t(constant(0.0), constant(0.0)).unwrap().p_value, 1.0);
        assert_eq!(welch_t(constant(0.0), constant(1.0)).unwrap().p_value, 0.0);
        assert_eq!(welch_t(constant(f64::NAN), constant(1.0)), Err(Error::InvalidMoments));
    }
}
