//! Running jobs on all cores, into a store.

mod attempt;

use std::collections::{HashMap, HashSet};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use lsgo::GroupingCache;

use crate::record::Description;
use crate::{Error, Job, Record, Store};
use attempt::Attempt;

/// The longest time between two [`Event::Progress`].
const TICK: Duration = Duration::from_millis(200);
const MOST_THREADS: usize = 1024;

/// Does the jobs that a store lacks, one on each thread, and stores each as it ends.
#[must_use = "nothing is done until `run` is called"]
pub struct Runner<'a> {
    store: &'a mut Store,
    threads: usize,
    interrupt: Option<&'a AtomicBool>,
}

/// What the caller of [`Runner::run`] hears, on its own thread.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A run has ended and is stored. It may have [failed](Record::error).
    Ended(&'a Job<'a>, &'a Record),
    /// How far all the jobs are: at the start, after each run, and a few times a second.
    Progress(&'a Status),
}

/// How far some jobs are.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Status {
    /// The runs that the store already had.
    pub stored: usize,
    /// The runs that it lacked.
    pub needed: usize,
    /// How many of those have finished.
    pub finished: usize,
    /// How many have failed. The next call tries them again.
    pub failed: usize,
    /// The share of their evaluations that has been spent, from 0 to 1.
    pub share: f64,
    /// The time since the start.
    pub elapsed: Duration,
}

impl Status {
    /// An estimate, once there is enough to go by.
    pub fn time_left(&self) -> Option<Duration> {
        let seconds = self.elapsed.as_secs_f64() * (1.0 - self.share) / self.share;
        Duration::try_from_secs_f64(seconds).ok().filter(|_| self.elapsed.as_secs() >= 1)
    }
}

/// What the threads share.
struct Queue<'j> {
    jobs: Vec<Job<'j>>,
    /// One for each problem, unless it may answer differently each time.
    caches: HashMap<&'j Description, GroupingCache>,
    next: AtomicUsize,
    halt: AtomicBool,
}

/// The evaluations of one thread's current run, on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct Meter(AtomicU64);

impl<'a> Runner<'a> {
    /// A runner on all cores.
    pub fn new(store: &'a mut Store) -> Self {
        Self { store, threads: 0, interrupt: None }
    }

    /// How many runs go on at once, at most 1024. The default, 0, is one for each core. No result
    /// depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Stops when `flag` is raised, and drops the runs that are under way.
    pub fn interrupt(self, flag: &'a AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Starts the missing `jobs` in their order, and returns when all have ended. A run that fails
    /// does not stop the rest; a store that cannot be written does.
    pub fn run(self, jobs: &[Job<'_>], mut hear: impl FnMut(Event<'_>)) -> Result<Status, Error> {
        let mut seen = HashSet::new();
        let mut jobs = jobs.to_vec();
        jobs.retain(|job| seen.insert((job.setup().key(), job.seed(), job.milestones())));
        let distinct = jobs.len();
        jobs.retain(|job| self.store.find(job).is_none());
        if !jobs.is_empty() {
            self.store.check_writable()?;
        }
        let status =
            Status { stored: distinct - jobs.len(), needed: jobs.len(), ..Status::default() };
        hear(Event::Progress(&status));
        let steady = jobs.iter().map(Job::setup).filter(|setup| !setup.is_stochastic());
        let caches = steady.map(|setup| (&setup.problem, GroupingCache::new())).collect();
        self.work(&Queue { jobs, caches, next: 0.into(), halt: false.into() }, status, &mut hear)
    }

    fn work(
        self,
        queue: &Queue<'_>,
        mut status: Status,
        hear: &mut dyn FnMut(Event<'_>),
    ) -> Result<Status, Error> {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        let threads = if self.threads == 0 { cores() } else { self.threads.min(MOST_THREADS) };
        let meters: Vec<Meter> =
            queue.jobs.iter().take(threads).map(|_| Meter::default()).collect();
        let interrupted = || self.interrupt.is_some_and(|flag| flag.load(Relaxed));
        let budget = |job: &Job<'_>| job.setup().budget as f64;
        let (began, total, mut spent) =
            (Instant::now(), queue.jobs.iter().map(budget).sum::<f64>(), 0.0);
        let (sender, receiver) = mpsc::channel();
        thread::scope(|scope| {
            for (meter, sender) in meters.iter().zip(std::iter::repeat_n(sender, meters.len())) {
                scope.spawn(move || queue.serve(meter, &interrupted, &sender));
            }
            loop {
                match receiver.recv_timeout(TICK) {
                    Ok((job, Attempt { record, point })) => {
                        let failed = record.error.is_some();
                        let stored = self.store.add(record.clone(), point.as_deref());
                        stored.inspect_err(|_| queue.halt.store(true, Relaxed))?;
                        *(if failed { &mut status.failed } else { &mut status.finished }) += 1;
                        spent += budget(&job);
                        hear(Event::Ended(&job, &record));
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return Ok(status),
                }
                queue.halt.fetch_or(interrupted(), Relaxed);
                let under_way: f64 = meters.iter().map(|meter| meter.0.load(Relaxed) as f64).sum();
                status.share = ((spent + under_way) / total).clamp(status.share, 1.0);
                status.elapsed = began.elapsed();
                hear(Event::Progress(&status));
            }
        })
    }
}

impl<'j> Queue<'j> {
    fn serve(
        &self,
        meter: &Meter,
        interrupted: &dyn Fn() -> bool,
        ended: &mpsc::Sender<(Job<'j>, Attempt)>,
    ) {
        let stopping = || self.halt.load(Relaxed) || interrupted();
        while let Some(job) = self.jobs.get(self.next.fetch_add(1, Relaxed)).filter(|_| !stopping())
        {
            let cache = self.caches.get(&job.setup().problem);
            let attempt = Attempt::make(job, cache, &self.halt, &meter.0);
            meter.0.store(0, Relaxed);
            // A run that was cut short is no failure of its own.
            if attempt.record.error.is_some() && stopping() || ended.send((*job, attempt)).is_err()
            {
                return;
            }
        }
    }
}
