//! Closures as problems.

use ndarray::ArrayView2;

use crate::{Bounds, Concurrency, Failure, Problem, Shape};

/// A closure from a point to its value.
#[derive(Clone, Debug)]
pub struct Function<F> {
    bounds: Bounds,
    function: F,
}

impl<F: Fn(&[f64]) -> f64 + Sync> Function<F> {
    /// The problem of `function` on `bounds`.
    pub fn new(bounds: Bounds, function: F) -> Self {
        Self { bounds, function }
    }
}

impl<F: Fn(&[f64]) -> f64 + Sync> Problem for Function<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        Ok((self.function)(point))
    }
}

/// A closure that can fail. Its first failure stops the run.
#[derive(Clone, Debug)]
pub struct TryFunction<F> {
    bounds: Bounds,
    function: F,
}

impl<F: Fn(&[f64]) -> Result<f64, Failure> + Sync> TryFunction<F> {
    /// The problem of `function` on `bounds`. In it, `?` turns any error into a [`Failure`].
    pub fn new(bounds: Bounds, function: F) -> Self {
        Self { bounds, function }
    }
}

impl<F: Fn(&[f64]) -> Result<f64, Failure> + Sync> Problem for TryFunction<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        (self.function)(point)
    }
}

/// A closure that fills a row of outputs: terms or residuals, and constraints.
///
/// ```
/// use lsgo_core::{Bounds, Evaluator, Objective, RowFunction, Shape};
///
/// let shape = Shape::new(Objective::Value, 1, 0)?;
/// let problem = RowFunction::new(Bounds::uniform(1, 0.0, 9.0)?, shape, |x, row| {
///     row.copy_from_slice(&[x[0] * x[0], 2.0 - x[0]]); // The least x², with x at least 2.
///     Ok(())
/// });
/// let mut evaluator = Evaluator::new(&problem, 10);
/// for x in [1.0, 4.0, 3.0, 0.0] {
///     evaluator.evaluate_point(&[x]).unwrap();
/// }
/// assert_eq!(evaluator.progress().outputs, [9.0, -1.0]);
/// # Ok::<(), lsgo_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RowFunction<F> {
    bounds: Bounds,
    shape: Shape,
    function: F,
}

impl<F: Fn(&[f64], &mut [f64]) -> Result<(), Failure> + Sync> RowFunction<F> {
    /// The problem of `function` on `bounds`. It is given a point, and a row of NaN to fill.
    pub fn new(bounds: Bounds, shape: Shape, function: F) -> Self {
        Self { bounds, shape, function }
    }
}

impl<F: Fn(&[f64], &mut [f64]) -> Result<(), Failure> + Sync> Problem for RowFunction<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        let mut row = vec![f64::NAN; self.shape.width()];
        (self.function)(point, &mut row)?;
        Ok(self.shape.total(&row))
    }

    fn shape(&self) -> Shape {
        self.shape
    }

    fn outputs(
        &self,
        points: &[f64],
        rows: &mut [f64],
        _stopping: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        let points = points.chunks_exact(self.bounds.dimension());
        let mut pairs = points.zip(rows.chunks_exact_mut(self.shape.width()));
        pairs.try_for_each(|(point, row)| (self.function)(point, row))
    }
}

/// A closure that takes many points at once, one in each row, and writes a value for each.
#[derive(Clone, Debug)]
pub struct BatchFunction<F> {
    bounds: Bounds,
    function: F,
}

impl<F: Fn(ArrayView2<'_, f64>, &mut [f64]) -> Result<(), Failure> + Sync> BatchFunction<F> {
    /// The problem of `function` on `bounds`.
    pub fn new(bounds: Bounds, function: F) -> Self {
        Self { bounds, function }
    }
}

impl<F: Fn(ArrayView2<'_, f64>, &mut [f64]) -> Result<(), Failure> + Sync> Problem
    for BatchFunction<F>
{
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        let mut value = [f64::NAN];
        (self.function)(ArrayView2::from_shape((1, point.len()), point)?, &mut value)?;
        Ok(value[0])
    }

    fn values(&self, points: ArrayView2<'_, f64>, values: &mut [f64]) -> Result<(), Failure> {
        (self.function)(points, values)
    }

    fn concurrency(&self) -> Concurrency {
        Concurrency::Batch
    }
}
