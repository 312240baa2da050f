//! The pattern of outputs.

use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_core::{Bounds, Evaluator, Objective, Pattern, Rng, RowFunction, Shape, mix};
use lsgo_grouping::Outputs;

/// Windows of `size` shuffled variables that start `stride` apart.
fn windows(dimension: usize, size: usize, stride: usize) -> Vec<Vec<usize>> {
    let mut order = Vec::from_iter(0..dimension);
    Rng::new(7).shuffle(&mut order);
    order.windows(size).step_by(stride).map(<[_]>::to_vec).collect()
}

/// Checks that these `reads` are found, and gives the cost. `spoil` gets a term and a random number
/// that is new in every call.
fn cost(dimension: usize, reads: &[Vec<usize>], spoil: fn(f64, u64) -> f64) -> u64 {
    let shape = Shape::new(Objective::Terms(reads.len()), 0, 0).unwrap();
    let (bounds, calls) = (Bounds::uniform(dimension, -5.0, 5.0).unwrap(), AtomicU64::new(0));
    let problem = RowFunction::new(bounds, shape, |x, terms| {
        let chance = mix(1, calls.fetch_add(1, Ordering::Relaxed));
        for (term, reads) in terms.iter_mut().zip(reads) {
            *term = spoil(1.0 + reads.iter().map(|&i| (x[i] - 1.0).powi(2)).sum::<f64>(), chance);
        }
        Ok(())
    });
    let mut options = lsgo_core::Options::default();
    options.threads = 1;
    let mut evaluator = Evaluator::with_options(&problem, 100_000, options);
    let found = Outputs::default().pattern(&mut evaluator, &mut Rng::new(1)).unwrap().unwrap();
    assert!(found == Pattern::new(dimension, reads.to_vec()), "{} entries", found.entries());
    evaluator.evaluations()
}

fn exact(term: f64, _: u64) -> f64 {
    term
}

#[test]
fn the_cost_grows_with_the_logarithm_of_the_size() {
    for (dimension, size, stride, most) in [
        (6, 2, 2, 20),
        (1000, 3, 1, 150),
        (1000, 10, 10, 300),
        (20_000, 10, 10, 450),
        (20_000, 1, 1, 90),
    ] {
        let cost = cost(dimension, &windows(dimension, size, stride), exact);
        assert!(cost <= most, "{cost} for {size} of {dimension}");
    }
}

#[test]
fn dense_outputs_are_known_at_once() {
    assert!(cost(1000, &vec![Vec::from_iter(0..1000); 8], exact) <= 20);
}

#[test]
fn hubs_wide_outputs_and_constants_are_found_among_the_rest() {
    let mut reads = windows(4000, 2, 2);
    reads.iter_mut().for_each(|reads| reads.extend([5, 6]));
    reads.extend([Vec::from_iter(0..4000), Vec::from_iter((0..4000).step_by(130)), vec![]]);
    assert!(cost(4000, &reads, exact) < 2000);
}

#[test]
fn rounding_jitter_and_failures_do_not_mislead() {
    let six_digits = |term: f64, _| format!("{term:.5e}").parse().unwrap();
    let jitter =
        |term: f64, chance: u64| term * (1.0 + 1e-9 * (mix(chance, term.to_bits()) % 1000) as f64);
    let failing = |term, chance: u64| if chance.is_multiple_of(10) { f64::NAN } else { term };
    let huge = |term, chance: u64| if chance % 10 == 3 { 1e30 } else { term };
    for spoil in [six_digits as fn(f64, u64) -> f64, jitter, failing, huge] {
        assert!(cost(1000, &windows(1000, 4, 3), spoil) < 600);
    }
}
