//! The solvers of one part, each set up when it is first needed.

mod hops;
mod kind;
mod restarts;
mod sizing;

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{Bfgs, Cmaes, ConjugateBfgs, CoordinateSearch, Optimizer};

use crate::tuning::local::{
    AXES_GAIN, CREEPING, DROWNED, RETRY_AXES, STEP_EXPONENTS, SWEEP_ROOM, SWEEPS, TRAILING,
};
use hops::Hops;
pub(crate) use kind::Solver;
use restarts::{Restarts, spread};
pub(crate) use sizing::Sizing;

/// What a solver knows of its turn, beyond the best point that it leaves.
#[derive(Clone, Copy, Default)]
pub(crate) struct Report {
    /// If an attempt at a better basin has ended: how far below the best point it got, which is
    /// negative if it stayed above.
    pub(crate) lead: Option<f64>,
    /// The turn's gain, if the solver has measured it more finely than single values can.
    pub(crate) gain: Option<f64>,
}

#[derive(Default)]
pub(crate) struct Solvers {
    separable: bool,
    /// How many points the turn in hand may as well ask for at a time.
    pub(crate) batch: usize,
    coordinates: CoordinateSearch,
    scans: usize,
    bfgs: Option<Box<Bfgs>>,
    /// Whether BFGS is to hand over as soon as it fails.
    pub(crate) hands_over: bool,
    axes_went_first: bool,
    bfgs_spent: u64,
    bfgs_has_stalled: bool,
    /// The error at which BFGS handed over to conjugate differences, or 0.
    handed_over_at: f64,
    conjugate: Option<Box<ConjugateBfgs>>,
    cmaes: Option<Box<Cmaes>>,
    pub(crate) restarts: Restarts,
    hops: Hops,
}

impl Solvers {
    /// The solvers of a part whose variables are `separable` or interact.
    pub(crate) fn new(separable: bool) -> Self {
        Self { separable, ..Self::default() }
    }

    /// Whether differences along the axes have ever stopped leading down, or only creep.
    pub(crate) fn bfgs_has_stalled(&self) -> bool {
        self.bfgs_has_stalled
    }

    pub(crate) fn has_handed_over(&self) -> bool {
        self.handed_over_at > 0.0
    }

    /// Whether differences along the axes are worth trying under a slight `error`. They are not if
    /// BFGS has taken the values for exact, since its matrix has then learnt their error.
    pub(crate) fn axes_may_bear(&self, error: f64) -> bool {
        self.bfgs_spent == 0
            && (!self.has_handed_over() || error < RETRY_AXES * self.handed_over_at)
    }

    /// The number of the global search's attempt that a turn of `solver` belongs to, or 0.
    pub(crate) fn attempt(&self, solver: Solver) -> usize {
        match solver {
            Solver::Scans => self.scans,
            Solver::Restarts => self.restarts.ended,
            _ => 0,
        }
    }

    /// Runs `solver` until the run has asked for `until` points, or it has nothing more to try.
    pub(crate) fn visit(
        &mut self,
        solver: Solver,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let mut report = Report::default();
        match solver {
            Solver::Coordinates => self.sweep(until, f, rng)?,
            Solver::Bfgs if self.hands_over => self.descend_until_failure(sizing, until, f, rng)?,
            Solver::Bfgs => {
                let bfgs = self.bfgs.get_or_insert_with(|| Box::new(sizing.bfgs()));
                bfgs.set_batch(self.batch);
                let start = f.requests();
                descend(&mut **bfgs, Bfgs::has_converged, until, f, rng)?;
                self.bfgs_spent += f.requests() - start;
                self.bfgs_has_stalled |= bfgs.has_converged()
                    || self.bfgs_spent > CREEPING * (sizing.part as u64).pow(2);
            }
            Solver::Conjugate => {
                let make = || match &self.bfgs {
                    Some(bfgs) if self.axes_went_first => Box::new(ConjugateBfgs::after(bfgs)),
                    _ => Box::new(sizing.conjugate(self.separable)),
                };
                let conjugate = self.conjugate.get_or_insert_with(make);
                conjugate.set_batch(self.batch);
                descend(&mut **conjugate, ConjugateBfgs::has_converged, until, f, rng)?;
                report.gain = Some(conjugate.gained());
            }
            Solver::LocalCmaes => self.evolve(sizing, until, f, rng)?,
            Solver::Scans => report.lead = Some(self.scan(f, rng)?),
            Solver::Restarts => report.lead = self.restarts.visit(sizing, until, f, rng)?,
            Solver::Hops => report.lead = self.hops.visit(sizing, self.batch, until, f, rng)?,
        }
        if matches!(solver, Solver::Coordinates | Solver::Scans) && sizing.is_one_of_many() {
            self.coordinates.free_buffers();
        }
        Ok(report)
    }

    fn descend_until_failure(
        &mut self,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let bfgs = self.bfgs.get_or_insert_with(|| Box::new(sizing.bfgs()));
        bfgs.set_batch(self.batch);
        self.axes_went_first = true;
        let before = f.best_value();
        descend(&mut **bfgs, Bfgs::has_failed, until, f, rng)?;
        let error = f.precision().error(f.best_value());
        if bfgs.has_failed() || before - f.best_value() < AXES_GAIN * error {
            self.handed_over_at = error;
            self.conjugate = Some(Box::new(ConjugateBfgs::after(bfgs)));
        }
        Ok(())
    }

    fn sweep(&mut self, until: u64, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.coordinates.enter(f, rng)?;
        for _ in 0..SWEEPS {
            self.coordinates.step(f, rng)?;
            if (until.saturating_sub(f.requests()) as f64) < SWEEP_ROOM * f.dimension() as f64 {
                break;
            }
        }
        Ok(())
    }

    fn scan(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<f64, Stop> {
        self.coordinates.enter(f, rng)?;
        let before = f.best_value();
        self.coordinates.scan(f, rng)?;
        self.scans += 1;
        Ok(before - f.best_value())
    }

    fn evolve(
        &mut self,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let drowned = DROWNED * f.precision().error(f.best_value());
        self.cmaes.take_if(|cmaes| cmaes.has_converged() || spread(cmaes) < drowned);
        let cmaes = self.cmaes.get_or_insert_with(|| {
            let step = 10_f64.powf(rng.between(STEP_EXPONENTS.0, STEP_EXPONENTS.1));
            let population = Cmaes::default_population(sizing.part).max(self.batch);
            Box::new(sizing.cmaes().with_step(step).with_population(population))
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
