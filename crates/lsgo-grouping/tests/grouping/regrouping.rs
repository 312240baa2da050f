//! The methods that do not probe.

use lsgo_core::Rng;
use lsgo_grouping::{AutomaticRandom, Blocks, Cycle, Order, Partition, Regrouper, Sizes};

#[test]
fn every_cycle_has_every_variable_once() {
    let blocks = |order, sizes| Box::new(Blocks::new(order, sizes)) as Box<dyn Regrouper>;
    let (mut partition, rng) = (Partition::new(), &mut Rng::new(1));
    for mut regrouper in [
        blocks(Order::Fixed, Sizes::fixed(0)),
        blocks(Order::Random, Sizes::by_reward(&[2, 5, 100])),
        blocks(Order::Delta, Sizes::on_stagnation(&[3, 4])),
        Box::new(AutomaticRandom::default()),
    ] {
        for dimension in [1, 2, 3, 50, 17] {
            regrouper.regroup(&Cycle::new(dimension, &[], f64::INFINITY), rng, &mut partition);
            assert!(partition.iter().all(|group| !group.is_empty()));
            assert_eq!(partition.variables().len(), dimension);
            partition.to_groups(dimension).unwrap();
        }
    }
}

#[test]
fn delta_orders_by_the_size_of_the_moves_whatever_their_sign() {
    let (mut delta, mut partition) = (Blocks::new(Order::Delta, Sizes::fixed(2)), Partition::new());
    let mut groups = |population: &[f64]| {
        delta.regroup(&Cycle::new(3, population, 1.0), &mut Rng::new(1), &mut partition);
        partition.iter().map(<[usize]>::to_vec).collect::<Vec<_>>()
    };
    assert_eq!(groups(&[9.0, 0.0, 0.0, 9.0, 0.0, 0.0]), [vec![0, 1], vec![2]]);
    assert_eq!(groups(&[9.5, 1.0, 3.0, 9.5, 1.0, -3.0]), [vec![2, 1], vec![0]]);
}

#[test]
fn arg_cuts_1000_variables_into_about_45_groups_of_23() {
    let (mut arg, mut partition) = (AutomaticRandom::default(), Partition::new());
    let (mut groups, mut size, rng) = (0.0, 0.0, &mut Rng::new(1));
    for _ in 0..1000 {
        arg.regroup(&Cycle::new(1000, &[], 0.0), rng, &mut partition);
        groups += partition.len() as f64 / 1000.0;
        size += 1.0 / partition.len() as f64;
    }
    // The paper's most frequent count is 45, and its mean size 22.86.
    assert!((groups - 45.0).abs() < 1.5 && (size - 22.86).abs() < 0.3, "{groups} of {size}");
}
