//! Which variables interact in the Lagrangian. Curvature is learnt in all blocks at once, so a
//! descent takes about as many iterations as its largest block needs.

use lsgo_core::{Evaluator, Groups, Merit, Rng, Stop};
use lsgo_grouping::connected_layers;

use super::sqp::Sqp;

/// With fewer variables, learning their whole curvature costs little more than probing.
const LEAST_VARIABLES: usize = 50;
/// Probing is not begun with fewer evaluations left for each variable than this...
const LEAST_BUDGET: u64 = 100;
/// ...and may take one part in this many of them.
const BUDGET_PARTS: u64 = 6;
/// Up to one constraint for this many variables may read most of them and still join none: near
/// such a constraint, what it couples is mostly the direction that it forbids.
const VARIABLES_PER_BUDGET: usize = 20;

pub(super) fn is_worth_probing(evaluator: &Evaluator<'_>, variables: usize) -> bool {
    variables >= LEAST_VARIABLES && evaluator.remaining() >= LEAST_BUDGET * variables as u64
}

/// The given groups, and each other variable alone, without those that are not `free`.
pub(super) fn given(groups: &Groups, free: &[usize]) -> Vec<Vec<usize>> {
    let sets = groups.groups().iter().map(Vec::as_slice).chain(groups.separable().chunks(1));
    let movable =
        |set: &[usize]| set.iter().copied().filter(|i| free.binary_search(i).is_ok()).collect();
    sets.map(movable).filter(|set: &Vec<usize>| !set.is_empty()).collect()
}

/// Probes a random mix of the outputs, around the point of a `descent` that has measured slopes.
pub(super) fn probe(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    descent: &Sqp<'_>,
) -> Result<Vec<Vec<usize>>, Stop> {
    let variables = &descent.frame().variables;
    let Some(jacobian) = descent.jacobian() else { return Ok(vec![variables.clone()]) };
    let is_wide = |k: usize| 2 * jacobian.reads(k).len() > variables.len();
    let count = jacobian.norms.len();
    let few_are_wide =
        (0..count).filter(|&k| is_wide(k)).count() * VARIABLES_PER_BUDGET <= variables.len();
    let weight = |(k, constant): (usize, &f64)| match jacobian.norms[k] + constant.abs() {
        size if !size.is_normal() || few_are_wide && is_wide(k) => 0.0,
        size => rng.between(0.5, 1.0) * descent.slope() / size,
    };
    let mix = Mix(descent.point().constraints().iter().enumerate().map(weight).collect());

    let (units, mut blocks): (Vec<_>, _) =
        (variables.iter().map(|&i| vec![i]).collect(), vec![variables.clone()]);
    let allowance = evaluator.remaining() / BUDGET_PARTS;
    evaluator.set_context(&descent.point().x, f64::INFINITY);
    evaluator.stage(mix, u64::MAX, |evaluator| {
        if evaluator.evaluate_context()?.is_finite() {
            let found = connected_layers(evaluator, evaluator.bounds(), rng, &units, allowance, 1)?;
            let members = |layers: Vec<Vec<usize>>| {
                layers.concat().iter().map(|&unit| variables[unit]).collect()
            };
            blocks = found.into_iter().map(members).collect();
        }
        Ok(())
    })?;
    blocks.iter_mut().for_each(|block: &mut Vec<usize>| block.sort_unstable());
    blocks.sort_unstable();
    Ok(blocks)
}

/// The objective plus each constraint times its weight.
struct Mix(Vec<f64>);

impl Merit for Mix {
    fn of(&mut self, total: f64, row: &[f64]) -> f64 {
        let weighed = row[row.len() - self.0.len()..].iter().zip(&self.0);
        total
            + weighed
                .filter(|(_, weight)| **weight != 0.0)
                .map(|(c, weight)| c * weight)
                .sum::<f64>()
    }
}
