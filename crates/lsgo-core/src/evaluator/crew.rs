//! Sharing a batch among threads, when that pays.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::worker::{Job, Worker};
use crate::{Concurrency, Failure, Problem, Stop};

/// Waking the threads takes tens of microseconds, so a batch must be far longer to gain.
const WORTH_SHARING_SECONDS: f64 = 1e-3;
/// Each thread comes back for this many pieces of a batch, which evens out their loads.
const PIECES_PER_THREAD: usize = 4;
/// Each thread keeps its own context and terms, of up to 40 bytes a variable. So by default a huge
/// problem gets fewer threads: 16 at a million variables, and 1 at ten million.
const MOST_COPIED_VARIABLES: usize = 1 << 24;

/// The workers of one evaluator. Each is made when it is first needed.
pub(super) struct Crew<'p> {
    problem: &'p dyn Problem,
    workers: Vec<Worker<'p>>,
    pool: Option<ThreadPool>,
    threads: usize,
    /// Whether threads are only for batches that are measured to be worth it.
    thrifty: bool,
    /// What a point cost in the last two batches. The lesser decides, so that one slow batch on a
    /// busy machine wakes no threads.
    seconds_per_point: Option<[f64; 2]>,
}

impl<'p> Crew<'p> {
    pub(super) fn new(problem: &'p dyn Problem, threads: usize) -> Self {
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let (threads, thrifty) = match (problem.concurrency(), threads) {
            (Concurrency::Batch, _) => (1, false),
            (Concurrency::Threads, 0) => {
                let room = (MOST_COPIED_VARIABLES / problem.bounds().dimension()).max(1);
                (room.min(*CORES.get_or_init(cores)), true)
            }
            (Concurrency::Workers(count), _) | (_, count) => (count, false),
        };
        Self { problem, workers: Vec::new(), pool: None, threads, thrifty, seconds_per_point: None }
    }

    #[inline]
    pub(super) fn context_moved(&mut self, variable: usize) {
        for worker in &mut self.workers {
            worker.stale.insert(variable);
        }
    }

    /// Evaluates the points that are not yet `done`. After an error, `done` says which arrived.
    pub(super) fn run(
        &mut self,
        job: &Job<'_>,
        values: &mut [f64],
        done: &mut [bool],
    ) -> Result<(), Stop> {
        self.hire(1, job.context);
        let points = done.len();
        if self.threads <= 1 || points <= 1 {
            return self.workers[0].run(job, 0, values, done);
        }
        if !self.thrifty {
            return self.share(job, 0, values, done).map(drop);
        }
        let (start, costs) = match self.seconds_per_point {
            Some(costs) => (0, costs),
            None => (1, [self.time_alone(job, 0, &mut values[..job.width], &mut done[..1])?; 2]),
        };
        let (values, done) = (&mut values[start * job.width..], &mut done[start..]);
        let seconds = if costs[0].min(costs[1]) * done.len() as f64 >= WORTH_SHARING_SECONDS {
            self.share(job, start, values, done)?
        } else {
            self.time_alone(job, start, values, done)?
        };
        self.seconds_per_point = Some([costs[1], seconds / done.len() as f64]);
        Ok(())
    }

    fn hire(&mut self, count: usize, context: &[f64]) {
        while self.workers.len() < count {
            self.workers.push(Worker::new(self.problem, context));
        }
    }

    fn time_alone(
        &mut self,
        job: &Job<'_>,
        start: usize,
        values: &mut [f64],
        done: &mut [bool],
    ) -> Result<f64, Stop> {
        let began = Instant::now();
        self.workers[0].run(job, start, values, done)?;
        Ok(began.elapsed().as_secs_f64())
    }

    /// Returns the seconds that the threads were busy, added up.
    fn share(
        &mut self,
        job: &Job<'_>,
        start: usize,
        values: &mut [f64],
        done: &mut [bool],
    ) -> Result<f64, Stop> {
        self.hire(self.threads, job.context);
        let pool = match &mut self.pool {
            Some(pool) => pool,
            none => {
                let pool = ThreadPoolBuilder::new().num_threads(self.threads).build();
                none.insert(pool.map_err(Failure::from)?)
            }
        };
        let size = if self.workers[0].takes_whole_points() {
            1
        } else {
            done.len().div_ceil(self.threads * PIECES_PER_THREAD)
        };
        let pieces = values.chunks_mut(size * job.width).zip(done.chunks_mut(size));
        let queue = Mutex::new(Queue {
            idle: self.workers.iter_mut(),
            pieces: (start..).step_by(size).zip(pieces),
            outcome: Ok(0.0),
        });
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        pool.broadcast(|_| {
            let Some(worker) = lock().idle.next() else { return };
            let mut outcome = Ok(0.0);
            loop {
                let Some((start, (values, done))) = lock().next_after(outcome) else { return };
                let began = Instant::now();
                let result = worker.run(job, start, values, done);
                outcome = result.map(|()| began.elapsed().as_secs_f64());
            }
        });
        queue.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
    }
}

/// The part of a batch that no thread has taken yet.
struct Queue<W, P> {
    idle: W,
    pieces: P,
    /// The busy seconds so far, or the first reason to stop.
    outcome: Result<f64, Stop>,
}

impl<W, P: Iterator> Queue<W, P> {
    /// Takes in how a thread's last piece went, and gives it the next unless the batch is over.
    fn next_after(&mut self, last: Result<f64, Stop>) -> Option<P::Item> {
        let busy = *self.outcome.as_ref().ok()?;
        self.outcome = last.map(|seconds| busy + seconds);
        self.outcome.as_ref().ok().and_then(|_| self.pieces.next())
    }
}
