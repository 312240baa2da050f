//! The differential evolution family. Its members differ in how they mutate, select and adapt, and
//! share the population, the crossovers and the repairs.

mod classic;
mod jade;
mod mde_ds;
mod population;
mod sansde;
mod shade;
mod trials;

pub use classic::{Crossover, De};
pub use jade::Jade;
pub use mde_ds::MdeDs;
pub use population::Population;
pub use sansde::Sansde;
pub use shade::Shade;

use lsgo_core::Rng;

/// Rows are read and written in whole vectors of this many numbers, so that no short row falls to
/// scalar code. Every buffer of rows has this much room past its end.
const LANES: usize = 8;

/// A number below `count` that is not `taken`. One must exist.
#[inline(always)]
fn other(rng: &mut Rng, count: usize, taken: &[usize]) -> usize {
    loop {
        let drawn = rng.below(count);
        if !taken.contains(&drawn) {
            return drawn;
        }
    }
}

/// The row that starts at `index * width`, and what follows it up to a whole vector.
#[inline(always)]
fn padded_row(rows: &[f64], index: usize, width: usize) -> &[f64] {
    &rows[index * width..][..width.next_multiple_of(LANES)]
}
