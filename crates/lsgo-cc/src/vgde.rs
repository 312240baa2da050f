//! VGDE (Wei, Wang and Zong, 2014), Algorithm 4, and the two variants that its paper compares:
//! SACC has random groups, and RVGDE has random groups and no auxiliary function.
//!
//! Where the paper is open, the defaults are the reading that comes nearest to its table:
//! - δ is what a visit's last generation gained, since the paper's k counts generations.
//! - The paper has SaNSDE report its number of generations, and gives no rule. A visit ends when it
//!   stagnates, or at a limit.
//! - The paper never uses its λ = 100. Here a larger group is cut at random in every cycle.
//!
//! Departures:
//! - A restart follows a cycle that gains nothing. With line 17's sign every cycle would restart,
//!   and with its ε no run could reach the published 0.
//! - A restart keeps the best point as the context, and as the first member of the new population.
//! - Separable variables share groups. The paper gives each its own, which at 1000 variables leaves
//!   each 60 generations in all.
//! - With the auxiliary function, groups are cut until their matrices together are no larger than
//!   one of 5,000 variables.
//!
//! [`Escape`] lists those of the auxiliary function.

use lsgo_core::{Evaluator, Rng, Stop, Subproblem};
use lsgo_grouping::{Blocks, Cycle, Order, Partition, Regrouper, Sizes};
use lsgo_optimizers::{Bfgs, Escape, Optimizer, Population, Sansde};

use crate::coevolver::Coevolver;
use crate::options::{Options, VisitLength};

/// SaNSDE on each group in turn, with a way out of a group's minimum, and a restart after a cycle
/// that gains nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Vgde {
    /// SaNSDE's members.
    pub population: usize,
    /// The most generations in a visit. More let SaNSDE adapt, and fewer give more cycles.
    pub generations: usize,
    /// A visit ends after this many stagnant generations in a row. Fewer move evaluations from
    /// SaNSDE to the descents.
    pub patience: usize,
    /// A difference of values that counts as stagnation, ε.
    pub tolerance: f64,
    /// The difference that decides whether a visit ends with the [`escape`](Self::escape).
    pub trigger: Trigger,
    /// A cycle that gains no more than this is followed by a restart.
    pub restart_tolerance: f64,
    /// A given group of more variables is cut at random in every cycle, λ.
    pub size_limit: usize,
    /// The descent on the auxiliary function, if there is to be one.
    pub escape: Option<Escape>,
}

/// The two readings of δ, the difference of the "best" and the "second-best" solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// The best members of the last two generations.
    Generations,
    /// The two best members of the last generation, which agree only once it has collapsed.
    Members,
}

impl Default for Vgde {
    fn default() -> Self {
        Self {
            population: 50,
            generations: 200,
            patience: 40,
            tolerance: 1e-7,
            trigger: Trigger::Generations,
            restart_tolerance: 0.0,
            size_limit: 100,
            escape: Some(Escape::default()),
        }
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
        let size = self.size_limit.max(1);
        loop {
            let cuts = RandomCuts { groups, size, shuffled: Vec::new() };
            self.search_until_stalled(Box::new(cuts), evaluator, rng)?;
        }
    }

    /// The same with new random groups in every cycle, of these `sizes`.
    pub fn search_random(
        &self,
        sizes: &Sizes,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        loop {
            let random = Blocks::new(Order::Random, sizes.clone());
            self.search_until_stalled(Box::new(random), evaluator, rng)?;
        }
    }

    fn search_until_stalled(
        &self,
        regrouper: Box<dyn Regrouper + '_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let visitor = || Box::new(Visit::new(self.clone())) as Box<dyn Optimizer>;
        let options = Options { visit_length: VisitLength::Generations(1), ..Options::default() };
        let mut coevolver = Coevolver::regrouped(regrouper, &visitor).with_options(options);
        loop {
            let before = evaluator.context_value();
            coevolver.cycle(evaluator, rng)?;
            let gained = before - evaluator.context_value() > self.restart_tolerance;
            if !gained {
                return Ok(());
            }
        }
    }
}

/// The same groups in every cycle, but those above a size are cut anew.
struct RandomCuts<'g> {
    groups: &'g Partition,
    size: usize,
    shuffled: Vec<usize>,
}

impl Regrouper for RandomCuts<'_> {
    fn regroup(&mut self, _: &Cycle<'_>, rng: &mut Rng, partition: &mut Partition) {
        partition.clear();
        for group in self.groups.iter() {
            group.clone_into(&mut self.shuffled);
            if group.len() > self.size {
                rng.shuffle(&mut self.shuffled);
            }
            self.shuffled.chunks(self.size).for_each(|part| partition.push(part));
        }
    }
}

/// Lines 9 to 15: one [`step`](Optimizer::step) is a whole visit.
struct Visit {
    settings: Vgde,
    search: Sansde,
}

impl Visit {
    fn new(settings: Vgde) -> Self {
        Self { search: Sansde::new(settings.population), settings }
    }

    fn members(&mut self) -> &mut Population {
        self.search.population().expect("SaNSDE has a population")
    }

    /// Runs SaNSDE, and returns δ.
    fn evolve(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<f64, Stop> {
        let (mut gain, mut stagnant) = (0.0, 0);
        for _ in 0..self.settings.generations.max(1) {
            let before = self.members().best().1;
            self.search.step(f, rng)?;
            gain = before - self.members().best().1;
            stagnant = if gain < self.settings.tolerance { stagnant + 1 } else { 0 };
            if stagnant >= self.settings.patience {
                break;
            }
        }
        Ok(match self.settings.trigger {
            Trigger::Generations => gain,
            Trigger::Members => lead(self.members()),
        })
    }
}

impl Optimizer for Visit {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.search.enter(f, rng)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let stagnant = self.evolve(f, rng)? < self.settings.tolerance;
        if let Some(escape) = self.settings.escape.as_ref().filter(|_| stagnant) {
            let before = f.best_value();
            escape.run(f, rng)?;
            if f.best_value() < before {
                let members = self.members();
                members.replace(members.best_member(), f.best_point(), f.best_value());
            }
        }
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        self.search.population()
    }

    fn max_dimension(&self) -> Option<usize> {
        self.settings.escape.as_ref().map(|_| Bfgs::MAX_DENSE_DIMENSION)
    }
}

/// How far the best member is ahead of the second.
fn lead(population: &Population) -> f64 {
    let (best, values) = (population.best_member(), population.values());
    let others = values[..best].iter().chain(&values[best + 1..]);
    others.copied().fold(f64::INFINITY, f64::min) - values[best]
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};

    use lsgo_core::{Bounds, Function};

    use super::*;

    /// What one visit of 4 members costs, if the value of each call follows from its number.
    fn cost_of_a_visit(settings: Vgde, value: fn(f64) -> f64) -> u64 {
        let calls = AtomicU64::new(0);
        let problem = Function::new(Bounds::uniform(2, -9.0, 9.0).unwrap(), |_| {
            value(calls.fetch_add(1, Ordering::Relaxed) as f64)
        });
        let (mut evaluator, rng) = (Evaluator::new(&problem, 10_000), &mut Rng::new(1));
        let mut visit = Visit::new(Vgde { population: 4, generations: 10, ..settings });
        let f = &mut evaluator.subproblem(&[0, 1]);
        visit.enter(f, rng).and_then(|()| visit.step(f, rng)).unwrap();
        f.evaluations()
    }

    #[test]
    fn the_auxiliary_function_follows_a_last_generation_without_a_gain() {
        // The entry and 10 generations are the calls up to 43. The last begins with call 40.
        assert_eq!(cost_of_a_visit(Vgde::default(), |call| -call.min(40.0)), 44);
        assert!(cost_of_a_visit(Vgde::default(), |call| -call.min(39.0)) > 44);
        assert!(cost_of_a_visit(Vgde::default(), |call| -1e-8 * call.min(43.0)) > 44);
    }

    #[test]
    fn the_other_trigger_needs_two_members_that_agree() {
        let members = || Vgde { trigger: Trigger::Members, ..Vgde::default() };
        assert_eq!(cost_of_a_visit(members(), |call| if call < 4.0 { call } else { 9.0 }), 44);
        assert!(cost_of_a_visit(members(), |call| -call.min(40.0)) > 44);
    }

    #[test]
    fn only_the_auxiliary_function_leaves_a_wide_valley_for_a_narrow_and_deeper_one() {
        let valleys = |x: &[f64]| {
            let narrow: f64 = x.iter().map(|x| 4.0 * (x.abs() - 4.8).powi(2)).sum();
            x.iter().map(|x| x * x).sum::<f64>().min(narrow - 5.0)
        };
        let problem = Function::new(Bounds::uniform(20, -5.0, 5.0).unwrap(), valleys);
        for (escape, floor) in [(None, 0.0), (Some(Escape::default()), -5.0)] {
            let mut evaluator = Evaluator::new(&problem, 50_000);
            let vgde = Vgde { escape, ..Vgde::default() };
            vgde.search_random(&Sizes::fixed(20), &mut evaluator, &mut Rng::new(1)).unwrap_err();
            assert!((evaluator.best_value() - floor).abs() < 1e-3, "{}", evaluator.best_value());
        }
    }

    #[test]
    fn a_visit_ends_when_its_patience_does() {
        let settings = Vgde { patience: 3, escape: None, ..Vgde::default() };
        // The entry, two generations that gain, and three that do not.
        assert_eq!(cost_of_a_visit(settings, |call| -call.min(11.0)), 4 * 6);
    }

    #[test]
    fn only_a_group_above_the_limit_is_cut() {
        let (mut groups, mut parts) = (Partition::new(), Partition::new());
        groups.push(&[0, 1, 2]);
        groups.push(&Vec::from_iter(3..11));
        let mut cuts = RandomCuts { groups: &groups, size: 3, shuffled: Vec::new() };
        cuts.regroup(&Cycle::new(11, &[], 0.0), &mut Rng::new(1), &mut parts);
        assert!(parts.iter().map(<[usize]>::len).eq([3, 3, 3, 2]));
        assert_eq!(parts.group(0), [0, 1, 2]);
        assert_ne!(parts.variables(), groups.variables());
        assert_eq!(parts.to_groups(11).unwrap().separable(), []);
    }
}
