//! Two-point step-size adaptation (Hansen, 2008), by ranks and with the constants of the `cma` package.
//!
//! Two samples of each generation lie on the line of the mean's last move, one ahead and one behind.
//! The step grows if the one ahead ranks better. That takes a few generations whatever the dimension,
//! where a path of n variables takes about n evaluations to tell.

use crate::vector::dot;

/// The weight of a generation in the trend. More follows faster, and makes the step jitter.
const RATE: f64 = 0.3;

#[derive(Default)]
pub(super) struct TwoPoint {
    /// The mean's last move, in normal numbers. It is empty before the first.
    direction: Vec<f64>,
    /// From −1 to 1: how clearly the sample ahead has been the better one.
    trend: f64,
}

impl TwoPoint {
    /// Turns the first two rows of `normals` onto the line, at the length of the first.
    #[inline(always)]
    pub(super) fn aim(&self, normals: &mut [f64]) {
        let Self { direction, .. } = self;
        let (ahead, behind) = normals.split_at_mut(direction.len());
        let stretch = (dot(ahead, ahead) / dot(direction, direction)).sqrt();
        for ((ahead, behind), along) in ahead.iter_mut().zip(behind).zip(direction) {
            (*ahead, *behind) = (stretch * along, -stretch * along);
        }
    }

    /// Takes in a generation's values and rows in order of rank, and the `shift` that they lead to.
    /// Returns the logarithm of the step's growth.
    #[inline(always)]
    pub(super) fn learn(&mut self, ranked: &[(f64, usize)], shift: &[f64]) -> f64 {
        if !self.direction.is_empty() {
            // Equal values share a rank, or a plateau would always favour the first row.
            let rank = |row| {
                let own = ranked.iter().find(|sample| sample.1 == row).map_or(0.0, |own| own.0);
                ranked.partition_point(|sample| sample.0 < own) as f64
            };
            let lead = (rank(1) - rank(0)) / (ranked.len() - 1) as f64;
            self.trend += RATE * (lead.abs().sqrt().copysign(lead) - self.trend);
        }
        shift.clone_into(&mut self.direction);
        let surplus = ranked.len().saturating_sub(shift.len()).max(1);
        self.trend / (0.7 + 2.0 * (shift.len() as f64 * surplus as f64).ln())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pair_lies_on_the_last_move_and_its_ranks_set_the_growth() {
        let growth = |ranked: [(f64, usize); 4]| {
            let (mut rule, mut normals) = (TwoPoint::default(), [3.0, 4.0, 1.0, 1.0, 7.0, 8.0]);
            rule.aim(&mut normals);
            assert_eq!((normals[2], rule.learn(&ranked, &[0.0, -0.5])), (1.0, 0.0));
            rule.aim(&mut normals);
            assert_eq!(normals, [0.0, -5.0, 0.0, 5.0, 7.0, 8.0]);
            rule.learn(&ranked, &[1.0, 0.0]) * (0.7 + 2.0 * 4_f64.ln())
        };
        assert!((growth([(1.0, 0), (2.0, 2), (3.0, 3), (4.0, 1)]) - RATE).abs() < 1e-15);
        assert!((growth([(1.0, 1), (2.0, 2), (3.0, 3), (4.0, 0)]) + RATE).abs() < 1e-15);
        assert_eq!(growth([(1.0, 2), (2.0, 0), (2.0, 1), (4.0, 3)]), 0.0);
    }
}
