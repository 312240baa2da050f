//! Finds which variables interact, within an allowance.
//!
//! Two sets interact if moving both changes the value by more or less than moving each. A variable
//! is tested against weaker ones, which cannot drown it in round-off. Few variables are sorted by
//! [`halving`], and many by [`sweeps`].

mod allowance;
mod forest;
mod halving;
mod prober;
mod sweeps;

use lsgo_core::{Bounds, Evaluator, Rng, Stop};

use allowance::Allowance;
use prober::{Component, Prober};
pub use sweeps::Sweeps;

/// From this many units on, halving takes too long. With fewer it saves up to a third of the
/// evaluations on large blocks.
const CROWD: usize = 2048;

/// Sorts `units`, which are sets of variables known to belong together, into components of their
/// indices, by probing around the context with moves that suit `bounds`. A component is a list of
/// layers, each of which interacts directly with the one before.
///
/// What is still open after `allowance` evaluations, or a third of the
/// [time left](Evaluator::time_left), becomes one component. With thousands of units, it begins no
/// search that those cannot pay for, and may take as much again to finish one.
///
/// It makes use of room for a `batch` of more than four points at a time.
#[doc(hidden)]
pub fn connected_layers(
    evaluator: &mut Evaluator<'_>,
    bounds: &Bounds,
    rng: &mut Rng,
    units: &[Vec<usize>],
    allowance: u64,
    batch: usize,
) -> Result<Vec<Component>, Stop> {
    let allowance = Allowance::new(evaluator, allowance);
    let mut prober = Prober::new(evaluator, bounds, rng, units, allowance, batch);
    let all_in_one = || Ok(vec![vec![Vec::from_iter(0..units.len())]]);
    if !prober.move_each()? {
        return all_in_one();
    }
    if units.len() < CROWD {
        return halving::components(prober);
    }
    let Some((mut forest, unsure)) = sweeps::span(prober)? else { return all_in_one() };
    // A probe without a valid value proves no independence.
    for &unit in &unsure {
        forest.link(unit, unsure[0]);
    }
    Ok(forest.into_layers())
}
