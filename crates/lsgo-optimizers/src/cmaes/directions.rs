//! The limited memory of LM-MA-ES (Loshchilov, Glasmachers and Beyer, 2019): a few paths of the mean,
//! each on its own time scale, along which samples are stretched.

use super::rates::Rates;
use crate::vector::{add_scaled, dot};

/// Each path is this many times slower than the one before, and this many times weaker.
const SLOWER: f64 = 4.0;
const WEAKER: f64 = 1.5;
/// A path is left out if it would take this many generations for each variable to form.
const SLOWEST: f64 = 1e4;
/// The damping grows with this power of the stretch. Less goes on learning scales, and loses a narrow
/// valley.
const DAMPING_POWER: i32 = 6;

struct Path {
    vector: Vec<f64>,
    /// The paper's c_c and c_d.
    rate: f64,
    strength: f64,
}

pub(super) struct Directions {
    paths: Vec<Path>,
    /// The generation's stretched steps, one in each row.
    steps: Vec<f64>,
}

impl Directions {
    pub(super) fn new(dimension: usize, population: usize) -> Self {
        let n = dimension as f64;
        let path = |rank: i32| Path {
            vector: vec![0.0; dimension],
            rate: (population as f64 / (SLOWER.powi(rank) * n)).min(0.5),
            strength: 1.0 / (WEAKER.powi(rank) * (n + 1.0)),
        };
        let paths = (0..).map(path).take_while(|path| path.rate * n * SLOWEST > 1.0);
        Self { paths: paths.collect(), steps: Vec::new() }
    }

    /// Turns independent normal rows into stretched steps.
    #[inline(always)]
    pub(super) fn stretch(&mut self, normals: &[f64]) {
        normals.clone_into(&mut self.steps);
        for step in self.steps.chunks_exact_mut(self.paths[0].vector.len()) {
            let mut size = 1.0;
            for Path { vector, strength, .. } in &self.paths {
                add_scaled(step, strength / (1.0 - strength) * dot(vector, step), vector);
                size *= 1.0 - strength;
            }
            step.iter_mut().for_each(|entry| *entry *= size);
        }
    }

    #[inline(always)]
    pub(super) fn step(&self, sample: usize) -> &[f64] {
        let n = self.paths[0].vector.len();
        &self.steps[sample * n..][..n]
    }

    /// How much slower the diagonal must learn, lest it turn the directions out of their valley.
    #[inline(always)]
    pub(super) fn damping(&self) -> f64 {
        let excess = |path: &Path| (path.strength * dot(&path.vector, &path.vector) - 1.0).max(0.0);
        (1.0 + self.paths.iter().map(excess).sum::<f64>()).powi(DAMPING_POWER)
    }

    /// Takes in the weighted mean of the better half's normals.
    #[inline(always)]
    pub(super) fn learn(&mut self, rates: &Rates, shift: &[f64]) {
        for path in &mut self.paths {
            rates.accumulate(&mut path.vector, path.rate, shift.iter().copied());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_is_stretched_along_a_path() {
        // d = (1 − c) z + c m (m·z), here with c = 1/4 and m·z = 2.
        let path = Path { vector: vec![2.0, 0.0], rate: 0.0, strength: 0.25 };
        let mut directions = Directions { paths: vec![path], steps: Vec::new() };
        directions.stretch(&[1.0, 4.0]);
        assert!((directions.step(0)[0] - 1.75).abs() < 1e-15);
        assert_eq!(directions.step(0)[1], 3.0);
    }
}
