//! One job, from its problem to its record.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

use cpu_time::ThreadTime;
use lsgo::{Front, FrontBenchmark, GroupingCache, Minimizer, Outcome, Stop};

use crate::plan::Source;
use crate::record::thinned;
use crate::stored_front::StoredFront;
use crate::text::{rounded, shortened};
use crate::{Job, Record};

const LONGEST_ERROR: usize = 1000;

pub(super) struct Attempt {
    pub(super) record: Record,
    /// The best point, if the plan keeps it.
    pub(super) point: Option<Vec<f64>>,
}

impl Attempt {
    /// Runs a job until it ends or `halt` is raised, and shows its evaluations in `meter`.
    pub(super) fn make(
        job: &Job<'_>,
        cache: Option<&GroupingCache>,
        halt: &AtomicBool,
        meter: &AtomicU64,
    ) -> Self {
        let (began, cpu_before) = (Instant::now(), ThreadTime::try_now());
        let outcome = match catch_unwind(AssertUnwindSafe(|| run(job, cache, halt, meter))) {
            Ok(outcome) => outcome.map_err(|error| error.to_string()),
            Err(_) => Err("the problem or the algorithm panicked".to_owned()),
        };
        let cpu_time = cpu_before.and_then(|then| then.try_elapsed()).ok();
        let error = match &outcome {
            Ok(Outcome { stop: stop @ (Stop::Failed(_) | Stop::Interrupted), .. }) => {
                Some(stop.to_string())
            }
            Ok(_) => None,
            Err(error) => Some(error.clone()),
        };
        let mut record = Record {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            setup: job.setup().clone(),
            revision: job.revision(),
            defaults: job.cell().defaults.clone(),
            seed: job.seed(),
            stop: "failed".to_owned(),
            error: error.map(|error| shortened(&error, LONGEST_ERROR)),
            warnings: Vec::new(),
            evaluations: 0,
            best_value: f64::NAN,
            feasible: None,
            violation: None,
            true_value: None,
            seconds: rounded(began.elapsed().as_secs_f64(), 3),
            cpu_seconds: cpu_time.map(|time| rounded(time.as_secs_f64(), 3)),
            milestones: Vec::new(),
            curve: Vec::new(),
            front: None,
        };
        let Ok(outcome) = outcome else { return Self { record, point: None } };
        let keep_point = job.means().keep_points && outcome.found_value();
        record.stop = outcome.stop.name().to_owned();
        record.evaluations = outcome.evaluations;
        record.warnings =
            outcome.findings.warnings.iter().map(|text| shortened(text, LONGEST_ERROR)).collect();
        if outcome.shape.is_constrained() {
            record.feasible = Some(outcome.feasible);
            record.violation = outcome.found_value().then_some(outcome.violation);
        }
        if let Some(front) = outcome.front {
            // Its hypervolumes are up to a reference point of its own, so no other run's compare.
            let igd = igd(job, &front);
            record.front = Some(StoredFront::new(front, igd));
        } else {
            if outcome.feasible {
                record.best_value = outcome.best_value;
                record.true_value = outcome.true_value.filter(|value| value.is_finite());
            }
            record.milestones = outcome.milestones;
            record.curve = thinned(&outcome.trace, outcome.budget, outcome.evaluations);
        }
        Self { record, point: keep_point.then_some(outcome.best_point) }
    }
}

/// `None` unless the true front is known.
fn igd(job: &Job<'_>, front: &Front) -> Option<f64> {
    let Source::Described(spec, _) = &job.means().problem else { return None };
    let name = spec.name.as_ref().filter(|_| !job.setup().maximize())?;
    FrontBenchmark::named(name, spec.dim).ok()??.igd(&front.values).filter(|igd| igd.is_finite())
}

fn run(
    job: &Job<'_>,
    cache: Option<&GroupingCache>,
    halt: &AtomicBool,
    meter: &AtomicU64,
) -> Result<Outcome, lsgo::Error> {
    let (setup, means) = (job.setup(), job.means());
    let built;
    let minimizer = match &means.problem {
        Source::Described(spec, inputs) => {
            built = spec.build_from(inputs)?;
            built.minimizer()
        }
        Source::Own(problem) => Minimizer::new(problem),
    };
    let minimizer = match cache {
        Some(cache) => minimizer.cache(cache),
        None => minimizer,
    };
    let minimizer = match setup.directions() {
        Some(directions) => minimizer.maximize_each(directions),
        None => minimizer.maximize(setup.maximize()),
    };
    minimizer
        .custom_algorithm(&setup.algorithm, &*means.algorithm)
        .budget(setup.budget)
        .milestones(job.milestones().to_vec())
        .seed(job.seed())
        .threads(1)
        .interrupt(halt)
        .callback(|progress| {
            meter.store(progress.evaluations, Ordering::Relaxed);
            ControlFlow::Continue(())
        })
        .run()
}
