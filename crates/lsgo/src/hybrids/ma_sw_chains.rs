//! MA-SW-Chains (Molina, Lozano and Herrera, 2010), as the authors' later package Rmalschains has
//! it. A restart keeps the best member.

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_optimizers::{Optimizer, SolisWets, SteadyStateGa};

use super::{Stage, members};
use crate::coevolution::check_population;
use crate::settings::{MAX_COUNT, Reader};
use crate::{Algorithm, Error, Findings, Task};

struct MaSwChains {
    population: usize,
    ga: SteadyStateGa,
    /// The evaluations of a turn of local search, I_str, and of the GA.
    link: usize,
    breeding: usize,
    max_step: f64,
}

pub(crate) fn build(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    let population = settings.population(50);
    let mut count = |name, default, help| settings.count(name, default, 1..=MAX_COUNT, help);
    let link = count("local_turn", 500, "The evaluations in a turn of Solis-Wets");
    let breeding = count("ga_turn", 500, "The evaluations in a turn of the genetic algorithm");
    let suitors = settings.count("suitors", 3, 1..=1000, "A mate is the farthest of this many");
    let reach = settings.number("blend", 0.5, 0.0..=1.0, "How far a child reaches, α");
    let rate = settings.number("mutation_rate", 0.125, 0.0..=1.0, "The share of mutated children");
    let max_step = settings.number("sw_step", 0.2, 1e-300..=1e300, "A chain's longest first step");
    let ga = SteadyStateGa::new(population).with_mating(suitors, reach).with_mutation_rate(rate);
    Box::new(MaSwChains { population, ga, link, breeding, max_step })
}

/// The local search of one member, paused.
struct Chain {
    search: SolisWets,
    /// Whether its last turn gained.
    alive: bool,
}

impl Algorithm for MaSwChains {
    fn check(&self, task: &Task<'_>) -> Result<(), Error> {
        check_population(self.population, task.bounds.dimension())
    }

    fn run(
        &self,
        _: &Task<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        findings.book("search", evaluator, |evaluator| {
            let mut stage = Stage::new(evaluator, rng);
            loop {
                self.search_until_stalled(&mut stage)?;
                let best = stage.evaluator.best_point().to_vec();
                stage.evaluator.set_context(&best, stage.evaluator.best_value());
            }
        })
    }
}

impl MaSwChains {
    fn search_until_stalled(&self, stage: &mut Stage<'_, '_>) -> Result<(), Stop> {
        let mut ga = self.ga.clone();
        let mut chains: Vec<Option<Chain>> = (0..self.population).map(|_| None).collect();
        stage.enter(&mut ga)?;
        loop {
            stage.spend(self.breeding, |f, rng| {
                ga.step(f, rng)?;
                ga.replaced().into_iter().for_each(|member| chains[member] = None);
                Ok(())
            })?;
            let candidate = most_promising(members(&mut ga).values(), &chains);
            let member = candidate.unwrap_or_else(|| stage.rng.below(self.population));
            let chain = chains[member].get_or_insert_with(|| {
                let step = (ga.room_around(member) / 2.0).min(self.max_step);
                let step = if step > 0.0 { step } else { self.max_step };
                Chain { search: SolisWets::new(step), alive: true }
            });
            let (point, value) = members(&mut ga).member(member);
            stage.evaluator.set_context(point, value);
            chain.alive = stage.refine(&mut chain.search, self.link)? > 0.0;
            let (point, value) = (stage.evaluator.context(), stage.evaluator.context_value());
            members(&mut ga).replace(member, point, value);
            if candidate.is_none() && !chain.alive {
                return Ok(());
            }
        }
    }
}

/// The best member that has not been refined, or that gained when it last was.
fn most_promising(values: &[f64], chains: &[Option<Chain>]) -> Option<usize> {
    let open = (0..values.len()).filter(|&i| chains[i].as_ref().is_none_or(|chain| chain.alive));
    open.min_by(|&a, &b| values[a].total_cmp(&values[b]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_that_has_stopped_gaining_is_passed_over() {
        let chain = |alive| Some(Chain { search: SolisWets::new(1.0), alive });
        assert_eq!(most_promising(&[1.0, 3.0, 2.0], &[chain(false), None, chain(true)]), Some(2));
        assert_eq!(most_promising(&[1.0, 3.0], &[chain(false), None]), Some(1));
        assert_eq!(most_promising(&[1.0], &[chain(false)]), None);
    }
}
