//! The genetic algorithm inside MOS (LaTorre, Muelas and Peña, 2013), as its configuration sets it.

use lsgo_core::{Bounds, Rng, Stop, Subproblem};

use super::Blend;
use crate::{Optimizer, Population};

/// Binary tournaments, blend crossover and Gaussian mutation. The best of the parents and the
/// children survive.
#[derive(Clone, Debug)]
pub struct GenerationalGa {
    crossover_rate: f64,
    mutation_rate: f64,
    blend: Blend,
    population: Population,
    children: Population,
    /// For each child, its better parent's value and its own.
    lineage: Vec<(f64, f64)>,
    ranks: [Vec<usize>; 2],
}

impl GenerationalGa {
    /// With BLX-0.5 for 90% of the children, and mutation of 1% of the coordinates.
    pub fn new(population: usize) -> Self {
        Self {
            crossover_rate: 0.9,
            mutation_rate: 0.01,
            blend: Blend::new(0.5),
            population: Population::new(population),
            children: Population::new(population),
            lineage: Vec::new(),
            ranks: Default::default(),
        }
    }

    /// Sets the share of the children that are blends, and how far they reach, α.
    pub fn with_crossover(self, crossover_rate: f64, reach: f64) -> Self {
        Self { crossover_rate, blend: Blend::new(reach.max(0.0)), ..self }
    }

    /// Sets the share of the coordinates that mutate.
    pub fn with_mutation_rate(self, mutation_rate: f64) -> Self {
        Self { mutation_rate: mutation_rate.clamp(0.0, 1.0), ..self }
    }

    /// For each child of the last generation, its better parent's value and its own.
    pub fn lineage(&self) -> &[(f64, f64)] {
        &self.lineage
    }

    fn breed(&mut self, bounds: &Bounds, rng: &mut Rng) {
        let (population, width) = (&self.population, bounds.dimension());
        self.lineage.clear();
        for child in self.children.reshape(width).chunks_exact_mut(width) {
            let [first, second] = [(); 2].map(|()| {
                let [a, b] = [(); 2].map(|()| population.member(rng.below(population.size())));
                if b.1 < a.1 { b } else { a }
            });
            if rng.chance(self.crossover_rate) {
                self.blend.cross([first.0, second.0], bounds, child, rng);
            } else {
                child.copy_from_slice(first.0);
            }
            mutate(child, self.mutation_rate, bounds, rng);
            self.lineage.push((first.1.min(second.1), f64::INFINITY));
        }
    }

    /// The best child meets the worst parent, the second the second worst, and so on.
    fn select(&mut self) {
        let ([parents, children], size) = (&mut self.ranks, self.population.size());
        self.population.rank(size, parents);
        self.children.rank(size, children);
        for (&parent, &child) in parents.iter().rev().zip(&*children) {
            let (point, value) = self.children.member(child);
            if value > self.population.values()[parent] {
                break;
            }
            self.population.replace(parent, point, value);
        }
    }
}

/// Adds to some coordinates a normal step as wide as their interval, redrawn until it stays inside.
fn mutate(child: &mut [f64], rate: f64, bounds: &Bounds, rng: &mut Rng) {
    // The gaps between mutations are geometric, so only they cost a random number.
    let gap = |rng: &mut Rng| (rng.uniform().ln() / (-rate).ln_1p()) as usize;
    let mut j = gap(rng);
    while rate > 0.0 && j < child.len() {
        let moved = child[j] + bounds.width(j) * rng.normal();
        if bounds.clamp(j, moved) == moved {
            child[j] = moved;
            j = gap(rng).saturating_add(j + 1);
        }
    }
}

impl Optimizer for GenerationalGa {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.evaluate(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.breed(f.bounds(), rng);
        self.children.evaluate(f, rng)?;
        self.lineage.iter_mut().zip(self.children.values()).for_each(|(line, &own)| line.1 = own);
        self.select();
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
    fn the_best_of_both_generations_survive() {
        let mut ga = GenerationalGa::new(4);
        ga.population = Population::of(&[0.0, 1.0, 2.0, 3.0], &[7.0, 1.0, 9.0, 4.0]);
        ga.children = Population::of(&[4.0, 5.0, 6.0, 7.0], &[5.0, 8.0, 2.0, 6.0]);
        ga.select();
        assert_eq!(ga.population.rows(), [4.0, 1.0, 6.0, 3.0]);
    }

    #[test]
    fn mutation_has_its_rate_and_stays_inside() {
        let bounds = Bounds::uniform(100_000, 0.0, 1.0).unwrap();
        for (rate, expected) in [(0.0, 0..=0), (0.01, 900..=1100), (1.0, 100_000..=100_000)] {
            let mut child = vec![1.0; 100_000];
            mutate(&mut child, rate, &bounds, &mut Rng::new(1));
            assert!(expected.contains(&child.iter().filter(|&&x| x != 1.0).count()), "{rate}");
            bounds.check(&child).unwrap();
        }
    }
}
