//! Every feature of `auto` works with every other.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lsgo::{Bounds, Groups, Minimizer, Objective, Outcome, Rng, Stop, minimize};

use crate::support::{cube, rows};

const SIZE: usize = 48;
const BLOCK: usize = 4;

/// How the same sum of squares is given.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Plain,
    Terms,
    /// One on all variables, which binds.
    Constraint,
    /// One in each block, with residuals.
    SparseConstraints,
}

const FORMS: [Form; 4] = [Form::Plain, Form::Terms, Form::Constraint, Form::SparseConstraints];

/// Each block is a valley across the axes. Its residuals vanish at 1, 2, −1, 0.
fn residuals(x: &[f64]) -> Vec<f64> {
    let block = |x: &[f64]| {
        let [a, b, c, d] = [x[0] - 1.0, x[1] - 2.0, x[2] + 1.0, x[3]];
        [10.0 * (a - b), 3.0 * (b + c - d), a + b + c, d + 0.5 * a]
    };
    x.chunks(BLOCK).flat_map(block).collect()
}

fn gap(x: &[f64]) -> f64 {
    residuals(x).iter().map(|r| r * r).sum()
}

/// The least value is 1, and the constraints pass through the minimum. Each part of the objective is
/// multiplied by what `spoil` gives.
fn run<'a>(form: Form, bounds: Bounds, spoil: impl Fn(&[f64]) -> f64 + Sync + 'a) -> Minimizer<'a> {
    let blocks = SIZE / BLOCK;
    let shape = match form {
        Form::Plain => (Objective::Value, 0, 0),
        Form::Terms => (Objective::Terms(blocks), 0, 0),
        Form::Constraint => (Objective::Value, 1, 0),
        Form::SparseConstraints => (Objective::Residuals(SIZE + 1), blocks, 0),
    };
    rows(bounds, shape, move |x| {
        let (factor, each) = (spoil(x), x.chunks(BLOCK));
        match form {
            Form::Plain => vec![factor * (1.0 + gap(x))],
            Form::Terms => each.map(|x| factor * (1.0 / blocks as f64 + gap(x))).collect(),
            Form::Constraint => {
                vec![factor * (1.0 + gap(x)), 2.0 * blocks as f64 - x.iter().sum::<f64>()]
            }
            Form::SparseConstraints => {
                let parts = residuals(x).into_iter().chain([1.0]).map(|r| r * factor.sqrt());
                parts.chain(each.map(|x| 3.0 - x[0] - x[1])).collect()
            }
        }
    })
}

fn solved(run: Minimizer<'_>, what: impl std::fmt::Debug) -> Outcome {
    let outcome = run.budget(30_000).target(1.0 + 1e-6).run().unwrap();
    assert!(matches!(outcome.stop, Stop::Target), "{what:?}: {}", outcome.best_value);
    outcome
}

#[test]
fn a_batch_saves_rounds() {
    for form in FORMS {
        let rounds = |workers: u64| {
            let (mut rounds, mut spent) = (0, 0);
            let counted =
                run(form, cube(SIZE), |_| 1.0).batch(workers as usize).callback(|progress| {
                    rounds += (progress.evaluations
                        - std::mem::replace(&mut spent, progress.evaluations))
                    .div_ceil(workers);
                    ControlFlow::Continue(())
                });
            solved(counted, form);
            rounds
        };
        let (alone, together) = (rounds(1), rounds(16));
        assert!(2 * together < alone, "{form:?}: {together} for {alone}");
    }
}

#[test]
fn hardly_a_point_is_paid_for_twice() {
    for form in FORMS {
        let seen = Mutex::new(HashSet::new());
        let note = |x: &[f64]| {
            seen.lock().unwrap().insert(Vec::from_iter(x.iter().map(|x| x.to_bits())));
            1.0
        };
        run(form, cube(SIZE).integer(0..SIZE).unwrap(), note).budget(2000).run().unwrap();
        // Only a repeated call can show a random error.
        let repeats = 2000 - seen.lock().unwrap().len();
        assert!(repeats < 40, "{form:?}: {repeats}");
    }
}

#[test]
fn under_noise_the_reported_value_is_free_of_luck() {
    for form in FORMS {
        let calls = AtomicU64::new(0);
        let noise = |_: &[f64]| 1.0 + 1e-3 * Rng::new(calls.fetch_add(1, Relaxed)).normal();
        let outcome = run(form, cube(SIZE), noise).budget(20_000).run().unwrap();
        let truth = 1.0 + gap(&outcome.best_point);
        assert!(outcome.feasible && truth < 1.05, "{form:?}: {truth}");
        // The luckiest of so many calls is 4 errors low.
        assert!(
            outcome.best_value > truth - 2.5e-3,
            "{form:?}: {} for {truth}",
            outcome.best_value
        );
    }
}

#[test]
fn integers_move() {
    let mixed = |form| run(form, cube(SIZE).integer((0..SIZE).step_by(3)).unwrap(), |_| 1.0);
    for form in [Form::Plain, Form::Terms, Form::SparseConstraints] {
        (1..=5).for_each(|seed| _ = solved(mixed(form).seed(seed), (form, seed)));
    }
    // One constraint on all variables ties the blocks together. That takes longer, and a few
    // runs leave one block a step off. The centre has 1360.
    let run = |seed| mixed(Form::Constraint).budget(60_000).target(1.0 + 1e-6).seed(seed).run();
    let values = [1, 2, 3, 4, 5, 6].map(|seed| run(seed).unwrap().best_value);
    assert!(values.iter().filter(|&&value| value <= 1.0 + 1e-6).count() >= 4, "{values:?}");
    assert!(values.iter().all(|&value| value < 2.0), "{values:?}");
}

#[test]
fn given_groups_are_kept() {
    let pairs = Groups::new(
        SIZE,
        (0..SIZE).step_by(2 * BLOCK).map(|i| Vec::from_iter(i..i + 2 * BLOCK)).collect(),
    )
    .unwrap();
    for form in FORMS {
        let outcome = solved(run(form, cube(SIZE), |_| 1.0).groups(pairs.clone()), form);
        assert_eq!(outcome.findings.groups.as_ref(), Some(&pairs), "{form:?}");
        assert!(outcome.findings.efforts.iter().all(|effort| effort.activity != "grouping"));
    }
}

#[test]
fn a_fit_takes_gauss_newton_steps_whatever_its_constraint_does() {
    let decays = |x: &[f64], t: f64| (0..3).map(|k| x[k] * (-t * x[3 + k]).exp()).sum::<f64>();
    let truth = [1.0, 2.0, 3.0, 0.3, 1.5, 5.0];
    let cost = |limit: Option<f64>| {
        let times = (0..40).map(|k| f64::from(k) / 7.8);
        let fill = move |x: &[f64]| {
            times
                .clone()
                .map(|t| decays(x, t) - decays(&truth, t))
                .chain(limit.map(|limit| x.iter().sum::<f64>() - limit))
                .collect()
        };
        let run = rows(
            Bounds::uniform(6, 0.0, 10.0).unwrap(),
            (Objective::Residuals(40), limit.iter().len(), 0),
            fill,
        );
        run.target(1e-10).run().unwrap().evaluations
    };
    let costs = [None, Some(100.0), Some(13.0)].map(cost);
    assert!(costs[1] <= 2 * costs[0] && costs[2] < 1000 && costs[0] < 300, "{costs:?}");
}

#[test]
fn a_fit_with_integers_takes_a_few_steps() {
    let bounds = cube(BLOCK * 3).integer([1, 4, 7, 10]).unwrap();
    let mixed = |x: &[f64]| {
        residuals(x).iter().scan(0.0, |sum, r| Some(std::mem::replace(sum, *sum + r) + r)).collect()
    };
    let outcome = rows(bounds, (Objective::Residuals(12), 0, 0), mixed).target(1e-8).run().unwrap();
    assert!(outcome.evaluations < 100, "{}", outcome.evaluations);
}

#[test]
fn an_equation_in_integers_has_its_cheapest_solution() {
    let bounds = Bounds::uniform(3, 0.0, 20.0).unwrap().integer(0..3).unwrap();
    let fill = |x: &[f64]| {
        vec![
            140.0 * x[0] + 106.0 * x[1] + 120.0 * x[2],
            171.0 * x[0] + 131.0 * x[1] + 107.0 * x[2] - 4591.0,
        ]
    };
    let outcome = rows(bounds, (Objective::Value, 0, 1), fill).budget(500).run().unwrap();
    assert_eq!(outcome.best_point, [5.0, 13.0, 19.0]);
}

#[test]
fn categories_have_no_neighbours_and_the_reals_follow_them() {
    let names = Vec::from_iter((0..9).map(|k| format!("alloy {k}")));
    let bounds = (0..4).fold(cube(8), |bounds, i| bounds.categories(i, names.clone()).unwrap());
    // Each alloy has a price and a best thickness, in no order.
    let lot =
        |part: usize, alloy: f64| (lsgo::mix(part as u64, alloy as u64) % 1000) as f64 / 250.0;
    let cost = |x: &[f64]| {
        (0..4).map(|k| lot(k, x[k]) + 50.0 * (x[4 + k] - lot(9, x[k]) + 2.0).powi(2)).sum()
    };
    let least: f64 =
        (0..4).map(|k| (0..9).map(|alloy| lot(k, f64::from(alloy))).fold(f64::MAX, f64::min)).sum();
    let outcome = minimize(cost, bounds).budget(3000).run().unwrap();
    assert!(outcome.best_value < least + 1e-6, "{} for {least}", outcome.best_value);
}

#[test]
fn the_edge_of_a_failing_region_is_followed() {
    let curved = |x: &[f64]| if x[0] * x[1] >= 2.0 { x[0] + 2.0 * x[1] } else { f64::NAN };
    let outcome =
        minimize(curved, Bounds::uniform(2, 0.1, 10.0).unwrap()).budget(1500).run().unwrap();
    assert!(outcome.best_value < 4.0001, "{}", outcome.best_value);

    let flat = |x: &[f64]| {
        if x.iter().sum::<f64>() <= 0.0 {
            x.iter().map(|x| (x - 1.0).powi(2)).sum()
        } else {
            f64::NAN
        }
    };
    let outcome = minimize(flat, cube(20)).budget(3000).run().unwrap();
    assert!(outcome.best_value < 20.001, "{}", outcome.best_value);
}

#[test]
fn a_constraint_leads_to_where_the_objective_has_a_value() {
    let fill = |x: &[f64]| {
        let outside = x.iter().map(|x| (x - 1.0).powi(2)).sum::<f64>() - 0.0025;
        vec![if outside <= 0.0 { x.iter().sum() } else { f64::NAN }, outside]
    };
    let outcome = rows(cube(3), (Objective::Value, 1, 0), fill).budget(3000).run().unwrap();
    assert!(outcome.best_value < 2.9135, "{}", outcome.best_value);
}

fn unbounded(size: usize) -> Bounds {
    Bounds::open(vec![f64::NEG_INFINITY; size], vec![f64::INFINITY; size]).unwrap()
}

#[test]
fn a_scale_may_be_tiny_or_far_from_the_start() {
    let fill = |p: &[f64]| {
        [1.0, 2.0, 3.0]
            .map(|t: f64| p[1] * (-t * p[0] / 1e-16).exp() - 3.0 * (-t / 2.0).exp())
            .to_vec()
    };
    let tiny = rows(unbounded(2), (Objective::Residuals(3), 0, 0), fill)
        .x0([1e-16, 2.0])
        .budget(500)
        .run()
        .unwrap();
    assert!(tiny.best_value < 1e-20, "{}", tiny.best_value);

    let sums = |x: &[f64]| (1..=x.len()).map(|i| (x[..i].iter().sum::<f64>() - 5e4).powi(2)).sum();
    let far = minimize(sums, unbounded(20)).x0([1.0; 20]).budget(6000).run().unwrap();
    assert!(far.best_value < 1e-10, "{}", far.best_value);

    let fill = |x: &[f64]| vec![x.iter().sum(), -20.0 - x.iter().copied().fold(f64::MAX, f64::min)];
    let worst = rows(unbounded(10), (Objective::Value, 1, 0), fill).x0([0.0; 10]).run().unwrap();
    assert!(worst.feasible && worst.best_value < -199.99, "{}", worst.best_value);
}

#[test]
fn noise_without_bounds_is_as_with_them() {
    let calls = AtomicU64::new(0);
    let noisy =
        |x: &[f64]| (1.0 + gap(x)) * (1.0 + 1e-3 * Rng::new(calls.fetch_add(1, Relaxed)).normal());
    let run = |seed| {
        minimize(noisy, unbounded(12))
            .x0([0.0; 12])
            .budget(2400)
            .seed(seed)
            .threads(1)
            .run()
            .unwrap()
    };
    let mut gaps = [1, 2, 3, 4, 5].map(|seed| gap(&run(seed).best_point));
    gaps.sort_by(f64::total_cmp);
    assert!(gaps[2] < 0.005, "{gaps:?}");
}

#[test]
fn the_last_bits_of_terms_may_vary() {
    let calls = AtomicU64::new(0);
    let jitter = |_: &[f64]| 1.0 + (calls.fetch_add(1, Relaxed) % 3) as f64 * f64::EPSILON;
    let outcome = solved(run(Form::Terms, cube(SIZE), jitter), "jitter");
    assert!(outcome.evaluations < 300, "{}", outcome.evaluations);
}

#[test]
fn a_constraint_that_never_binds_leaves_the_run_as_it_was() {
    let rippled = |x: &[f64]| gap(x) + x.iter().map(|x| (9.0 * x).sin()).sum::<f64>();
    let end = |count: usize| {
        let row = move |x: &[f64]| [rippled(x), x[0] - 9.0][..=count].to_vec();
        let run = rows(cube(8), (Objective::Value, count, 0), row);
        run.budget(3000).seed(3).run().unwrap().best_value
    };
    assert!((end(0) - end(1)).abs() < 1e-9, "{} against {}", end(0), end(1));
}

#[test]
fn a_batch_descends_kinks() {
    let kinks = |x: &[f64]| residuals(x).iter().map(|r| r.abs()).sum();
    let run = minimize(kinks, cube(12)).batch(32).budget(4800).seed(1);
    let value = run.run().unwrap().best_value;
    assert!(value < 1e-5, "{value}");
}

#[test]
fn a_sharp_ridge_is_followed_below_the_width_of_a_difference() {
    let ridge = |x: &[f64]| {
        let z = residuals(x);
        500.0 + z[0] * z[0] + 100.0 * z[1..].iter().map(|z| z * z).sum::<f64>().sqrt()
    };
    let end = |seed| minimize(ridge, cube(8)).budget(4000).seed(seed).run().unwrap().best_value;
    let mut ends = [1, 2, 3].map(end);
    ends.sort_by(f64::total_cmp);
    assert!(ends[1] < 500.0 + 1e-7, "{ends:?}");
}

#[test]
fn a_failed_start_without_bounds_is_left_for_a_point_near_it() {
    let half = |x: &[f64]| if x[0] < 0.9 { f64::NAN } else { gap(x) };
    for seed in 0..8 {
        let run = minimize(half, unbounded(8)).x0(vec![0.8; 8]).budget(40).seed(seed);
        let value = run.run().unwrap().best_value;
        assert!(value < 1e8, "seed {seed}: {value}");
    }
}
