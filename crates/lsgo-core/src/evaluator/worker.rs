//! One thread's way of calling the objective.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use ndarray::ArrayView2;

use super::Journal;
use crate::terms::Marks;
use crate::{Batch, Concurrency, Failure, Partial, Problem, Stop};

/// The most coordinates in one call of a batch objective: 64 MB of points.
const MAX_BATCH_COORDINATES: usize = 1 << 23;
/// The most points in one partial evaluation, so that an interrupt is soon noticed.
const MAX_PARTIAL_POINTS: usize = 512;

/// The reasons to stop that come from outside.
#[derive(Clone, Copy)]
pub(super) struct Alarm<'p> {
    pub(super) interrupt: Option<&'p AtomicBool>,
    pub(super) deadline: Option<Instant>,
}

impl Alarm<'_> {
    #[inline]
    pub(super) fn check(&self) -> Result<(), Stop> {
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::TimeLimit)
        } else {
            Ok(())
        }
    }
}

/// What the workers share while they evaluate a batch.
pub(super) struct Job<'a> {
    pub(super) context: &'a [f64],
    pub(super) batch: Batch<'a>,
    pub(super) alarm: Alarm<'a>,
    pub(super) journal: Option<&'a dyn Journal>,
    /// The index in the run of the batch's first point.
    pub(super) first_index: u64,
    /// Each point's hash, if there is a journal.
    pub(super) hashes: &'a [u64],
    /// The outputs of one point.
    pub(super) width: usize,
}

enum Route<'p> {
    Partial(Box<dyn Partial + 'p>),
    /// Whole points one at a time, patched into a copy of the context.
    Points(Vec<f64>),
    /// Whole points as the rows of a matrix.
    Matrix(Vec<f64>),
}

pub(super) struct Worker<'p> {
    problem: &'p dyn Problem,
    route: Route<'p>,
    /// Where the context has moved since this worker last looked.
    pub(super) stale: Marks,
    /// The most points in one call.
    grain: usize,
    /// Whether the problem gives only a value.
    plain: bool,
}

impl<'p> Worker<'p> {
    pub(super) fn new(problem: &'p dyn Problem, context: &[f64]) -> Self {
        let plain = problem.shape().is_plain();
        let (route, grain) = if problem.concurrency() == Concurrency::Batch {
            (Route::Matrix(Vec::new()), (MAX_BATCH_COORDINATES / context.len()).max(1))
        } else if let Some(partial) = plain.then(|| problem.partial(context)).flatten() {
            (Route::Partial(partial), MAX_PARTIAL_POINTS)
        } else {
            (Route::Points(context.to_vec()), 1)
        };
        Self { problem, route, stale: Marks::new(context.len()), grain, plain }
    }

    /// Whether all points cost about the same, whatever they change.
    pub(super) fn takes_whole_points(&self) -> bool {
        !matches!(self.route, Route::Partial(_))
    }

    /// Evaluates the points from `start` on that are not yet `done`.
    pub(super) fn run(
        &mut self,
        job: &Job<'_>,
        start: usize,
        values: &mut [f64],
        done: &mut [bool],
    ) -> Result<(), Stop> {
        self.follow(job.context);
        let mut from = 0;
        while from < done.len() {
            let wanted = done[from..].iter().take(self.grain).take_while(|&&done| !done).count();
            if wanted == 0 {
                from += 1;
                continue;
            }
            let to = from + wanted;
            job.alarm.check()?;
            let batch = job.batch.slice(start + from..start + to);
            let values = &mut values[from * job.width..to * job.width];
            if let Err(failure) = guard(|| self.call(job, batch, values)) {
                // A call that gave up because of the alarm has not failed.
                job.alarm.check()?;
                return Err(failure.into());
            }
            done[from..to].fill(true);
            if let Some(journal) = job.journal {
                let first = job.first_index + (start + from) as u64;
                let hashes = &job.hashes[start + from..start + to];
                if self.plain {
                    journal.record(first, hashes, values)?;
                } else {
                    journal.record_rows(first, hashes, values)?;
                }
            }
            from = to;
        }
        Ok(())
    }

    fn follow(&mut self, context: &[f64]) {
        let changed = self.stale.members();
        match &mut self.route {
            _ if changed.is_empty() => {}
            Route::Partial(partial) => partial.follow(context, changed),
            Route::Points(point) => changed.iter().for_each(|&i| point[i] = context[i]),
            Route::Matrix(_) => {}
        }
        self.stale.clear();
    }

    fn call(&mut self, job: &Job<'_>, batch: Batch<'_>, out: &mut [f64]) -> Result<(), Failure> {
        let (context, stopping) = (job.context, || job.alarm.check().is_err());
        let (problem, plain) = (self.problem, self.plain);
        let call_one = |point: &[f64], out: &mut [f64]| {
            if plain {
                return problem.await_value(point, &stopping).map(|value| out[0] = value);
            }
            out.fill(f64::NAN);
            problem.outputs(point, out, &stopping)
        };
        match &mut self.route {
            Route::Partial(partial) => partial.evaluate(context, batch, out),
            Route::Points(point) => {
                if batch.is_whole(0, point.len()) {
                    call_one(batch.point(0).1, out)?;
                } else {
                    batch.apply(0, point);
                    call_one(point, out)?;
                    batch.revert(0, point, context);
                }
            }
            Route::Matrix(patched) => {
                let rows = match batch.as_rows() {
                    Some((_, rows)) if batch.is_whole(0, context.len()) => rows,
                    _ => {
                        patched.clear();
                        for index in 0..batch.len() {
                            patched.extend_from_slice(context);
                            batch.apply(index, &mut patched[index * context.len()..]);
                        }
                        &patched[..]
                    }
                };
                let points = ArrayView2::from_shape((batch.len(), context.len()), rows)?;
                out.fill(f64::NAN);
                if plain {
                    problem.values(points, out)?;
                } else {
                    problem.outputs(rows, out, &stopping)?;
                }
            }
        }
        Ok(())
    }
}

/// Turns a panic in the objective into a failure, so that the best point survives it.
#[inline]
pub(super) fn guard(call: impl FnOnce() -> Result<(), Failure>) -> Result<(), Failure> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Failure::message(format_args!("the objective panicked: {text}")))
    })
}
