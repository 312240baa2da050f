//! Closures as problems.

use ndarray::ArrayView2;

use crate::{Bounds, Concurrency, Failure, Problem};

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
