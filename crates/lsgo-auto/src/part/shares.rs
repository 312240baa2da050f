//! Which solvers suit which parts.

use super::terrain::Terrain;
use crate::layout::Role;
use crate::solvers::{Differences, Solver, Solvers};
use crate::tuning::hops::{SMOOTH_FACTORS, SMOOTH_WORK};
use crate::tuning::turns::{DESCENTS_IF_RUGGED, URGENT};

/// Why a part is visited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// It has been gaining.
    Descend,
    /// It may hold a better basin.
    Explore,
}

/// The [`table`]'s share of a solver for the terrain, where BFGS's goes to the forms that suit.
pub(super) fn base_share(
    (role, size): (Role, usize),
    aim: Aim,
    solver: Solver,
    differences: Differences,
    terrain: Terrain,
) -> f64 {
    let factor = match (terrain, aim, solver) {
        (Terrain::Smooth, _, Solver::Hops) if differences != Differences::Conjugate => {
            (SMOOTH_WORK / (size as f64).powi(2)).clamp(SMOOTH_FACTORS.0, SMOOTH_FACTORS.1)
        }
        (Terrain::Rugged, Aim::Descend, _) if Solver::OPENERS.contains(&solver) => {
            DESCENTS_IF_RUGGED
        }
        (Terrain::Rugged, _, Solver::Steps) => DESCENTS_IF_RUGGED,
        _ => 1.0,
    };
    let share = match (solver, differences) {
        (Solver::Bfgs, _) if role == Role::Separable => 0.0,
        (Solver::Bfgs, Differences::Conjugate)
        | (Solver::Conjugate, Differences::Axes | Differences::AxesFirst) => 0.0,
        (Solver::Bfgs | Solver::Conjugate, Differences::Both) => {
            table(role, aim, Solver::Bfgs) / 2.0
        }
        (Solver::Conjugate, _) => table(role, aim, Solver::Bfgs),
        _ => table(role, aim, solver),
    };
    factor * share
}

/// The share that a solver has whatever the aim, since its outcome will make the others' work void.
pub(super) fn least_share(solver: Solver, solvers: &Solvers, terrain: Terrain) -> f64 {
    match solver {
        Solver::Restarts if terrain == Terrain::Rugged && solvers.restarts.is_urgent() => URGENT,
        Solver::Scans if solvers.coordinates.is_changing_valleys() => URGENT,
        _ => 0.0,
    }
}

/// The share of a part's work that a solver gets before it has earned any. A larger one finds out
/// sooner that the solver suits the part, and costs more where it does not.
fn table(role: Role, aim: Aim, solver: Solver) -> f64 {
    use Solver::{Bfgs, Coordinates, Hops, LocalCmaes, Model, Restarts, Scans, Steps};
    let shares: &[(Solver, f64)] = match (role, aim) {
        (Role::Separable, Aim::Descend) => &[(Coordinates, 0.3), (Bfgs, 0.3), (Scans, 0.03)],
        (Role::Separable, Aim::Explore) => &[(Scans, 1.0), (Coordinates, 0.2), (Bfgs, 0.2)],
        (Role::Group, Aim::Descend) => &[
            (Model, 0.3),
            (Bfgs, 0.3),
            (Steps, 0.1),
            (Coordinates, 0.02),
            (LocalCmaes, 0.02),
            (Scans, 0.01),
        ],
        (Role::Group, Aim::Explore) => &[
            (Restarts, 2.0),
            (Steps, 0.4),
            (Hops, 0.2),
            (LocalCmaes, 0.08),
            (Scans, 0.06),
            (Model, 0.05),
            (Bfgs, 0.02),
            (Coordinates, 0.01),
        ],
        (Role::Window, Aim::Descend) => &[(Bfgs, 1.0)],
        (Role::Window, Aim::Explore) => &[(Hops, 1.0), (Scans, 1.0), (Restarts, 0.4), (Bfgs, 0.05)],
        (Role::Whole, Aim::Descend) => {
            &[(Model, 0.1), (Bfgs, 0.1), (LocalCmaes, 0.1), (Coordinates, 0.02)]
        }
        (Role::Whole, Aim::Explore) => &[
            (Restarts, 2.0),
            (LocalCmaes, 0.5),
            (Bfgs, 0.1),
            (Hops, 0.1),
            (Coordinates, 0.02),
            (Scans, 0.02),
        ],
    };
    shares.iter().find(|entry| entry.0 == solver).map_or(0.0, |entry| entry.1)
}
