//! The choice of a group size: by reward in MLCC (Yang, Tang and Yao, 2008), and on stagnation in
//! DECC-ML (Omidvar, Li, Yang and Yao, 2010).
//!
//! MLCC's rewards start at 1 and are kept from 0 to 1. A value that passes 0 would otherwise earn a
//! reward without limit, and one size would be chosen for ever.

use lsgo_core::{Rng, relative_gain};

/// How sharply MLCC prefers the sizes that paid.
const PREFERENCE: f64 = 7.0;

/// The size of the groups in each cycle. A size of 0, or an empty pool, counts as 1.
#[derive(Clone, Debug)]
pub struct Sizes {
    pool: Vec<usize>,
    /// MLCC's last relative gain with each size, r.
    rewards: Option<Vec<f64>>,
    /// The last cycle's choice, and the best value before it.
    last: Option<(usize, f64)>,
}

impl Sizes {
    /// Always the same.
    pub fn fixed(size: usize) -> Self {
        Self::on_stagnation(&[size])
    }

    /// DECC-ML's rule: drawn uniformly from `pool`, at first and after a cycle without a gain.
    pub fn on_stagnation(pool: &[usize]) -> Self {
        let mut pool: Vec<_> = pool.iter().map(|&size| size.max(1)).collect();
        pool.resize(pool.len().max(1), 1);
        Self { pool, rewards: None, last: None }
    }

    /// MLCC's rule: drawn from `pool` for every cycle, in proportion to exp(7r), where r is the
    /// relative gain that a size last brought.
    pub fn by_reward(pool: &[usize]) -> Self {
        let sizes = Self::on_stagnation(pool);
        Self { rewards: Some(vec![1.0; sizes.pool.len()]), ..sizes }
    }

    pub(super) fn next(&mut self, best_value: f64, rng: &mut Rng) -> usize {
        let choice = match (&mut self.rewards, self.last) {
            _ if self.pool.len() == 1 => 0,
            (None, Some((choice, before))) if best_value < before => choice,
            (None, _) => rng.below(self.pool.len()),
            (Some(rewards), last) => {
                if let Some((choice, before)) = last {
                    rewards[choice] = relative_gain(before, best_value);
                }
                spin(rewards, rng.uniform())
            }
        };
        self.last = Some((choice, best_value));
        self.pool[choice]
    }
}

/// The size on which a roulette wheel stops after this share of a `turn`.
fn spin(rewards: &[f64], turn: f64) -> usize {
    let mut weights = rewards.iter().map(|reward| (PREFERENCE * reward).exp());
    let mut left = turn * weights.clone().sum::<f64>();
    let stop = weights.position(|weight| {
        left -= weight;
        left < 0.0
    });
    stop.unwrap_or(rewards.len() - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mlcc_follows_its_equations() {
        assert_eq!(relative_gain(-8.0, -10.0), 0.25);
        let odd = [(0.0, 0.0), (0.0, -1.0), (f64::INFINITY, 3.0), (f64::INFINITY, f64::INFINITY)];
        assert_eq!(odd.map(|(before, after)| relative_gain(before, after)), [0.0, 1.0, 1.0, 0.0]);
        // e^0.7 / (e^0.7 + e^2.1) = 0.1978.
        assert_eq!([0.197, 0.198].map(|turn| spin(&[0.1, 0.3], turn)), [0, 1]);
    }

    #[test]
    fn decc_ml_keeps_a_size_while_it_gains() {
        let (mut sizes, rng) = (Sizes::on_stagnation(&[5, 10, 25]), &mut Rng::new(1));
        let first = sizes.next(100.0, rng);
        assert!((1..50).all(|gain| sizes.next(100.0 - f64::from(gain), rng) == first));
        let redrawn: std::collections::BTreeSet<_> =
            (0..50).map(|_| sizes.next(0.0, rng)).collect();
        assert!(redrawn.into_iter().eq([5, 10, 25]));
    }
}
