//! A block of the curvature that is too large to hold, from its last few updates (Nocedal, 1980).

use lsgo_numerics::vector::{add_scaled, dot};

/// The updates that are kept. More learn narrower valleys, and cost their square in time.
const MEMORY: usize = 30;

#[derive(Clone, Debug)]
pub(super) struct Recent {
    /// The updates are made to this multiple of the identity.
    base: f64,
    updates: Vec<Update>,
}

#[derive(Clone, Debug)]
struct Update {
    step: Vec<f64>,
    change: Vec<f64>,
    /// The product of those two.
    measured: f64,
    /// The change that the matrix before this update expects, and its product with the step.
    expected: Vec<f64>,
    believed: f64,
}

impl Recent {
    pub(super) fn new(base: f64) -> Self {
        Self { base, updates: Vec::new() }
    }

    pub(super) fn diagonal(&self, i: usize) -> f64 {
        let added =
            |u: &Update| u.change[i].powi(2) / u.measured - u.expected[i].powi(2) / u.believed;
        (self.base + self.updates.iter().map(added).sum::<f64>()).max(f64::EPSILON * self.base)
    }

    pub(super) fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product: Vec<f64> = vector.iter().map(|entry| self.base * entry).collect();
        for Update { change, measured, expected, believed, .. } in &self.updates {
            add_scaled(&mut product, dot(change, vector) / measured, change);
            add_scaled(&mut product, -dot(expected, vector) / believed, expected);
        }
        product
    }

    /// The two-loop recursion.
    pub(super) fn solve(&self, vector: &mut [f64]) {
        let mut shares = Vec::with_capacity(self.updates.len());
        for Update { step, change, measured, .. } in self.updates.iter().rev() {
            shares.push(dot(step, vector) / measured);
            add_scaled(vector, -shares[shares.len() - 1], change);
        }
        vector.iter_mut().for_each(|entry| *entry /= self.base);
        for (Update { step, change, measured, .. }, share) in
            self.updates.iter().zip(shares.iter().rev())
        {
            add_scaled(vector, share - dot(change, vector) / measured, step);
        }
    }

    pub(super) fn update(&mut self, step: &[f64], change: Vec<f64>) {
        let base = dot(&change, &change) / dot(step, &change);
        if !(1e-150..1e150).contains(&base) {
            return;
        }
        let old = std::mem::replace(self, Self::new(base)).updates;
        let forgotten = (old.len() + 1).saturating_sub(MEMORY);
        let kept = old.into_iter().skip(forgotten).map(|update| (update.step, update.change));
        for (step, change) in kept.chain([(step.to_vec(), change)]) {
            let expected = self.times(&step);
            let (measured, believed) = (dot(&step, &change), dot(&step, &expected));
            if believed > 0.0 {
                self.updates.push(Update { step, change, measured, expected, believed });
            }
        }
        debug_assert!(self.updates.len() <= MEMORY);
        debug_assert!(self.updates.iter().all(|update| update.measured > 0.0));
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Rng;

    use super::*;

    #[test]
    fn product_solution_and_diagonal_are_of_one_matrix_after_it_has_forgotten() {
        let (mut recent, mut rng, mut step) = (Recent::new(1.0), Rng::new(1), [0.0; 40]);
        for _ in 0..MEMORY + 5 {
            rng.fill_normal(&mut step);
            recent.update(&step, step.iter().zip(1..).map(|(s, k)| s * f64::from(k)).collect());
        }
        assert_eq!(recent.updates.len(), MEMORY);
        for i in 0..40 {
            let unit = Vec::from_iter((0..40).map(|k| f64::from(k == i)));
            let mut column = recent.times(&unit);
            assert!((column[i] / recent.diagonal(i) - 1.0).abs() < 1e-10);
            recent.solve(&mut column);
            assert!(column.iter().zip(&unit).all(|(a, b)| (a - b).abs() < 1e-10));
        }
    }
}
