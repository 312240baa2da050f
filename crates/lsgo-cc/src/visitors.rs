//! The optimisers of a run, and one visit by one of them.

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_optimizers::Optimizer;

use crate::Handover;
use crate::members::Members;

/// Makes an optimiser that has not started.
pub(crate) type Factory<'a> = &'a (dyn Fn() -> Box<dyn Optimizer> + 'a);

/// When a visit ends, after at least one generation.
#[derive(Clone, Copy)]
pub(crate) enum Stay {
    Generations(usize),
    Evaluations(u64),
}

/// One optimiser for all groups if it has a population, and otherwise one for each.
pub(crate) struct Visitors<'a> {
    factory: Factory<'a>,
    optimizers: Vec<Box<dyn Optimizer>>,
    pub(crate) population_size: Option<usize>,
    pub(crate) max_dimension: Option<usize>,
}

impl<'a> Visitors<'a> {
    pub(crate) fn new(factory: Factory<'a>) -> Self {
        let mut first = factory();
        let population_size = first.population().map(|population| population.size());
        Self {
            factory,
            population_size,
            max_dimension: first.max_dimension(),
            optimizers: vec![first],
        }
    }

    /// Drops what was learnt about the old groups.
    pub(crate) fn regrouped(&mut self) {
        if self.population_size.is_none() {
            self.optimizers.clear();
        }
    }

    pub(crate) fn of(&mut self, group: usize) -> &mut dyn Optimizer {
        let index = if self.population_size.is_some() { 0 } else { group };
        if index >= self.optimizers.len() {
            self.optimizers.resize_with(index + 1, self.factory);
        }
        &mut *self.optimizers[index]
    }
}

/// Optimises `variables` for a while, and returns how much the context's value fell.
pub(crate) fn visit(
    optimizer: &mut dyn Optimizer,
    variables: &[usize],
    members: &mut Members,
    (stay, handover): (Stay, Handover),
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<f64, Stop> {
    let (before, began) = (evaluator.context_value(), evaluator.evaluations());
    if handover == Handover::Always {
        evaluator.move_context([], f64::INFINITY);
    }
    if let Some(population) = optimizer.population() {
        members.lend(variables, population);
    }
    let mut f = evaluator.subproblem(variables);
    optimizer.enter(&mut f, rng)?;
    for generation in 1.. {
        optimizer.step(&mut f, rng)?;
        match stay {
            Stay::Generations(limit) if generation >= limit => break,
            Stay::Evaluations(limit) if f.evaluations() - began >= limit => break,
            _ => {}
        }
    }
    if let Some(population) = optimizer.population() {
        members.take_back(variables, population);
    }
    let gain = before - f.best_value();
    Ok(if gain.is_finite() { gain.max(0.0) } else { 0.0 })
}
