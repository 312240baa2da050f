//! JADE with its archive (Zhang and Sanderson, 2009).
//!
//! A visit starts with an empty archive, because its entries belong to another context.

use lsgo_core::{Rng, Stop, Subproblem, vectorised};

use super::trials::{Forced, Repair, Trials};
use super::{LANES, Population, other, padded_row};
use crate::Optimizer;

/// Differential evolution towards one of the best members, with adaptive F and CR.
#[derive(Clone, Debug)]
pub struct Jade {
    elite_share: f64,
    learning_rate: f64,
    /// μF and μCR.
    means: Controls,
    drawn: Vec<Controls>,
    population: Population,
    trials: Trials,
    ranked: Vec<usize>,
    /// Parents that were displaced, row after row.
    archive: Vec<f64>,
    archived: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Controls {
    pub(super) scale_factor: f64,
    pub(super) crossover_rate: f64,
}

impl Controls {
    /// One trial's controls around these means: a Cauchy F in (0, 1], and a normal CR in [0, 1].
    pub(super) fn draw(self, rng: &mut Rng) -> Self {
        let mut scale_factor = 0.0;
        while scale_factor <= 0.0 {
            scale_factor = (self.scale_factor + 0.1 * rng.cauchy()).min(1.0);
        }
        let crossover_rate = (self.crossover_rate + 0.1 * rng.normal()).clamp(0.0, 1.0);
        Self { scale_factor, crossover_rate }
    }
}

impl Jade {
    /// JADE with p = 0.05 and c = 0.1.
    pub fn new(population: usize) -> Self {
        Self {
            elite_share: 0.05,
            learning_rate: 0.1,
            means: Controls { scale_factor: 0.5, crossover_rate: 0.5 },
            drawn: Vec::new(),
            population: Population::new(population),
            trials: Trials::default(),
            ranked: Vec::new(),
            archive: Vec::new(),
            archived: 0,
        }
    }

    /// Sets the share of the members that guide mutants, p. At least two do.
    pub fn with_elite_share(self, elite_share: f64) -> Self {
        Self { elite_share, ..self }
    }

    /// Sets how fast the means of F and CR follow the successes, c.
    pub fn with_learning_rate(self, learning_rate: f64) -> Self {
        Self { learning_rate: learning_rate.clamp(0.0, 1.0), ..self }
    }

    fn draw_controls(&mut self, rng: &mut Rng) {
        self.drawn.clear();
        self.drawn.extend((0..self.population.size()).map(|_| self.means.draw(rng)));
    }

    fn breed(&mut self, rng: &mut Rng) {
        let Self { population, trials, drawn, ranked, archive, archived, .. } = self;
        let (size, width) = (population.size(), population.row(0).len());
        let elite = ((self.elite_share * size as f64).round() as usize).clamp(2, size);
        population.rank(elite, ranked);
        trials.cross_binomially(|i| drawn[i].crossover_rate, Forced::Always, rng);
        vectorised(
            #[inline(always)]
            || {
                for (i, &Controls { scale_factor: f, .. }) in drawn.iter().enumerate() {
                    let guide = population.padded(ranked[rng.below(elite)]);
                    let a = other(rng, size, &[i]);
                    let b = match other(rng, size + *archived, &[i, a]) {
                        b if b < size => population.padded(b),
                        b => padded_row(archive, b - size, width),
                    };
                    let (parent, donors) = (population.padded(i), [guide, population.padded(a), b]);
                    trials.breed(i, parent, donors, Repair::Midpoint, |x, d| mutant(f, x, d));
                }
            },
        );
    }

    /// Leaves in `drawn` only the controls that succeeded.
    fn select(&mut self, values: &[f64], rng: &mut Rng) {
        let (size, width) = (self.population.size(), self.population.row(0).len());
        let mut successes = 0;
        for (i, &value) in values.iter().enumerate() {
            if value < self.population.values[i] {
                let place = if self.archived < size { self.archived } else { rng.below(size + 1) };
                if place < size {
                    self.archive[place * width..][..width].copy_from_slice(self.population.row(i));
                }
                self.archived = size.min(self.archived + 1);
                self.population.replace(i, self.trials.row(i), value);
                self.drawn[successes] = self.drawn[i];
                successes += 1;
            }
        }
        self.drawn.truncate(successes);
    }

    /// Moves μCR to the mean of the successes, and μF to their Lehmer mean.
    fn adapt(&mut self) {
        if self.drawn.is_empty() {
            return;
        }
        let sum = |term: fn(&Controls) -> f64| self.drawn.iter().map(term).sum::<f64>();
        let scale_factor = sum(|c| c.scale_factor.powi(2)) / sum(|c| c.scale_factor);
        let crossover_rate = sum(|c| c.crossover_rate) / self.drawn.len() as f64;
        let Self { means, learning_rate, .. } = self;
        means.scale_factor += *learning_rate * (scale_factor - means.scale_factor);
        means.crossover_rate += *learning_rate * (crossover_rate - means.crossover_rate);
    }
}

/// DE/current-to-pbest/1.
#[inline(always)]
pub(super) fn mutant(f: f64, x: f64, [guide, a, b]: [f64; 3]) -> f64 {
    x + f * ((guide - x) + (a - b))
}

impl Optimizer for Jade {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let size = self.population.size();
        self.archived = 0;
        self.archive.resize(size * f.dimension() + LANES, 0.0);
        self.trials.aim(size, f.bounds());
        self.population.evaluate(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.draw_controls(rng);
        self.breed(rng);
        let values = self.trials.evaluate(f)?;
        self.select(values, rng);
        self.adapt();
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Bounds;

    use super::*;

    #[test]
    fn the_mutation_is_the_papers() {
        // 1 + 0.5 (5 − 1) + 0.5 (9 − 3).
        assert_eq!(mutant(0.5, 1.0, [5.0, 9.0, 3.0]), 6.0);
    }

    #[test]
    fn strict_successes_fill_the_archive_and_move_the_means() {
        let (mut jade, rng) = (Jade::new(4), &mut Rng::new(1));
        jade.population = Population::of(&[1.0, 2.0, 3.0, 4.0], &[5.0; 4]);
        jade.trials.aim(4, &Bounds::uniform(1, 0.0, 9.0).unwrap());
        jade.archive.resize(4 + LANES, 0.0);
        jade.drawn = [(0.2, 0.1), (0.9, 0.9), (0.8, 0.5), (0.9, 0.9)]
            .map(|(scale_factor, crossover_rate)| Controls { scale_factor, crossover_rate })
            .to_vec();
        jade.breed(rng);
        jade.select(&[4.0, 5.0, 1.0, 6.0], rng);
        jade.adapt();
        assert_eq!(jade.archive[..jade.archived], [1.0, 3.0]);
        // 0.9 × 0.5 + 0.1 × (0.04 + 0.64) / (0.2 + 0.8), and 0.9 × 0.5 + 0.1 × 0.3.
        assert!((jade.means.scale_factor - 0.518).abs() < 1e-15);
        assert!((jade.means.crossover_rate - 0.48).abs() < 1e-15);
    }
}
