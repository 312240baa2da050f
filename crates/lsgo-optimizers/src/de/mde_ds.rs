//! MDE-DS, modified differential evolution with distance-based selection (Ghosh et al., 2017), as
//! Zhong and Munetomo describe it.
//!
//! Departures from their text:
//! - Equation 5 omits its condition. A coordinate is blended with probability Cr.
//! - Equation 6 tests a ratio of values, which fails below zero. The values are compared.
//! - Coordinates are clipped to the box, as in their code.

use lsgo_core::{Rng, Stop, Subproblem, vectorised};

use super::trials::{Forced, Repair, Trials};
use super::{LANES, Population, other};
use crate::Optimizer;
use crate::vector::{add_scaled, dot};

/// The parent's shares of a blended coordinate, b.
const BLENDS: [f64; 3] = [0.1, 0.5, 0.9];

/// Differential evolution for noisy objectives. It has nothing to tune, and sometimes keeps a worse
/// trial, the more readily the farther that is from its parent.
#[derive(Clone, Debug)]
pub struct MdeDs {
    as_coded: bool,
    population: Population,
    trials: Trials,
    ranked: Vec<usize>,
    rates: Vec<f64>,
    // Padded rows.
    centroid: Vec<f64>,
    direction: Vec<f64>,
    blends: Vec<f64>,
}

impl MdeDs {
    /// MDE-DS with this many members.
    pub fn new(population: usize) -> Self {
        Self {
            as_coded: false,
            population: Population::new(population),
            trials: Trials::default(),
            ranked: Vec::new(),
            rates: Vec::new(),
            centroid: Vec::new(),
            direction: Vec::new(),
            blends: Vec::new(),
        }
    }

    /// Follows the code behind Zhong and Munetomo's tables where it differs from their text: the
    /// *worse* half and the *worst* member guide the mutants, F is drawn once a generation, Cr and
    /// b for every coordinate, the two donors may be any members, and directions are positive.
    pub fn as_coded(self, as_coded: bool) -> Self {
        Self { as_coded, ..self }
    }

    /// Finds the centroid of the guiding half, and returns the guiding member.
    #[inline(always)]
    fn find_guides(&mut self) -> usize {
        let size = self.population.size();
        self.population.rank(size, &mut self.ranked);
        if self.as_coded {
            self.ranked.reverse();
        }
        self.centroid.fill(0.0);
        for &member in &self.ranked[..size / 2] {
            add_scaled(&mut self.centroid, 1.0 / (size / 2) as f64, self.population.padded(member));
        }
        self.ranked[0]
    }

    #[inline(always)]
    fn draw_blends(&mut self, width: usize, rng: &mut Rng) {
        if self.as_coded {
            for blends in self.blends[..width].chunks_mut(16) {
                // The digits of a random fraction in base 3.
                let mut fraction = rng.bits() >> 2;
                for blend in blends {
                    fraction *= 3;
                    *blend = BLENDS[(fraction >> 62) as usize];
                    fraction &= u64::MAX >> 2;
                }
            }
        } else {
            self.blends.fill(BLENDS[rng.below(3)]);
        }
    }

    /// Draws a direction, and returns its length.
    #[inline(always)]
    fn draw_direction(&mut self, width: usize, rng: &mut Rng) -> f64 {
        if self.as_coded {
            self.direction[..width].fill_with(|| rng.uniform());
        } else {
            rng.fill_normal(&mut self.direction[..width]);
        }
        dot(&self.direction, &self.direction).sqrt().max(f64::EPSILON)
    }

    #[inline(always)]
    fn breed(&mut self, rng: &mut Rng) {
        let (size, width) = (self.population.size(), self.population.row(0).len());
        // A rate drawn for every coordinate acts as its mean.
        let mut rate = |_| if self.as_coded { 0.65 } else { rng.between(0.3, 1.0) };
        self.rates.clear();
        self.rates.extend((0..size).map(&mut rate));
        self.trials.cross_binomially(|i| self.rates[i], Forced::Never, rng);
        let guide = self.find_guides();
        let (guide_mean, shared_factor) = (mean(self.population.row(guide)), rng.between(0.5, 2.0));
        for i in 0..size {
            self.draw_blends(width, rng);
            if rng.chance(0.5) {
                let a = rng.below(size);
                let (b, f) = match self.as_coded {
                    true => (rng.below(size), shared_factor),
                    false => (other(rng, size, &[a]), rng.between(0.5, 2.0)),
                };
                let Self { population, trials, blends, centroid, .. } = self;
                let donors = [blends, centroid, population.padded(a), population.padded(b)];
                trials
                    .breed(i, population.padded(i), donors, Repair::Clip, |x, d| central(f, x, d));
            } else {
                let length = self.draw_direction(width, rng);
                let Self { population, trials, blends, direction, .. } = self;
                let step = (guide_mean - mean(population.row(i))) / length;
                let (parent, donors) = (population.padded(i), [&blends[..], direction]);
                trials.breed(i, parent, donors, Repair::Clip, |x, d| perturbed(step, x, d));
            }
        }
    }

    #[inline(always)]
    fn select(&mut self, values: &[f64], rng: &mut Rng) {
        for (i, &value) in values.iter().enumerate() {
            let (parent, trial) = (self.population.values[i], self.trials.row(i));
            if value <= parent
                || rng.chance(acceptance(value - parent, trial, self.population.row(i)))
            {
                self.population.replace(i, trial, value);
            }
        }
    }
}

/// Equation 3, the mutation around the centroid, blended by equation 5.
#[inline(always)]
fn central(f: f64, x: f64, [blend, centroid, a, b]: [f64; 4]) -> f64 {
    x + (1.0 - blend) * (a + f * (centroid - b) - x)
}

/// Equation 4, the mutation by the difference of means, blended by equation 5.
#[inline(always)]
fn perturbed(step: f64, x: f64, [blend, direction]: [f64; 2]) -> f64 {
    x + (1.0 - blend) * (step * direction)
}

/// Equation 6: the probability of keeping a trial that is worse by `loss`.
#[inline(always)]
fn acceptance(loss: f64, trial: &[f64], parent: &[f64]) -> f64 {
    let distance: f64 = trial.iter().zip(parent).map(|(u, x)| (u - x).abs()).sum();
    // Past this the probability is below the resolution of a uniform number.
    if loss < 37.0 * distance { (-loss / distance).exp() } else { 0.0 }
}

#[inline(always)]
fn mean(row: &[f64]) -> f64 {
    row.iter().sum::<f64>() / row.len() as f64
}

impl Optimizer for MdeDs {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        for row in [&mut self.centroid, &mut self.direction, &mut self.blends] {
            row.clear();
            row.resize(f.dimension().next_multiple_of(LANES), 0.0);
        }
        self.trials.aim(self.population.size(), f.bounds());
        self.population.evaluate(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        vectorised(
            #[inline(always)]
            || {
                self.breed(rng);
                let values = self.trials.evaluate(f)?;
                self.select(values, rng);
                Ok(())
            },
        )
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mutations_and_the_blend_are_the_papers() {
        // v = 2 + 1.5 (7 − 3) = 8, and u = 0.25 × 4 + 0.75 × 8.
        assert_eq!(central(1.5, 4.0, [0.25, 7.0, 2.0, 3.0]), 7.0);
        // v = 4 + 10 × 0.6 = 10, and u = 0.5 × 4 + 0.5 × 10.
        assert_eq!(perturbed(10.0, 4.0, [0.5, 0.6]), 7.0);
    }

    #[test]
    fn a_worse_trial_is_kept_by_its_manhattan_distance() {
        assert_eq!(acceptance(14.0, &[3.0, -4.0], &[0.0, 0.0]), (-2.0_f64).exp());
        assert_eq!(acceptance(1.0, &[3.0], &[3.0]), 0.0);
        assert_eq!(acceptance(f64::INFINITY, &[3.0], &[0.0]), 0.0);
    }

    #[test]
    fn the_better_half_guides_but_in_the_code_the_worse() {
        for (as_coded, guide, centroid) in [(false, 2, 25.0), (true, 3, 45.0)] {
            let mut mde = MdeDs::new(4).as_coded(as_coded);
            mde.population = Population::of(&[10.0, 20.0, 30.0, 80.0], &[3.0, 2.0, 1.0, 4.0]);
            mde.centroid = vec![0.0; LANES];
            assert_eq!((mde.find_guides(), mde.centroid[0]), (guide, centroid));
        }
    }
}
