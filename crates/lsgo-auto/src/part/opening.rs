//! A group's first descent, which one solver has to itself, and the look at the terrain that may end
//! it. In a short run this is all that there is time for.

use super::terrain::Terrain;
use crate::tuning::opening::{LENGTH, LENGTH_IF_RUGGED};
use crate::tuning::terrain::{COLD_WAIT, WARM_WAIT};

pub(super) struct Opening {
    size: f64,
    /// Whether the start point is the user's, whose basin is worth following to its floor.
    warm: bool,
    spent: f64,
    converged: bool,
    pub(super) terrain: Terrain,
}

impl Opening {
    pub(super) fn new(size: usize, warm: bool) -> Self {
        Self { size: size as f64, warm, spent: 0.0, converged: false, terrain: Terrain::Unknown }
    }

    pub(super) fn goes_on(&self) -> bool {
        let length = match self.terrain {
            Terrain::Rugged if self.warm => LENGTH_IF_RUGGED,
            Terrain::Rugged => 0.0,
            _ => LENGTH,
        };
        !self.converged && self.spent < length * self.size
    }

    pub(super) fn terrain_is_due(&self) -> bool {
        let (per_variable, extra) = if self.warm { WARM_WAIT } else { COLD_WAIT };
        self.terrain == Terrain::Unknown && self.spent > per_variable * self.size + extra
    }

    pub(super) fn record(&mut self, cost: f64, converged: bool) {
        self.spent += cost;
        self.converged |= converged;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ripples_end_it_at_once_unless_the_start_was_given() {
        let goes_on = |warm, terrain| {
            let mut opening = Opening::new(10, warm);
            opening.record(300.0, false);
            assert!(opening.terrain_is_due());
            opening.terrain = terrain;
            opening.goes_on()
        };
        assert!(goes_on(false, Terrain::Smooth) && goes_on(true, Terrain::Rugged));
        assert!(!goes_on(false, Terrain::Rugged));
    }
}
