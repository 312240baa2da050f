//! Properties on generated instances.

use lsgo_bench::Benchmark;
use lsgo_core::Problem;
use lsgo_grouping::true_groups;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{decompose, methods};

fn instance(base: &str, options: &str, dimension: usize) -> Benchmark {
    Benchmark::named(&format!("generated/{base}:{options}"), Some(dimension)).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_method_gives_a_partition_within_its_cost(
        base in prop::sample::select(&["elliptic", "rastrigin", "ackley", "schwefel", "rosenbrock"][..]),
        dimension in 10_usize..60,
        overlap in 0..3,
        separable in 0.0..0.6,
        seed in 0..1000,
    ) {
        let options = format!("blocks=4/7,overlap={overlap},separable={separable},seed={seed}");
        let problem = instance(base, &options, dimension);
        for (_, method) in methods() {
            let groups = decompose(&*method, &problem).0.groups;
            let mut variables = [groups.groups().concat(), groups.separable().to_vec()].concat();
            variables.sort_unstable();
            prop_assert!(variables.into_iter().eq(0..dimension));
        }
    }

    #[test]
    fn well_scaled_blocks_are_recovered_exactly(
        base in prop::sample::select(&["elliptic", "rastrigin", "schwefel"][..]),
        dimension in 20_usize..100,
        separable in 0.0..0.6,
        seed in 0..1000,
    ) {
        // The transforms take Schwefel's values so high that round-off passes XDG's threshold.
        let scale = "weights=0,transforms=false";
        let options = format!("blocks=3/5/10,{scale},separable={separable},seed={seed}");
        let problem = instance(base, &options, dimension);
        let truth = true_groups(&problem.structure().unwrap());
        // Only ripples couple Rastrigin's variables, and a pair's can fall below any fixed threshold.
        let exact = ["dg2", "rdg2", "erdg", "xdg"];
        let exact = &exact[..if base == "rastrigin" { 3 } else { 4 }];
        for (name, method) in methods().iter().filter(|method| exact.contains(&method.0)) {
            prop_assert_eq!(&decompose(&**method, &problem).0.groups, &truth, "{}", name);
        }
    }
}
