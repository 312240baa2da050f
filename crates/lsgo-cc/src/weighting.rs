//! Adaptive weighting (Yang, Tang and Yao, 2008): multiply each group of a point by a weight of its
//! own, and search for the best weights.
//!
//! A coordinate that is 0 puts no limit on its weight; the authors' code takes it as 1.

use lsgo_core::{Bounds, Evaluator, Rng, Stop};
use lsgo_grouping::Partition;
use lsgo_optimizers::De;
use ndarray::{Array2, ArrayView1, ArrayView2};

use crate::members::Members;

/// The context, the worst member and a random member.
pub(crate) const WEIGHTED_POINTS: usize = 3;

/// The limit of a weight that the bounds do not limit.
const MAX_WEIGHT: f64 = 1e100;

/// Searches the weights of the three points. The members' values must be up to date.
pub(crate) fn reweigh(
    members: &mut Members,
    groups: &Partition,
    generations: usize,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let (size, bounds) = (members.values.len(), evaluator.bounds());
    let worst = (0..size).max_by(|&a, &b| members.values[a].total_cmp(&members.values[b]));
    let (mut de, mut trials) = (De::new(size), Array2::zeros(members.points.dim()));
    for member in [None, worst, Some(rng.below(size))] {
        let point = member.map_or(evaluator.context(), |member| members.row_mut(member)).to_vec();
        let mut whole = evaluator.subproblem(&members.all_variables);
        let evaluate = |weights: ArrayView2<'_, f64>, values: &mut [f64]| {
            for (weights, trial) in weights.rows().into_iter().zip(trials.rows_mut()) {
                weigh(
                    &point,
                    weights,
                    groups,
                    bounds,
                    trial.into_slice().expect("the trials lie row after row"),
                );
            }
            values.copy_from_slice(whole.evaluate(trials.view())?);
            Ok(())
        };
        let limits = weight_limits(&point, groups, bounds);
        let (weights, value) = de.search(&limits, generations, rng, evaluate)?;
        if let Some(member) = member.filter(|&member| value < members.values[member]) {
            weigh(&point, weights.into(), groups, bounds, members.row_mut(member));
            members.values[member] = value;
        }
    }
    Ok(())
}

fn weigh(
    point: &[f64],
    weights: ArrayView1<'_, f64>,
    groups: &Partition,
    bounds: &Bounds,
    weighted: &mut [f64],
) {
    weighted.copy_from_slice(point);
    for (group, weight) in groups.iter().zip(weights) {
        group.iter().for_each(|&variable| weighted[variable] *= weight);
    }
    bounds.clamp_point(weighted);
}

/// The weights that keep `point` in the box. They always include 1.
fn weight_limits(point: &[f64], groups: &Partition, bounds: &Bounds) -> Bounds {
    let limits = |group: &[usize]| {
        let scaled = group.iter().filter(|&&variable| point[variable] != 0.0);
        scaled.fold((-MAX_WEIGHT, MAX_WEIGHT), |(lowest, highest), &variable| {
            let [a, b] =
                [bounds.lower(), bounds.upper()].map(|end| end[variable] / point[variable]);
            (a.min(b).max(lowest), a.max(b).min(highest))
        })
    };
    let (lower, upper) = groups.iter().map(limits).unzip();
    Bounds::new(lower, upper).expect("there is a group, and 1 is within its finite limits")
}

#[cfg(test)]
mod tests {
    use lsgo_core::Function;

    use super::*;

    fn pairs() -> Partition {
        let mut groups = Partition::new();
        groups.push(&[0, 2]);
        groups.push(&[1, 3]);
        groups
    }

    #[test]
    fn a_weight_keeps_all_its_group_inside() {
        let bounds = Bounds::uniform(4, -4.0, 8.0).unwrap();
        let limits = weight_limits(&[2.0, 0.0, -2.0, 8.0], &pairs(), &bounds);
        // [−2, 4] ∩ [−4, 2], and [−0.5, 1].
        assert_eq!((limits.lower(), limits.upper()), (&[-2.0, -0.5][..], &[2.0, 1.0][..]));
    }

    #[test]
    fn it_finds_the_weights_that_lead_to_the_optimum() {
        let optimum = [2.0, -1.0, 6.0, -2.0];
        let distance = |x: &[f64]| x.iter().zip(optimum).map(|(x, o)| (x - o).powi(2)).sum();
        let problem = Function::new(Bounds::uniform(4, -9.0, 9.0).unwrap(), distance);
        let (mut evaluator, rng) = (Evaluator::new(&problem, 10_000), &mut Rng::new(1));
        let mut members = Members::new(20, &evaluator, rng);
        members.evaluate(&mut evaluator).unwrap();
        let before = members.values.clone();
        evaluator.set_context(&[1.0, 2.0, 3.0, 4.0], 55.0);
        reweigh(&mut members, &pairs(), 60, &mut evaluator, rng).unwrap();
        assert!(evaluator.context_value() < 1e-8);
        assert!(members.values.iter().sum::<f64>() < before.iter().sum());
        let values = members.rows().chunks(4).map(distance);
        assert!(values.eq(members.values.iter().copied()));
    }
}
