//! The weights and learning rates of CMA-ES.

/// How one shape, the full matrix or the diagonal, learns.
#[derive(Clone, Debug)]
pub(super) struct ShapeRates {
    /// The rate of the rank-one update, c₁.
    pub(super) rank_one: f64,
    /// The rate of the rank-μ update, c_μ.
    pub(super) rank_mu: f64,
    /// The rate of the path behind the rank-one update, c_c.
    pub(super) path: f64,
    /// The total weight of the worse half.
    pub(super) negative_weight: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Rates {
    /// By rank. The positive ones add up to 1 and the negative ones to −1.
    pub(super) weights: Vec<f64>,
    /// The effective number of parents, μ_eff.
    pub(super) parents: f64,
    /// The rate of the step size's path, c_σ.
    pub(super) step_path: f64,
    /// The step size's damping, d_σ.
    pub(super) step_damping: f64,
    pub(super) full: ShapeRates,
    pub(super) diagonal: ShapeRates,
    /// The generations between two factorisations of the matrix.
    pub(super) factor_every: usize,
}

impl Rates {
    /// The defaults of Akimoto and Hansen (2020).
    pub(super) fn new(dimension: usize, population: usize) -> Self {
        let (n, lambda) = (dimension as f64, population as f64);
        let mut weights: Vec<f64> =
            (1..=population).map(|rank| ((lambda + 1.0) / 2.0 / rank as f64).ln()).collect();
        let (better, worse) = weights.split_at_mut(population / 2);
        let (parents, negative_parents) = (normalise(better), normalise(worse));
        let shape = |freedom: f64| {
            let rank_one = 1.0 / (2.0 * (freedom / n + 1.0) * (n + 1.0).powf(0.75) + parents / 2.0);
            let samples = parents + 1.0 / parents - 2.0 + lambda / (2.0 * (lambda + 5.0));
            let rank_mu = (samples * rank_one).min(1.0 - rank_one);
            let negative_weight =
                (1.0 + rank_one / rank_mu).min(1.0 + 2.0 * negative_parents / (parents + 2.0));
            let path = ((parents * rank_one).sqrt() / 2.0).min(1.0);
            ShapeRates { rank_one, rank_mu, path, negative_weight }
        };
        let (mut full, diagonal) = (shape(n * (n + 1.0) / 2.0), shape(n));
        let learning = full.rank_one + full.rank_mu;
        let factor_every = (0.5 / (n * learning)).max(1.0).floor();
        // Keeps the matrix positive definite from one factorisation to the next.
        let safe = (1.0 - learning) / (n * full.rank_mu * factor_every);
        full.negative_weight = full.negative_weight.min(safe);
        let step_path = (parents + 2.0) / (n + parents + 5.0);
        let crowding = (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0);
        Self {
            weights,
            parents,
            step_path,
            step_damping: 1.0 + step_path + 2.0 * crowding,
            full,
            diagonal,
            factor_every: factor_every as usize,
        }
    }

    /// Fades `path` at `rate` and adds `step`, so that under random selection it stays N(0, I).
    #[inline(always)]
    pub(super) fn accumulate(&self, path: &mut [f64], rate: f64, step: impl Iterator<Item = f64>) {
        let gain = (rate * (2.0 - rate) * self.parents).sqrt();
        path.iter_mut().zip(step).for_each(|(p, step)| *p = (1.0 - rate) * *p + gain * step);
    }
}

/// Scales weights of one sign to a total of ±1, and returns how many equal ones they are worth.
fn normalise(weights: &mut [f64]) -> f64 {
    let total = weights.iter().sum::<f64>().abs();
    weights.iter_mut().for_each(|weight| *weight /= total);
    1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_follow_the_paper() {
        // n = 15 and λ = 4: the weights are ln 2.5 and ln 1.25, over their sum.
        let rates = Rates::new(15, 4);
        assert!((rates.weights[0] - 0.804_162_859_9).abs() < 1e-9);
        assert!((rates.parents - 1.459_789_888_9).abs() < 1e-9);
        // c₁ = 1 / (2 · 9 · 16^0.75 + μ_eff / 2).
        assert!((rates.full.rank_one - 1.0 / 144.729_894_944).abs() < 1e-12);
    }
}
