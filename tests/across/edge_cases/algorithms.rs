use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use lsgo::catalogue::algorithms;
use lsgo::{Error, Groups, Minimizer, Outcome, Progress, Stop};

use super::for_each;
use super::situations::{PLAIN, SITUATIONS, Situation, Watched};

/// The time limit turns a search that spins without evaluating into a failure, where it can.
pub(super) fn run<'p>(problem: &'p Watched, name: &str, budget: u64) -> Minimizer<'p> {
    Minimizer::new(problem)
        .algorithm(name)
        .budget(budget)
        .threads(1)
        .time_limit(Duration::from_secs(300))
}

/// The rules that every run keeps.
fn assert_orderly(outcome: &Outcome, problem: &Watched, case: &str) {
    let case = format!("{}, {case}", outcome.algorithm);
    assert!(
        matches!(outcome.stop, Stop::Budget | Stop::Finished | Stop::Callback),
        "{case}: {}",
        outcome.stop
    );
    assert_eq!(outcome.evaluations, problem.calls(), "{case}");
    assert!((1..=outcome.budget).contains(&outcome.evaluations), "{case}");
    assert_eq!(outcome.best_value.to_bits(), problem.least().to_bits(), "{case}");
    assert_eq!(outcome.found_value(), !problem.least().is_nan(), "{case}");
}

#[test]
fn every_situation_is_handled() {
    for_each(algorithms(), |name| {
        for situation in SITUATIONS {
            let problem = situation.problem();
            // MDE-DS keeps a worse trial with probability exp(−loss/distance). On slopes as gentle
            // as the valley's that is nearly 1, so it wanders by design.
            let must_descend = situation.is_solvable && name != "mde-ds";
            // The papers' settings spend 5000 evaluations on one visit to one group, so the budget
            // is many times that. The best of as many random points is at about 0.02.
            let budget = if must_descend { 50_000 } else { 5000 };
            let is_down = |point: &[f64]| must_descend && problem.height(point) < 0.005;
            let until_down = |at: &Progress<'_>| {
                if at.evaluations >= 2000 && is_down(at.best_point) {
                    Break(())
                } else {
                    Continue(())
                }
            };
            let outcome = run(&problem, name, budget).callback(until_down).run().unwrap();
            assert_orderly(&outcome, &problem, situation.name);
            let height = problem.height(&outcome.best_point);
            assert_eq!(
                is_down(&outcome.best_point),
                must_descend,
                "{name}, {}: {height}",
                situation.name
            );
        }
    });
}

#[test]
fn a_small_budget_is_kept_or_refused_before_it_is_spent() {
    for_each(algorithms(), |name| {
        for budget in [1, 2, 7, 49, 51, 102, 333] {
            let problem = Situation::sized(11).problem();
            match run(&problem, name, budget).run() {
                Ok(outcome) => assert_orderly(&outcome, &problem, &format!("a budget of {budget}")),
                Err(error) => {
                    assert!(matches!(error, Error::Refused(_)), "{name}: {error}");
                    assert!(error.to_string().contains("evaluations"), "{name}: {error}");
                    assert_eq!(problem.calls(), 0, "{name}");
                }
            }
        }
    });
}

#[test]
fn a_converged_search_goes_on_or_ends() {
    for_each(algorithms(), |name| {
        let problem = Situation::sized(1).problem();
        assert_orderly(&run(&problem, name, 20_000).run().unwrap(), &problem, "converged");
    });
}

#[test]
fn a_start_point_and_groups_are_taken() {
    for_each(algorithms(), |name| {
        let (problem, start) = (PLAIN.problem(), [-1.3, -1.3, -1.3, -1.3, -1.3, -1.299]);
        let groups = Groups::new(6, vec![vec![0, 1, 2, 4, 5], vec![3]]).unwrap();
        let outcome = run(&problem, name, 600).x0(start).groups(groups).run().unwrap();
        assert_orderly(&outcome, &problem, "a start point");
        assert!(outcome.best_value <= problem.height(&start), "{name}");
    });
}

#[test]
fn a_failure_keeps_the_best_point() {
    for_each(algorithms(), |name| {
        for calls in [0, 5, 400] {
            let mut problem = PLAIN.problem();
            problem.fails_at = Some(calls);
            let outcome = run(&problem, name, 1000).run().unwrap();
            assert_eq!(outcome.stop.to_string(), "the licence server is down", "{name}");
            assert_eq!(outcome.best_value.to_bits(), problem.least().to_bits(), "{name}");
        }
    });
}

#[test]
fn a_misspelt_name_or_setting_gets_the_nearest() {
    let problem = PLAIN.problem();
    for entry in algorithms() {
        let error = run(&problem, &entry.name.to_uppercase(), 1000).run().unwrap_err();
        assert!(error.to_string().contains(&format!("did you mean `{}`", entry.name)), "{error}");
        for setting in entry.settings {
            let misspelt = run(&problem, entry.name, 1000).set(&setting.name.to_uppercase(), 1);
            let error = misspelt.run().unwrap_err();
            assert!(
                error.to_string().contains(&format!("did you mean `{}`", setting.name)),
                "{error}"
            );
        }
    }
    assert_eq!(problem.calls(), 0);
}
