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

use lsgo_cc::{Coevolver, Options, VisitLength};
use lsgo_core::{Evaluator, MAX_DIMENSION, Rng, Stop, Subproblem};
use lsgo_grouping::{Blocks, Order, Partition, Sizes, WhiteBox};
use lsgo_optimizers::{Bfgs, Escape, Optimizer, Population, Sansde};

use super::members;
use crate::coevolution::{Finder, check_population};
use crate::settings::{MAX_COUNT, Reader};
use crate::{Algorithm, Error, Findings, Task};

struct Vgde {
    /// AVG, or `None` for random groups.
    finder: Option<Finder>,
    /// The sizes of the random groups, or that of the groups of AVG's separable variables.
    sizes: Vec<usize>,
    population: usize,
    visit: Visit,
}

pub(crate) fn build(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    let help = "Groups from the formula, or new random ones in every cycle";
    let reads = settings.choice("grouping", &[("avg", true), ("random", false)], help);
    let sizes = if reads {
        let help = "The size of the groups of separable variables";
        vec![settings.count("separable_size", 100, 1..=MAX_DIMENSION, help)]
    } else {
        settings.group_sizes()
    };
    let population = settings.population(50);
    let generations = settings.count("generations", 100, 1..=MAX_COUNT, "The length of a visit");
    let help = "A difference of values that counts as stagnation, ε";
    let tolerance = settings.number("tolerance", 1e-7, 0.0..=f64::MAX, help);
    let help = "Leave a stagnant group's minimum by the auxiliary function";
    let escape = settings.flag("auxiliary", true, help).then(|| escape(settings, tolerance));
    let finder = reads.then(|| Finder { grouper: Box::new(WhiteBox::default()), cache_key: None });
    let visit = Visit { search: Sansde::new(population), generations, tolerance, escape };
    Box::new(Vgde { finder, sizes, population, visit })
}

fn escape(settings: &mut Reader<'_>, tolerance: f64) -> Escape {
    let mut escape = Escape::default();
    escape.tolerance = tolerance;
    for (name, value, most, help) in [
        ("weight", &mut escape.weight, f64::MAX, "The auxiliary function's weight, r"),
        ("difference", &mut escape.difference, f64::MAX, "The width of a finite difference, Δx"),
        (
            "gradient_tolerance",
            &mut escape.gradient_tolerance,
            f64::MAX,
            "The gradient that ends a descent",
        ),
        ("backtrack", &mut escape.backtrack, 1.0, "What Armijo's rule multiplies a step by, δ"),
        (
            "sufficient_gain",
            &mut escape.sufficient_gain,
            0.5,
            "The share of the predicted gain to ask, σ",
        ),
    ] {
        *value = settings.number(name, *value, 0.0..=most, help);
    }
    let help = "The most iterations of a descent";
    escape.iterations = settings.count("iterations", escape.iterations, 1..=MAX_COUNT, help);
    escape
}

impl Algorithm for Vgde {
    fn check(&self, task: &Task<'_>) -> Result<(), Error> {
        if self.finder.as_ref().is_some_and(|finder| finder.check(task, 1).is_err()) {
            let refusal = "AVG reads a formula or a benchmark's terms, and the objective is a black \
                           box; give it as a formula, give its groups, or use `sacc` or `auto`";
            return Err(Error::Refused(refusal.to_owned()));
        }
        check_population(self.population, task.bounds.dimension())
    }

    fn run(
        &self,
        task: &Task<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let groups = match &self.finder {
            Some(finder) => Some(finder.groups(task, evaluator, rng, findings)?),
            None => task.groups.cloned(),
        };
        findings.groups.clone_from(&groups);
        let visitor = || Box::new(self.visit.clone()) as Box<dyn Optimizer>;
        let mut options = Options::default();
        options.visit_length = VisitLength::Generations(1);
        findings.book("search", evaluator, |evaluator| {
            loop {
                let coevolver = if let Some(groups) = &groups {
                    Coevolver::grouped(Partition::of(groups, Some(self.sizes[0])), &visitor)
                } else {
                    let random = Blocks::new(Order::Random, Sizes::on_stagnation(&self.sizes));
                    Coevolver::regrouped(Box::new(random), &visitor)
                };
                let mut coevolver = coevolver.with_options(options);
                let mut gain = f64::INFINITY;
                while gain > self.visit.tolerance {
                    let before = evaluator.context_value();
                    coevolver.cycle(evaluator, rng)?;
                    gain = before - evaluator.context_value();
                }
            }
        })
    }

    fn reads_structure(&self) -> bool {
        self.finder.is_some()
    }
}

/// Lines 9 to 15: one [`step`](Optimizer::step) is a whole visit.
#[derive(Clone)]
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
        let population = members(&mut self.search);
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
