//! The basin from which the next kick starts: basin hopping with annealing (Wales and Doye, 1997).
//!
//! The walk may go up a little, so that it can leave a basin that no single kick improves.

use lsgo_core::Rng;

use super::sqp::Sqp;

/// The first temperature, as a share of what a near miss loses. More roams further, and settles
/// later.
const WARMTH: f64 = 0.7;
/// A near miss is one that this share of the hops come closer than.
const NEAR_MISSES: f64 = 0.25;
/// How many of the last losses are remembered.
const MEMORY: usize = 64;

pub(super) struct Walk<'p> {
    /// The descent that found the basin.
    pub(super) descent: Sqp<'p>,
    losses: Vec<f64>,
}

impl<'p> Walk<'p> {
    pub(super) fn new(descent: Sqp<'p>) -> Self {
        Self { descent, losses: Vec::new() }
    }

    pub(super) fn merit(&self) -> f64 {
        self.descent.merit(self.descent.point())
    }

    /// The merit that the next hop must beat, when this share of the budget is `left`.
    pub(super) fn bar(&self, rng: &mut Rng, left: f64) -> f64 {
        self.merit() - WARMTH * self.near_miss() * left * (1.0 - rng.uniform()).ln()
    }

    /// Notes a hop that ended in another basin, with this higher `merit`.
    pub(super) fn note_loss(&mut self, merit: f64) {
        self.losses.truncate(MEMORY - 1);
        self.losses.insert(0, merit - self.merit());
    }

    /// What a hop that nearly succeeds loses; 0 until one has failed.
    pub(super) fn near_miss(&self) -> f64 {
        let mut losses = self.losses.clone();
        losses.sort_by(f64::total_cmp);
        losses.get((NEAR_MISSES * losses.len() as f64) as usize).map_or(0.0, |&loss| loss)
    }
}
