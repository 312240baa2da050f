//! Objectives, boxes and budgets that the papers do not consider.

use lsgo_core::{Bounds, Evaluator, Function, Rng, Stop, Structure};
use lsgo_grouping::{Ccvil, Dg, Dg2, Erdg, Grouper, Rdg, Refusal, WhiteBox};

use crate::{decompose, methods};

/// The pairs (0, 3) and (1, 4) interact.
fn pairs(x: &[f64]) -> f64 {
    (x[0] - x[3]).powi(2) + (x[1] + x[4] - 5.0).powi(2) + x[2] * x[2] + x[5]
}

fn uneven_box() -> Bounds {
    Bounds::new(vec![1.1, 0.3, -7.0, 0.7, 2.0, 9.0], vec![4.0, 3.3, -2.0, 5.0, 4.9, 9.5]).unwrap()
}

#[test]
fn own_thresholds_find_the_same_groups_at_any_scale_and_offset() {
    for (name, method) in methods().iter().filter(|m| !["dg", "xdg", "ccvil"].contains(&m.0)) {
        for (scale, offset) in [(1.0, 0.0), (-1.0, 0.0), (1e-200, 0.0), (1e200, 0.0), (1.0, -1e8)] {
            let problem = Function::new(uneven_box(), |x| scale * pairs(x) + offset);
            let found = decompose(&**method, &problem).0;
            assert_eq!(found.groups.groups(), [[0, 3], [1, 4]], "{name} at {scale:e}, {offset:e}");
        }
    }
}

#[test]
fn a_variable_that_spoils_the_value_hides_no_other_interaction() {
    let spoilt = |x: &[f64]| if x[2] > -5.0 { f64::NAN } else { pairs(x) };
    for (name, method) in methods().iter().filter(|method| method.0 != "ccvil") {
        let found = decompose(&**method, &Function::new(uneven_box(), spoilt)).0;
        assert_eq!(found.groups.groups(), [[0, 3], [1, 4]], "{name}");
        assert!(found.inconclusive > 0, "{name}");
    }
}

#[test]
fn nothing_interacts_in_a_constant_an_invalid_or_a_fixed_problem() {
    for (name, method) in methods() {
        for dimension in [1, 2, 3, 9] {
            for (upper, value) in [(2.0, 0.0), (2.0, f64::NAN), (2.0, f64::INFINITY), (1.0, 1.0)] {
                let bounds = Bounds::uniform(dimension, 1.0, upper).unwrap();
                let problem = Function::new(bounds, |x| value * x.iter().product::<f64>());
                let found = decompose(&*method, &problem).0;
                assert!(found.groups.groups().is_empty(), "{name}: {dimension}, {value}");
            }
        }
    }
}

#[test]
fn only_dg_and_rdg3_cut_a_chain() {
    let chain = |x: &[f64]| x.windows(2).map(|pair| (pair[0] - pair[1]).powi(2)).sum();
    let problem = Function::new(Bounds::uniform(10, -1.0, 2.0).unwrap(), chain);
    for (name, method) in methods().iter().filter(|method| method.0 != "ccvil") {
        let sizes: Vec<_> =
            decompose(&**method, &problem).0.groups.groups().iter().map(Vec::len).collect();
        let expected = match *name {
            "dg" => vec![2; 5],
            "rdg3" => vec![5; 2],
            _ => vec![10],
        };
        assert_eq!(sizes, expected, "{name}");
    }
}

#[test]
fn ccvil_joins_what_changes_a_ranking_and_gives_up_on_a_separable_problem() {
    // A pair is tested only when it is adjacent, and a test seldom reverses a ranking.
    let mut patient = Ccvil::default();
    patient.min_learning_cycles = 100;
    let found = decompose(&patient, &Function::new(uneven_box(), pairs)).0;
    assert_eq!(found.groups.groups(), [[0, 3], [1, 4]]);
    let (_, spent) = decompose(&Ccvil::default(), &Function::new(uneven_box(), |x| x.iter().sum()));
    // Ten cycles, in which the first variable has none before it to test.
    assert_eq!(spent, 10 * (7 * 6 - 1));
}

#[test]
fn looking_ahead_costs_erdg_little_and_changes_no_group() {
    let late_pair = |x: &[f64]| x.iter().sum::<f64>() + x[300] * x[301];
    let problem = Function::new(Bounds::uniform(400, 1.0, 2.0).unwrap(), late_pair);
    let (found, spent) = decompose(&Erdg::default(), &problem);
    assert_eq!(found, decompose(&Rdg::default(), &problem).0);
    assert_eq!(found.groups.groups(), [[300, 301]]);
    // The corner, 399 passes, six halvings of 99 variables, and variable 301 raised in vain.
    assert_eq!(spent, 1 + 3 * 399 + 2 * 6 + 1);
}

#[test]
fn a_refusal_comes_before_any_evaluation() {
    let problem = Function::new(uneven_box(), pairs);
    let mut evaluator = Evaluator::new(&problem, 21);
    let stop = Dg2::default().decompose(&mut evaluator, &mut Rng::new(1), None).unwrap_err();
    assert!(stop.to_string().contains("needs at least 22 evaluations"), "{stop}");
    assert_eq!(evaluator.evaluations(), 0);

    let refusal = Dg2::default().check(100_000, u64::MAX, None).unwrap_err().to_string();
    assert!(refusal.contains("100000") && refusal.contains("`erdg`"), "{refusal}");
    assert_eq!(WhiteBox::default().check(6, 0, None), Err(Refusal::BlackBox));
}

#[test]
fn a_stopped_method_puts_the_context_back() {
    let problem = Function::new(uneven_box(), pairs);
    for method in [&Dg::default() as &dyn Grouper, &Erdg::default()] {
        let mut evaluator = Evaluator::new(&problem, 13);
        let value = evaluator.evaluate_context().unwrap();
        let stop = method.decompose(&mut evaluator, &mut Rng::new(1), None);
        assert!(matches!(stop, Err(Stop::Budget)));
        assert_eq!(
            (evaluator.context(), evaluator.context_value()),
            (&*uneven_box().centre(), value)
        );
    }
}

#[test]
fn a_white_box_joins_overlapping_cliques_for_free() {
    let problem = Function::new(uneven_box(), pairs);
    let structure = Structure::inferred(6, vec![vec![4, 1], vec![5], vec![0, 4]]);
    let evaluator = &mut Evaluator::new(&problem, 0);
    let found =
        WhiteBox::default().decompose(evaluator, &mut Rng::new(1), Some(&structure)).unwrap();
    assert_eq!(found.groups.groups(), [[0, 1, 4]]);
    assert!(found.interactions.unwrap().pairs().eq([(0, 4), (1, 4)]));
}
