//! The box that a problem lives in.

use crate::{Error, Rng};

/// The most variables that a problem may have.
pub const MAX_DIMENSION: usize = 10_000_000;

/// Past this, sums and differences of coordinates could overflow.
const MAX_MAGNITUDE: f64 = 1e300;

/// A finite lower and upper bound for each variable. Equal bounds fix a variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Bounds {
    /// Bounds that differ from variable to variable.
    pub fn new(lower: Vec<f64>, upper: Vec<f64>) -> Result<Self, Error> {
        if lower.len() != upper.len() {
            return Err(Error::UnpairedBounds { lower: lower.len(), upper: upper.len() });
        }
        check_dimension(lower.len())?;
        for (variable, (&lower, &upper)) in lower.iter().zip(&upper).enumerate() {
            if !(lower.abs() <= MAX_MAGNITUDE && upper.abs() <= MAX_MAGNITUDE) {
                return Err(Error::InfiniteBounds { variable, lower, upper });
            }
            if lower > upper {
                return Err(Error::ReversedBounds { variable, lower, upper });
            }
        }
        Ok(Self { lower, upper })
    }

    /// The same interval for every variable.
    pub fn uniform(dimension: usize, lower: f64, upper: f64) -> Result<Self, Error> {
        check_dimension(dimension)?;
        Self::new(vec![lower; dimension], vec![upper; dimension])
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.lower.len()
    }

    /// Each variable's lower bound.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// Each variable's upper bound.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// The length of a variable's interval; 0 for a fixed variable.
    #[inline]
    pub fn width(&self, variable: usize) -> f64 {
        self.upper[variable] - self.lower[variable]
    }

    /// The middle of a variable's interval.
    #[inline]
    pub fn middle(&self, variable: usize) -> f64 {
        (self.lower[variable] + self.upper[variable]) / 2.0
    }

    /// The middle of the box.
    pub fn centre(&self) -> Vec<f64> {
        (0..self.dimension()).map(|variable| self.middle(variable)).collect()
    }

    /// The nearest value that a variable may take. NaN becomes the lower bound.
    #[inline]
    pub fn clamp(&self, variable: usize, value: f64) -> f64 {
        clamp(value, self.lower[variable], self.upper[variable])
    }

    /// Applies [`clamp`](Self::clamp) to every coordinate.
    #[inline]
    pub fn clamp_point(&self, point: &mut [f64]) {
        for ((value, &lower), &upper) in point.iter_mut().zip(&self.lower).zip(&self.upper) {
            *value = clamp(*value, lower, upper);
        }
    }

    /// Fills `point` uniformly at random.
    pub fn sample(&self, rng: &mut Rng, point: &mut [f64]) {
        for ((value, &lower), &upper) in point.iter_mut().zip(&self.lower).zip(&self.upper) {
            *value = rng.between(lower, upper);
        }
    }

    /// Refuses a point of the wrong length or outside the box.
    pub fn check(&self, point: &[f64]) -> Result<(), Error> {
        if point.len() != self.dimension() {
            return Err(Error::WrongLength { expected: self.dimension(), found: point.len() });
        }
        point.iter().enumerate().try_for_each(|(variable, &x)| self.check_coordinate(variable, x))
    }

    #[inline]
    pub(crate) fn check_coordinate(&self, variable: usize, value: f64) -> Result<(), Error> {
        let (Some(&lower), Some(&upper)) = (self.lower.get(variable), self.upper.get(variable))
        else {
            return Err(Error::UnknownVariable { variable, dimension: self.dimension() });
        };
        if lower <= value && value <= upper {
            Ok(())
        } else {
            Err(Error::OutOfBounds { variable, value, lower, upper })
        }
    }

    /// Whether every point of a row-major matrix is inside. No branch, so that it vectorises.
    pub(crate) fn contains_rows(&self, rows: &[f64]) -> bool {
        crate::vectorised(
            #[inline(always)]
            || {
                let mut outside = 0_u64;
                for row in rows.chunks_exact(self.dimension()) {
                    for ((value, lower), upper) in row.iter().zip(&self.lower).zip(&self.upper) {
                        outside |= u64::from(!((lower <= value) & (value <= upper)));
                    }
                }
                outside == 0
            },
        )
    }

    /// A buffer for [`gather`](Self::gather).
    pub(crate) fn empty() -> Self {
        Self { lower: Vec::new(), upper: Vec::new() }
    }

    /// Becomes the bounds of some variables of `whole`.
    pub(crate) fn gather(&mut self, whole: &Self, variables: &[usize]) {
        self.lower.clear();
        self.lower.extend(variables.iter().map(|&variable| whole.lower[variable]));
        self.upper.clear();
        self.upper.extend(variables.iter().map(|&variable| whole.upper[variable]));
    }
}

#[inline]
fn clamp(value: f64, lower: f64, upper: f64) -> f64 {
    let raised = if value > lower { value } else { lower };
    if raised < upper { raised } else { upper }
}

fn check_dimension(dimension: usize) -> Result<(), Error> {
    match dimension {
        0 => Err(Error::NoVariables),
        1..=MAX_DIMENSION => Ok(()),
        _ => Err(Error::TooManyVariables { dimension }),
    }
}
