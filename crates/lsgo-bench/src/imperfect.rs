//! The imperfections of a real simulator around any problem.

use std::borrow::Cow;
use std::fmt;

use lsgo_core::{Failure, Partial, Problem, forward, mix};
use ndarray::ArrayView2;

use crate::Error;

/// The most digits that a number has.
const DIGITS: f64 = 17.0;

/// What to spoil. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Imperfections {
    /// Rounds each value to so many significant digits, as printing does.
    pub digits: Option<u32>,
    /// Rounds each coordinate to so many decimals, as an input file does.
    pub point_decimals: Option<u32>,
    /// Rounds the point and the value to single precision.
    pub single_precision: bool,
    /// Adds an error of up to this much that is fixed for each point, as a solver's tolerance does.
    pub roughness: Option<f64>,
    /// The share of the calls that fail, at random.
    pub failures: Option<f64>,
    /// What a failed call answers, if not NaN.
    pub failure_value: Option<f64>,
}

/// The numbers that an option takes, in words and as a test.
type Range = (&'static str, fn(f64) -> bool);

impl Imperfections {
    /// The name of the first option that is given, if any is.
    #[doc(hidden)]
    pub fn first_key(&self) -> Option<&'static str> {
        self.given().next().map(|(key, ..)| key)
    }

    /// The name, the number and the range of each option that is given.
    fn given(&self) -> impl Iterator<Item = (&'static str, f64, Range)> {
        let needs_failures: Range = match self.failures {
            Some(_) => ("finite", f64::is_finite),
            None => ("given with a share of failures", |_| false),
        };
        let options: [(_, _, Range); _] = [
            (
                "digits",
                self.digits.map(f64::from),
                ("from 1 to 17", |n| (1.0..=DIGITS).contains(&n)),
            ),
            ("point-decimals", self.point_decimals.map(f64::from), ("at most 17", |n| n <= DIGITS)),
            ("single-precision", self.single_precision.then_some(1.0), ("", |_| true)),
            ("roughness", self.roughness, ("finite and at least 0", |x| x >= 0.0 && x.is_finite())),
            ("failures", self.failures, ("from 0 to 1", |share| (0.0..=1.0).contains(&share))),
            ("failure-value", self.failure_value, needs_failures),
        ];
        options.into_iter().filter_map(|(key, value, range)| Some((key, value?, range)))
    }
}

/// The options that are given, such as `digits=6 failures=0.05`.
impl fmt::Display for Imperfections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let given: Vec<_> = self.given().map(|(key, value, _)| format!("{key}={value}")).collect();
        f.write_str(&given.join(" "))
    }
}

/// A problem with [`Imperfections`]. Its [`value`](Problem::value) is the exact one at the rounded
/// point. Of a row of outputs, only the total is spoilt.
#[derive(Clone, Debug)]
pub struct Imperfect<P> {
    problem: P,
    flaws: Imperfections,
}

impl<P: Problem> Imperfect<P> {
    /// Refuses a number that is out of its range.
    pub fn new(problem: P, flaws: Imperfections) -> Result<Self, Error> {
        match flaws.given().find(|&(_, value, (_, fits))| !fits(value)) {
            None => Ok(Self { problem, flaws }),
            Some((key, value, (wanted, _))) => Err(Error::BadOption {
                key: key.to_owned(),
                value: value.to_string(),
                wanted: wanted.to_owned(),
            }),
        }
    }

    fn rounds_points(&self) -> bool {
        self.flaws.single_precision || self.flaws.point_decimals.is_some()
    }

    /// Some points, end to end, as the problem gets them.
    fn rounded<'x>(&self, points: &'x [f64]) -> Cow<'x, [f64]> {
        if !self.rounds_points() {
            return points.into();
        }
        let bounds = self.bounds();
        let scale = self.flaws.point_decimals.map(|decimals| 10_f64.powi(decimals as i32));
        let round = |(place, &x): (usize, &f64)| {
            let x = scale
                .map(|scale| (x * scale).round() / scale)
                .filter(|x| x.is_finite())
                .unwrap_or(x);
            let x = if self.flaws.single_precision { f64::from(x as f32) } else { x };
            bounds.clamp(place % bounds.dimension(), x)
        };
        points.iter().enumerate().map(round).collect()
    }
}

/// From 0 to 1.
fn uniform(key: u64) -> f64 {
    (key >> 11) as f64 / (1_u64 << 53) as f64
}

#[deny(clippy::missing_trait_methods)]
impl<P: Problem> Problem for Imperfect<P> {
    fn observe(&self, exact: f64, key: u64) -> f64 {
        let flaws = self.flaws;
        if flaws.failures.is_some_and(|share| uniform(mix(key, u64::MAX)) < share) {
            return flaws.failure_value.unwrap_or(f64::NAN);
        }
        // The last bits of the exact value are a rough function of the point.
        let rough = flaws.roughness.unwrap_or(0.0) * (2.0 * uniform(mix(exact.to_bits(), 0)) - 1.0);
        let value = self.problem.observe(exact, key) + rough;
        let value = if flaws.single_precision { f64::from(value as f32) } else { value };
        let printed = flaws.digits.map(|digits| format!("{value:.*e}", digits as usize - 1));
        printed.and_then(|text| text.parse().ok()).unwrap_or(value)
    }

    fn is_noisy(&self) -> bool {
        true
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        self.problem.value(&self.rounded(point))
    }

    fn await_value(&self, point: &[f64], stopping: &dyn Fn() -> bool) -> Result<f64, Failure> {
        self.problem.await_value(&self.rounded(point), stopping)
    }

    fn values(&self, points: ArrayView2<'_, f64>, values: &mut [f64]) -> Result<(), Failure> {
        let points = points.as_standard_layout();
        let rounded = self.rounded(points.as_slice().expect("the layout is standard"));
        self.problem.values(ArrayView2::from_shape(points.dim(), &rounded)?, values)
    }

    fn outputs(
        &self,
        points: &[f64],
        rows: &mut [f64],
        stopping: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        self.problem.outputs(&self.rounded(points), rows, stopping)
    }

    fn partial(&self, context: &[f64]) -> Option<Box<dyn Partial + '_>> {
        if self.rounds_points() { None } else { self.problem.partial(context) }
    }

    forward!(|self| self.problem => bounds, shape, pattern, concurrency, structure);
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Function};

    use super::*;

    fn spoilt(change: impl Fn(&mut Imperfections)) -> Result<impl Problem, Error> {
        let mut flaws = Imperfections::default();
        change(&mut flaws);
        Imperfect::new(Function::new(Bounds::uniform(1, 0.0, 9.0).unwrap(), |x| x[0]), flaws)
    }

    #[test]
    fn each_imperfection_does_what_it_says() {
        assert_eq!(spoilt(|f| f.digits = Some(3)).unwrap().observe(12_345.6, 0), 12_300.0);
        assert_eq!(spoilt(|f| f.point_decimals = Some(1)).unwrap().value(&[1.26]).unwrap(), 1.3);
        let single = spoilt(|f| f.single_precision = true).unwrap();
        assert_eq!(
            [single.value(&[0.1]).unwrap(), single.observe(0.1, 0)],
            [f64::from(0.1_f32); 2]
        );

        let rough = spoilt(|f| f.roughness = Some(0.5)).unwrap();
        assert_eq!(rough.observe(2.0, 1), rough.observe(2.0, 2));
        assert!((rough.observe(2.0, 1) - 2.0).abs() < 0.5 && rough.observe(2.0, 1) != 2.0);

        let failing = spoilt(|f| (f.failures, f.failure_value) = (Some(0.25), Some(1e10))).unwrap();
        assert!(
            (200..300)
                .contains(&(0..1000).filter(|&key| failing.observe(1.0, key) == 1e10).count())
        );
    }

    /// Stored runs know their problem by this text.
    #[test]
    fn the_options_are_written_as_their_flags() {
        let flaws = Imperfections { digits: Some(6), single_precision: true, ..Default::default() };
        assert_eq!(flaws.to_string(), "digits=6 single-precision=1");
    }

    #[test]
    fn a_number_out_of_range_is_named() {
        let refusal = spoilt(|f| f.failures = Some(5.0)).err().unwrap().to_string();
        assert_eq!(refusal, "the option failures must be from 0 to 1, not \"5\"");
        assert!(spoilt(|f| f.digits = Some(0)).is_err());
        assert!(spoilt(|f| f.failure_value = Some(1e10)).is_err());
    }
}
