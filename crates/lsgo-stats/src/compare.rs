//! From p-values to conclusions.

use std::fmt;

use crate::ranks::{ordinal, ranks};

/// Holm's correction (1979) of a family of p-values, in their own order. Rejecting those at or
/// below a level keeps the chance of any false rejection below that level.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| ordinal(p_values[a]).total_cmp(&ordinal(p_values[b])));
    let (mut corrected, mut floor) = (vec![0.0; order.len()], 0.0_f64);
    for (place, &index) in order.iter().enumerate() {
        floor = floor.max((p_values[index] * (order.len() - place) as f64).min(1.0));
        corrected[index] = floor;
    }
    corrected
}

/// The A₁₂ of Vargha and Delaney (2000): the chance that a value of `first` is better than one of
/// `second`, with a tie as half. 0.5 is no effect. It is NaN if a sample is empty.
pub fn effect_size(first: &[f64], second: &[f64]) -> f64 {
    let (m, n) = (first.len() as f64, second.len() as f64);
    let sum: f64 = ranks(&[first, second].concat())[first.len()..].iter().sum();
    (sum - n * (n + 1.0) / 2.0) / (m * n)
}

/// How one sample fares against another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is significantly better.
    Win,
    /// The difference may be chance.
    Tie,
    /// It is significantly worse.
    Loss,
}

impl Verdict {
    /// The verdict on `first` at a `level` such as 0.05, from the samples' `p_value`, corrected or
    /// not. Ranks give the direction.
    pub fn of(first: &[f64], second: &[f64], p_value: f64, level: f64) -> Self {
        match effect_size(first, second) {
            effect if p_value <= level && effect > 0.5 => Self::Win,
            effect if p_value <= level && effect < 0.5 => Self::Loss,
            _ => Self::Tie,
        }
    }
}

/// A count of [`Verdict`]s, which collect into one. It prints as `wins/ties/losses`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// How many were [`Verdict::Win`].
    pub wins: usize,
    /// How many were [`Verdict::Tie`].
    pub ties: usize,
    /// How many were [`Verdict::Loss`].
    pub losses: usize,
}

impl FromIterator<Verdict> for Tally {
    fn from_iter<I: IntoIterator<Item = Verdict>>(verdicts: I) -> Self {
        let mut tally = Self::default();
        for verdict in verdicts {
            match verdict {
                Verdict::Win => tally.wins += 1,
                Verdict::Tie => tally.ties += 1,
                Verdict::Loss => tally.losses += 1,
            }
        }
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.wins, self.ties, self.losses)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holm_steps_down_and_never_falls() {
        assert_eq!(holm(&[0.04, 0.01, 0.03, 0.005]), [0.06, 0.03, 0.06, 0.02]);
        assert_eq!(holm(&[0.7, 0.6]), [1.0, 1.0]);
        assert!(holm(&[]).is_empty());
    }

    #[test]
    fn verdicts_follow_the_ranks_and_the_level() {
        let (low, high) = (&[1.0, 2.0][..], &[3.0, 4.0][..]);
        let cases = [(low, high, 0.01), (low, high, 0.05), (high, low, 0.01), (low, high, 0.2)];
        let tally: Tally = cases.iter().map(|&(a, b, p)| Verdict::of(a, b, p, 0.05)).collect();
        assert_eq!(tally.to_string(), "2/1/1");
    }
}
