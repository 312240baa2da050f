//! Sweeps, alone and as the way of `connected_layers` with thousands of units.

use std::time::Duration;

use lsgo_bench::Benchmark;
use lsgo_core::{Bounds, Evaluator, Function, Options, Problem, Rng};
use lsgo_grouping::{Sweeps, connected_layers, true_groups};

use crate::decompose;

const CROWD: usize = 2500;

fn instance(name: &str, dimension: usize) -> Benchmark {
    Benchmark::named(&format!("generated/{name}"), Some(dimension)).unwrap()
}

/// The components of single variables around the centre, and what they cost.
fn layers(mut evaluator: Evaluator<'_>, allowance: u64) -> (Vec<Vec<Vec<usize>>>, u64) {
    let units: Vec<_> = (0..evaluator.dimension()).map(|variable| vec![variable]).collect();
    let (bounds, rng) = (evaluator.bounds(), &mut Rng::new(1));
    evaluator.evaluate_context().unwrap();
    let found = connected_layers(&mut evaluator, bounds, rng, &units, allowance, 1).unwrap();
    assert_eq!(evaluator.context(), bounds.centre());
    (found, evaluator.evaluations())
}

#[test]
fn sweeps_find_blocks_chains_and_overlaps_in_n_log_n_evaluations() {
    for name in [
        "elliptic:blocks=10",
        "elliptic:blocks=10,overlap=2",
        "rastrigin:blocks=5/25,separable=0.5,weights=1",
        "rosenbrock:blocks=50",
    ] {
        let problem = instance(name, 1024);
        let (found, spent) = decompose(&Sweeps::default(), &problem);
        assert_eq!(found.groups, true_groups(&problem.structure().unwrap()), "{name}");
        assert!(spent < 2 * 1024 * 10, "{name}: {spent}");
    }
}

#[test]
fn a_hub_that_is_stronger_than_all_its_partners_takes_few_passes() {
    let star = |x: &[f64]| 1e3 * x[0] + x[0] * x[1..].iter().sum::<f64>();
    let problem = Function::new(Bounds::uniform(200, 1.0, 2.0).unwrap(), star);
    let (found, spent) = decompose(&Sweeps::default(), &problem);
    assert_eq!(found.groups.groups(), [Vec::from_iter(0..200)]);
    assert!(spent < 2 * 200 * 8, "{spent}");
}

#[test]
fn sweeps_take_an_invalid_value_for_no_interaction() {
    for dimension in [1, 2, 3, 9] {
        let bounds = Bounds::uniform(dimension, 1.0, 2.0).unwrap();
        let found = decompose(&Sweeps::default(), &Function::new(bounds, |_| f64::NAN)).0;
        assert!(found.groups.groups().is_empty());
        assert_eq!(found.inconclusive, dimension as u64 - 1);
    }
}

#[test]
fn shuffled_chains_come_back_in_order() {
    let problem = instance("rosenbrock:blocks=500", CROWD);
    let structure = problem.structure().unwrap();
    let are_linked = |pair: &[usize]| {
        structure.cliques().iter().any(|clique| pair.iter().all(|unit| clique.contains(unit)))
    };
    let (found, _) = layers(Evaluator::new(&problem, u64::MAX), 1_000_000);
    assert_eq!(found.iter().map(Vec::len).collect::<Vec<_>>(), [500; 5]);
    assert!(found.iter().all(|chain| chain.concat().windows(2).all(are_linked)));
}

#[test]
fn a_search_that_the_allowance_cannot_pay_for_is_not_begun() {
    let problem = instance("elliptic:blocks=10", CROWD);
    let (found, spent) = layers(Evaluator::new(&problem, u64::MAX), 8 * CROWD as u64);
    assert_eq!((found.len(), spent), (1, 1 + 2 * CROWD as u64));
}

#[test]
fn probing_leaves_most_of_a_time_limit_to_the_search() {
    let slow = |x: &[f64]| {
        std::thread::sleep(Duration::from_millis(1));
        x.iter().sum()
    };
    let problem = Function::new(Bounds::uniform(20_000, 1.0, 2.0).unwrap(), slow);
    let mut options = Options::default();
    (options.time_limit, options.threads) = (Some(Duration::from_secs(10)), 1);
    let (found, spent) = layers(Evaluator::with_options(&problem, u64::MAX, options), 1_000_000);
    assert_eq!(found.len(), 1);
    assert!(spent < 1000, "{spent}");
}
