//! DE/rand/1 (Storn and Price, 1997), with binomial or exponential crossover.
//!
//! The paper has no bounds. Here a coordinate that leaves the box is reflected.

use lsgo_core::{Bounds, Rng, Stop, Subproblem, vectorised};
use ndarray::ArrayView2;

use super::trials::{Forced, Repair, Trials};
use super::{Population, other};
use crate::Optimizer;

/// Which coordinates a trial takes from its mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crossover {
    /// Each with the crossover rate, and one for certain.
    Binomial,
    /// A run from a random start, which goes on with the crossover rate.
    Exponential,
}

/// Classic differential evolution.
#[derive(Clone, Debug)]
pub struct De {
    scale_factor: f64,
    crossover: Crossover,
    crossover_rate: f64,
    population: Population,
    trials: Trials,
}

impl De {
    /// DE/rand/1/bin with F = 0.5 and CR = 0.9.
    pub fn new(population: usize) -> Self {
        Self {
            scale_factor: 0.5,
            crossover: Crossover::Binomial,
            crossover_rate: 0.9,
            population: Population::new(population),
            trials: Trials::default(),
        }
    }

    /// Sets the weight of the difference, F.
    pub fn with_scale_factor(self, scale_factor: f64) -> Self {
        Self { scale_factor, ..self }
    }

    /// Sets the kind of crossover and its rate, CR.
    pub fn with_crossover(self, crossover: Crossover, crossover_rate: f64) -> Self {
        Self { crossover, crossover_rate, ..self }
    }

    /// Searches afresh in a space that is no subproblem, such as one of weights, and returns the
    /// best point and its value. `evaluate` writes a value for each row.
    pub fn search(
        &mut self,
        bounds: &Bounds,
        generations: usize,
        rng: &mut Rng,
        mut evaluate: impl FnMut(ArrayView2<'_, f64>, &mut [f64]) -> Result<(), Stop>,
    ) -> Result<(&[f64], f64), Stop> {
        let mut values = vec![f64::INFINITY; self.population.size()];
        self.population.scatter(bounds, rng);
        self.trials.aim(values.len(), bounds);
        evaluate(self.population.view(), &mut values)?;
        self.population.values.copy_from_slice(&values);
        for _ in 0..generations {
            self.breed(rng);
            evaluate(self.trials.view(), &mut values)?;
            self.select(&values);
        }
        Ok(self.population.best())
    }

    fn breed(&mut self, rng: &mut Rng) {
        let Self { population, trials, scale_factor, crossover_rate, .. } = self;
        match self.crossover {
            Crossover::Binomial => {
                trials.cross_binomially(|_| *crossover_rate, Forced::Always, rng)
            }
            Crossover::Exponential => trials.cross_exponentially(*crossover_rate, rng),
        }
        let (size, f) = (population.size(), *scale_factor);
        vectorised(
            #[inline(always)]
            || {
                for i in 0..size {
                    let a = other(rng, size, &[i]);
                    let b = other(rng, size, &[i, a]);
                    let c = other(rng, size, &[i, a, b]);
                    let donors = [population.padded(a), population.padded(b), population.padded(c)];
                    let mutant = move |_, [a, b, c]: [f64; 3]| a + f * (b - c);
                    trials.breed(i, population.padded(i), donors, Repair::Reflect, mutant);
                }
            },
        );
    }

    fn select(&mut self, values: &[f64]) {
        for (i, &value) in values.iter().enumerate() {
            if value <= self.population.values[i] {
                self.population.replace(i, self.trials.row(i), value);
            }
        }
    }
}

impl Optimizer for De {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.trials.aim(self.population.size(), f.bounds());
        self.population.evaluate(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.breed(rng);
        let values = self.trials.evaluate(f)?;
        self.select(values);
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bred(seed: u64) -> De {
        let mut de = De::new(4);
        de.population = Population::of(&[1000.0, 2.0, 8.0, 32.0], &[5.0; 4]);
        de.trials.aim(4, &Bounds::uniform(1, -1e4, 1e4).unwrap());
        de.breed(&mut Rng::new(seed));
        de
    }

    #[test]
    fn a_mutant_is_one_other_member_plus_half_the_difference_of_two_more() {
        let mut seen: Vec<f64> = (0..60).map(|seed| bred(seed).trials.row(0)[0]).collect();
        seen.sort_by(f64::total_cmp);
        seen.dedup();
        // 2 ± (8 − 32)/2, 8 ± (2 − 32)/2 and 32 ± (2 − 8)/2.
        assert_eq!(seen, [-10.0, -7.0, 14.0, 23.0, 29.0, 35.0]);
    }

    #[test]
    fn a_trial_replaces_its_parent_unless_it_is_worse() {
        let mut de = bred(1);
        de.select(&[4.0, 5.0, 6.0, f64::INFINITY]);
        assert_eq!(de.population.values, [4.0, 5.0, 5.0, 5.0]);
        assert_eq!(de.population.rows(), [de.trials.row(0)[0], de.trials.row(1)[0], 8.0, 32.0]);
    }
}
