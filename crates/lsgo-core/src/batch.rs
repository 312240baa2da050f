//! Points written as their differences from a context point.

use std::ops::Range;

/// Several points, each given by the coordinates in which it differs from a context point.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    /// Where each point starts and ends in the other two, or `None` if all share `variables`.
    offsets: Option<&'a [usize]>,
    variables: &'a [usize],
    coordinates: &'a [f64],
}

impl<'a> Batch<'a> {
    /// Points that all set the same distinct `variables`, one row of `coordinates` each.
    ///
    /// # Panics
    /// If there are no variables, or the coordinates are not a whole number of rows.
    pub fn from_rows(variables: &'a [usize], coordinates: &'a [f64]) -> Self {
        assert!(!variables.is_empty() && coordinates.len().is_multiple_of(variables.len()));
        Self { offsets: None, variables, coordinates }
    }

    /// The number of points.
    #[inline]
    pub fn len(&self) -> usize {
        match self.offsets {
            Some(offsets) => offsets.len() - 1,
            None => self.coordinates.len() / self.variables.len(),
        }
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The variables that a point sets, and their coordinates. A variable that a point of
    /// [`Changes`] sets twice takes the later coordinate.
    #[inline]
    pub fn point(&self, index: usize) -> (&'a [usize], &'a [f64]) {
        match self.offsets {
            Some(offsets) => {
                let range = offsets[index]..offsets[index + 1];
                (&self.variables[range.clone()], &self.coordinates[range])
            }
            None => {
                let width = self.variables.len();
                (self.variables, &self.coordinates[index * width..][..width])
            }
        }
    }

    /// The shared variables and the row-major coordinates, for a batch made
    /// [`from_rows`](Self::from_rows).
    #[inline]
    pub fn as_rows(&self) -> Option<(&'a [usize], &'a [f64])> {
        self.offsets.is_none().then_some((self.variables, self.coordinates))
    }

    /// Whether a point sets all variables of this `dimension`, in their order.
    #[doc(hidden)]
    #[inline]
    pub fn is_whole(&self, index: usize, dimension: usize) -> bool {
        let variables = self.point(index).0;
        variables.len() == dimension
            && (0..).zip(variables).fold(0, |apart, (i, variable)| apart | i ^ variable) == 0
    }

    /// Writes one point's coordinates over a copy of the context.
    #[inline]
    pub fn apply(&self, index: usize, point: &mut [f64]) {
        let (variables, coordinates) = self.point(index);
        for (&variable, &coordinate) in variables.iter().zip(coordinates) {
            point[variable] = coordinate;
        }
    }

    /// Undoes [`apply`](Self::apply).
    #[inline]
    pub fn revert(&self, index: usize, point: &mut [f64], context: &[f64]) {
        for &variable in self.point(index).0 {
            point[variable] = context[variable];
        }
    }

    /// Some consecutive points.
    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Self {
        match self.offsets {
            Some(offsets) => Self { offsets: Some(&offsets[range.start..=range.end]), ..*self },
            None => {
                let width = self.variables.len();
                let coordinates = &self.coordinates[range.start * width..range.end * width];
                Self { coordinates, ..*self }
            }
        }
    }
}

/// A reusable list of points that each change their own few variables, as the probes of a grouping
/// method and finite differences do.
///
/// ```
/// let mut changes = lsgo_core::Changes::new();
/// changes.push([(3, 0.5)]);
/// changes.push([(3, 0.5), (7, -1.0)]);
/// assert_eq!(changes.batch().point(1), (&[3, 7][..], &[0.5, -1.0][..]));
/// ```
#[derive(Clone, Debug)]
pub struct Changes {
    offsets: Vec<usize>,
    pub(crate) variables: Vec<usize>,
    pub(crate) coordinates: Vec<f64>,
}

impl Changes {
    /// An empty list.
    pub fn new() -> Self {
        Self { offsets: vec![0], variables: Vec::new(), coordinates: Vec::new() }
    }

    /// Empties the list and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.offsets.truncate(1);
        self.variables.clear();
        self.coordinates.clear();
    }

    /// Adds a point, as pairs of a variable and its coordinate. No pairs is the context itself.
    #[inline]
    pub fn push(&mut self, point: impl IntoIterator<Item = (usize, f64)>) {
        for (variable, coordinate) in point {
            self.variables.push(variable);
            self.coordinates.push(coordinate);
        }
        self.offsets.push(self.variables.len());
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The points as a batch.
    pub fn batch(&self) -> Batch<'_> {
        self.batch_over(&self.variables)
    }

    /// The same points with their variables renumbered.
    pub(crate) fn batch_over<'a>(&'a self, variables: &'a [usize]) -> Batch<'a> {
        Batch { offsets: Some(&self.offsets), variables, coordinates: &self.coordinates }
    }
}

impl Default for Changes {
    fn default() -> Self {
        Self::new()
    }
}
