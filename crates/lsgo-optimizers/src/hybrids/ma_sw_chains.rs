//! MA-SW-Chains (Molina, Lozano and Herrera, 2010), as the authors' later package Rmalschains has
//! it. A restart keeps the best member.

use lsgo_core::{Evaluator, Rng, Stop};

use super::stage::{Stage, members};
use crate::{Optimizer, SolisWets, SteadyStateGa};

/// A steady-state genetic algorithm whose members each keep a chain of Solis-Wets searches.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MaSwChains {
    ga: SteadyStateGa,
    /// The evaluations of a turn of local search, I_str.
    pub local_turn: usize,
    /// The evaluations of a turn of the genetic algorithm.
    pub ga_turn: usize,
    /// A chain's longest first step.
    pub max_step: f64,
}

/// The local search of one member, paused.
struct Chain {
    search: SolisWets,
    /// Whether its last turn gained.
    alive: bool,
}

impl MaSwChains {
    /// The paper's turns and step, around this genetic algorithm.
    pub fn new(ga: SteadyStateGa) -> Self {
        Self { ga, local_turn: 500, ga_turn: 500, max_step: 0.2 }
    }

    /// Searches until the evaluator stops it.
    pub fn search(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let mut stage = Stage::new(evaluator, rng);
        loop {
            self.search_until_stalled(&mut stage)?;
            let best = stage.evaluator.best_point().to_vec();
            stage.evaluator.set_context(&best, stage.evaluator.best_value());
        }
    }

    fn search_until_stalled(&self, stage: &mut Stage<'_, '_>) -> Result<(), Stop> {
        let mut ga = self.ga.clone();
        let size = members(&mut ga).size();
        let mut chains: Vec<Option<Chain>> = (0..size).map(|_| None).collect();
        stage.enter(&mut ga)?;
        loop {
            stage.spend(self.ga_turn.max(1), |f, rng| {
                ga.step(f, rng)?;
                ga.replaced().into_iter().for_each(|member| chains[member] = None);
                Ok(())
            })?;
            let candidate = most_promising(members(&mut ga).values(), &chains);
            let member = candidate.unwrap_or_else(|| stage.rng.below(size));
            let chain = chains[member].get_or_insert_with(|| {
                let step = (ga.room_around(member) / 2.0).min(self.max_step);
                let step = if step > 0.0 { step } else { self.max_step };
                Chain { search: SolisWets::new(step), alive: true }
            });
            let (point, value) = members(&mut ga).member(member);
            stage.evaluator.set_context(point, value);
            chain.alive = stage.refine(&mut chain.search, self.local_turn)? > 0.0;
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
