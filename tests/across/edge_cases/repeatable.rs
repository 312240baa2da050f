//! A seed fixes the run, however its points are evaluated.

use lsgo::catalogue::algorithms;
use lsgo::{AskTell, Minimizer, Outcome, Problem};
use lsgo_formula::Formula;

use super::algorithms::run;
use super::for_each;
use super::situations::Situation;

const BUDGET: u64 = 1500;

fn essence(outcome: Outcome) -> String {
    let Outcome { best_value, best_point, evaluations, trace, stop, .. } = outcome;
    format!("{best_value:?} at {best_point:?} after {evaluations}, {stop}, by way of {trace:?}")
}

fn awkward() -> &'static Situation {
    Situation::named("NaN in places")
}

fn unbroken(name: &str) -> String {
    essence(run(&awkward().problem(), name, BUDGET).run().unwrap())
}

#[test]
fn on_any_number_of_threads() {
    for_each(algorithms(), |name| {
        let threaded = run(&awkward().problem(), name, BUDGET).threads(3).run().unwrap();
        assert_eq!(essence(threaded), unbroken(name), "{name}");
    });
}

#[test]
fn by_ask_and_tell() {
    for_each(algorithms(), |name| {
        let problem = awkward().problem();
        let search =
            AskTell::new(problem.bounds().clone(), move |run| run.algorithm(name).budget(BUDGET));
        let Some(mut search) = unless_white_box(name, search) else { return };
        while let Some(points) = search.ask() {
            let mut values = vec![0.0; points.nrows()];
            problem.values(points, &mut values).unwrap();
            search.tell(&values).unwrap();
        }
        assert_eq!(essence(search.finish().unwrap()), unbroken(name), "{name}");
    });
}

#[test]
fn resumed_from_a_journal_without_paying_twice() {
    for_each(algorithms(), |name| {
        let (folder, mut paid) = (tempfile::tempdir().unwrap(), 0);
        let [.., last] = [Some(9), Some(700), None].map(|fails_at| {
            let mut problem = awkward().problem();
            problem.fails_at = fails_at;
            let outcome = run(&problem, name, BUDGET).journal(folder.path().join("journal")).run();
            paid += problem.calls();
            outcome.unwrap()
        });
        assert_eq!(paid, last.evaluations, "{name}");
        assert_eq!(essence(last), unbroken(name), "{name}");
    });
}

#[test]
fn whole_or_term_by_term() {
    let text = "sum(b in 0..6, sum(i in 0..4, x[4*b + i] - 1)^2) + sum(i in 0..n, abs(x[i]))";
    let formula = Formula::new(text, lsgo::Bounds::uniform(33, -5.0, 4.0).unwrap()).unwrap();
    for_each(algorithms(), |name| {
        let closure = lsgo::minimize(|x| formula.value(x).unwrap(), formula.bounds().clone());
        let whole = closure.algorithm(name).budget(BUDGET).run();
        let Some(whole) = unless_white_box(name, whole) else { return };
        let partial = Minimizer::new(&formula).algorithm(name).budget(BUDGET).run().unwrap();
        assert_eq!(essence(partial), essence(whole), "{name}");
    });
}

/// A white-box algorithm, and no other, refuses an objective that shows no structure.
fn unless_white_box<T>(name: &str, result: Result<T, lsgo::Error>) -> Option<T> {
    let named = lsgo::catalogue::algorithm(name, &lsgo::Settings::new()).unwrap();
    match result {
        Err(lsgo::Error::Refused(_)) if named.algorithm.reads_structure() => None,
        result => Some(result.unwrap()),
    }
}
