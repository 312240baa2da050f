//! SHADE, differential evolution with a history of successes (Tanabe and Fukunaga, 2013).
//!
//! A visit starts with an empty archive, because its entries belong to another context. A trial
//! that replaces an invalid parent teaches nothing, since its gain has no size.

use lsgo_core::{Rng, Stop, Subproblem, vectorised};

use super::jade::{Controls, mutant};
use super::trials::{Forced, Repair, Trials};
use super::{Population, other};
use crate::Optimizer;

/// The greatest share of the members that guide a mutant, p.
const MAX_ELITE_SHARE: f64 = 0.2;

/// [`Jade`](crate::Jade) that draws F and CR around the means of many past generations.
#[derive(Clone, Debug)]
pub struct Shade {
    population: Population,
    /// Parents that were displaced; the first `archived` count.
    archive: Population,
    archived: usize,
    /// M_F and M_CR, and the entry to overwrite next.
    history: Vec<Controls>,
    oldest: usize,
    /// Each trial's controls, and then how much it gained.
    drawn: Vec<(Controls, f64)>,
    trials: Trials,
    ranked: Vec<usize>,
}

impl Shade {
    /// SHADE with this many members, and a `history` of this many generations, H.
    pub fn new(population: usize, history: usize) -> Self {
        Self {
            population: Population::new(population),
            archive: Population::new(population),
            archived: 0,
            history: vec![Controls { scale_factor: 0.5, crossover_rate: 0.5 }; history.max(1)],
            oldest: 0,
            drawn: Vec::new(),
            trials: Trials::default(),
            ranked: Vec::new(),
        }
    }

    fn breed(&mut self, rng: &mut Rng) {
        let Self { population, archive, history, drawn, trials, ranked, .. } = self;
        let size = population.size();
        drawn.clear();
        drawn.extend((0..size).map(|_| (history[rng.below(history.len())].draw(rng), 0.0)));
        let most = (MAX_ELITE_SHARE * size as f64).max(2.0);
        population.rank(most.round() as usize, ranked);
        trials.cross_binomially(|i| drawn[i].0.crossover_rate, Forced::Always, rng);
        for (i, (controls, _)) in drawn.iter().enumerate() {
            let elite = rng.between(2.0, most).round() as usize;
            let (guide, a) = (ranked[rng.below(elite)], other(rng, size, &[i]));
            let b = other(rng, size + self.archived, &[i, a]);
            let b = b.checked_sub(size).map_or_else(|| population.padded(b), |b| archive.padded(b));
            let donors = [population.padded(guide), population.padded(a), b];
            let (parent, factor) = (population.padded(i), controls.scale_factor);
            vectorised(
                #[inline(always)]
                || trials.breed(i, parent, donors, Repair::Midpoint, |x, d| mutant(factor, x, d)),
            );
        }
    }

    fn select(&mut self, values: &[f64], rng: &mut Rng) {
        let size = self.population.size();
        for (i, &value) in values.iter().enumerate() {
            let (parent, before) = self.population.member(i);
            if value < before {
                let place = if self.archived < size { self.archived } else { rng.below(size) };
                self.archive.replace(place, parent, before);
                self.archived = size.min(self.archived + 1);
                self.drawn[i].1 = if before.is_finite() { before - value } else { 0.0 };
            }
            if value <= before {
                self.population.replace(i, self.trials.row(i), value);
            }
        }
    }

    /// Notes the mean CR and the Lehmer mean of F, both weighted by gain.
    fn adapt(&mut self) {
        let sum = |term: fn(&Controls) -> f64| -> f64 {
            self.drawn.iter().map(|(controls, gain)| gain * term(controls)).sum()
        };
        let scale_factor = sum(|c| c.scale_factor.powi(2)) / sum(|c| c.scale_factor);
        let crossover_rate = sum(|c| c.crossover_rate) / sum(|_| 1.0);
        if scale_factor.is_finite() && crossover_rate.is_finite() {
            self.history[self.oldest] = Controls { scale_factor, crossover_rate };
            self.oldest = (self.oldest + 1) % self.history.len();
        }
    }
}

impl Optimizer for Shade {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.archived = 0;
        self.archive.reshape(f.dimension());
        self.trials.aim(self.population.size(), f.bounds());
        self.population.evaluate(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.breed(rng);
        self.select(self.trials.evaluate(f)?, rng);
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
    fn successes_enter_the_history_weighted_by_their_gains() {
        let (mut shade, rng) = (Shade::new(4, 2), &mut Rng::new(1));
        shade.population = Population::of(&[1.0, 2.0, 3.0, 4.0], &[5.0; 4]);
        shade.archive.reshape(1);
        shade.trials.aim(4, &Bounds::uniform(1, 0.0, 9.0).unwrap());
        shade.breed(rng);
        shade.adapt();
        assert_eq!(shade.oldest, 0);

        shade.drawn[0].0 = Controls { scale_factor: 0.25, crossover_rate: 0.0 };
        shade.drawn[2].0 = Controls { scale_factor: 0.75, crossover_rate: 0.5 };
        shade.select(&[4.0, 5.0, 2.0, 6.0], rng);
        shade.adapt();
        // Gains of 1 and 3: (1/16 + 27/16) / (1/4 + 9/4), and 1.5 / 4.
        assert_eq!(shade.history[0], Controls { scale_factor: 0.7, crossover_rate: 0.375 });
        assert_eq!((shade.oldest, &shade.archive.rows()[..shade.archived]), (1, &[1.0, 3.0][..]));
        assert_eq!(shade.population.member(1).0, shade.trials.row(1));
    }
}
