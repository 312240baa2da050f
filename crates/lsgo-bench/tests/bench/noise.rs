//! Noise, as an algorithm sees it through the evaluator.

use lsgo_bench::{Benchmark, Noisy};
use lsgo_core::{Evaluator, Options, Problem};

const DRAWS: usize = 20_000;

fn sphere() -> Benchmark {
    Benchmark::named("classic/sphere", Some(2)).unwrap()
}

/// Evaluations of a point whose value is 25.
fn draws(problem: &dyn Problem, seed: u64) -> Vec<f64> {
    let mut options = Options::default();
    options.seed = seed;
    let mut evaluator = Evaluator::with_options(problem, DRAWS as u64, options);
    (0..DRAWS).map(|_| evaluator.evaluate_point(&[3.0, 4.0]).unwrap()).collect()
}

fn assert_normal(problem: &dyn Problem, deviation: f64) {
    let draws = draws(problem, 1);
    let moment = |power| {
        draws.iter().map(|x| ((x - 25.0) / deviation).powi(power)).sum::<f64>() / DRAWS as f64
    };
    // Each limit is four standard errors.
    assert!(moment(1).abs() < 0.03 && (moment(2) - 1.0).abs() < 0.04);
    assert!((moment(4) - 3.0).abs() < 0.28);
    assert_eq!(problem.value(&[3.0, 4.0]).unwrap(), 25.0);
}

#[test]
fn noise_is_normal_with_the_deviation_asked_for() {
    let multiplied = Noisy::multiplicative(sphere(), 0.12).unwrap();
    assert_normal(&Noisy::additive(sphere(), 4.0).unwrap(), 4.0);
    assert_normal(&multiplied, 3.0);
    assert_normal(&Noisy::additive(multiplied, 4.0).unwrap(), 5.0);
}

#[test]
fn the_seed_fixes_the_noise() {
    let noisy = Noisy::additive(sphere(), 1.0).unwrap();
    assert_eq!(draws(&noisy, 1), draws(&noisy, 1));
    assert_ne!(draws(&noisy, 1), draws(&noisy, 2));
}

#[test]
fn a_bad_deviation_is_refused() {
    for deviation in [-0.1, f64::NAN, f64::INFINITY] {
        assert!(Noisy::multiplicative(sphere(), deviation).is_err());
    }
    assert!(!Noisy::additive(sphere(), 0.0).unwrap().is_noisy());
}
