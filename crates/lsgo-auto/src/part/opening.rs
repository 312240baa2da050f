//! A group's first descent, which one solver has to itself, and the look at the terrain that may end
//! it. In a short run this is all that there is time for.

use crate::solvers::Terrain;

/// One solver has a group to itself this long, unless it converges. Longer finishes more
/// valleys undisturbed, and stays longer with a solver that only creeps.
const LENGTH: f64 = 100.0;
/// The same length on rugged terrain, from the user's start point.
const LENGTH_IF_RUGGED: f64 = 50.0;
/// It has converged once a turn gains under this share of all its gains and of the value. More leaves
/// a poor minimum sooner, and interrupts more descents that were only crossing a flat stretch.
const SETTLED: f64 = 1e-9;
/// The same with integers, which a descent leaves wherever they first settle.
const SETTLED_IF_INTEGER: f64 = 2e-3;
/// The look at the terrain comes after this many evaluations a variable and this many more, from our start point and
/// from the user's. Sooner cuts a vain descent shorter, and delays a sound one.
const COLD_WAIT: (f64, f64) = (3.0, 40.0);
const WARM_WAIT: (f64, f64) = (20.0, 60.0);

pub(super) struct Opening {
    size: f64,
    /// Whether the start point is the user's, whose basin is worth following to its floor.
    warm: bool,
    has_integers: bool,
    spent: f64,
    gained: f64,
    is_wanted: bool,
    converged: bool,
    pub(super) terrain: Terrain,
}

impl Opening {
    pub(super) fn new(size: usize, warm: bool, has_integers: bool, is_wanted: bool) -> Self {
        Self {
            size: size as f64,
            warm,
            has_integers,
            spent: 0.0,
            gained: 0.0,
            is_wanted,
            converged: false,
            terrain: Terrain::Unknown,
        }
    }

    pub(super) fn goes_on(&self) -> bool {
        let length = match self.terrain {
            Terrain::Rugged if self.warm => LENGTH_IF_RUGGED,
            Terrain::Rugged => 0.0,
            _ => LENGTH,
        };
        self.is_wanted && !self.converged && self.spent < length * self.size
    }

    /// A descent may have ended only at the end of the region.
    pub(super) fn reopen(&mut self) {
        self.converged = false;
    }

    pub(super) fn terrain_is_due(&self) -> bool {
        let (per_variable, extra) = if self.warm { WARM_WAIT } else { COLD_WAIT };
        self.terrain == Terrain::Unknown && self.spent > per_variable * self.size + extra
    }

    pub(super) fn end(&mut self) {
        self.converged = true;
    }

    /// Takes in a turn that ended at some `value`.
    pub(super) fn record(&mut self, cost: f64, gain: f64, value: f64) {
        let share = if self.has_integers { SETTLED_IF_INTEGER } else { SETTLED };
        (self.spent, self.gained) = (self.spent + cost, self.gained + gain);
        self.converged |= gain < share * self.gained.min(value.abs());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_gains_end_it_only_with_integers() {
        let goes_on = |has_integers| {
            let mut opening = Opening::new(10, true, has_integers, true);
            [1e6, 1e-3].into_iter().for_each(|gain| opening.record(90.0, gain, 10.0));
            opening.goes_on()
        };
        assert!(goes_on(false) && !goes_on(true));
    }

    #[test]
    fn ripples_end_it_at_once_unless_the_start_was_given() {
        let goes_on = |warm, terrain| {
            let mut opening = Opening::new(10, warm, false, true);
            opening.record(300.0, 1.0, 1.0);
            assert!(opening.terrain_is_due());
            opening.terrain = terrain;
            opening.goes_on()
        };
        assert!(goes_on(false, Terrain::Smooth) && goes_on(true, Terrain::Rugged));
        assert!(!goes_on(false, Terrain::Rugged));
    }
}
