//! One run on one thread, in a process of its own so that its peak memory is its own.

use std::ops::ControlFlow;
use std::process::Command;

use anyhow::{Context, Result};
use lsgo::{Bounds, FrontBenchmark, Groups, Minimizer, Problem};
use lsgo_bench::Benchmark;
use lsgo_formula::Formula;
use lsgo_grouping::true_groups;
use serde::{Deserialize, Serialize};

use super::clock::{cpu_seconds, peak_megabytes};

/// Tells this program that it is the process of a trial.
pub(super) const FLAG: &str = "--trial";

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Trial {
    /// A benchmark's name, or a formula on [−5, 5].
    pub(super) problem: String,
    pub(super) dimension: Option<usize>,
    pub(super) algorithm: String,
    pub(super) budget: u64,
    pub(super) seed: Option<u64>,
    /// Whether the algorithm is given the true groups.
    pub(super) grouped: bool,
    /// Stops once the value is this many times lower than at the centre of the box.
    pub(super) factor: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cost {
    /// The CPU seconds of the whole process.
    pub(super) seconds: f64,
    /// The CPU seconds of an evaluation, after the first fifth of the budget.
    pub(super) per_evaluation: f64,
    megabytes: Option<f64>,
    pub(super) evaluations: u64,
    pub(super) at_centre: f64,
    pub(super) best_value: f64,
    /// With several objectives, the inverted generational distance of its front.
    pub(super) igd: Option<f64>,
    /// How many of the true groups it found exactly, and how many there are.
    pub(super) groups: [usize; 2],
}

impl Cost {
    pub(super) fn megabytes(&self) -> Result<f64> {
        self.megabytes.context("peak memory is measured on Linux only")
    }
}

impl Trial {
    pub(super) fn new(problem: &str, algorithm: &str, budget: u64) -> Self {
        Self { problem: problem.into(), algorithm: algorithm.into(), budget, ..Self::default() }
    }

    pub(super) fn run(&self) -> Result<Cost> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["bench", FLAG, &serde_json::to_string(self)?]);
        Ok(serde_json::from_str(&xtask::output(&mut command)?)?)
    }
}

/// How many of a problem's true groups are among those `found`, and how many there are.
pub(super) fn exact_groups(found: &Groups, problem: &dyn Problem) -> Result<[usize; 2]> {
    let truth = true_groups(&problem.structure().context("the problem has no known structure")?);
    let exact = found.groups().iter().filter(|group| truth.groups().binary_search(group).is_ok());
    Ok([exact.count(), truth.groups().len()])
}

/// Runs a trial that is given as JSON, and prints its cost.
pub(super) fn serve(trial: &str) -> Result<()> {
    let trial: Trial = serde_json::from_str(trial)?;
    let several = FrontBenchmark::named(&trial.problem, trial.dimension)?;
    let problem: Box<dyn Problem> = match (&several, trial.dimension) {
        (Some(benchmark), _) => Box::new(benchmark.clone()),
        (_, Some(dimension)) if trial.problem.contains("x[") => {
            Box::new(Formula::new(&trial.problem, Bounds::uniform(dimension, -5.0, 5.0)?)?)
        }
        (_, dimension) => Box::new(Benchmark::named(&trial.problem, dimension)?),
    };
    let at_centre = problem.value(&problem.bounds().centre()).unwrap_or(f64::NAN);
    let mut settled = None;
    let mut run =
        Minimizer::new(&problem).algorithm(&trial.algorithm).budget(trial.budget).threads(1);
    run = trial.seed.into_iter().fold(run, Minimizer::seed);
    if trial.grouped {
        let structure = problem.structure().context("a benchmark knows its structure")?;
        run = run.groups(Groups::new(problem.bounds().dimension(), structure.cliques().to_vec())?);
    }
    if let Some(factor) = trial.factor {
        run = run.target(at_centre / factor);
    }
    let run = run.callback(|progress| {
        if settled.is_none() && progress.evaluations >= trial.budget / 5 {
            settled = Some((progress.evaluations, cpu_seconds()));
        }
        ControlFlow::Continue(())
    });
    let lsgo::Outcome { evaluations, best_value, findings, front, .. } = run.run()?;
    let (seconds, (early_evaluations, early_seconds)) =
        (cpu_seconds(), settled.unwrap_or_default());
    let per_evaluation =
        (seconds - early_seconds) / (evaluations - early_evaluations).max(1) as f64;
    let megabytes = peak_megabytes();
    let groups = findings.groups.map_or(Ok([0; 2]), |found| exact_groups(&found, &problem))?;
    let igd = several.zip(front).and_then(|(benchmark, front)| benchmark.igd(&front.values));
    let cost = Cost {
        seconds,
        per_evaluation,
        megabytes,
        evaluations,
        at_centre,
        best_value,
        igd,
        groups,
    };
    println!("{}", serde_json::to_string(&cost)?);
    Ok(())
}
