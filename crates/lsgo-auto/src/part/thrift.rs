//! Charging a turn for its time as well as for its evaluations, where those promise little.

use crate::layout::Role;
use crate::solvers::Solver;
use crate::tuning::thrift::{LARGE_PART, LONG_RUN, LOSS_SURCHARGE, VARIABLES_PER_WORK};

#[derive(Default)]
pub(crate) struct Thrift {
    /// Whether the schedule has nothing better for the part to do.
    pub(crate) idle: bool,
    /// The restarts in a row that have ended above the best point, in a long run.
    losses: i32,
}

impl Thrift {
    pub(super) fn record_restart(&mut self, won: bool, evaluations: u64) {
        self.losses = if won || evaluations < LONG_RUN { 0 } else { self.losses.saturating_add(1) };
    }

    /// How many times its evaluations a turn of exploring counts against a solver's share.
    pub(super) fn surcharge(&self, solver: Solver, role: Role, size: usize) -> f64 {
        match solver {
            _ if self.idle => work(solver, role, size),
            Solver::Restarts | Solver::LocalCmaes => self.for_losses(size),
            _ => 1.0,
        }
    }

    /// How many times dearer its lost restarts have made CMA-ES on a part of some `size`.
    pub(super) fn for_losses(&self, size: usize) -> f64 {
        let most = if size > LARGE_PART { size as f64 / VARIABLES_PER_WORK } else { 1.0 };
        LOSS_SURCHARGE.powi(self.losses).min(most)
    }
}

/// About how long one of a solver's evaluations takes, if moving one separable variable takes 1.
pub(super) fn work(solver: Solver, role: Role, size: usize) -> f64 {
    let moves_all = matches!(solver, Solver::Restarts | Solver::LocalCmaes | Solver::Conjugate);
    // Drawing a point and learning from it take about twice as long as computing its value.
    // One variable of a group may change all its terms, and BFGS has a row of its matrix to update.
    let touched = match role {
        _ if moves_all => 3.0 * size as f64,
        Role::Separable => 0.0,
        Role::Group | Role::Window | Role::Whole => size as f64,
    };
    1.0 + touched / VARIABLES_PER_WORK
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lost_restarts_make_only_a_large_cmaes_dearer_until_one_wins() {
        let mut thrift = Thrift::default();
        let charges = |thrift: &Thrift| {
            [(Solver::Restarts, 1000), (Solver::Restarts, 100), (Solver::Scans, 1000)]
                .map(|(solver, size)| thrift.surcharge(solver, Role::Group, size))
        };
        thrift.record_restart(false, LONG_RUN - 1);
        assert_eq!(charges(&thrift), [1.0; 3]);
        thrift.record_restart(false, LONG_RUN);
        assert_eq!(charges(&thrift), [LOSS_SURCHARGE, 1.0, 1.0]);
        (0..9).for_each(|_| thrift.record_restart(false, LONG_RUN));
        assert_eq!(charges(&thrift), [1000.0 / VARIABLES_PER_WORK, 1.0, 1.0]);
        thrift.record_restart(true, LONG_RUN);
        assert_eq!(charges(&thrift), [1.0; 3]);
    }
}
