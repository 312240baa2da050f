use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lsgo::{
    AskTell, Bounds, Formula, Minimizer, Objective, Problem, RowFunction, Shape, Stop, mix,
};

use crate::support::{Walk, black_box_algorithms, bowl, cube, essence};

/// The bowl in 4 variables, with their sum at most 2 and x₀ = x₁ + 1. Its minimum is 1.5.
fn fenced_row(x: &[f64]) -> [f64; 3] {
    [bowl(x), x.iter().sum::<f64>() - 2.0, x[0] - x[1] - 1.0]
}

fn shape() -> Shape {
    Shape::new(Objective::Value, 1, 1).unwrap()
}

fn fenced(calls: &AtomicU64) -> impl Problem {
    RowFunction::new(cube(4), shape(), |x, row| {
        calls.fetch_add(1, Relaxed);
        row.copy_from_slice(&fenced_row(x));
        Ok(())
    })
}

fn formula(text: &str, dimension: usize, bound: f64) -> Formula {
    Formula::new(text, Bounds::uniform(dimension, -bound, bound).unwrap()).unwrap()
}

#[test]
fn auto_solves_what_is_infeasible_at_first_badly_scaled_degenerate_or_kinked() {
    for (text, dimension, bound, budget, optimum) in [
        // Hock and Schittkowski's (1981) problem 71.
        (
            "x[0]*x[3]*(x[0] + x[1] + x[2]) + x[2]; prod(i in 0..n, x[i]) >= 25;
          sum(i in 0..n, x[i]^2) = 40; all(i in 0..n, x[i] >= 1)",
            4,
            5.0,
            3000,
            17.014_017_3,
        ),
        ("x[0] + x[1]; 1e9*(x[0]^2 + x[1]^2) <= 2e9; 1e-3*(x[0] - x[1]) = 0", 2, 5.0, 500, -2.0),
        (
            "x[0]^2 + x[1]^2; x[0] + x[1] = 2; 2*x[0] + 2*x[1] = 4; x[0] + x[1] >= 2",
            2,
            5.0,
            200,
            2.0,
        ),
        ("7; sum(i in 0..n, (x[i] - 3)^2) <= 0.01", 10, 5.0, 500, 7.0),
        ("(x[0] - 3)^2 + x[1]^2; x[0]^2 + x[1]^2 <= 1", 2, 1e30, 500, 4.0),
        ("sum(i in 0..n, abs(x[i] - 1)); max(i in 0..n, x[i]) <= 0.5", 4, 5.0, 10_000, 2.0),
        ("sum(i in 0..n, x[i]^2 - 3*cos(tau*x[i])); x[0] + x[1] <= -2", 4, 5.0, 20_000, -10.0),
        // More constraints bind than the dense solver takes.
        ("sum(i in 0..n, (x[i] - 2)^2); all(i in 0..n, x[i]^2 <= 1)", 400, 5.0, 12_000, 400.0),
    ] {
        let outcome = Minimizer::new(formula(text, dimension, bound)).budget(budget).run().unwrap();
        let gap = (outcome.best_value - optimum) / f64::abs(optimum);
        assert!(
            outcome.feasible && gap.abs() < 1e-4,
            "{text}: {} by {}",
            outcome.best_value,
            outcome.violation
        );
    }
}

#[test]
fn sqp_that_goes_in_circles_at_a_kink_leaves_the_budget_to_others() {
    let text = "sum(i in 0..n, abs(x[i] - 1)); max(i in 0..n, x[i]) <= 0.5";
    for seed in 1..=6 {
        let run = Minimizer::new(formula(text, 4, 5.0)).budget(10_000).seed(seed);
        let outcome = run.target(2.0 + 1e-4).run().unwrap();
        assert!(matches!(outcome.stop, Stop::Target), "{seed}: {}", outcome.best_value);
    }
}

#[test]
fn a_budget_on_all_variables_does_not_join_their_groups() {
    let text = "sum(i in 0..n//2, 100*(x[2*i] - x[2*i+1])^2 + (x[2*i] + x[2*i+1] - 2)^2);
                sqrt(sum(i in 0..n, x[i]^2)) <= 4";
    let run = || Minimizer::new(formula(text, 64, 5.0)).budget(20_000);
    let auto = run().target(32.0 + 1e-5).run().unwrap();
    assert!(matches!(auto.stop, Stop::Target), "{}", auto.best_value);
    for outcome in ["auto", "cbcc3-dg2"].map(|name| run().algorithm(name).run().unwrap()) {
        assert!(outcome.feasible && outcome.findings.groups.unwrap().groups().len() == 32);
    }
}

#[test]
fn auto_takes_whole_variables_to_the_right_side_of_a_constraint() {
    let text = "(x[0] - 7.4)^2 + (x[1] - 3.3)^2 + (x[2] - 2)^2; x[0]*x[1] + x[2] <= 20.5";
    let bounds = Bounds::uniform(3, 0.0, 50.0).unwrap().integer([0, 1]).unwrap();
    let outcome = Minimizer::new(Formula::new(text, bounds).unwrap()).budget(2000).run().unwrap();
    assert!(outcome.feasible && (outcome.best_value - 1.85).abs() < 1e-6, "{outcome:?}");
    assert_eq!(outcome.best_point[..2], [7.0, 2.0]);
}

#[test]
fn auto_copes_with_six_digits_and_failed_calls() {
    let problem = RowFunction::new(cube(4), shape(), |x, row| {
        let rounded = fenced_row(x).map(|output| format!("{output:.5e}").parse().unwrap());
        row.copy_from_slice(&rounded);
        match x.iter().fold(0, |hash, x| mix(hash, x.to_bits())) % 40 {
            0 => row[1] = f64::NAN,
            1 => row[0] = 1e30,
            _ => {}
        }
        Ok(())
    });
    let outcome = Minimizer::new(problem).budget(1000).run().unwrap();
    assert!(outcome.feasible && bowl(&outcome.best_point) < 1.5001, "{outcome:?}");
    assert!(outcome.notes[0].contains("about 6 digits; print more"), "{:?}", outcome.notes);
    assert!(outcome.notes[1].contains("of 1000 calls failed"), "{:?}", outcome.notes);
}

#[test]
fn terms_get_notes_only_if_they_are_imprecise() {
    let notes = |digits: usize, constraints| {
        let shape = Shape::new(Objective::Terms(4), constraints, 0).unwrap();
        let problem = RowFunction::new(cube(4), shape, |x, row| {
            let print = |x: &f64| format!("{:.digits$e}", (x - 1.0).cosh()).parse::<f64>().unwrap();
            row.fill(x[0]);
            row.iter_mut().zip(x).for_each(|(term, x)| *term = print(x));
            Ok(())
        });
        Minimizer::new(problem).budget(1000).run().unwrap().notes
    };
    assert!(notes(5, 0)[0].contains("about 6 digits; print more"), "{:?}", notes(5, 0));
    assert_eq!([notes(16, 0), notes(16, 1)], [[""; 0]; 2]);
}

#[test]
fn without_a_feasible_point_the_answer_is_the_least_violating() {
    let problem = formula("x[0]; x[0] + x[1] >= 12; x[0] - x[0] <= 1", 2, 5.0);
    let outcome = Minimizer::new(&problem).budget(500).maximize(true).run().unwrap();
    assert_eq!((outcome.feasible, outcome.violation), (false, 2.0));
    assert_eq!(outcome.outputs, [5.0, 2.0, -1.0]);
    assert!(outcome.trace.iter().all(|milestone| milestone.value.is_nan()));
    assert!(Minimizer::new(&problem).budget(500).constraint_tolerance(3.0).run().unwrap().feasible);
}

/// Ask and tell learns the shape from the first answer, which must neither be lost nor change the run.
#[test]
fn every_algorithm_meets_constraints_and_does_the_same_through_ask_and_tell() {
    for name in black_box_algorithms() {
        let calls = AtomicU64::new(0);
        let direct = Minimizer::new(fenced(&calls)).algorithm(name).budget(12_000).run().unwrap();
        let allowed = match name {
            "auto" | "cmaes" | "bobyqa" | "mos" | "ma-sw-chains" | "shade-ils" => 1e-4,
            "de" | "jade" | "dds" | "ccvil" => 0.01,
            // These spend much of each short stage on evaluating their members again.
            "decc" | "decc-nw" | "decc-ml" | "decc-d" | "decc-dml" | "mlcc" | "cso" => 0.7,
            // Its rule puts feasibility first, so it stays where it has first met the equality.
            "nsga2" => f64::INFINITY,
            _ => 0.2,
        };
        let gap = direct.best_value - 1.5;
        assert!(direct.feasible && (-1e-5..allowed).contains(&gap), "{name}: {gap}");
        assert_eq!((calls.load(Relaxed), direct.evaluations), (12_000, 12_000), "{name}");

        let mut search = AskTell::new(cube(4), move |run| run.algorithm(name).budget(600)).unwrap();
        let mut told = 0;
        while let Some(points) = search.ask() {
            told += points.nrows();
            let rows: Vec<f64> =
                points.as_slice().unwrap().chunks(4).flat_map(fenced_row).collect();
            assert!(search.tell_outputs(shape(), &rows[1..]).is_err());
            search.tell_outputs(shape(), &rows).unwrap();
        }
        let direct = Minimizer::new(fenced(&calls)).algorithm(name).budget(600).run().unwrap();
        assert_eq!((told, essence(&search.finish().unwrap())), (600, essence(&direct)), "{name}");
    }
}

#[test]
fn an_answer_that_changes_its_shape_is_refused_and_its_points_still_wait() {
    let mut search = AskTell::new(cube(4), |run| run.budget(50)).unwrap();
    search.tell(&[f64::NAN]).unwrap();
    search.tell_outputs(shape(), &[1.0, 0.0, 0.0]).unwrap();
    let count = search.ask().unwrap().nrows();
    let error = search.tell(&vec![1.0; count]).unwrap_err().to_string();
    assert!(error.contains("gave a value, 1 inequality and 1 equality at first, and now a value"));
    search.tell(&vec![f64::NAN; count]).unwrap();
    let outcome = search.finish().unwrap();
    assert_eq!((outcome.evaluations, outcome.outputs), (2 + count as u64, vec![1.0, 0.0, 0.0]));
}

#[test]
fn a_journal_of_rows_resumes_to_the_same_bits() {
    for algorithm in ["auto", "de"] {
        let (folder, calls) = (tempfile::tempdir().unwrap(), AtomicU64::new(0));
        let path = folder.path().join("journal");
        let run = || Minimizer::new(fenced(&calls)).algorithm(algorithm).budget(3000);
        let unbroken = run().journal(&path).run().unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        std::fs::write(&path, &text[..text.len() / 2]).unwrap();
        calls.store(0, Relaxed);
        let resumed = run().journal(&path).threads(2).run().unwrap();
        assert_eq!((essence(&resumed), &resumed.outputs), (essence(&unbroken), &unbroken.outputs));
        assert!(resumed.resumed > 1000 && resumed.resumed + calls.load(Relaxed) == 3000);

        let extended = run().budget(4000).journal(&path).run().unwrap();
        assert!(!extended.diverged && extended.resumed == 3000 && extended.evaluations == 4000);
        let plain = lsgo::minimize(bowl, cube(4)).algorithm(algorithm).journal(&path).run();
        assert!(
            plain
                .unwrap_err()
                .to_string()
                .contains("gives a value, 1 inequality and 1 equality, not")
        );
    }
}

/// The fixture's run had other points, so its best one is taken over, with its row.
#[test]
fn a_stored_journal_of_rows_opens() {
    let (folder, calls) = (tempfile::tempdir().unwrap(), AtomicU64::new(0));
    let path = folder.path().join("journal");
    std::fs::copy("tests/fixtures/journal-2.txt", &path).unwrap();
    let run = Minimizer::new(fenced(&calls)).custom_algorithm("walk", &Walk { variant: 2 });
    let outcome = run.budget(40).journal(&path).run().unwrap();
    assert_eq!((outcome.resumed, calls.load(Relaxed)), (40, 0));
    assert_eq!(outcome.outputs, fenced_row(&outcome.best_point));
}
