use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use lsgo_core::{
    BatchFunction, Changes, Evaluator, Failure, Function, Options, Problem, Stop, TryFunction,
};

use crate::{cube, sphere, wander};

fn options<'a>(set: impl FnOnce(&mut Options<'a>)) -> Options<'a> {
    let mut options = Options::default();
    set(&mut options);
    options
}

#[test]
fn the_budget_is_exact_and_the_best_point_has_the_best_value() {
    for budget in [0, 1, 6, 7, 8, 500] {
        let calls = AtomicU64::new(0);
        let problem = Function::new(cube(5), |x| {
            calls.fetch_add(1, Relaxed);
            sphere(x)
        });
        let mut evaluator = Evaluator::new(&problem, budget);
        assert!(matches!(wander(&mut evaluator, 1), Stop::Budget));
        assert_eq!((calls.load(Relaxed), evaluator.evaluations()), (budget, budget));
        if budget > 0 {
            assert_eq!(sphere(evaluator.best_point()), evaluator.best_value());
        }
    }
}

#[test]
fn threads_and_batches_do_not_change_the_run() {
    let run = |problem: &dyn Problem, threads| {
        let mut evaluator = Evaluator::with_options(problem, 300, options(|o| o.threads = threads));
        wander(&mut evaluator, 2);
        (evaluator.best_point().to_vec(), evaluator.trace().to_vec())
    };
    let plain = Function::new(cube(9), sphere);
    let batched = BatchFunction::new(cube(9), |points, values| {
        for (point, value) in points.rows().into_iter().zip(values) {
            *value = sphere(point.as_slice().unwrap());
        }
        Ok(())
    });
    let expected = run(&plain, 1);
    for threads in [0, 2, 7] {
        assert_eq!(run(&plain, threads), expected);
        assert_eq!(run(&batched, threads), expected);
    }
}

#[test]
fn a_point_outside_the_box_never_reaches_the_objective() {
    let problem = Function::new(cube(2), |_| unreachable!());
    for point in [[0.0, 2.5], [f64::NAN, 0.0]] {
        let stop = Evaluator::new(&problem, 9).subproblem(&[0, 1]).evaluate_point(&point);
        assert!(stop.unwrap_err().to_string().contains("outside its bounds"));
        let stop = Evaluator::new(&problem, 9).evaluate_point(&point);
        assert!(stop.unwrap_err().to_string().contains("outside its bounds"));
    }
}

#[test]
fn nan_ranks_last_whichever_way_the_run_goes() {
    let problem = Function::new(cube(1), |x| if x[0] > 1.5 { f64::NAN } else { x[0] });
    for (maximize, best) in [(false, -1.0), (true, 1.0)] {
        let mut evaluator =
            Evaluator::with_options(&problem, 9, options(|o| o.maximize = maximize));
        assert_eq!(evaluator.evaluate_point(&[2.0]).unwrap(), f64::INFINITY);
        assert!(evaluator.progress().best_value.is_nan());
        evaluator.evaluate_point(&[1.0]).unwrap();
        evaluator.evaluate_point(&[-1.0]).unwrap();
        assert_eq!(evaluator.progress().best_value, best);
    }
}

#[test]
fn a_failure_or_a_panic_keeps_what_came_before_it() {
    for panics in [false, true] {
        let problem = TryFunction::new(cube(1), |x| match x[0] {
            2.0 if panics => panic!("boom"),
            2.0 => Err(Failure::message("boom")),
            x => Ok(x),
        });
        let mut evaluator = Evaluator::new(&problem, 9);
        let mut changes = Changes::new();
        [1.0, 0.25, 2.0].into_iter().for_each(|x| changes.push([(0, x)]));
        assert!(evaluator.evaluate_changes(&changes).unwrap_err().to_string().contains("boom"));
        assert_eq!((evaluator.evaluations(), evaluator.best_point()), (2, &[0.25][..]));
        assert!(matches!(evaluator.evaluate_context(), Err(Stop::Failed(_))));
    }
}

#[test]
fn each_reason_to_stop_is_named() {
    let (problem, raised) = (Function::new(cube(2), sphere), AtomicBool::new(true));
    for (options, name) in [
        (options(|o| o.target = Some(0.1)), "target"),
        (options(|o| o.time_limit = Some(Duration::ZERO)), "time-limit"),
        (options(|o| o.interrupt = Some(&raised)), "interrupted"),
        (options(|o| o.callback = Some(Box::new(|_| ControlFlow::Break(())))), "callback"),
    ] {
        assert_eq!(wander(&mut Evaluator::with_options(&problem, 9999, options), 3).name(), name);
    }
}

#[test]
fn milestones_fall_inside_batches() {
    let problem = Function::new(cube(1), |x| x[0]);
    let mut evaluator =
        Evaluator::with_options(&problem, 9, options(|o| o.milestones = vec![3, 1]));
    let mut changes = Changes::new();
    [1.0, 0.5, 0.75, 0.0].into_iter().for_each(|x| changes.push([(0, x)]));
    evaluator.evaluate_changes(&changes).unwrap();
    let milestones: Vec<_> =
        evaluator.milestones().iter().map(|m| (m.evaluations, m.value)).collect();
    assert_eq!(milestones, [(1, 1.0), (3, 0.5)]);
}

#[test]
fn a_subproblem_leaves_the_context_at_its_best_point() {
    let problem = Function::new(cube(3), sphere);
    let mut evaluator = Evaluator::new(&problem, 9);
    evaluator.evaluate_context().unwrap();
    let mut f = evaluator.subproblem(&[2, 0]);
    f.move_base(0, 0.0);
    let mut changes = Changes::new();
    changes.push([(1, 0.25)]);
    assert_eq!(f.evaluate_changes(&changes).unwrap(), [0.3125]);
    f.set_base(&[2.0, 2.0]);
    drop(f);
    assert_eq!((evaluator.context(), evaluator.context_value()), (&[0.25, 0.5, 0.0][..], 0.3125));
}

#[test]
fn a_receipt_stands_for_the_work() {
    let problem = Function::new(cube(4), sphere);
    let (mut worked, mut charged) = (Evaluator::new(&problem, 99), Evaluator::new(&problem, 99));
    worked.subproblem(&[1]).evaluate_point(&[0.1]).unwrap();
    let receipt = worked.receipt().unwrap();
    assert!(charged.charge(&receipt));
    assert!(!charged.charge(&receipt));
    wander(&mut worked, 4);
    wander(&mut charged, 4);
    assert_eq!((worked.trace(), worked.best_point()), (charged.trace(), charged.best_point()));
}
