//! VGDE (Wei, Wang and Zong, 2014), Algorithm 4, and the two variants that its paper compares:
//! SACC has random groups, and RVGDE has random groups and no auxiliary function.
//!
//! Departures:
//! - A cycle's gain is the fall of the best value. With line 17's sign, every cycle would restart.
//! - The paper gives no length for a visit, and never uses its λ = 100. Here a visit is 100
//!   generations.
//! - Separable variables form groups of 100. The paper gives each its own, but at 1000 variables
//!   one such cycle would cost more than its whole budget.
//! - A restart keeps the best point as the context.
//!
//! [`Escape`] lists those of the auxiliary function.

use lsgo_core::{Evaluator, Rng, Stop, Subproblem};
use lsgo_grouping::{Blocks, Order, Partition, Sizes};
use lsgo_optimizers::{Bfgs, Escape, Optimizer, Population, Sansde};

use crate::coevolver::Coevolver;
use crate::options::{Options, VisitLength};

/// SaNSDE on each group in turn, with a way out of a group's minimum, and a restart after a cycle
/// that gains nothing. The defaults are the paper's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Vgde {
    /// SaNSDE's members.
    pub population: usize,
    /// The length of a visit.
    pub generations: usize,
    /// A difference of values that counts as stagnation, ε.
    pub tolerance: f64,
    /// The descent on the auxiliary function, if there is to be one.
    pub escape: Option<Escape>,
}

impl Default for Vgde {
    fn default() -> Self {
        Self { population: 50, generations: 100, tolerance: 1e-7, escape: Some(Escape::default()) }
    }
}

impl Vgde {
    /// Searches these `groups` until the evaluator stops it.
    pub fn search(
        &self,
        groups: &Partition,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let visitor = || self.visit();
        loop {
            self.search_until_stalled(
                Coevolver::grouped(groups.clone(), &visitor),
                evaluator,
                rng,
            )?;
        }
    }

    /// The same with new random groups in every cycle, of one of these `sizes`.
    pub fn search_random(
        &self,
        sizes: &[usize],
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let visitor = || self.visit();
        loop {
            let random = Box::new(Blocks::new(Order::Random, Sizes::on_stagnation(sizes)));
            self.search_until_stalled(Coevolver::regrouped(random, &visitor), evaluator, rng)?;
        }
    }

    fn visit(&self) -> Box<dyn Optimizer> {
        let Self { population, generations, tolerance, escape } = self.clone();
        let generations = generations.max(1);
        Box::new(Visit { search: Sansde::new(population), generations, tolerance, escape })
    }

    fn search_until_stalled(
        &self,
        coevolver: Coevolver<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let options = Options { visit_length: VisitLength::Generations(1), ..Options::default() };
        let mut coevolver = coevolver.with_options(options);
        loop {
            let before = evaluator.context_value();
            coevolver.cycle(evaluator, rng)?;
            let gained = before - evaluator.context_value() > self.tolerance;
            if !gained {
                return Ok(());
            }
        }
    }
}

/// Lines 9 to 15: one [`step`](Optimizer::step) is a whole visit.
struct Visit {
    search: Sansde,
    generations: usize,
    tolerance: f64,
    escape: Option<Escape>,
}

impl Optimizer for Visit {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.search.enter(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        (0..self.generations).try_for_each(|_| self.search.step(f, rng))?;
        let population = self.search.population().expect("SaNSDE has a population");
        if let Some(escape) = self.escape.as_ref().filter(|_| lead(population) < self.tolerance) {
            escape.run(f, rng)?;
            population.replace(population.best_member(), f.best_point(), f.best_value());
        }
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        self.search.population()
    }

    fn max_dimension(&self) -> Option<usize> {
        self.escape.as_ref().map(|_| Bfgs::MAX_DENSE_DIMENSION)
    }
}

/// How far the best member is ahead of the second, δ.
fn lead(population: &Population) -> f64 {
    let (best, values) = (population.best_member(), population.values());
    let others = values[..best].iter().chain(&values[best + 1..]);
    others.copied().fold(f64::INFINITY, f64::min) - values[best]
}
