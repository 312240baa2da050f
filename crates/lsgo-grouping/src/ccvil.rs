//! The learning stage of CCVIL (Chen, Weise, Yang and Tang, 2010).
//!
//! The number of cycles follows the run's own budget, where the authors' code assumes 5000n
//! evaluations. With three members and an empty archive, JADE's donors are the two other members.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Rng, Stop, Structure};

use crate::components::Components;
use crate::probe::Probe;
use crate::{Decomposition, Grouper, Interactions};

/// Two generations of three members, and one test.
const COST_PER_VARIABLE: u64 = 7;

/// Optimises one variable after another, and joins two when moving the second reverses the ranking
/// of the first's values. It sees only interactions that change where the optimum is, and never
/// tests two variables of one group, so its direct interactions are a tree for each group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ccvil {
    /// If this many cycles join nothing, the problem is taken to be separable.
    pub min_learning_cycles: usize,
    /// The most passes over the variables.
    pub max_learning_cycles: usize,
    /// The most of the budget that the cycles after the first may bring the cost to.
    pub learning_share: f64,
}

impl Default for Ccvil {
    fn default() -> Self {
        Self { min_learning_cycles: 10, max_learning_cycles: 800, learning_share: 0.6 }
    }
}

impl Grouper for Ccvil {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        let (n, cycles) = (dimension as u64, self.max_learning_cycles.max(1) as u64);
        (COST_PER_VARIABLE - 1) * n..=cycles.saturating_mul(COST_PER_VARIABLE * n)
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let dimension = evaluator.dimension();
        let cycle_cost = (COST_PER_VARIABLE * dimension as u64) as f64;
        let affordable = self.learning_share * evaluator.remaining() as f64 / cycle_cost;
        let mut probe = Probe::new(evaluator);
        let mut start = vec![0.0; dimension];
        probe.bounds.sample(rng, &mut start);
        probe.evaluator.set_context(&start, f64::INFINITY);

        let mut components = Components::new(dimension);
        let mut joins = Vec::new();
        let mut order: Vec<usize> = (0..dimension).collect();
        for cycle in 1..=self.max_learning_cycles.min(affordable as usize).max(1) {
            rng.shuffle(&mut order);
            learn(&mut probe, &order, &mut components, &mut joins, rng)?;
            let separable = cycle >= self.min_learning_cycles && components.count() == dimension;
            if separable || components.count() == 1 {
                break;
            }
        }
        let interactions = (dimension <= Interactions::MAX_DIMENSION).then(|| {
            let mut interactions = Interactions::new(dimension);
            joins.into_iter().for_each(|(first, second)| interactions.insert(first, second));
            interactions
        });
        Ok(probe.finish(Decomposition { interactions, ..components.into_groups().into() }))
    }
}

/// One cycle. It adds the pairs that it finds to interact to `joins`.
fn learn(
    probe: &mut Probe<'_, '_>,
    order: &[usize],
    components: &mut Components,
    joins: &mut Vec<(usize, usize)>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    // The variable before, and a coordinate that was worse for it than the one that it took.
    let mut last: Option<(usize, Option<f64>)> = None;
    for &variable in order {
        if last.is_some_and(|(before, _)| components.are_joined(before, variable)) {
            continue;
        }
        let [best, second, third] = evolve(probe, variable, rng)?;
        probe.evaluator.move_context([(variable, best.coordinate)], best.value);
        if let Some((before, Some(worse))) = last {
            let swapped = probe.evaluate(|points| points.push([(before, worse)]))?[0];
            if !best.value.is_finite() {
                probe.inconclusive += 1;
            } else if swapped < best.value {
                components.join(before, variable);
                joins.push((before, variable));
            }
        }
        let rival = if rng.chance(0.5) { second } else { third };
        let is_worse = best.value < second.value && rival.value.is_finite();
        last = Some((variable, is_worse.then_some(rival.coordinate)));
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Member {
    coordinate: f64,
    value: f64,
}

/// Three random members after one generation of JADE in one variable, the best first.
fn evolve(probe: &mut Probe<'_, '_>, variable: usize, rng: &mut Rng) -> Result<[Member; 3], Stop> {
    let (lower, upper) = (probe.bounds.lower()[variable], probe.bounds.upper()[variable]);
    let mut evaluate = |coordinates: [f64; 3]| -> Result<[Member; 3], Stop> {
        let values = probe
            .evaluate(|points| coordinates.iter().for_each(|&x| points.push([(variable, x)])))?;
        Ok([0, 1, 2].map(|i| Member { coordinate: coordinates[i], value: values[i] }))
    };
    let ranked = |mut members: [Member; 3]| {
        members.sort_by(|a, b| a.value.total_cmp(&b.value));
        members
    };
    let parents = ranked(evaluate([(); 3].map(|()| rng.between(lower, upper)))?);
    let x = parents.map(|parent| parent.coordinate);
    let trials = evaluate([0, 1, 2].map(|i| {
        let mut scale_factor = 0.0;
        while scale_factor <= 0.0 || scale_factor >= 1.0 {
            scale_factor = 0.5 + 0.1 * rng.cauchy();
        }
        let (guide, step) = (rng.below(2), 1 + rng.below(2));
        let difference = x[(i + step) % 3] - x[(i + 3 - step) % 3];
        let mutant = x[i] + scale_factor * (x[guide] - x[i] + difference);
        match mutant.clamp(lower, upper) {
            inside if inside == mutant => mutant,
            bound => (x[i] + bound) / 2.0,
        }
    }))?;
    let fitter = |i: usize| if trials[i].value < parents[i].value { trials[i] } else { parents[i] };
    Ok(ranked([0, 1, 2].map(fitter)))
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Function};

    use super::*;

    #[test]
    fn it_claims_only_the_pairs_that_it_has_tested() {
        let bounds = Bounds::uniform(6, -1.0, 1.0).unwrap();
        let problem = Function::new(bounds, |x| x.iter().sum::<f64>().powi(2));
        let evaluator = &mut Evaluator::new(&problem, 10_000);
        let found = Ccvil::default().decompose(evaluator, &mut Rng::new(1), None).unwrap();
        assert_eq!((found.groups.groups().len(), found.interactions.unwrap().count()), (1, 5));
    }
}
