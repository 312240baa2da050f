//! Efficient recursive differential grouping (Yang, Zhou, Li and Yao, 2021).
//!
//! After a long run of separable variables, the first evaluation of the next few is made ahead of
//! its turn. The groups are the same, and the context crosses the box far less
//! often. One that is not needed after all is lost: at most one for every 64 in the run.

use std::ops::{Range, RangeInclusive};

use lsgo_core::{Evaluator, Rng, Stop, Structure};

use crate::sets::{Sets, Verdict, most_tests};
use crate::{Decomposition, Grouper};

/// The separable variables in a row that earn one evaluation ahead.
const RUN_PER_LOOK_AHEAD: usize = 64;

/// [`Rdg`](crate::Rdg) without the tests whose outcome follows from earlier ones.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Erdg {}

impl Grouper for Erdg {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        let n = dimension as u64;
        (2 * n).saturating_sub(1)..=2 * n + 2 * most_tests(dimension)
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        _: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let mut ahead = vec![None; evaluator.dimension()];
        let mut separable_run = 0;
        Sets::decompose(evaluator, usize::MAX, |sets| {
            let raised = match *sets.group() {
                [variable] if let Some(raised) = ahead[variable] => raised,
                _ => {
                    // The last variable is never raised.
                    let count = (separable_run / RUN_PER_LOOK_AHEAD).min(sets.rest().len() - 1);
                    sets.raise_next(count)?.for_each(|(i, raised)| ahead[i] = Some(raised));
                    sets.raise_group()?
                }
            };
            let verdict = sets.test(raised, sets.rest())?;
            separable_run = if verdict == Verdict::Separable { separable_run + 1 } else { 0 };
            search(sets, raised, sets.rest(), verdict)
        })
    }

    fn is_deterministic(&self) -> bool {
        true
    }
}

fn search(
    sets: &mut Sets<'_, '_>,
    raised: f64,
    places: Range<usize>,
    whole: Verdict,
) -> Result<(), Stop> {
    let Some([first_half, second_half]) = sets.settle(places, whole) else {
        return Ok(());
    };
    let found = sets.found();
    let first = sets.test(raised, first_half.clone())?;
    search(sets, raised, first_half, first)?;
    let second = match whole {
        // The first half accounts for all of the interaction, or for none of it.
        Verdict::Interacts(_) if first == whole => return Ok(()),
        Verdict::Interacts(_) if sets.found() == found => whole,
        _ => sets.test(raised, second_half.clone())?,
    };
    search(sets, raised, second_half, second)
}
