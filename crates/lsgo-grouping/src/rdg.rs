//! Recursive differential grouping with a threshold from round-off, RDG2 (Sun, Omidvar, Kirley and
//! Li, 2018), and with a limit on a group's growth, RDG3 (Sun, Li, Ernst and Omidvar, 2019).
//!
//! RDG3 also cuts the separable variables into sets of 100. That is left to whoever optimises them.

use std::ops::{Range, RangeInclusive};

use lsgo_core::{Evaluator, Rng, Stop, Structure};

use crate::sets::{Sets, most_tests};
use crate::{Decomposition, Grouper};

/// Tests a group against all other variables at once, and halves those until it finds the partners.
/// The default is RDG2.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rdg {
    /// RDG3's εₙ, 50 in its paper: a group of this size or more is not tested again, which cuts
    /// overlapping blocks apart.
    pub size_limit: Option<usize>,
}

impl Grouper for Rdg {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        // Every test is three evaluations, and settles at most two variables.
        1 + 3 * (dimension as u64 / 2)..=1 + 3 * most_tests(dimension)
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        _: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let size_limit = self.size_limit.map_or(usize::MAX, |limit| limit.max(2));
        Sets::decompose(evaluator, size_limit, |sets| search(sets, sets.rest()))
    }

    fn is_deterministic(&self) -> bool {
        true
    }
}

fn search(sets: &mut Sets<'_, '_>, places: Range<usize>) -> Result<(), Stop> {
    let raised = sets.raise_group()?;
    let verdict = sets.test(raised, places.clone())?;
    sets.settle(places, verdict).into_iter().flatten().try_for_each(|half| search(sets, half))
}
