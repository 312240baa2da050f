use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lsgo::{
    Algorithm, Bounds, Failure, Findings, Groups, Minimizer, Problem, Stop, Task, TryFunction,
    minimize,
};
use lsgo_core::{Evaluator, Rng, Structure};

use crate::support::{Walk, bowl, cube, essence};

fn walk<'a>(function: impl Fn(&[f64]) -> f64 + Sync + 'a) -> Minimizer<'a> {
    minimize(function, cube(3)).custom_algorithm("walk", &Walk { variant: 0 }).budget(100)
}

#[test]
fn the_json_has_the_promised_fields() {
    let outcome = walk(bowl).label("bowl").seed(7).run().unwrap();
    let json = serde_json::to_value(&outcome).unwrap();
    let expected = serde_json::json!({
        "format": 1, "problem": "bowl", "algorithm": "walk", "settings": {}, "seed": 7,
        "evaluations": 100, "stop": "budget", "best_value": bowl(&outcome.best_point),
        "best_point": outcome.best_point,
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&json[key], value));
    let counts = json["milestones"].as_array().unwrap().iter().map(|m| m["evaluations"].as_u64());
    assert!(counts.eq([Some(4), Some(20), Some(100)]));
    assert_eq!(json["milestones"][2]["value"], json["best_value"]);
    assert!(json["seconds"].is_f64() && json.get("true_value").is_none());
}

#[test]
fn the_start_point_comes_first_and_the_search_goes_on_from_it() {
    let first = walk(bowl).x0([3.0, 3.0, 3.0]).budget(1).run().unwrap();
    assert_eq!((first.best_value, first.best_point), (12.0, vec![3.0; 3]));
    let near = walk(bowl).x0([3.0, 3.0, 3.0]).budget(6).run().unwrap();
    assert_eq!(near.best_point.iter().filter(|&&x| x == 3.0).count(), 2);
}

#[test]
fn maximising_mirrors_minimising() {
    let low = walk(bowl).target(0.5).run().unwrap();
    let high = walk(|x| -bowl(x)).maximize(true).target(-0.5).run().unwrap();
    assert!(matches!(high.stop, Stop::Target) && high.evaluations < 100);
    assert_eq!((high.best_value, high.best_point), (-low.best_value, low.best_point));
}

#[test]
fn threads_do_not_change_the_result() {
    let [one, three] = [1, 3].map(|threads| essence(&walk(bowl).threads(threads).run().unwrap()));
    assert_eq!(one, three);
}

#[test]
fn a_callback_can_stop_the_run() {
    let enough =
        |spent| if spent >= 30 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let outcome = walk(bowl).callback(|progress| enough(progress.evaluations)).run().unwrap();
    assert_eq!((outcome.stop.name(), outcome.evaluations), ("callback", 30));
}

#[test]
fn a_failure_keeps_the_best_point() {
    let calls = AtomicU64::new(0);
    let licensed = TryFunction::new(cube(3), |x| match calls.fetch_add(1, Relaxed) {
        ..12 => Ok(bowl(x)),
        _ => Err(Failure::message("the licence expired")),
    });
    let run = Minimizer::new(licensed).custom_algorithm("walk", &Walk { variant: 0 });
    let outcome = run.threads(1).run().unwrap();
    assert_eq!((outcome.evaluations, outcome.best_value), (12, bowl(&outcome.best_point)));
    assert_eq!(serde_json::to_value(&outcome).unwrap()["error"], "the licence expired");
}

#[test]
fn a_run_without_a_valid_value_says_so() {
    let outcome = walk(|_| f64::NAN).run().unwrap();
    let json = serde_json::to_value(&outcome).unwrap();
    assert!(!outcome.found_value() && json["best_value"].is_null() && json["best_point"].is_null());
}

#[test]
fn bad_choices_are_refused_before_any_evaluation() {
    let run = || walk(|_| unreachable!());
    for (run, message) in [
        (run().budget(0), "at least 1"),
        (run().target(f64::NAN), "target"),
        (run().threads(5000), "limit of 1024"),
        (run().x0([0.0]), "1 coordinates but the problem has 3"),
        (run().x0([0.0, 9.0, 0.0]), "variable 1 is 9.0"),
        (run().groups(Groups::new(2, vec![]).unwrap()), "for 2 variables"),
        (run().set("population", 9), "takes no settings"),
        (run().algorithm("sansd"), "unknown algorithm `sansd`"),
    ] {
        let error = run.run().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn only_a_white_box_algorithm_sees_the_structure() {
    struct Open(Bounds);
    impl Problem for Open {
        fn bounds(&self) -> &Bounds {
            &self.0
        }
        fn value(&self, point: &[f64]) -> Result<f64, Failure> {
            Ok(bowl(point))
        }
        fn structure(&self) -> Option<Structure> {
            Some(Structure::exact(3, vec![]))
        }
    }
    struct Peek(bool);
    impl Algorithm for Peek {
        fn run(
            &self,
            task: &Task<'_>,
            _: &mut Evaluator<'_>,
            _: &mut Rng,
            _: &mut Findings,
        ) -> Result<(), Stop> {
            assert_eq!(task.structure.is_some(), self.0);
            Ok(())
        }
        fn reads_structure(&self) -> bool {
            self.0
        }
    }
    for peek in [Peek(false), Peek(true)] {
        let outcome = Minimizer::new(Open(cube(3))).custom_algorithm("peek", &peek).run().unwrap();
        assert_eq!(outcome.stop.name(), "finished");
    }
}
