//! What a solver has earned on one part.

use super::shares::Aim;
use crate::solvers::Solver;
use crate::tuning::credit::{FIRST_SCORE, HOPS, LEAST, LEAST_SCORE, RESTARTS, REWARD, SCANS};

#[derive(Clone, Copy)]
pub(super) struct Credit {
    /// The mean [`score`] of its recent turns.
    descending: f64,
    /// Grows when an attempt beats the best point, and shrinks when one does not.
    exploring: f64,
}

/// A turn's gain per evaluation as a share of the part's `bid`, from 0 to 1.
pub(super) fn score(rate: f64, bid: f64) -> f64 {
    match rate {
        0.0 => 0.0,
        _ if bid.is_infinite() => FIRST_SCORE,
        _ => (rate / bid).min(1.0),
    }
}

impl Credit {
    pub(super) const NONE: Self = Self { descending: 0.0, exploring: 1.0 };

    /// The solver's share of the work, given its `base` share. The square favours the leader.
    pub(super) fn share(self, aim: Aim, base: f64) -> f64 {
        match aim {
            Aim::Descend if self.descending > LEAST_SCORE => base + self.descending.powi(2),
            Aim::Descend => base,
            Aim::Explore => base * self.exploring,
        }
    }

    pub(super) fn record_turn(&mut self, score: f64) {
        self.descending = (self.descending + score) / 2.0;
    }

    pub(super) fn record_attempt(&mut self, solver: Solver, won: bool) {
        let range = match solver {
            Solver::Scans => SCANS,
            Solver::Hops => HOPS,
            _ => RESTARTS,
        };
        let factor = if won { REWARD } else { range.fading };
        self.exploring = (self.exploring * factor).clamp(LEAST, range.most);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turn_is_scored_against_the_bid() {
        assert_eq!([score(1.0, 4.0), score(9.0, 4.0)], [0.25, 1.0]);
        assert_eq!([score(1.0, f64::INFINITY), score(0.0, f64::INFINITY)], [0.5, 0.0]);
    }

    #[test]
    fn gains_add_to_the_share_of_descent_until_they_fade() {
        let mut credit = Credit::NONE;
        let shares = [1.0, 0.0, 0.0, 0.0].map(|score| {
            credit.record_turn(score);
            credit.share(Aim::Descend, 1.0)
        });
        assert_eq!(shares, [1.25, 1.0625, 1.015625, 1.0]);
    }

    #[test]
    fn attempts_scale_the_share_of_exploring_within_its_range() {
        let mut credit = Credit::NONE;
        let shares = [true, true, true, false].map(|won| {
            credit.record_attempt(Solver::Restarts, won);
            credit.share(Aim::Explore, 0.5)
        });
        assert_eq!(shares, [1.0, 2.0, 2.0, 1.6]);
        (0..20).for_each(|_| credit.record_attempt(Solver::Restarts, false));
        assert_eq!(credit.share(Aim::Explore, 0.5), 0.05);
    }
}
