//! The solvers of one part, each set up when it is first needed.

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{Bfgs, Cmaes, CoordinateSearch, Optimizer};

use super::hops::Hops;
use super::restarts::Restarts;

/// A way to work on a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Solver {
    /// Parabolas along each variable.
    Lines,
    /// BFGS from the best point.
    Newton,
    /// A small CMA-ES around the best point, for kinks and steps.
    Evolution,
    /// A global search along each variable.
    Scan,
    /// CMA-ES over the whole box, with growing populations.
    Restarts,
    /// BFGS from a kicked copy of the best point.
    Hops,
}

impl Solver {
    pub(super) const ALL: [Self; 6] =
        [Self::Lines, Self::Newton, Self::Evolution, Self::Scan, Self::Restarts, Self::Hops];

    pub(super) fn activity(self) -> &'static str {
        match self {
            Self::Lines => "coordinate search",
            Self::Newton => "BFGS",
            Self::Evolution => "local CMA-ES",
            Self::Scan => "coordinate scans",
            Self::Restarts => "CMA-ES restarts",
            Self::Hops => "basin hopping",
        }
    }
}

/// Chooses forms of the solvers whose memory, over all parts, stays linear in the problem.
#[derive(Clone, Copy)]
pub(super) struct Sizing {
    pub(super) part: usize,
    pub(super) problem: usize,
}

impl Sizing {
    pub(super) fn bfgs(self) -> Bfgs {
        if self.part <= 2000 && self.part * self.problem <= 30_000_000 {
            Bfgs::dense()
        } else {
            Bfgs::limited((10_000_000 / self.problem).clamp(5, 30))
        }
    }

    pub(super) fn cmaes(self) -> Cmaes {
        if self.part <= 300 && self.part * self.problem <= 10_000_000 {
            Cmaes::full()
        } else {
            Cmaes::diagonal()
        }
    }

    /// How many times shorter, rarer and dearer a solver's turns are. Every sample of CMA-ES moves all of a
    /// part's variables, so on a very large part an ordinary turn would take hours.
    pub(super) fn handicap(self, solver: Solver) -> u64 {
        match solver {
            Solver::Evolution | Solver::Restarts => (self.part as u64 / 1000).max(1),
            _ => 1,
        }
    }

    pub(super) fn largest_population(self) -> usize {
        (4_000_000 / self.problem).min(4096).max(Cmaes::default_population(self.part))
    }
}

/// How a global search's attempt ended.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    /// How far below the best point it ended; negative if above.
    pub(super) lead: f64,
}

#[derive(Default)]
pub(super) struct Solvers {
    lines: CoordinateSearch,
    newton: Option<Box<Bfgs>>,
    evolution: Option<Box<Cmaes>>,
    pub(super) restarts: Restarts,
    hops: Hops,
}

impl Solvers {
    /// Runs `solver` until the run has spent `until` evaluations, or it has nothing more to try.
    pub(super) fn visit(
        &mut self,
        solver: Solver,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Ending>, Stop> {
        match solver {
            Solver::Lines => {
                self.lines.enter(f, rng)?;
                // One sweep may skip most variables, so several make a visit.
                for _ in 0..4 {
                    self.lines.step(f, rng)?;
                    if 2 * until.saturating_sub(f.evaluations()) < 3 * sizing.part as u64 {
                        break;
                    }
                }
            }
            Solver::Scan => {
                self.lines.enter(f, rng)?;
                let before = f.best_value();
                self.lines.scan(f, rng)?;
                return Ok(Some(Ending { lead: before - f.best_value() }));
            }
            Solver::Newton => {
                let newton = self.newton.get_or_insert_with(|| Box::new(sizing.bfgs()));
                newton.enter(f, rng)?;
                newton.step(f, rng)?;
                while f.evaluations() < until && !newton.has_converged() {
                    newton.step(f, rng)?;
                }
            }
            Solver::Evolution => self.evolve(sizing, until, f, rng)?,
            Solver::Restarts => return self.restarts.visit(sizing, until, f, rng),
            Solver::Hops => return self.hops.visit(sizing, until, f, rng),
        }
        Ok(None)
    }

    fn evolve(
        &mut self,
        sizing: Sizing,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        self.evolution.take_if(|cmaes| cmaes.has_converged());
        let cmaes = self.evolution.get_or_insert_with(|| {
            Box::new(sizing.cmaes().with_step(10_f64.powf(rng.between(-3.0, -1.0))))
        });
        let before = f.best_value();
        cmaes.step(f, rng)?;
        // When other solvers have left it far behind, it catches up and keeps its shape.
        if cmaes.quantile(0.0) - before > 20.0 * (cmaes.quantile(0.75) - cmaes.quantile(0.25)) {
            cmaes.recentre(f);
        }
        while f.evaluations() < until && !cmaes.has_converged() {
            cmaes.step(f, rng)?;
        }
        Ok(())
    }
}
