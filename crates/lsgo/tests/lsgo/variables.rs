//! Whole, logarithmic and unbounded variables, names and patience.

use std::ops::ControlFlow::Continue;
use std::sync::Mutex;

use lsgo::{AskTell, Bounds, Formula, Function, Minimizer, Problem, Stop, minimize};

const INFINITY: f64 = f64::INFINITY;

/// A count, a gain, a length without an upper bound and an offset without any.
fn mixed() -> Bounds {
    let bounds = Bounds::open(vec![0.5, 1e-9, 0.0, -INFINITY], vec![20.5, 1e3, INFINITY, INFINITY]);
    bounds.unwrap().integer([0]).unwrap().log([1]).unwrap()
}

const START: [f64; 4] = [3.0, 0.1, 0.7, -0.3];
const COST: &str = "(x[0] - 7.3)^2 + (ln(x[1]) + 15)^2 + (x[2]/3e4 - 1)^2 + (x[3]/2e7 + 1)^2";

fn cost(x: &[f64]) -> f64 {
    let misses = [x[0] - 7.3, x[1].ln() + 15.0, x[2] / 3e4 - 1.0, x[3] / 2e7 + 1.0];
    misses.iter().map(|miss| miss * miss).sum()
}

#[test]
fn each_kind_of_variable_is_found_and_only_its_values_are_seen() {
    let seen = Mutex::new(Vec::new());
    let watched = |x: &[f64]| {
        seen.lock().unwrap().push(x.to_vec());
        cost(x)
    };
    let run = minimize(watched, mixed()).x0(START).budget(20_000).threads(1);
    let run = run.callback(|at| {
        assert_eq!(cost(at.best_point), at.best_value);
        Continue(())
    });
    let outcome = run.run().unwrap();
    assert!(matches!(outcome.stop, Stop::Budget | Stop::Finished), "{}", outcome.stop);
    assert_eq!(cost(&outcome.best_point), outcome.best_value);
    let expected = [7.0, (-15.0_f64).exp(), 3e4, -2e7];
    let is_near = outcome.best_point.iter().zip(expected).all(|(x, y)| (x / y - 1.0).abs() < 1e-4);
    assert!(is_near, "{:?}", outcome.best_point);
    let seen = seen.into_inner().unwrap();
    assert_eq!(seen[0], START);
    assert!(seen.iter().all(|x| x[0].fract() == 0.0 && mixed().check(x).is_ok()));
}

#[test]
fn terms_batches_and_a_journal_give_the_same_run() {
    let formula = Formula::new(COST, mixed()).unwrap();
    let whole = Function::new(mixed(), |x| formula.value(x).unwrap());
    let folder = tempfile::tempdir().unwrap();
    for name in ["auto", "decc-dg2"] {
        let set = move |run: Minimizer<'_>| run.algorithm(name).x0(START).budget(900).run();
        let expected = set(Minimizer::new(&whole)).unwrap().best_point;
        assert_eq!(set(Minimizer::new(&formula)).unwrap().best_point, expected);

        let mut search =
            AskTell::new(mixed(), move |run| run.algorithm(name).x0(START).budget(900)).unwrap();
        while let Some(points) = search.ask() {
            let mut values = vec![0.0; points.nrows()];
            formula.values(points, &mut values).unwrap();
            search.tell(&values).unwrap();
        }
        assert_eq!(search.finish().unwrap().best_point, expected);

        let journal = folder.path().join(name);
        let cut = set(Minimizer::new(&whole).journal(&journal).patience(5)).unwrap();
        let resumed = set(Minimizer::new(&whole).journal(&journal)).unwrap();
        assert_eq!((resumed.resumed, resumed.diverged), (cut.evaluations, false));
        assert_eq!(resumed.best_point, expected);
        let other = minimize(cost, mixed().integer([2]).unwrap()).journal(&journal);
        assert!(set(other).unwrap_err().to_string().contains("other integer"));
    }
}

#[test]
fn the_bounds_may_hold_the_start() {
    let bounds = mixed().initial([f64::NAN, f64::NAN, 0.7, -0.3]).unwrap();
    let start = minimize(cost, bounds.clone()).budget(1).run().unwrap().best_point;
    assert!((start[1] - 1e-3).abs() < 1e-15);
    assert_eq!([start[0], start[2], start[3]], [11.0, 0.7, -0.3]);
    let given = minimize(cost, bounds).x0([2.6, 1e-9, 0.0, 5.0]).budget(1).run().unwrap();
    assert_eq!(given.best_point, [3.0, 1e-9, 0.0, 5.0]);
}

#[test]
fn variables_that_cannot_be_searched_are_named() {
    let names = ["ribs", "gain", "length", "offset"];
    let error = minimize(cost, mixed()).names(names).run().unwrap_err().to_string();
    assert!(error.starts_with("`length`: variable 2 has bounds 0.0 and inf"), "{error}");
    let error = minimize(cost, mixed()).x0([1.0, 1.0, 1.0, INFINITY]).run().unwrap_err();
    assert!(error.to_string().contains("variable 3"), "{error}");
    let positive = Bounds::open(vec![-INFINITY], vec![1.0]).unwrap().log([0]).unwrap();
    let error = minimize(cost, positive).x0([0.0]).run().unwrap_err();
    assert!(error.to_string().contains("its start must be above 0"), "{error}");
    assert!(Bounds::new(vec![0.0], vec![INFINITY]).is_err());
}

#[test]
fn groups_are_found_near_the_start() {
    let problem =
        Function::new(mixed().initial(START).unwrap(), |x| x[0] * x[1] + x[2] + x[3] * x[3]);
    let found = lsgo::group(&problem, "dg2").run().unwrap().decomposition.unwrap();
    assert_eq!(found.groups.groups(), [[0, 1]]);
}

#[test]
fn patience_ends_a_run_just_that_long_after_its_last_real_gain() {
    // Whatever the point, the value falls by 1 up to call 40, and by 0.004 a call from there on.
    let run = |patience, tolerance: Option<f64>, maximize: bool| {
        let calls = Mutex::new(0.0_f64);
        let falling = |_: &[f64]| {
            let mut calls = calls.lock().unwrap();
            *calls += 1.0;
            let gained = calls.min(40.0) + 0.004 * (*calls - 40.0).max(0.0);
            if maximize { gained } else { -gained }
        };
        let run = minimize(falling, Bounds::uniform(3, 0.0, 1.0).unwrap()).algorithm("de");
        let run = run.set("population", 20).budget(1000).threads(1).maximize(maximize);
        let outcome =
            tolerance.into_iter().fold(run, Minimizer::tolerance).patience(patience).run();
        let outcome = outcome.unwrap();
        (outcome.stop.name(), outcome.last_gain, outcome.evaluations)
    };
    assert_eq!(run(75, Some(0.5), false), ("patience", 40, 115));
    assert_eq!(run(75, Some(0.5), true), ("patience", 40, 115));
    // Small gains add up.
    assert_eq!(run(200, Some(0.5), false).0, "budget");
    assert_eq!(run(75, None, false), ("budget", 1000, 1000));
}

#[test]
fn a_journal_from_before_the_columns_of_kinds_resumes_as_it_began() {
    let folder = tempfile::tempdir().unwrap();
    let (bounds, journal) = (folder.path().join("bounds.csv"), folder.path().join("journal"));
    std::fs::write(&bounds, "lower,upper,type,initial\n0.5,9.5,integer,2\n0,1,real,0.5").unwrap();
    std::fs::write(&journal, include_str!("../fixtures/journal-1-kinds.txt")).unwrap();
    let mut spec = lsgo::ProblemSpec::default();
    (spec.formula, spec.bounds) = (Some("x[0] + x[1]".to_owned()), Some(bounds));
    let problem = spec.build().unwrap();
    let outcome = problem.minimizer().algorithm("de").budget(8).journal(&journal).run().unwrap();
    assert_eq!((outcome.resumed, outcome.evaluations, outcome.diverged), (5, 8, false));
}
