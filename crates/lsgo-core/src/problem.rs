//! What an objective offers to the evaluator.

use ndarray::ArrayView2;

use crate::{Batch, Bounds, Error, Failure, Pattern, Shape, Structure, forward};

/// An objective on a box. Only [`bounds`](Self::bounds) and [`value`](Self::value) are needed; for
/// a closure, use [`Function`](crate::Function).
///
/// Every way to a value must give the same bits for the same point.
pub trait Problem: Sync {
    /// The box in which the objective may be called.
    fn bounds(&self) -> &Bounds;

    /// The noise-free value at a point, which has one coordinate for each variable.
    fn value(&self, point: &[f64]) -> Result<f64, Failure>;

    /// The same [`value`](Self::value), for a problem that waits for work done elsewhere: it may
    /// give up once `stopping` says that the run is interrupted or out of time.
    fn await_value(&self, point: &[f64], _stopping: &dyn Fn() -> bool) -> Result<f64, Failure> {
        self.value(point)
    }

    /// The values of several points, one in each row.
    fn values(&self, points: ArrayView2<'_, f64>, values: &mut [f64]) -> Result<(), Failure> {
        for (point, value) in points.rows().into_iter().zip(values) {
            *value = match point.as_slice() {
                Some(point) => self.value(point)?,
                None => self.value(&point.to_vec())?,
            };
        }
        Ok(())
    }

    /// What one evaluation gives. Unless it is a plain value, the evaluator calls
    /// [`outputs`](Self::outputs) and nothing else, and [`value`](Self::value) is the row's total.
    fn shape(&self) -> Shape {
        Shape::default()
    }

    /// Fills a row of the [`shape`](Self::shape) for each of the `points`. Both lie end to end, and
    /// there is one of each unless the problem takes [batches](Concurrency::Batch). It may give up
    /// as [`await_value`](Self::await_value) may.
    ///
    /// A problem that wraps another passes rows through by forwarding these two methods.
    fn outputs(
        &self,
        points: &[f64],
        rows: &mut [f64],
        stopping: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        if !self.shape().is_plain() {
            return Err(Failure::message("the problem has a `shape` but no `outputs` to fill it"));
        }
        for (point, value) in points.chunks_exact(self.bounds().dimension()).zip(rows) {
            *value = self.await_value(point, stopping)?;
        }
        Ok(())
    }

    /// Which variables each of its outputs reads, where the problem knows. Otherwise those who need
    /// it pay evaluations to find out.
    fn pattern(&self) -> Option<Pattern> {
        None
    }

    /// How the evaluator should hand out a batch.
    fn concurrency(&self) -> Concurrency {
        Concurrency::Threads
    }

    /// A way to evaluate points near `context` by recomputing only the terms that they touch.
    fn partial(&self, _context: &[f64]) -> Option<Box<dyn Partial + '_>> {
        None
    }

    /// What an evaluation reports for a noise-free `value`. The `key` is a well-mixed number fixed
    /// by the run's seed and the evaluation's index, and is the only source of chance.
    fn observe(&self, value: f64, _key: u64) -> f64 {
        value
    }

    /// Whether [`observe`](Self::observe) changes values. Algorithms are not told.
    fn is_noisy(&self) -> bool {
        false
    }

    /// Which variables interact, where the problem knows. Only white-box methods are told.
    fn structure(&self) -> Option<Structure> {
        None
    }
}

/// How the points of a batch reach a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Concurrency {
    /// One at a time, on as many threads as [`Options::threads`](crate::Options::threads) allows.
    Threads,
    /// One at a time, this many at once: the calls wait for work that is done elsewhere.
    Workers(usize),
    /// All together through [`Problem::values`], on the caller's thread.
    Batch,
}

/// A problem's memory of its terms at a context point. Each thread has its own.
pub trait Partial: Send {
    /// Follows the context, which has changed in the distinct variables `changed` and no others.
    fn follow(&mut self, context: &[f64], changed: &[usize]);

    /// The noise-free value of each point of `batch`. The context stays where it is.
    fn evaluate(&mut self, context: &[f64], batch: Batch<'_>, values: &mut [f64]);
}

/// Lets references and smart pointers stand for the problem that they hold.
macro_rules! forward_problem {
    ($($pointer:ty where P: $($bound:ident)?;)*) => {$(
        #[deny(clippy::missing_trait_methods)]
        impl<P: Problem + ?Sized $(+ $bound)?> Problem for $pointer {
            forward!(|self| **self => bounds, value, await_value, values, shape, outputs, pattern);
            forward!(|self| **self => concurrency, partial, observe, is_noisy, structure);
        }
    )*};
}

forward_problem! {
    &P where P: ;
    Box<P> where P: ;
    std::sync::Arc<P> where P: Send;
}

/// A problem under other bounds than its own, such as a benchmark with [whole](Bounds::integer)
/// variables. It must be able to take every point inside them.
#[derive(Clone, Debug)]
pub struct WithBounds<P> {
    problem: P,
    bounds: Bounds,
}

impl<P: Problem> WithBounds<P> {
    /// Refuses bounds for another number of variables.
    pub fn new(problem: P, bounds: Bounds) -> Result<Self, Error> {
        match (problem.bounds().dimension(), bounds.dimension()) {
            (expected, found) if expected == found => Ok(Self { problem, bounds }),
            (expected, found) => Err(Error::WrongLength { expected, found }),
        }
    }
}

#[deny(clippy::missing_trait_methods)]
impl<P: Problem> Problem for WithBounds<P> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    forward!(|self| self.problem => value, await_value, values, shape, outputs, pattern);
    forward!(|self| self.problem => concurrency, partial, observe, is_noisy, structure);
}
