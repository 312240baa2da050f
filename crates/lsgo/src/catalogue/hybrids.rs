//! The settings of the published hybrids.

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_optimizers::{GenerationalGa, MaSwChains, Mos, Mts, ShadeIls, SolisWets, SteadyStateGa};

use crate::coevolution::check_population;
use crate::settings::{MAX_COUNT, Reader};
use crate::{Algorithm, Error, Findings, Task};

pub(super) fn mos(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    let population = settings.population(400);
    let help = "The evaluations that the three searches share; auto is 1.2% of the budget";
    let round = settings.count_or_auto("round", None, 1..=MAX_COUNT, help);
    let mut streak = |name, default, help| settings.count(name, default, 1..=MAX_COUNT, help);
    let successes = streak("sw_successes", 5, "The successes that lengthen Solis-Wets's step");
    let failures = streak("sw_failures", 3, "The failures that shorten it");
    let first_step = settings.number("sw_step", 1.2, 1e-300..=1e300, "Its first step, ρ");
    let expansion = settings.number("sw_expansion", 2.0, 1.0..=100.0, "What lengthens the step");
    let mut share = |name, default, help| settings.number(name, default, 0.0..=1.0, help);
    let solis_wets = SolisWets::new(first_step)
        .with_expansion(successes, expansion)
        .with_contraction(failures, share("sw_contraction", 0.5, "What shortens the step"));
    let ga = GenerationalGa::new(population)
        .with_crossover(
            share("crossover_rate", 0.9, "The share of the children that are blends"),
            share("blend", 0.5, "How far past its parents a child reaches, α"),
        )
        .with_mutation_rate(share("mutation_rate", 0.01, "The share of mutated coordinates"));
    let mts = Mts::default()
        .reduced(
            share("mts_score", 0.9, "The share of recent gains that a sweep of MTS covers"),
            share("mts_random", 0.05, "The share of the variables that it adds at random"),
        )
        .with_moves(
            share("mts_down", 1.0, "Its move down, in steps"),
            share("mts_up", 0.5, "Its move up, in steps"),
        )
        .with_steps(
            share("mts_shrink", 0.5, "What a fruitless sweep multiplies the step by"),
            share("mts_restart", 0.4, "The share of the interval at which a step starts again"),
        );
    let mut mos = Mos::new(ga, solis_wets, mts);
    mos.round = round;
    let help = "The most of its share that a search loses in a round";
    mos.transfer = share("transfer", mos.transfer, help);
    mos.least_share = share("least_share", mos.least_share, "The share that a search always keeps");
    Hybrid::boxed(population, move |_, evaluator, rng| mos.search(evaluator, rng))
}

pub(super) fn ma_sw_chains(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    let population = settings.population(50);
    let mut count = |name, default, help| settings.count(name, default, 1..=MAX_COUNT, help);
    let local_turn = count("local_turn", 500, "The evaluations in a turn of Solis-Wets");
    let ga_turn = count("ga_turn", 500, "The evaluations in a turn of the genetic algorithm");
    let suitors = settings.count("suitors", 3, 1..=1000, "A mate is the farthest of this many");
    let reach = settings.number("blend", 0.5, 0.0..=1.0, "How far a child reaches, α");
    let rate = settings.number("mutation_rate", 0.125, 0.0..=1.0, "The share of mutated children");
    let ga = SteadyStateGa::new(population).with_mating(suitors, reach).with_mutation_rate(rate);
    let mut chains = MaSwChains::new(ga);
    (chains.local_turn, chains.ga_turn) = (local_turn, ga_turn);
    let help = "A chain's longest first step";
    chains.max_step = settings.number("sw_step", chains.max_step, 1e-300..=1e300, help);
    Hybrid::boxed(population, move |_, evaluator, rng| chains.search(evaluator, rng))
}

pub(super) fn shade_ils(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    let mut ils = ShadeIls::default();
    ils.population = settings.population(ils.population);
    let help = "The size of SHADE's memory, H";
    ils.history = settings.count("history", ils.history, 1..=1_000_000, help);
    let help = "The evaluations of SHADE and of a local search; auto is 50n, up to 25000";
    ils.turn = settings.count_or_auto("turn", ils.turn, 5..=MAX_COUNT, help);
    let help = "An iteration that gains less than this share of the value has failed";
    ils.least_gain = settings.number("least_gain", ils.least_gain, 0.0..=1.0, help);
    let help = "The failures before a restart";
    ils.patience = settings.count("patience", ils.patience, 1..=MAX_COUNT, help);
    Hybrid::boxed(ils.population, move |task, evaluator, rng| {
        if task.x0.is_none() {
            evaluator.evaluate_context()?;
        }
        ils.search(evaluator, rng)
    })
}

/// A search of all the variables, with a population that has to fit in memory.
struct Hybrid<S> {
    population: usize,
    search: S,
}

impl<S> Hybrid<S>
where
    S: Fn(&Task<'_>, &mut Evaluator<'_>, &mut Rng) -> Result<(), Stop> + Send + Sync + 'static,
{
    fn boxed(population: usize, search: S) -> Box<dyn Algorithm> {
        Box::new(Self { population, search })
    }
}

impl<S> Algorithm for Hybrid<S>
where
    S: Fn(&Task<'_>, &mut Evaluator<'_>, &mut Rng) -> Result<(), Stop> + Send + Sync,
{
    fn check(&self, task: &Task<'_>) -> Result<(), Error> {
        check_population(self.population, task.bounds.dimension())
    }

    fn run(
        &self,
        task: &Task<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        findings.book("search", evaluator, |evaluator| (self.search)(task, evaluator, rng))
    }
}
