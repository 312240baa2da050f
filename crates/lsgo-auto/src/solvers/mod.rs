//! The solvers of one part, each set up when it is first needed.

mod coordinates;
mod hops;
mod kind;
mod model;
mod quasi_newton;
mod restarts;
mod sizing;
mod steps;

use lsgo_core::{Bounds, Evaluator, Rng, Stop, Subproblem};
use lsgo_optimizers::{Cmaes, Optimizer};

use crate::tuning::local::{DROWNED, STEP_EXPONENTS, TRAILING};
use coordinates::Coordinates;
use hops::Hops;
pub(crate) use kind::Solver;
use model::Model;
pub(crate) use quasi_newton::Differences;
use quasi_newton::QuasiNewton;
use restarts::{Restarts, spread};
pub(crate) use sizing::Sizing;
use steps::Steps;

/// The terms of a turn.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) sizing: Sizing,
    /// How many points it may as well ask for at a time.
    pub(crate) batch: usize,
    /// Whether the part's minima, if it has several, are far apart.
    pub(crate) smooth: bool,
    /// It ends once the run has asked for this many points.
    pub(crate) until: u64,
}

/// What a solver knows of its turn, beyond the best point that it leaves.
#[derive(Clone, Copy, Default)]
pub(crate) struct Report {
    /// If an attempt at a better basin has ended: how far below the best point it got, which is
    /// negative if it stayed above.
    pub(crate) lead: Option<f64>,
    /// The turn's gain, if the solver has measured it more finely than single values can.
    pub(crate) gain: Option<f64>,
    /// Whether a descent has found that it can go no further.
    pub(crate) converged: bool,
}

#[derive(Default)]
pub(crate) struct Solvers {
    separable: bool,
    pub(crate) coordinates: Coordinates,
    pub(crate) model: Model,
    pub(crate) bfgs: QuasiNewton,
    cmaes: Option<Box<Cmaes>>,
    pub(crate) restarts: Restarts,
    hops: Hops,
    /// `None` unless the part has whole variables.
    pub(crate) steps: Option<Box<Steps>>,
}

impl Solvers {
    /// The solvers of a part whose variables are `separable` or interact.
    pub(crate) fn new(separable: bool, warm: bool) -> Self {
        Self { separable, model: Model::new(warm), ..Self::default() }
    }

    /// Sees which solvers suit the `variables` at the context.
    pub(crate) fn adapt(&mut self, variables: &[usize], batch: usize, evaluator: &Evaluator<'_>) {
        let sizing = Sizing { part: variables.len(), problem: evaluator.dimension() };
        if self.steps.is_none() && evaluator.bounds().has_whole() && sizing.has_dense_conjugate() {
            self.steps = Steps::new(variables, evaluator.bounds()).map(Box::new);
        }
        self.restarts.adapt(sizing, evaluator.remaining());
        self.model.adapt(variables, batch, evaluator);
        self.bfgs.adapt(sizing, self.separable, evaluator);
    }

    /// The number of the global search's attempt that a turn of `solver` belongs to, or 0.
    pub(crate) fn attempt(&self, solver: Solver) -> usize {
        match solver {
            Solver::Scans => self.coordinates.scans,
            Solver::Restarts => self.restarts.ended,
            _ => 0,
        }
    }

    /// Runs `solver` on the part's `variables` until the turn is over, or it has nothing more to try.
    pub(crate) fn visit(
        &mut self,
        solver: Solver,
        task: Task,
        (variables, bounds): (&[usize], &Bounds),
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let mut report = Report::default();
        if let (Solver::Steps, Some(steps)) = (solver, &mut self.steps) {
            let before = evaluator.context_value();
            steps.visit(task, bounds, evaluator, rng)?;
            return Ok(Report { lead: Some(before - evaluator.context_value()), ..report });
        }
        let f = &mut evaluator.subproblem_within(variables, bounds);
        match solver {
            Solver::Model => report = self.model.visit(task, f, rng)?,
            Solver::Coordinates => self.coordinates.sweep(task, f, rng)?,
            Solver::Bfgs => report = self.bfgs.along_axes(task, f, rng)?,
            Solver::Conjugate => {
                report = self.bfgs.along_conjugates(task, self.separable, f, rng)?
            }
            Solver::LocalCmaes => self.evolve(task, f, rng)?,
            Solver::Scans => {
                report.lead = Some(self.coordinates.scan(task, self.separable, f, rng)?)
            }
            Solver::Restarts => report.lead = self.restarts.visit(task, f, rng)?,
            // A part without whole variables gives their steps no share.
            Solver::Hops | Solver::Steps => report.lead = self.hops.visit(task, f, rng)?,
        }
        Ok(report)
    }

    fn evolve(
        &mut self,
        Task { sizing, batch, until, .. }: Task,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let drowned = DROWNED * f.precision().error(f.best_value());
        self.cmaes.take_if(|cmaes| cmaes.has_converged() || spread(cmaes) < drowned);
        let cmaes = self.cmaes.get_or_insert_with(|| {
            let step = 10_f64.powf(rng.between(STEP_EXPONENTS.0, STEP_EXPONENTS.1));
            let population = Cmaes::default_population(sizing.part).max(batch);
            Box::new(sizing.local_cmaes().with_step(step).with_population(population))
        });
        let before = f.best_value();
        cmaes.step(f, rng)?;
        // When other solvers have left it far behind, it catches up and keeps its shape.
        if cmaes.quantile(0.0) - before > TRAILING * spread(cmaes) {
            cmaes.recentre(f);
        }
        while f.requests() < until && !cmaes.has_converged() {
            cmaes.step(f, rng)?;
        }
        Ok(())
    }
}

/// A visit of at least one step.
fn descend<O: Optimizer>(
    optimizer: &mut O,
    has_converged: impl Fn(&O) -> bool,
    until: u64,
    f: &mut Subproblem<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    optimizer.enter(f, rng)?;
    optimizer.step(f, rng)?;
    while f.requests() < until && !has_converged(optimizer) {
        optimizer.step(f, rng)?;
    }
    Ok(())
}
