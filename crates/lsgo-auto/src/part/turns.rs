//! Whose turn it is among a part's solvers, by stride scheduling: over time, each one's evaluations
//! are in proportion to its share.

use crate::solvers::Solver;
use crate::tuning::turns::{CMAES_WAIT, LEAST_SHARE, MENDING_WAIT, SCAN_WAIT};

/// A queue on a clock that runs in evaluations per share.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    /// When each solver is due.
    due: [f64; Solver::ALL.len()],
    now: f64,
}

impl Turns {
    /// The queue of a part with `size` variables.
    pub(super) fn new(size: usize) -> Self {
        let mut due = [0.0; Solver::ALL.len()];
        due[Solver::LocalCmaes as usize] = (CMAES_WAIT * size) as f64;
        due[Solver::Scans as usize] = (SCAN_WAIT * size) as f64;
        Self { due, now: 0.0 }
    }

    /// A window's queue for exploring. It is there to mend a local defect, which scans and hops do for
    /// the least, so they go first.
    pub(super) fn mending() -> Self {
        let due = |solver| match solver {
            Solver::Scans | Solver::Hops => 0.0,
            _ => MENDING_WAIT,
        };
        Self { due: Solver::ALL.map(due), now: 0.0 }
    }

    /// The first that is due among the `candidates`.
    pub(super) fn next(&self, candidates: impl Iterator<Item = Solver>) -> Option<Solver> {
        candidates.min_by(|&a, &b| self.due[a as usize].total_cmp(&self.due[b as usize]))
    }

    /// Sends a solver back after its turn. One that has long had no share does not get to catch up.
    pub(super) fn charge(&mut self, solver: Solver, cost: f64, share: f64) {
        self.now = self.now.max(self.due[solver as usize]);
        self.due[solver as usize] = self.now + cost / share.max(LEAST_SHARE);
    }

    pub(super) fn put_first(&mut self, solver: Solver) {
        self.due[solver as usize] = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Solver::{Bfgs, Coordinates, Scans};

    /// The order of turns that cost 30 each.
    fn order<const N: usize>(turns: &mut Turns, shares: [(Solver, f64); 2]) -> [Solver; N] {
        std::array::from_fn(|_| {
            let solver = turns.next(shares.iter().map(|entry| entry.0)).unwrap();
            turns.charge(solver, 30.0, shares[usize::from(solver == shares[1].0)].1);
            solver
        })
    }

    #[test]
    fn three_times_the_share_is_three_times_the_turns() {
        let order = order(&mut Turns::new(1), [(Coordinates, 1.0), (Bfgs, 3.0)]);
        assert_eq!(order, [Coordinates, Bfgs, Bfgs, Bfgs, Coordinates, Bfgs, Bfgs, Bfgs]);
    }

    #[test]
    fn a_window_explores_with_scans_first() {
        assert_eq!(order(&mut Turns::mending(), [(Bfgs, 1.0), (Scans, 1.0)]), [Scans; 3]);
    }

    #[test]
    fn scans_wait_unless_they_are_put_first() {
        // With four variables they are due at 80.
        let shares = [(Scans, 1.0), (Bfgs, 1.0)];
        assert_eq!(order(&mut Turns::new(4), shares), [Bfgs, Bfgs, Bfgs, Scans]);
        let mut turns = Turns::new(4);
        turns.put_first(Scans);
        assert_eq!(order(&mut turns, shares), [Scans, Bfgs]);
    }
}
