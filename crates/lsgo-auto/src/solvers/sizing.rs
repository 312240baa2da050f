//! Forms of the solvers whose memory, over all parts, stays linear in the problem.

use lsgo_optimizers::{Bfgs, Cmaes, ConjugateBfgs, Optimizer};

use super::Traits;

/// A turn has this many evaluations a variable...
const PER_VARIABLE: u64 = 5;
/// ...and this many more. Longer turns measure a gain better, and waste more on a solved part.
const EXTRA: u64 = 40;
/// A turn takes at most one part in this many of the budget, so that a short run has several.
const BUDGET_PARTS: u64 = 20;
/// The most variables of a dense BFGS.
const DENSE_BFGS: usize = 2000;
/// The same for the one with conjugate differences, whose evaluations move all variables.
const DENSE_CONJUGATE: usize = 1000;
/// The most entries in the dense matrices of all parts together.
const BFGS_ENTRIES: usize = 30_000_000;
/// The most coordinates in the steps that all BFGS together remember...
const PAIR_ENTRIES: usize = 10_000_000;
/// ...though each limited one remembers from this few steps to this many...
const PAIRS: (usize, usize) = (5, 30);
/// ...and a dense one this many a variable, before its old curvatures begin to fade...
const FIRST_PAIRS_PER_VARIABLE: usize = 2;
/// ...but at most this many. More take longer to apply than the matrix that they become.
const MOST_FIRST_PAIRS: usize = 320;
/// The most variables of a CMA-ES with a full matrix.
pub(crate) const FULL_CMAES: usize = 300;
/// The most entries in those matrices of all parts together.
const CMAES_ENTRIES: usize = 10_000_000;
/// The largest problem in which a local CMA-ES without one keeps some directions.
const LIMITED_CMAES: usize = 100_000;
/// CMA-ES is slowed down once for every so many variables of a part.
const VARIABLES_PER_SLOWDOWN: u64 = 1000;
/// The most coordinates in the generations of all parts together.
const GENERATION_ENTRIES: usize = 4_000_000;
/// Among more parts than this, each frees its coordinate search's buffers after a turn.
const MANY_PARTS: usize = 1000;
/// The largest population.
const POPULATION: usize = 4096;

/// The numbers of variables in a part and in its problem.
#[derive(Clone, Copy)]
pub(crate) struct Sizing {
    pub(crate) part: usize,
    pub(crate) problem: usize,
}

impl Sizing {
    pub(crate) fn bfgs(self) -> Bfgs {
        let pairs = PAIR_ENTRIES / self.problem;
        let bfgs = if self.part <= DENSE_BFGS && self.part * self.problem <= BFGS_ENTRIES {
            let wanted = FIRST_PAIRS_PER_VARIABLE * self.part;
            Bfgs::dense_after(pairs.min(wanted).min(MOST_FIRST_PAIRS))
        } else {
            Bfgs::limited(pairs.clamp(PAIRS.0, PAIRS.1))
        };
        bfgs.careful()
    }

    /// Whether it can learn its directions.
    pub(crate) fn has_dense_conjugate(self) -> bool {
        self.part <= DENSE_CONJUGATE && 3 * self.part * self.problem <= BFGS_ENTRIES
    }

    pub(crate) fn conjugate(self, separable: bool) -> ConjugateBfgs {
        if self.has_dense_conjugate() && !separable {
            ConjugateBfgs::dense()
        } else {
            ConjugateBfgs::diagonal()
        }
    }

    pub(crate) fn cmaes(self) -> Cmaes {
        if self.part <= FULL_CMAES && self.part * self.problem <= CMAES_ENTRIES {
            Cmaes::full()
        } else {
            Cmaes::diagonal()
        }
    }

    /// Whether there may be so many parts that their idle buffers add up.
    pub(crate) fn is_one_of_many(self) -> bool {
        self.problem > MANY_PARTS * self.part
    }

    /// A small population can learn a few directions where it cannot have a matrix.
    pub(crate) fn local_cmaes(self) -> Cmaes {
        match self.cmaes() {
            full if full.max_dimension().is_some() => full,
            _ if self.problem <= LIMITED_CMAES => Cmaes::limited(),
            diagonal => diagonal,
        }
    }

    pub(crate) fn largest_population(self) -> usize {
        let fitting = (GENERATION_ENTRIES / self.problem).min(POPULATION);
        fitting.max(Cmaes::default_population(self.part))
    }

    /// How many times shorter, rarer and dearer a solver's turns are. Every sample of CMA-ES moves
    /// all of a part's variables, so on a very large part an ordinary turn would take hours.
    pub(crate) fn slowdown(self, solver: &Traits) -> u64 {
        if solver.is_population { (self.part as u64 / VARIABLES_PER_SLOWDOWN).max(1) } else { 1 }
    }

    /// The evaluations of a usual turn.
    pub(crate) fn turn_length(self, budget: u64) -> u64 {
        self.turns(1, budget)
    }

    /// Those of one turn that is as long as several.
    pub(crate) fn turns(self, count: u64, budget: u64) -> u64 {
        (count * (PER_VARIABLE * self.part as u64 + EXTRA)).min(budget / BUDGET_PARTS)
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
        assert_eq!([1_000_000, 2000].map(|budget| sizing.turn_length(budget)), [20_040, 100]);
        assert_eq!(sizing.slowdown(&Traits { is_population: true, ..Traits::named("") }), 4);
    }
}
