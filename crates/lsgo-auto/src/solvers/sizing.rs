//! Forms of the solvers whose memory, over all parts, stays linear in the problem.

use lsgo_optimizers::{Bfgs, Cmaes, ConjugateBfgs, Optimizer};

use super::kind::Solver;
use crate::tuning::{sizes, turns};

/// The numbers of variables in a part and in its problem.
#[derive(Clone, Copy)]
pub(crate) struct Sizing {
    pub(crate) part: usize,
    pub(crate) problem: usize,
}

impl Sizing {
    pub(crate) fn bfgs(self) -> Bfgs {
        let pairs = sizes::PAIR_ENTRIES / self.problem;
        if self.part <= sizes::DENSE_BFGS && self.part * self.problem <= sizes::BFGS_ENTRIES {
            let wanted = sizes::FIRST_PAIRS_PER_VARIABLE * self.part;
            Bfgs::dense_after(pairs.min(wanted).min(sizes::MOST_FIRST_PAIRS))
        } else {
            Bfgs::limited(pairs.clamp(sizes::PAIRS.0, sizes::PAIRS.1))
        }
    }

    /// Whether it can learn its directions.
    pub(crate) fn has_dense_conjugate(self) -> bool {
        self.part <= sizes::DENSE_CONJUGATE && 3 * self.part * self.problem <= sizes::BFGS_ENTRIES
    }

    pub(crate) fn conjugate(self, separable: bool) -> ConjugateBfgs {
        if self.has_dense_conjugate() && !separable {
            ConjugateBfgs::dense()
        } else {
            ConjugateBfgs::diagonal()
        }
    }

    pub(crate) fn cmaes(self) -> Cmaes {
        if self.part <= sizes::FULL_CMAES && self.part * self.problem <= sizes::CMAES_ENTRIES {
            Cmaes::full()
        } else {
            Cmaes::diagonal()
        }
    }

    /// Whether there may be so many parts that their idle buffers add up.
    pub(crate) fn is_one_of_many(self) -> bool {
        self.problem > sizes::MANY_PARTS * self.part
    }

    /// A small population can learn a few directions where it cannot have a matrix.
    pub(crate) fn local_cmaes(self) -> Cmaes {
        match self.cmaes() {
            full if full.max_dimension().is_some() => full,
            _ if self.problem <= sizes::LIMITED_CMAES => Cmaes::limited(),
            diagonal => diagonal,
        }
    }

    pub(crate) fn largest_population(self) -> usize {
        let fitting = (sizes::GENERATION_ENTRIES / self.problem).min(sizes::POPULATION);
        fitting.max(Cmaes::default_population(self.part))
    }

    /// How many times shorter, rarer and dearer a solver's turns are. Every sample of CMA-ES moves
    /// all of a part's variables, so on a very large part an ordinary turn would take hours.
    pub(crate) fn slowdown(self, solver: Solver) -> u64 {
        match solver {
            Solver::LocalCmaes | Solver::Restarts => {
                (self.part as u64 / sizes::VARIABLES_PER_SLOWDOWN).max(1)
            }
            _ => 1,
        }
    }

    /// The evaluations of one turn.
    pub(crate) fn turn_length(self, solver: Solver, budget: u64) -> u64 {
        let usual = turns::PER_VARIABLE * self.part as u64 + turns::EXTRA;
        let count = match solver {
            Solver::Conjugate => turns::CONJUGATE_TURNS,
            Solver::Steps => turns::STEPS_TURNS,
            _ => 1,
        };
        (count * usual).min(budget / turns::BUDGET_PARTS) / self.slowdown(solver)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_loses_its_matrices_in_a_very_large_problem() {
        let has_matrices = |problem| {
            let sizing = Sizing { part: 100, problem };
            [sizing.bfgs().max_dimension().is_some(), sizing.cmaes().max_dimension().is_some()]
        };
        assert_eq!(
            [100_000, 300_000, 300_001].map(has_matrices),
            [[true, true], [true, false], [false, false]]
        );
    }

    #[test]
    fn a_turn_is_cut_by_a_small_budget_and_for_a_large_cmaes() {
        let sizing = Sizing { part: 4000, problem: 4000 };
        assert_eq!(sizing.turn_length(Solver::Bfgs, 1_000_000), 20_040);
        assert_eq!(sizing.turn_length(Solver::Restarts, 1_000_000), 5010);
        assert_eq!(sizing.turn_length(Solver::Bfgs, 2000), 100);
    }
}
