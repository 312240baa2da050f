//! The box that a problem lives in.

mod discrete;
mod grid;
mod kind;
mod series;

use crate::{Error, Rng};
pub use discrete::MAX_CHOICES;
pub(crate) use grid::Grid;
pub(crate) use kind::Kind;

/// The most variables that a problem may have.
pub const MAX_DIMENSION: usize = 10_000_000;

/// Past this, sums and differences of coordinates could overflow.
pub(crate) const MAX_MAGNITUDE: f64 = 1e300;

/// A lower and an upper bound for each variable. Equal bounds fix a variable.
///
/// A user's bounds may also be [open](Self::open), and make variables [whole](Self::integer) or
/// [logarithmic](Self::log), or give them a [step](Self::step), a list of [values](Self::values) or
/// [categories](Self::categories). An algorithm's are those of a [`SearchSpace`](crate::SearchSpace): a
/// finite box, of which it knows only what [is whole](Self::is_whole).
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// How many of the kinds are whole.
    whole: usize,
    // Each of these is empty unless it has something to say.
    kinds: Vec<Kind>,
    initial: Vec<f64>,
}

impl Bounds {
    /// Finite bounds that differ from variable to variable.
    pub fn new(lower: Vec<f64>, upper: Vec<f64>) -> Result<Self, Error> {
        Self::checked(lower, upper, false)
    }

    /// Bounds of which some may be missing: −∞ below, +∞ above. Such a variable needs a start.
    pub fn open(lower: Vec<f64>, upper: Vec<f64>) -> Result<Self, Error> {
        Self::checked(lower, upper, true)
    }

    fn checked(lower: Vec<f64>, upper: Vec<f64>, may_be_open: bool) -> Result<Self, Error> {
        if lower.len() != upper.len() {
            return Err(Error::UnpairedBounds { lower: lower.len(), upper: upper.len() });
        }
        check_dimension(lower.len())?;
        for (variable, (&lower, &upper)) in lower.iter().zip(&upper).enumerate() {
            if !(lower.abs() <= MAX_MAGNITUDE && upper.abs() <= MAX_MAGNITUDE) {
                let fits = |bound: f64, missing| bound.abs() <= MAX_MAGNITUDE || bound == missing;
                if !may_be_open {
                    return Err(Error::InfiniteBounds { variable, lower, upper });
                } else if !(fits(lower, f64::NEG_INFINITY) && fits(upper, f64::INFINITY)) {
                    return Err(Error::UnusableBounds { variable, lower, upper });
                }
            }
            if lower > upper {
                return Err(Error::ReversedBounds { variable, lower, upper });
            }
        }
        Ok(Self { lower, upper, ..Self::empty() })
    }

    /// The same interval for every variable.
    pub fn uniform(dimension: usize, lower: f64, upper: f64) -> Result<Self, Error> {
        check_dimension(dimension)?;
        Self::new(vec![lower; dimension], vec![upper; dimension])
    }

    /// Makes these variables whole numbers: the objective sees no others there.
    pub fn integer(mut self, variables: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        for variable in variables {
            let (lower, upper) = self.interval(variable)?;
            if lower.ceil() > upper.floor() {
                return Err(Error::NoWholeNumber { variable, lower, upper });
            }
            match self.kind(variable) {
                Kind::Ordered(grid) => discrete::check_whole(variable, grid)?,
                Kind::Category(_) => {}
                kind if kind.is_log() => self.set_kind(variable, Kind::LogInteger),
                _ => self.set_kind(variable, Kind::Integer),
            }
        }
        Ok(self)
    }

    /// Has these variables searched on a logarithmic scale. The bounds that they have must be above 0,
    /// but 0 to +∞ is the same as none. A step, a list or categories are their own scale, and stay so.
    pub fn log(mut self, variables: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        for variable in variables {
            let (lower, upper) = self.interval(variable)?;
            if self.is_on_grid(variable) || self.is_category(variable) {
                continue;
            } else if (lower, upper) == (0.0, f64::INFINITY) {
                self.lower[variable] = f64::NEG_INFINITY;
            }
            let lower = self.lower[variable];
            let value = if lower == f64::NEG_INFINITY { upper } else { lower };
            if value <= 0.0 {
                return Err(Error::NotPositive { variable, what: "bound", value });
            }
            self.set_kind(
                variable,
                if self.is_whole(variable) { Kind::LogInteger } else { Kind::Log },
            );
        }
        Ok(self)
    }

    /// Gives the point that a run starts from, unless it is given another. A variable that is NaN
    /// there starts in the middle of its bounds.
    pub fn initial(self, point: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let initial: Vec<f64> = point.into();
        if initial.len() != self.dimension() {
            return Err(Error::WrongLength { expected: self.dimension(), found: initial.len() });
        }
        let mut given = initial.iter().enumerate().filter(|(_, x)| !x.is_nan()).peekable();
        if given.peek().is_none() {
            return Ok(Self { initial: Vec::new(), ..self });
        }
        given.try_for_each(|(variable, &x)| self.check_coordinate(variable, x))?;
        Ok(Self { initial, ..self })
    }

    /// Whether a variable is a whole number.
    ///
    /// To an algorithm, such a variable has whole bounds, and 1.0 is one unit of it. Any coordinate
    /// between them may be asked for, and is rounded to the nearest whole number (a half upwards)
    /// before the objective sees it.
    #[inline]
    pub fn is_whole(&self, variable: usize) -> bool {
        self.kind(variable).is_whole()
    }

    /// Whether any variable [is whole](Self::is_whole).
    #[inline]
    pub fn has_whole(&self) -> bool {
        self.whole > 0
    }

    /// Whether a variable is on a [logarithmic scale](Self::log).
    pub fn is_log(&self, variable: usize) -> bool {
        self.kind(variable).is_log()
    }

    /// The [`initial`](Self::initial) point, if there is one.
    pub fn initial_point(&self) -> Option<&[f64]> {
        Some(&self.initial[..]).filter(|point| !point.is_empty())
    }

    /// Whether this is just a finite box of real numbers.
    pub fn is_plain(&self) -> bool {
        self.kinds.is_empty()
            && self.initial.is_empty()
            && self.lower.iter().chain(&self.upper).all(|bound| bound.is_finite())
    }

    /// The coordinate that the objective will see for `value`: a whole number if the variable is,
    /// or the nearest of its steps or values.
    #[inline]
    pub fn snap(&self, variable: usize, value: f64) -> f64 {
        if let Some(grid) = self.kind(variable).grid() {
            return grid.value(grid.index(value));
        }
        self.clamp(variable, if self.is_whole(variable) { (value + 0.5).floor() } else { value })
    }

    /// In a search space, a number that is the same for all coordinates that give one value. It is
    /// the [snapped](Self::snap) coordinate, but for an integer on a log scale it is that integer.
    #[doc(hidden)]
    #[inline]
    pub fn key(&self, variable: usize, coordinate: f64) -> f64 {
        let snapped = self.snap(variable, coordinate);
        if matches!(self.kind(variable), Kind::LogOfInteger) {
            snapped.exp().round()
        } else {
            snapped
        }
    }

    /// In a search space, the nearest coordinate that stands for a value exactly.
    #[doc(hidden)]
    pub fn nearest(&self, variable: usize, coordinate: f64) -> f64 {
        match self.kind(variable) {
            Kind::LogOfInteger => self.clamp(variable, self.key(variable, coordinate).ln()),
            _ => self.snap(variable, coordinate),
        }
    }

    /// The distance from there to the next such coordinate; 0 for a real variable.
    #[doc(hidden)]
    #[inline]
    pub fn spacing(&self, variable: usize, coordinate: f64) -> f64 {
        match self.kind(variable) {
            Kind::LogOfInteger => self.key(variable, coordinate).recip().ln_1p(),
            kind => f64::from(kind.is_whole()),
        }
    }

    /// The lowest and the highest value of a variable: its bounds, or the values next inside.
    #[doc(hidden)]
    pub fn extremes(&self, variable: usize) -> (f64, f64) {
        if let Some(grid) = self.kind(variable).grid() {
            let (first, last) = grid.ends();
            return (grid.value(first), grid.value(last));
        }
        let (lower, upper) = (self.lower[variable], self.upper[variable]);
        // Adding 0 turns −0 into 0.
        if self.is_whole(variable) { (lower.ceil() + 0.0, upper.floor()) } else { (lower, upper) }
    }

    /// The number of points in the box, if they can be counted.
    #[doc(hidden)]
    pub fn count(&self) -> Option<usize> {
        (0..self.dimension()).try_fold(1_usize, |count, variable| {
            let grid = self.kind(variable).grid();
            let (lower, upper) = grid.map_or_else(|| self.extremes(variable), |grid| grid.ends());
            let is_finite = grid.is_some() || self.is_whole(variable) || lower == upper;
            count.checked_mul(is_finite.then_some((upper - lower + 1.0) as usize)?)
        })
    }

    #[inline]
    pub(crate) fn kind(&self, variable: usize) -> &Kind {
        self.kinds.get(variable).unwrap_or(&Kind::Real)
    }

    pub(crate) fn set_kind(&mut self, variable: usize, kind: Kind) {
        self.whole =
            self.whole + usize::from(kind.is_whole()) - usize::from(self.is_whole(variable));
        self.kinds.resize(self.lower.len(), Kind::Real);
        self.kinds[variable] = kind;
    }

    fn interval(&self, variable: usize) -> Result<(f64, f64), Error> {
        let ends = self.lower.get(variable).copied().zip(self.upper.get(variable).copied());
        ends.ok_or(Error::UnknownVariable { variable, dimension: self.dimension() })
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
        Self {
            lower: Vec::new(),
            upper: Vec::new(),
            whole: 0,
            kinds: Vec::new(),
            initial: Vec::new(),
        }
    }

    /// The bounds of some of the variables.
    #[doc(hidden)]
    pub fn of(&self, variables: &[usize]) -> Self {
        let mut part = Self::empty();
        part.gather(self, variables);
        part
    }

    /// Becomes the bounds of some variables of `all`.
    pub(crate) fn gather(&mut self, all: &Self, variables: &[usize]) {
        self.lower.clear();
        self.lower.extend(variables.iter().map(|&variable| all.lower[variable]));
        self.upper.clear();
        self.upper.extend(variables.iter().map(|&variable| all.upper[variable]));
        self.kinds.clear();
        let kinds = variables.iter().map(|&variable| all.kind(variable));
        if !all.kinds.is_empty() && kinds.clone().any(|kind| !matches!(kind, Kind::Real)) {
            self.kinds.extend(kinds.cloned());
        }
        self.whole = self.kinds.iter().filter(|kind| kind.is_whole()).count();
    }

    /// Shrinks into the bounds that `whole` has for these `variables`.
    pub(crate) fn confine(&mut self, whole: &Self, variables: &[usize]) {
        for (i, &variable) in variables.iter().enumerate() {
            self.lower[i] = whole.clamp(variable, self.lower[i]);
            self.upper[i] = whole.clamp(variable, self.upper[i]);
        }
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
