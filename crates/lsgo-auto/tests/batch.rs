//! Many points at a time, for many workers.

use std::ops::ControlFlow;

use lsgo_auto::Auto;
use lsgo_core::{Bounds, Evaluator, Findings, Function, Options, Progress, Rng, Stop};

/// Twelve unlike blocks of five, each a valley across the axes.
fn blocks(x: &[f64]) -> f64 {
    let block = |(block, number): (&[f64], i32)| {
        let (least, ratio) = (f64::from(number).sin(), f64::from(3 + number));
        let sum = |count: usize| block[..count].iter().map(|x| x - least).sum::<f64>();
        (1..=5).map(|count| sum(count).powi(2) * ratio.powi(count as i32)).sum::<f64>()
    };
    x.chunks(5).zip(1..).map(block).sum()
}

/// The rounds of 32 workers, the stop and the answer of a run to 1e-8.
fn run(batch: usize, threads: usize, budget: u64) -> (u64, Stop, Vec<f64>) {
    let problem = Function::new(Bounds::uniform(60, -5.0, 5.0).unwrap(), blocks);
    let (mut options, mut auto, mut rounds, mut spent) =
        (Options::default(), Auto::default(), 0, 0);
    (options.threads, options.target, auto.batch) = (threads, Some(1e-8), batch);
    options.callback = Some(Box::new(|progress: &Progress<'_>| {
        rounds += (progress.evaluations - std::mem::replace(&mut spent, progress.evaluations))
            .div_ceil(32);
        ControlFlow::Continue(())
    }));
    let (mut evaluator, mut findings) =
        (Evaluator::with_options(&problem, budget, options), Findings::default());
    let stop = auto.search(&mut evaluator, &mut Rng::new(1), None, &mut findings).unwrap_err();
    assert_eq!(
        findings.efforts.iter().map(|e| e.evaluations).sum::<u64>(),
        evaluator.evaluations()
    );
    let answer = evaluator.best_point().to_vec();
    drop(evaluator);
    (rounds, stop, answer)
}

#[test]
fn parts_side_by_side_need_far_fewer_rounds_and_threads_change_nothing() {
    let [plain, wide, threaded] =
        [(1, 1), (32, 1), (32, 3)].map(|(batch, threads)| run(batch, threads, 30_000));
    assert!(matches!([&plain.1, &wide.1], [Stop::Target, Stop::Target]));
    assert!(2 * wide.0 < plain.0, "{} against {}", wide.0, plain.0);
    assert_eq!((wide.0, wide.2), (threaded.0, threaded.2));
}

#[test]
fn a_stop_in_the_middle_of_the_turns_ends_them_all() {
    for budget in [700, 701, 1500] {
        assert!(matches!(run(32, 1, budget).1, Stop::Budget));
    }
}
