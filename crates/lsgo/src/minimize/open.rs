//! An objective whose first answer says what shape its outputs have.
//!
//! Its run begins as a plain one. If the first valid answer is more than a value, that call fails
//! and the run starts again with the right shape. Every algorithm begins with the same points
//! whatever the shape, so the answers that were kept are used, and nothing is paid for twice.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lsgo_core::{Bounds, Concurrency, Failure, Problem, Shape};
use ndarray::ArrayView2;

use crate::digest;

/// The most failed calls before the first valid one that are remembered.
const MAX_KEPT_FAILURES: usize = 1 << 16;

/// Appends a row for each of some points, which lie end to end, and returns the rows' shape. The last
/// argument says whether the run is stopping.
pub trait Answer:
    Fn(&[f64], &mut Vec<f64>, &dyn Fn() -> bool) -> Result<Shape, Failure> + Sync
{
}

impl<F: Fn(&[f64], &mut Vec<f64>, &dyn Fn() -> bool) -> Result<Shape, Failure> + Sync> Answer
    for F
{
}

enum Reply {
    Rows(Vec<f64>),
    /// NaN or an infinite value for each point.
    Failures(Vec<f64>),
}

pub(super) struct Open<F> {
    bounds: Bounds,
    concurrency: Concurrency,
    answer: F,
    pub(super) shape: Arc<OnceLock<Shape>>,
    /// The rows from before the run started again, by their point's digest. A failure's is empty.
    kept: Mutex<HashMap<String, Vec<f64>>>,
}

impl<F: Answer> Open<F> {
    pub(super) fn new(bounds: Bounds, concurrency: Concurrency, answer: F) -> Self {
        Self { bounds, concurrency, answer, shape: Arc::default(), kept: Mutex::default() }
    }

    fn kept(&self) -> MutexGuard<'_, HashMap<String, Vec<f64>>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ask(&self, points: &[f64], stopping: &dyn Fn() -> bool) -> Result<Reply, Failure> {
        let mut rows = Vec::new();
        let shape = (self.answer)(points, &mut rows, stopping)?;
        if is_failure(shape, &rows) {
            return Ok(Reply::Failures(rows));
        }
        match *self.shape.get_or_init(|| shape) {
            first if first == shape => Ok(Reply::Rows(rows)),
            first => Err(changed(first, shape)),
        }
    }

    fn fill_values(
        &self,
        points: &[f64],
        values: &mut [f64],
        stopping: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        let digests = points.chunks_exact(self.bounds.dimension()).map(digest::numbers);
        match self.ask(points, stopping)? {
            Reply::Rows(rows) if self.shape().is_plain() => values.copy_from_slice(&rows),
            Reply::Rows(rows) => {
                let rows = rows.chunks_exact(self.shape().width()).map(<[f64]>::to_vec);
                self.kept().extend(digests.zip(rows));
                return Err(changed(Shape::default(), self.shape()));
            }
            Reply::Failures(failures) => {
                values.copy_from_slice(&failures);
                if self.shape.get().is_none_or(|shape| !shape.is_plain()) {
                    let room = MAX_KEPT_FAILURES.saturating_sub(self.kept().len());
                    self.kept().extend(digests.map(|digest| (digest, Vec::new())).take(room));
                }
            }
        }
        Ok(())
    }
}

/// Whether an answer says only that its calls failed, which fits any shape.
pub(crate) fn is_failure(shape: Shape, rows: &[f64]) -> bool {
    shape.is_plain() && !rows.iter().any(|value| value.is_finite())
}

pub(crate) fn changed(first: Shape, later: Shape) -> Failure {
    Failure::message(format_args!(
        "the objective gave {first} at first, and now {later}; every answer must have the same outputs"
    ))
}

impl<F: Answer> Problem for Open<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        self.await_value(point, &|| false)
    }

    fn await_value(&self, point: &[f64], stopping: &dyn Fn() -> bool) -> Result<f64, Failure> {
        let mut value = [f64::NAN];
        self.fill_values(point, &mut value, stopping).map(|()| value[0])
    }

    fn values(&self, points: ArrayView2<'_, f64>, values: &mut [f64]) -> Result<(), Failure> {
        let points = points.as_standard_layout();
        self.fill_values(points.as_slice().expect("the layout is standard"), values, &|| false)
    }

    fn shape(&self) -> Shape {
        self.shape.get().copied().unwrap_or_default()
    }

    fn outputs(
        &self,
        points: &[f64],
        rows: &mut [f64],
        stopping: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        let (mut kept, mut unknown, mut open_rows) = (self.kept(), Vec::new(), Vec::new());
        let points = points.chunks_exact(self.bounds.dimension());
        for (point, row) in points.zip(rows.chunks_exact_mut(self.shape().width())) {
            row.fill(f64::NAN);
            match (!kept.is_empty()).then(|| kept.remove(&digest::numbers(point))).flatten() {
                Some(known) => row[..known.len()].copy_from_slice(&known),
                None => {
                    unknown.extend_from_slice(point);
                    open_rows.push(row);
                }
            }
        }
        drop(kept);
        if !unknown.is_empty()
            && let Reply::Rows(answers) = self.ask(&unknown, stopping)?
        {
            let pairs = open_rows.into_iter().zip(answers.chunks_exact(self.shape().width()));
            pairs.for_each(|(row, answer)| row.copy_from_slice(answer));
        }
        Ok(())
    }

    fn concurrency(&self) -> Concurrency {
        self.concurrency
    }
}
