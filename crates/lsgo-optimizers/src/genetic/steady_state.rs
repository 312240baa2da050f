//! The steady-state genetic algorithm inside MA-SW-Chains (Molina, Lozano and Herrera, 2010), as
//! the authors' later package has it: a mutation changes one coordinate.

use lsgo_core::{Rng, Stop, Subproblem, vectorised};

use super::Blend;
use crate::{Optimizer, Population};

/// Mates a random member with a distant one. Their one child replaces the worst member if it is
/// better. Each [`step`](Optimizer::step) is one child.
#[derive(Clone, Debug)]
pub struct SteadyStateGa {
    /// The random members of which the farthest becomes the mate.
    suitors: usize,
    mutation_rate: f64,
    blend: Blend,
    population: Population,
    child: Vec<f64>,
    replaced: Option<usize>,
}

impl SteadyStateGa {
    /// With three suitors, BLX-0.5, and mutation of one child in eight.
    pub fn new(population: usize) -> Self {
        Self {
            suitors: 3,
            mutation_rate: 0.125,
            blend: Blend::new(0.5),
            population: Population::new(population),
            child: Vec::new(),
            replaced: None,
        }
    }

    /// Sets the number of members that a mate is the farthest of, and how far a child reaches, α.
    pub fn with_mating(self, suitors: usize, reach: f64) -> Self {
        Self { suitors, blend: Blend::new(reach.max(0.0)), ..self }
    }

    /// Sets the share of the children that mutate.
    pub fn with_mutation_rate(self, mutation_rate: f64) -> Self {
        Self { mutation_rate, ..self }
    }

    /// The member whose place the last child took.
    pub fn replaced(&self) -> Option<usize> {
        self.replaced
    }

    /// The distance from a member to the nearest other one.
    pub fn room_around(&self, member: usize) -> f64 {
        let others = (0..self.population.size()).filter(|&other| other != member);
        others.map(|other| self.distance(member, other)).fold(f64::INFINITY, f64::min)
    }

    fn distance(&self, first: usize, second: usize) -> f64 {
        let (a, b) = (self.population.member(first).0, self.population.member(second).0);
        let squared = vectorised(
            #[inline(always)]
            || crate::vector::squared_distance(a, b),
        );
        squared.sqrt()
    }

    fn mate(&self, member: usize, rng: &mut Rng) -> usize {
        let size = self.population.size();
        let suitors = (0..self.suitors.max(1)).map(|_| (member + 1 + rng.below(size - 1)) % size);
        let distant = suitors.map(|suitor| (self.distance(member, suitor), suitor));
        distant.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(member, |farthest| farthest.1)
    }
}

/// The breeder GA's step as a share of the interval (Mühlenbein and Schlierkamp-Voosen, 1993):
/// 0.1 Σ aₖ 2⁻ᵏ. Each aₖ is 1 if its four `bits` are all 0, so one time in 16.
fn breeder_step(bits: u64) -> f64 {
    0.1 * (0..16).filter(|k| bits >> (4 * k) & 0xF == 0).map(|k| 0.5_f64.powi(k)).sum::<f64>()
}

impl Optimizer for SteadyStateGa {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.child.resize(f.dimension(), 0.0);
        self.population.evaluate(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let (bounds, first) = (f.bounds(), rng.below(self.population.size()));
        let parents = [first, self.mate(first, rng)].map(|i| self.population.member(i).0);
        self.blend.cross(parents, bounds, &mut self.child, rng);
        if rng.chance(self.mutation_rate) {
            let j = rng.below(self.child.len());
            let step = breeder_step(rng.bits()) * bounds.width(j);
            self.child[j] = bounds.clamp(j, self.child[j] + step.copysign(rng.uniform() - 0.5));
        }
        let value = f.evaluate_point(&self.child)?;
        let values = self.population.values();
        let worst = (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b]));
        self.replaced = worst.filter(|&worst| value < values[worst]);
        if let Some(worst) = self.replaced {
            self.population.replace(worst, &self.child, value);
        }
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
    fn the_breeder_step_sums_its_powers_of_two() {
        assert_eq!(breeder_step(u64::MAX), 0.0);
        assert_eq!(breeder_step(0xFFFF_FFFF_FFFF_F0F0), 0.1 * 1.25);
    }

    #[test]
    fn the_farthest_suitor_is_the_mate() {
        let mut ga = SteadyStateGa::new(4).with_mating(40, 0.5);
        ga.population = Population::of(&[0.0, 3.0, 9.0, 5.0], &[0.0; 4]);
        assert_eq!([1, 2].map(|member| ga.mate(member, &mut Rng::new(1))), [2, 0]);
        assert_eq!(ga.room_around(1), 2.0);
    }
}
