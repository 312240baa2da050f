//! SaNSDE, self-adaptive differential evolution with neighbourhood search (Yang, Tang and Yao,
//! 2008), as its authors' coevolution code runs it.
//!
//! Departures from the paper, all that code's:
//! - The three adaptations share one period of 24 generations.
//! - The best-guided mutation has two differences, and a donor may be the parent.
//! - A visit starts the two probabilities afresh. Only the mean crossover rate outlives it.

use lsgo_core::{Rng, Stop, Subproblem, vectorised};

use super::Population;
use super::trials::{Forced, Repair, Trials};
use crate::Optimizer;

/// The generations between adaptations.
const LEARNING_PERIOD: usize = 24;
/// The generations for which a member keeps its crossover rate.
const RATE_PERIOD: usize = 5;

/// Differential evolution that learns its mutation, its law of scale factors and its crossover
/// rate.
#[derive(Clone, Debug)]
pub struct Sansde {
    population: Population,
    trials: Trials,
    /// Counted from the start of the visit.
    generation: usize,
    /// Whether a mutant is guided by the best member, p.
    guided: Choice,
    /// Whether a scale factor is Gaussian rather than Cauchy, fp.
    gaussian: Choice,
    rate: MeanRate,
    draws: Vec<Draw>,
    order: Vec<usize>,
    normals: Vec<f64>,
}

/// What was drawn for one member's trial.
#[derive(Clone, Copy, Debug, Default)]
struct Draw {
    guided: bool,
    gaussian: bool,
    scale_factor: f64,
    crossover_rate: f64,
}

/// A choice between yes and no that leans to the answer with the higher rate of success.
#[derive(Clone, Copy, Debug)]
struct Choice {
    probability: f64,
    /// The failures and the successes, of no and of yes.
    counts: [[u32; 2]; 2],
}

impl Choice {
    const EVEN: Self = Self { probability: 0.5, counts: [[1; 2]; 2] };

    #[inline]
    fn record(&mut self, answer: bool, success: bool) {
        self.counts[usize::from(answer)][usize::from(success)] += 1;
    }

    fn adapt(&mut self) {
        let [no, yes] = self.counts.map(|[lost, won]| f64::from(won) / f64::from(won + lost));
        *self = Self { probability: yes / (yes + no), ..Self::EVEN };
    }
}

/// The mean crossover rate, CRm, which follows the rates that gained, weighted by their gains.
#[derive(Clone, Copy, Debug)]
struct MeanRate {
    mean: f64,
    weighted_rates: f64,
    gains: f64,
}

impl MeanRate {
    fn at(mean: f64) -> Self {
        Self { mean, weighted_rates: 0.0, gains: 0.0 }
    }

    #[inline]
    fn record(&mut self, rate: f64, gain: f64) {
        if gain.is_finite() {
            self.weighted_rates += gain * rate;
            self.gains += gain;
        }
    }

    fn adapt(&mut self) {
        let mean = self.weighted_rates / self.gains;
        *self = Self::at(if mean > 0.0 && mean <= 1.0 { mean } else { self.mean });
    }
}

impl Sansde {
    /// SaNSDE with this many members.
    pub fn new(population: usize) -> Self {
        let population = Population::new(population);
        let size = population.size();
        Self {
            population,
            trials: Trials::default(),
            generation: 0,
            guided: Choice::EVEN,
            gaussian: Choice::EVEN,
            rate: MeanRate::at(0.5),
            draws: vec![Draw::default(); size],
            order: (0..size).collect(),
            normals: vec![0.0; 2 * size],
        }
    }

    /// CR is N(CRm, 0.1), drawn again until it is inside (0, 1).
    fn draw_crossover_rates(&mut self, rng: &mut Rng) {
        let normals = &mut self.normals[..self.draws.len()];
        rng.fill_normal(normals);
        for (draw, normal) in self.draws.iter_mut().zip(normals) {
            draw.crossover_rate = self.rate.mean + 0.1 * *normal;
            while draw.crossover_rate <= 0.0 || draw.crossover_rate >= 1.0 {
                draw.crossover_rate = self.rate.mean + 0.1 * rng.normal();
            }
        }
    }

    /// F is |N(0.5, 0.3)| or |Cauchy(0, 1)|, which is the ratio of two normal numbers.
    fn draw_mutations(&mut self, rng: &mut Rng) {
        rng.fill_normal(&mut self.normals);
        for (draw, &[first, second]) in self.draws.iter_mut().zip(self.normals.as_chunks().0) {
            draw.guided = rng.chance(self.guided.probability);
            draw.gaussian = rng.chance(self.gaussian.probability);
            let laws = [first / second.abs().max(1e-9), 0.5 + 0.3 * first];
            draw.scale_factor = laws[usize::from(draw.gaussian)].abs();
        }
    }

    /// The donors of member i stand at four places after i in a random order of the members.
    fn breed(&mut self, rng: &mut Rng) {
        let Self { population, trials, draws, order, .. } = self;
        trials.cross_binomially(|i| draws[i].crossover_rate, Forced::IfNoneTaken, rng);
        let (size, mut gaps) = (order.len(), [1, 2, 3, 4]);
        rng.shuffle(order);
        rng.shuffle(&mut gaps);
        let offsets = [0, gaps[0], gaps[0] + gaps[1], 10 - gaps[3]].map(|offset| offset % size);
        let best = population.padded(population.best_member());
        vectorised(
            #[inline(always)]
            || {
                for (i, draw) in draws.iter().enumerate() {
                    let donor = |k: usize| {
                        let place = i + offsets[k];
                        population.padded(order[if place < size { place } else { place - size }])
                    };
                    let (parent, f) = (population.padded(i), draw.scale_factor);
                    if draw.guided {
                        let donors = [best, donor(0), donor(1), donor(2), donor(3)];
                        trials.breed(i, parent, donors, Repair::Reflect, |x, d| guided(f, x, d));
                    } else {
                        let donors = [donor(0), donor(1), donor(2)];
                        trials.breed(i, parent, donors, Repair::Reflect, |_, d| random(f, d));
                    }
                }
            },
        );
    }

    fn select(&mut self, values: &[f64]) {
        for (i, (&value, draw)) in values.iter().zip(&self.draws).enumerate() {
            let parent = self.population.values[i];
            let success = value <= parent;
            self.guided.record(draw.guided, success);
            self.gaussian.record(draw.gaussian, success);
            if success {
                self.rate.record(draw.crossover_rate, parent - value);
                self.population.replace(i, self.trials.row(i), value);
            }
        }
    }
}

/// DE/current-to-best/2.
#[inline(always)]
fn guided(f: f64, x: f64, [best, a, b, c, d]: [f64; 5]) -> f64 {
    x + f * ((best - x) + ((a - b) + (c - d)))
}

/// DE/rand/1.
#[inline(always)]
fn random(f: f64, [a, b, c]: [f64; 3]) -> f64 {
    c + f * (a - b)
}

impl Optimizer for Sansde {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        (self.generation, self.guided, self.gaussian) = (0, Choice::EVEN, Choice::EVEN);
        self.rate = MeanRate::at(self.rate.mean);
        self.trials.aim(self.population.size(), f.bounds());
        self.population.evaluate(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let learn = self.generation > 0 && self.generation.is_multiple_of(LEARNING_PERIOD);
        if learn {
            self.rate.adapt();
        }
        if self.generation.is_multiple_of(RATE_PERIOD) {
            self.draw_crossover_rates(rng);
        }
        self.draw_mutations(rng);
        self.breed(rng);
        let values = self.trials.evaluate(f)?;
        self.select(values);
        if learn {
            self.guided.adapt();
            self.gaussian.adapt();
        }
        self.generation += 1;
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mutations_are_the_papers() {
        // 1 + 0.5 (5 − 1) + 0.5 (9 − 3 + 2 − 4), and 2 + 0.5 (9 − 3).
        assert_eq!(guided(0.5, 1.0, [5.0, 9.0, 3.0, 2.0, 4.0]), 5.0);
        assert_eq!(random(0.5, [9.0, 3.0, 2.0]), 5.0);
    }

    #[test]
    fn a_probability_follows_the_rates_of_success() {
        // p = ns1 (ns2 + nf2) / (ns2 (ns1 + nf1) + ns1 (ns2 + nf2)), with 3, 1 and 1, 3.
        let mut choice = Choice::EVEN;
        for (answer, success) in [(true, true), (true, true), (false, false), (false, false)] {
            choice.record(answer, success);
        }
        choice.adapt();
        assert_eq!((choice.probability, choice.counts), (12.0 / 16.0, [[1; 2]; 2]));
    }

    #[test]
    fn the_mean_rate_is_weighted_by_finite_gains() {
        let mut rate = MeanRate::at(0.5);
        for (crossover_rate, gain) in [(0.25, 1.0), (0.75, 3.0), (0.1, f64::INFINITY), (0.1, 0.0)] {
            rate.record(crossover_rate, gain);
        }
        rate.adapt();
        assert_eq!(rate.mean, 0.625);
        rate.adapt();
        assert_eq!(rate.mean, 0.625);
    }

    #[test]
    fn scale_factors_have_the_quartiles_of_their_laws() {
        let mut sansde = Sansde::new(40_000);
        sansde.draw_mutations(&mut Rng::new(1));
        // 0.5 + 0.3 × 0.6745, and tan(3π/8).
        for (gaussian, upper_quartile) in [(true, 0.7023), (false, 2.4142)] {
            let draws = sansde.draws.iter().filter(|draw| draw.gaussian == gaussian);
            let above = draws.filter(|draw| draw.scale_factor > upper_quartile).count();
            assert!(above.abs_diff(5000) < 200, "{above}");
        }
    }
}
