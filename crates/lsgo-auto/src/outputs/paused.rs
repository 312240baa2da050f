//! The plain search of one block, paused at each batch that it asks for.
//!
//! It runs unchanged on a stack of its own, with an evaluator of its own, whose problem hands each
//! batch out and waits for the values.

use std::sync::{Condvar, Mutex, PoisonError};

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use lsgo_core::ndarray::ArrayView2;
use lsgo_core::{BatchFunction, Bounds, Evaluator, Failure, Findings, Rng, Stop};
use send_wrapper::SendWrapper;

use crate::search::search;
use crate::settings::Auto;

/// Only the pages that are touched take memory.
const STACK_BYTES: usize = 512 << 10;
/// The stacks of all runs in this process. Each takes two of Linux's 65,530 memory maps.
const MOST_STACKS: usize = 20_000;

/// Points end to end, or their values.
type Numbers = Vec<f64>;

pub(super) struct Paused {
    /// It is resumed with values, or with `None` to end it.
    search: Coroutine<Option<Numbers>, Numbers, Result<(), Stop>>,
    dimension: usize,
    points: Numbers,
    values: Numbers,
    /// Whether it ended for want of budget, and could go on.
    pub(super) ran_out: bool,
}

impl Paused {
    pub(super) fn start(
        auto: Auto,
        bounds: Bounds,
        start: Vec<f64>,
        budget: u64,
        mut rng: Rng,
    ) -> Result<Self, Failure> {
        let dimension = start.len();
        let run = move |yielder: &Yielder<Option<Numbers>, Numbers>, _| {
            // A batch problem is only ever called on its caller's thread.
            let yielder = SendWrapper::new(yielder);
            let problem =
                BatchFunction::new(bounds, |points: ArrayView2<'_, f64>, values: &mut [f64]| {
                    let points = points.as_slice().expect("a batch lies row after row").to_vec();
                    let told = yielder.suspend(points).ok_or_else(|| Failure::message("ended"))?;
                    values.copy_from_slice(&told);
                    Ok(())
                });
            let mut evaluator = Evaluator::new(&problem, budget);
            evaluator.set_context(&start, f64::INFINITY);
            evaluator.evaluate_context()?;
            search(
                Auto { pays: false, batch: 1, ..auto },
                &mut evaluator,
                &mut rng,
                None,
                &mut Findings::default(),
            )
        };
        let search = Coroutine::with_stack(DefaultStack::new(STACK_BYTES)?, run);
        let mut paused =
            Self { search, dimension, points: Vec::new(), values: Vec::new(), ran_out: false };
        paused.resume();
        Ok(paused)
    }

    /// How many points wait for a value; none once the search has ended.
    pub(super) fn waiting(&self) -> usize {
        self.points.len() / self.dimension - self.values.len()
    }

    /// One of the points that wait.
    pub(super) fn point(&self, index: usize) -> &[f64] {
        &self.points[(self.values.len() + index) * self.dimension..][..self.dimension]
    }

    /// Gives the first waiting point its value. After the last, the search goes on to its next batch.
    pub(super) fn tell(&mut self, value: f64) {
        self.values.push(value);
        if self.waiting() == 0 {
            self.resume();
        }
    }

    fn resume(&mut self) {
        match self.search.resume(Some(std::mem::take(&mut self.values))) {
            CoroutineResult::Yield(points) => self.points = points,
            CoroutineResult::Return(outcome) => {
                self.points.clear();
                self.ran_out = matches!(outcome, Err(Stop::Budget));
            }
        }
    }
}

/// The search returns by itself. Unwinding it would meet the evaluator's guard against panics.
impl Drop for Paused {
    fn drop(&mut self) {
        while !self.search.done() {
            self.search.resume(None);
        }
    }
}

static STACKS_IN_USE: Mutex<usize> = Mutex::new(0);
static STACKS_FREED: Condvar = Condvar::new();

/// The right to some stacks. A run waits for it rather than do with fewer, so that its result does
/// not depend on the other runs.
pub(super) struct Reservation(usize);

impl Reservation {
    pub(super) fn wait_for(stacks: usize) -> Self {
        let in_use = STACKS_IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        let free = STACKS_FREED.wait_while(in_use, |in_use| *in_use + stacks > MOST_STACKS);
        *free.unwrap_or_else(PoisonError::into_inner) += stacks;
        Self(stacks)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        *STACKS_IN_USE.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        STACKS_FREED.notify_all();
    }
}
