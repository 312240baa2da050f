//! Objectives as simulators give them: imprecise, failing, or in a box that is far too wide.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_auto::Auto;
use lsgo_core::{Bounds, Evaluator, Findings, Flaw, Function, Options, Rng, Stop, mix};

struct Run {
    answer: Vec<f64>,
    findings: Findings,
    stop: Stop,
}

fn run(bounds: Bounds, x0: &[f64], budget: u64, function: impl Fn(&[f64]) -> f64 + Sync) -> Run {
    let (problem, mut options) = (Function::new(bounds, function), Options::default());
    options.threads = 1;
    let mut evaluator = Evaluator::with_options(&problem, budget, options);
    if !x0.is_empty() {
        evaluator.set_context(x0, f64::INFINITY);
        evaluator.evaluate_context().unwrap();
    }
    let mut findings = Findings::default();
    let stop = Auto::default().search(&mut evaluator, &mut Rng::new(1), None, &mut findings);
    Run { answer: evaluator.best_point().to_vec(), findings, stop: stop.unwrap_err() }
}

fn cube(dimension: usize, half_width: f64) -> Bounds {
    Bounds::uniform(dimension, -half_width, half_width).unwrap()
}

/// Two interleaved blocks, each an ill-conditioned valley that lies across the axes.
fn blocks(x: &[f64]) -> f64 {
    let block = |first: usize| {
        let z = (first..x.len()).step_by(2).map(|i| x[i] - (1.0 + i as f64).sin());
        let sums = z.scan(0.0, |sum, z| Some(std::mem::replace(sum, *sum + z) + z));
        sums.zip(0..).map(|(sum, k)| 4_f64.powi(k) * sum * sum).sum::<f64>()
    };
    block(0) + block(1)
}

fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2).map(|p| 100.0 * (p[1] - p[0] * p[0]).powi(2) + (p[0] - 1.0).powi(2)).sum()
}

/// From −1 to 1.
fn scatter(key: u64) -> f64 {
    (mix(key, 0) >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
}

fn hash(x: &[f64]) -> u64 {
    x.iter().fold(0, |hash, x| mix(hash, x.to_bits()))
}

#[test]
fn each_kind_of_error_is_named_and_sized_and_the_answer_lies_under_it() {
    type Spoil = fn(&[f64], u64) -> f64;
    let kinds: [(Spoil, Flaw, f64); 5] = [
        (|x, call| (blocks(x) + 100.0) * (1.0 + 1e-10 * scatter(call)), Flaw::Random, 5.8e-9),
        (|x, call| blocks(x) + 1e-3 * scatter(call), Flaw::Random, 5.8e-4),
        (|x, _| blocks(x) + 100.0 + 1e-6 * scatter(hash(x)), Flaw::Rough, 5.8e-7),
        (|x, _| format!("{:.5e}", blocks(x) + 100.0).parse().unwrap(), Flaw::Stepped, 2.9e-4),
        (|x, _| f64::from((blocks(x) + 100.0) as f32), Flaw::Stepped, 2.2e-6),
    ];
    for (spoil, flaw, error) in kinds {
        let calls = AtomicU64::new(0);
        let found =
            run(cube(16, 5.0), &[], 8000, |x| spoil(x, calls.fetch_add(1, Ordering::Relaxed)));
        let measured = found.findings.precision.error(spoil(&found.answer, 0));
        assert_eq!(found.findings.precision.flaw(), Some(flaw));
        assert!((0.3..3.0).contains(&(measured / error)), "{measured} for {error}");
        assert_eq!(found.findings.groups.unwrap().groups().len(), 2);
        assert!(blocks(&found.answer) < error, "{} for {error}", blocks(&found.answer));
    }
}

#[test]
fn kinks_ripples_and_cancelling_terms_are_not_taken_for_errors() {
    let functions: [fn(&[f64]) -> f64; 4] = [
        |x| x.iter().map(|x| (x - 0.3).abs()).sum::<f64>() + 100.0,
        |x| x.iter().map(|x| (x - 0.3).powi(2) + 10.0 - 10.0 * (6.0 * (x - 0.3)).cos()).sum(),
        |x| x.iter().map(|x| (x - 0.3).powi(4)).sum::<f64>() + 1.0,
        |x| x.iter().map(|x| (x.abs() - 1.0).max(0.0)).sum(),
    ];
    for function in functions {
        assert_eq!(run(cube(6, 5.0), &[], 5000, function).findings.precision.flaw(), None);
    }
}

#[test]
fn an_optimum_on_the_bounds_is_found_under_an_error() {
    // The slope holds every third variable at its lower bound.
    let exact = |x: &[f64]| {
        let z: Vec<_> = x.iter().zip(0..).map(|(x, i)| x + (1.0 + f64::from(i)).sin()).collect();
        blocks(&z) + 50.0 * x.iter().step_by(3).sum::<f64>()
    };
    let lower = (0..12).map(|i| if i % 3 == 0 { 0.0 } else { -3.0 }).collect();
    let bounds = Bounds::new(lower, vec![7.0; 12]).unwrap();
    let found = run(bounds, &[], 6000, |x| exact(x) + 1e-5 * scatter(hash(x)));
    assert!(exact(&found.answer) < 1e-5, "{}", exact(&found.answer));
}

#[test]
fn failed_calls_poison_nothing() {
    for failure in [f64::NAN, 1e10, 1e30] {
        let failing = |x: &[f64]| if scatter(hash(x)) > 0.9 { failure } else { blocks(x) };
        let found = run(cube(16, 5.0), &[], 6000, failing);
        assert!(blocks(&found.answer) < 1e-12, "{} with {failure}", blocks(&found.answer));
        assert!((200..400).contains(&found.findings.failed_calls), "{:?}", found.findings);
    }
}

#[test]
fn bounds_that_stand_for_none_do_not_set_the_steps() {
    for half_width in [1e10, 1e100] {
        for x0 in [&[1.3, 0.7, 0.8, 1.9, 1.2][..], &[0.0; 5], &[]] {
            let value = rosenbrock(&run(cube(5, half_width), x0, 5000, rosenbrock).answer);
            assert!(value < 1e-8, "{value} within {half_width} from {x0:?}");
        }
    }
    let far = run(cube(2, 1e30), &[1.0, 1.0], 3000, |x| (x[0] - 1e9).abs() + (x[1] - 2.0).powi(2));
    assert!((far.answer[0] - 1e9).abs() < 1e-3, "{:?}", far.answer);
    let bounds = Bounds::uniform(1, 1e-12, 1e300).unwrap();
    assert!((run(bounds, &[1500.0], 2000, |x| x[0] + 1.0 / x[0]).answer[0] - 1.0).abs() < 1e-6);
}

#[test]
fn windows_do_not_starve_a_stiff_chain() {
    let chain = |x: &[f64]| {
        let z: Vec<_> = x.iter().zip(0..).map(|(x, i)| x - 2.0 * f64::from(i * i).sin()).collect();
        let links = z.windows(2).map(|pair| 1000.0 * ((pair[1] - pair[0]).hypot(1.0) - 1.0));
        links.chain(z.iter().map(|z| 0.1 * (z.hypot(1.0) - 1.0))).sum::<f64>()
    };
    let value = chain(&run(cube(70, 4.5), &[], 30_000, |x| chain(x) + 20.0).answer);
    assert!(value < 1e-6, "{value}");
}

#[test]
fn a_shuffled_chain_is_followed_to_its_end() {
    let shuffled =
        |x: &[f64]| rosenbrock(&(0..70).map(|i| x[i * 29 % 70] - 1.5).collect::<Vec<_>>());
    let value = shuffled(&run(cube(70, 5.0), &[], 35_000, shuffled).answer);
    assert!(value < 1e-8, "{value}");
}

#[test]
fn no_point_is_paid_for_twice_and_a_run_without_new_ones_finishes() {
    for dimension in [1, 3] {
        let seen = Mutex::new(HashSet::new());
        run(cube(dimension, 5.0), &[], 3000, |x| {
            seen.lock().unwrap().insert(hash(x));
            blocks(x)
        });
        assert!(seen.into_inner().unwrap().len() > 2950);
    }
    for bounds in [cube(3, 0.0), cube(2, 2.0).integer(0..2).unwrap()] {
        assert!(matches!(run(bounds, &[], 3000, blocks).stop, Stop::Finished));
    }
}

#[test]
fn a_fit_whose_parameters_differ_by_six_powers_of_ten_is_solved() {
    let model = |x: &[f64], k: u32| x[0] * (x[1] / (50.0 + 5.0 * f64::from(k) + x[2])).exp();
    let truth = [5.6e-3, 6181.0, 345.0];
    let misfit = |x: &[f64]| (0..16).map(|k| (model(x, k) - model(&truth, k)).powi(2)).sum::<f64>();
    let bounds = Bounds::new(vec![0.0; 3], vec![10.0, 1e6, 1e5]).unwrap();
    let value = misfit(&run(bounds, &[0.02, 4000.0, 250.0], 10_000, misfit).answer);
    assert!(value < 1e-6, "{value}");
}
