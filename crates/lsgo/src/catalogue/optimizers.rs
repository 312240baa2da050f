//! The optimisers that `optimizer=` chooses from, and their settings.

use lsgo_optimizers::{
    Bfgs, Cmaes, CoordinateSearch, Crossover, Cso, Dds, De, Jade, MdeDs, Mmes, Mts, Optimizer,
    Sansde, Shade, SolisWets, TrustRegion,
};

use crate::coevolution::Maker;
use crate::settings::{MAX_POPULATION, Reader};

/// Reads an optimiser's settings.
pub(super) type Build = fn(&mut Reader<'_>) -> Maker<dyn Optimizer>;

pub(super) const OPTIMIZERS: &[(&str, Build)] = &[
    ("sansde", sansde),
    ("de", de),
    ("jade", jade),
    ("shade", shade),
    ("mde-ds", mde_ds),
    ("cmaes", cmaes),
    ("bfgs", |_| Box::new(|| Box::new(Bfgs::dense()))),
    ("bobyqa", bobyqa),
    ("coordinate-search", |_| Box::new(|| Box::new(CoordinateSearch::new()))),
    ("mts-ls1", |_| copies(Mts::default())),
    ("solis-wets", solis_wets),
    ("cso", cso),
    ("mm-es", mm_es),
];

/// As in the papers.
const POPULATION: usize = 50;

fn copies(optimizer: impl Optimizer + Clone + Send + Sync + 'static) -> Maker<dyn Optimizer> {
    Box::new(move || Box::new(optimizer.clone()))
}

pub(super) fn sansde(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    copies(Sansde::new(settings.population(POPULATION)))
}

pub(super) fn de(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let de = De::new(settings.population(POPULATION));
    let factor = settings.number("scale_factor", 0.5, 0.0..=2.0, "The weight of a difference, F");
    let kinds = [("binomial", Crossover::Binomial), ("exponential", Crossover::Exponential)];
    let kind = settings.choice("crossover", &kinds, "Which coordinates come from the mutant");
    let rate = settings.number("crossover_rate", 0.9, 0.0..=1.0, "The crossover rate, CR");
    copies(de.with_scale_factor(factor).with_crossover(kind, rate))
}

pub(super) fn jade(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let jade = Jade::new(settings.population(POPULATION));
    let share = settings.number("elite_share", 0.05, 0.0..=1.0, "The share that guides mutants, p");
    let rate = settings.number("learning_rate", 0.1, 0.0..=1.0, "How fast F and CR adapt, c");
    copies(jade.with_elite_share(share).with_learning_rate(rate))
}

fn shade(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let population = settings.population(POPULATION);
    let history = settings.count("history", 100, 1..=1_000_000, "The size of its memory, H");
    copies(Shade::new(population, history))
}

fn solis_wets(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let help = "The first standard deviation in the variables' units, ρ";
    copies(SolisWets::new(settings.number("step", 1.0, 1e-300..=1e300, help)))
}

pub(super) fn mde_ds(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let mde = MdeDs::new(settings.population(POPULATION));
    let help = "Follow the authors' code, whose ranking is reversed, rather than their text";
    copies(mde.as_coded(settings.flag("as_coded", false, help)))
}

pub(super) fn bobyqa(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let help = "The first radius as a share of each interval, ρ_beg";
    let step = settings.number("step", 0.1, 1e-12..=0.5, help);
    Box::new(move || Box::new(TrustRegion::with_step(step)))
}

pub(super) fn cso(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let population = settings.population(500);
    let help = "The pull of the swarm's mean, φ";
    copies(Cso::new(population, settings.number("social_factor", 0.1, 0.0..=1.0, help)))
}

pub(super) fn mm_es(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let help = "The first standard deviation as a share of each interval, σ₀";
    let step = settings.number("step", 0.3, 1e-12..=1.0, help);
    Box::new(move || Box::new(Mmes::new(step)))
}

pub(super) fn dds(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let help = "The standard deviation of a move as a share of its interval, r";
    copies(Dds::new(settings.number("step", 0.2, 1e-12..=1.0, help)))
}

pub(super) fn cmaes(settings: &mut Reader<'_>) -> Maker<dyn Optimizer> {
    let help = "The samples in a generation, λ, until the first restart; auto is 4 + 3 ln n";
    let population = settings.count_or_auto("population", None, 4..=MAX_POPULATION, help);
    let help = "The first standard deviation as a share of each interval, σ₀";
    let step = settings.number("step", 0.3, 1e-12..=1.0, help);
    let diagonal = settings.flag("diagonal", false, "Learn only a scale for each variable");
    let help = "Learn those scales and about ten directions, as LM-MA-ES does";
    let form = match (settings.flag("limited", false, help), diagonal) {
        (true, _) => Cmaes::limited,
        (_, true) => Cmaes::diagonal,
        _ => Cmaes::full,
    };
    let help = "From 300 variables, adapt the step from two points and not from the mean's path";
    let two_point = settings.flag("two_point", false, help);
    Box::new(move || {
        let cmaes = form().with_step(step).with_two_point(two_point);
        Box::new(population.into_iter().fold(cmaes, Cmaes::with_population))
    })
}
