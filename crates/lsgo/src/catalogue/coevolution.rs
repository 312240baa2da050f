//! Puts a [`Coevolution`] together from settings.

use lsgo_cc::{Cbcc3, Handover, Options, VisitLength};
use lsgo_core::MAX_DIMENSION;
use lsgo_grouping::{AutomaticRandom, Blocks, Order, RandomCount, Sizes};

use super::groupers::GROUPERS;
use super::optimizers::{Build, OPTIMIZERS};
use crate::coevolution::{Ccvil, Finder, Grouping};
use crate::settings::{MAX_COUNT, Reader};
use crate::{Algorithm, Coevolution};

type BuildRegrouping = fn(&mut Reader<'_>) -> Grouping;

const REGROUPINGS: &[(&str, BuildRegrouping)] = &[
    ("random", |settings| blocks(settings, Order::Random)),
    ("delta", |settings| blocks(settings, Order::Delta)),
    ("fixed", |settings| blocks(settings, Order::Fixed)),
    ("arg", |_| Grouping::Changing(Box::new(|| Box::new(AutomaticRandom::default())))),
    ("random-count", random_count),
];

/// One optimiser on the whole problem.
pub(super) fn alone(settings: &mut Reader<'_>, optimizer: Build) -> Box<dyn Algorithm> {
    Box::new(Coevolution::whole(optimizer(settings)).with_samples(samples(settings)))
}

/// Any grouping × optimiser × schedule.
pub(super) fn compose(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    Box::new(composed(settings))
}

pub(super) fn composed(settings: &mut Reader<'_>) -> Coevolution {
    let samples = samples(settings);
    let grouping = grouping(settings);
    let help = "The size of the groups of separable variables; auto makes them one group";
    let separable_size = match grouping {
        Grouping::Found(_) => {
            settings.count_or_auto("separable_size", None, 1..=MAX_DIMENSION, help)
        }
        _ => None,
    };
    let optimizer = settings.choice("optimizer", OPTIMIZERS, "What optimises a group")(settings);
    let mut options = options(settings, optimizer().population().is_some());
    if matches!(grouping, Grouping::Found(_)) {
        let help = "Give a lone group visits of the usual length, not one endless visit";
        options.revisit_lone_group = settings.flag("revisit_lone_group", false, help);
    }
    let coevolution = Coevolution::new(grouping, optimizer)
        .with_options(options)
        .with_separable_size(separable_size)
        .with_samples(samples);
    schedule(settings, coevolution)
}

pub(super) fn ccvil(settings: &mut Reader<'_>) -> Box<dyn Algorithm> {
    let lines: Vec<_> = GROUPERS.iter().map(|line| (line.name, line.build)).collect();
    let grouper = settings.choice("grouping", &lines, "How the groups are found")(settings);
    Box::new(Ccvil(Finder { grouper, cache_key: None }))
}

fn samples(settings: &mut Reader<'_>) -> usize {
    settings.count("samples", 1, 1..=1_000_000, "The evaluations that are averaged for each point")
}

fn grouping(settings: &mut Reader<'_>) -> Grouping {
    let mut methods: Vec<_> = GROUPERS.iter().map(|line| (line.name, Ok(line.build))).collect();
    methods.extend(REGROUPINGS.iter().map(|&(name, build)| (name, Err(build))));
    match settings.choice("grouping", &methods, "How the variables are grouped") {
        Ok(once) => {
            let grouper = once(settings);
            let cache_key = Some(format!("{:?}", settings.resolved()));
            Grouping::Found(Finder { grouper, cache_key })
        }
        Err(changing) => changing(settings),
    }
}

fn blocks(settings: &mut Reader<'_>, order: Order) -> Grouping {
    let pool = settings.group_sizes();
    let blocks = Blocks::new(order, sizes(settings, &pool));
    Grouping::Changing(Box::new(move || Box::new(blocks.clone())))
}

/// How each cycle draws from a `pool` of sizes.
pub(super) fn sizes(settings: &mut Reader<'_>, pool: &[usize]) -> Sizes {
    type Rule = fn(&[usize]) -> Sizes;
    let rules: [(_, Rule); 2] =
        [("stagnation", Sizes::on_stagnation), ("reward", Sizes::by_reward)];
    let help = "Draw a new size after a cycle without a gain, or for each cycle by its last gain";
    settings.choice("size_rule", &rules, help)(pool)
}

fn random_count(settings: &mut Reader<'_>) -> Grouping {
    let help = "The numbers of groups that each cycle draws from";
    let pool = settings.counts("group_counts", &[5, 10, 25, 50], 1..=MAX_DIMENSION, help);
    Grouping::Changing(Box::new(move || Box::new(RandomCount::new(&pool))))
}

fn options(settings: &mut Reader<'_>, has_population: bool) -> Options {
    let mut options = Options::default();
    let help = "The generations in a visit; auto goes by `cycles`";
    options.visit_length =
        match settings.count_or_auto("generations", Some(100), 1..=MAX_COUNT, help) {
            Some(generations) => VisitLength::Generations(generations),
            None => {
                let help =
                    "The cycles that the budget lasts; auto gives a visit a generation a variable";
                let cycles = settings.count_or_auto("cycles", None, 1..=MAX_COUNT, help);
                cycles.map_or(VisitLength::GroupSize, VisitLength::Cycles)
            }
        };
    let handovers = [("if-better", Handover::IfBetter), ("always", Handover::Always)];
    let help = "When a visit's best point enters the context";
    options.handover = settings.choice("handover", &handovers, help);
    if has_population {
        let help = "End each cycle by evaluating the whole members";
        options.evaluate_members = settings.flag("evaluate_members", false, help);
        let help = "End each cycle with adaptive weighting";
        options.weighting = settings.flag("weighting", false, help);
    }
    options
}

fn schedule(settings: &mut Reader<'_>, coevolution: Coevolution) -> Coevolution {
    let schedules = [("round-robin", false), ("cbcc3", true)];
    if !settings.choice("schedule", &schedules, "Which group is visited next") {
        return coevolution;
    }
    let help = "The chance that a cycle visits every group, pₜ";
    let exploration = settings.number("exploration", 0.0, 0.0..=1.0, help);
    let help = "What a visit without a gain multiplies its group's contribution by";
    let stall_factor = settings.number("stall_factor", 0.5, 0.0..=1.0, help);
    let help = "Visit every group after as many fruitless visits in a row as there are groups";
    let reexplore = settings.flag("reexplore", true, help);
    let schedule = Cbcc3::new(exploration, stall_factor).with_reexploration(reexplore);
    coevolution.with_schedule(move || Box::new(schedule.clone()))
}
