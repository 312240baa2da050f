//! The solvers of one part, each set up when it is first needed.

mod hops;
mod kind;
mod restarts;
mod sizing;

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{Bfgs, Cmaes, CoordinateSearch, Optimizer};

use crate::tuning::local::{STEP_EXPONENTS, SWEEP_ROOM, SWEEPS, TRAILING};
use hops::Hops;
pub(crate) use kind::Solver;
use restarts::Restarts;
pub(crate) use sizing::Sizing;

#[derive(Default)]
pub(crate) struct Solvers {
    coordinates: CoordinateSearch,
    bfgs: Option<Box<Bfgs>>,
    cmaes: Option<Box<Cmaes>>,
    pub(crate) restarts: Restarts,
    hops: Hops,
}

impl Solvers {
    /// Runs `solver` until the run has spent `until` evaluations, or it has nothing more to try.
    /// If an attempt at a better basin has ended, returns its *lead*: how far below the best point
    /// it got, which is negative if it stayed above.
    pub(crate) fn visit(
        &mut self,
        solver: Solver,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        match solver {
            Solver::Coordinates => self.sweep(until, f, rng).map(|()| None),
            Solver::Bfgs => self.descend(sizing, until, f, rng).map(|()| None),
            Solver::LocalCmaes => self.evolve(sizing, until, f, rng).map(|()| None),
            Solver::Scans => self.scan(f, rng).map(Some),
            Solver::Restarts => self.restarts.visit(sizing, until, f, rng),
            Solver::Hops => self.hops.visit(sizing, until, f, rng),
        }
    }

    fn sweep(&mut self, until: u64, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.coordinates.enter(f, rng)?;
        for _ in 0..SWEEPS {
            self.coordinates.step(f, rng)?;
            if (until.saturating_sub(f.evaluations()) as f64) < SWEEP_ROOM * f.dimension() as f64 {
                break;
            }
        }
        Ok(())
    }

    fn scan(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<f64, Stop> {
        self.coordinates.enter(f, rng)?;
        let before = f.best_value();
        self.coordinates.scan(f, rng)?;
        Ok(before - f.best_value())
    }

    fn descend(
        &mut self,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let bfgs = self.bfgs.get_or_insert_with(|| Box::new(sizing.bfgs()));
        bfgs.enter(f, rng)?;
        bfgs.step(f, rng)?;
        while f.evaluations() < until && !bfgs.has_converged() {
            bfgs.step(f, rng)?;
        }
        Ok(())
    }

    fn evolve(
        &mut self,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        self.cmaes.take_if(|cmaes| cmaes.has_converged());
        let cmaes = self.cmaes.get_or_insert_with(|| {
            let step = 10_f64.powf(rng.between(STEP_EXPONENTS.0, STEP_EXPONENTS.1));
            Box::new(sizing.cmaes().with_step(step))
        });
        let before = f.best_value();
        cmaes.step(f, rng)?;
        // When other solvers have left it far behind, it catches up and keeps its shape.
        let spread = cmaes.quantile(0.75) - cmaes.quantile(0.25);
        if cmaes.quantile(0.0) - before > TRAILING * spread {
            cmaes.recentre(f);
        }
        while f.evaluations() < until && !cmaes.has_converged() {
            cmaes.step(f, rng)?;
        }
        Ok(())
    }
}
