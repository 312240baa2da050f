//! Progress and notices on standard error: a bar in a terminal, a line now and then in a log.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, MultiProgress, ProgressBar, ProgressStyle};
use lsgo::{Concurrency, Failure, NamedProblem, Problem, Progress, forward};

const REDRAW: Duration = Duration::from_millis(100);
/// A log gets its first line after the shorter of these, and pauses grow to the longer.
const LOG_PAUSES: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(60)];

/// Every bar is drawn through this, so that a notice can step around it.
pub(crate) static SCREEN: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Sends the library's notices to standard error.
pub(crate) fn show_notices() {
    struct Notices;
    impl log::Log for Notices {
        fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
            metadata.target().starts_with("lsgo")
        }
        fn log(&self, record: &log::Record<'_>) {
            if self.enabled(record.metadata()) {
                let kind = if record.level() <= log::Level::Warn { "warning" } else { "note" };
                let _ = SCREEN.suspend(|| writeln!(io::stderr(), "{kind}: {}", record.args()));
            }
        }
        fn flush(&self) {}
    }
    if log::set_logger(&Notices).is_ok() {
        log::set_max_level(log::LevelFilter::Info);
    }
}

/// How far the work has come. The work only stores numbers here; another thread draws them.
pub(crate) struct Gauge {
    evaluations: AtomicU64,
    /// 0 while it is unknown.
    budget: AtomicU64,
    best_bits: AtomicU64,
    /// The best point's violation, or 0 if it is feasible; `None` without constraints.
    violation_bits: Option<AtomicU64>,
}

impl Gauge {
    /// A gauge for work on `named`. A program's batch can take hours, so its calls are counted one
    /// by one.
    pub(crate) fn attach(mut named: NamedProblem) -> (NamedProblem, Arc<Self>) {
        let best_bits = f64::NAN.to_bits().into();
        let violation_bits = named.problem.shape().is_constrained().then(AtomicU64::default);
        let gauge =
            Arc::new(Self { evaluations: 0.into(), budget: 0.into(), best_bits, violation_bits });
        if matches!(named.problem.concurrency(), Concurrency::Workers(_)) {
            named.problem = Box::new(Counted(named.problem, Arc::clone(&gauge)));
        }
        (named, gauge)
    }

    pub(crate) fn update(&self, progress: &Progress<'_>) -> ControlFlow<()> {
        self.best_bits.store(progress.best_value.to_bits(), Relaxed);
        if let Some(bits) = &self.violation_bits {
            bits.store(if progress.feasible { 0 } else { progress.violation.to_bits() }, Relaxed);
        }
        self.count(progress.evaluations, Some(progress.budget))
    }

    /// For work that looks for no best value, and may not know its `budget`.
    pub(crate) fn count(&self, evaluations: u64, budget: Option<u64>) -> ControlFlow<()> {
        self.evaluations.store(evaluations, Relaxed);
        self.budget.store(budget.unwrap_or(0), Relaxed);
        ControlFlow::Continue(())
    }

    /// Does the `work`, and shows the gauge meanwhile unless told to be `quiet`.
    pub(crate) fn show<T>(&self, quiet: bool, work: impl FnOnce() -> T) -> T {
        if quiet {
            log::set_max_level(log::LevelFilter::Warn);
            return work();
        }
        thread::scope(|scope| {
            let (_working, done) = channel::<()>();
            let waited = move |pause| done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
            // The work matters more than its display, so a thread that cannot start is no error.
            let _ = thread::Builder::new().spawn_scoped(scope, || {
                if SCREEN.is_hidden() { self.log(waited) } else { self.draw(waited) }
            });
            work()
        })
    }

    fn log(&self, waited: impl Fn(Duration) -> bool) {
        let (began, [mut pause, longest]) = (Instant::now(), LOG_PAUSES);
        while waited(pause) {
            let _ =
                writeln!(io::stderr(), "{:5} s  {}", began.elapsed().as_secs(), self.describe());
            pause = longest.min(pause * 2);
        }
    }

    fn draw(&self, waited: impl Fn(Duration) -> bool) {
        let style = |template| ProgressStyle::with_template(template).expect("a valid template");
        let bar = SCREEN.add(ProgressBar::no_length().with_style(style("{elapsed:>3} {msg}")));
        while waited(REDRAW) {
            if let (None, budget @ 1..) = (bar.length(), self.budget.load(Relaxed)) {
                bar.set_length(budget);
                bar.set_style(style("{elapsed:>3} {bar:12} {msg}, {eta} left"));
            }
            bar.set_position(self.evaluations.load(Relaxed));
            bar.set_message(self.describe());
        }
        bar.finish_and_clear();
    }

    fn describe(&self) -> String {
        let spent = HumanCount(self.evaluations.load(Relaxed));
        let feasibility = match self.violation_bits.as_ref().map(|bits| bits.load(Relaxed)) {
            None => String::new(),
            Some(0) => ", feasible".to_owned(),
            Some(bits) => format!(", infeasible by {:.1e}", f64::from_bits(bits)),
        };
        match (self.budget.load(Relaxed), f64::from_bits(self.best_bits.load(Relaxed))) {
            (0, _) => format!("{spent} evaluations"),
            (budget, best) if best.is_nan() => {
                format!("{spent} of {}", HumanCount(budget))
            }
            (budget, best) => {
                format!("{spent} of {}, best {best:.5e}{feasibility}", HumanCount(budget))
            }
        }
    }
}

/// A program whose calls move a gauge.
struct Counted(Box<dyn Problem + Send>, Arc<Gauge>);

#[deny(clippy::missing_trait_methods)]
impl Problem for Counted {
    fn await_value(&self, point: &[f64], stopping: &dyn Fn() -> bool) -> Result<f64, Failure> {
        let value = self.0.await_value(point, stopping)?;
        self.1.evaluations.fetch_add(1, Relaxed);
        Ok(value)
    }

    fn outputs(
        &self,
        points: &[f64],
        rows: &mut [f64],
        stopping: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        self.0.outputs(points, rows, stopping)?;
        self.1.evaluations.fetch_add(1, Relaxed);
        Ok(())
    }

    forward!(|self| self.0 => bounds, value, values, shape, pattern, concurrency, partial);
    forward!(|self| self.0 => observe, is_noisy, structure);
}
