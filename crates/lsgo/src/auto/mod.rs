//! `auto`, the default algorithm: learn the structure cheaply, give each part the solvers that suit
//! it, and keep moving the budget to where it is expected to gain the most.
//!
//! It sees only the bounds, the budget and the values. [`search`] is the course of a run,
//! [`schedule`] chooses a part, and [`part`] chooses a solver.

mod hops;
mod layout;
mod noise;
mod part;
mod probe;
mod restarts;
mod schedule;
mod search;
mod solvers;

use lsgo_core::{Evaluator, Rng, Stop};

use crate::settings::Reader;
use crate::{Algorithm, Findings, Task};
use solvers::Solver;

/// Which of its means `auto` may use. They are switches for studying it, not for tuning it.
#[derive(Clone, Copy)]
struct Auto {
    probing: bool,
    windows: bool,
    noise: bool,
    coordinates: bool,
    bfgs: bool,
    cmaes: bool,
    hopping: bool,
}

/// The catalogue's way to make it.
pub(crate) fn build(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    Box::new(Auto {
        probing: settings.flag("probing", true, "look for groups of variables"),
        windows: settings.flag("windows", true, "work on stretches of a chain"),
        noise: settings.flag("noise", true, "look for noise"),
        coordinates: settings.flag("coordinates", true, "use coordinate searches and scans"),
        bfgs: settings.flag("bfgs", true, "use BFGS from the best point"),
        cmaes: settings.flag("cmaes", true, "use CMA-ES, locally and in restarts"),
        hopping: settings.flag("hopping", true, "use basin hopping"),
    })
}

impl Auto {
    fn uses(self, solver: Solver) -> bool {
        match solver {
            Solver::Lines | Solver::Scan => self.coordinates,
            Solver::Newton => self.bfgs,
            Solver::Evolution | Solver::Restarts => self.cmaes,
            Solver::Hops => self.hopping,
        }
    }
}

impl Algorithm for Auto {
    fn run(
        &self,
        task: &Task<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        search::search(*self, evaluator, rng, task.groups, findings)
    }
}
