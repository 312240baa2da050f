//! `auto` on terms and residuals, with shuffled variables and no pattern given.

use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_auto::Auto;
use lsgo_core::Objective::{self, Residuals, Terms};
use lsgo_core::{Bounds, Evaluator, Findings, Options, Rng, RowFunction, Shape, mix};

const TARGET: f64 = 1e-8;

/// A problem in [−5, 5] whose lowest value is 0.
struct Case {
    dimension: usize,
    objective: Objective,
    start: Option<f64>,
    budget: u64,
    /// Changes an output, given a random number that is new in every call.
    spoil: fn(f64, u64) -> f64,
    auto: Auto,
}

impl Case {
    fn new(dimension: usize, objective: Objective, budget: u64) -> Self {
        Self {
            dimension,
            objective,
            start: None,
            budget,
            spoil: |output, _| output,
            auto: Auto::default(),
        }
    }

    fn from(self, start: f64) -> Self {
        Self { start: Some(start), ..self }
    }

    /// The unspoilt value of the answer, and the evaluations. `output` gets an index and the point.
    fn run(&self, output: impl Fn(usize, &[f64]) -> f64 + Sync) -> (f64, u64) {
        let (mut order, calls) = (Vec::from_iter(0..self.dimension), AtomicU64::new(0));
        Rng::new(9).shuffle(&mut order);
        let shape = Shape::new(self.objective, 0, 0).unwrap();
        let exact = |x: &[f64]| {
            let x: Vec<_> = order.iter().map(|&variable| x[variable]).collect();
            (0..shape.width()).map(|index| output(index, &x)).collect::<Vec<_>>()
        };
        let bounds = Bounds::uniform(self.dimension, -5.0, 5.0).unwrap();
        let problem = RowFunction::new(bounds, shape, |x, row| {
            let chance = mix(1, calls.fetch_add(1, Ordering::Relaxed));
            row.iter_mut().zip(exact(x)).for_each(|(to, from)| *to = (self.spoil)(from, chance));
            Ok(())
        });
        let mut options = Options::default();
        (options.threads, options.target) = (1, Some(TARGET));
        let mut evaluator = Evaluator::with_options(&problem, self.budget, options);
        if let Some(start) = self.start {
            evaluator.set_context(&vec![start; self.dimension], f64::INFINITY);
            evaluator.evaluate_context().unwrap();
        }
        let _ = self.auto.search(&mut evaluator, &mut Rng::new(1), None, &mut Findings::default());
        (shape.total(&exact(evaluator.best_point())), evaluator.evaluations())
    }

    #[track_caller]
    fn solves(&self, output: impl Fn(usize, &[f64]) -> f64 + Sync) {
        let (value, _) = self.run(output);
        assert!(value <= TARGET, "{value:e}");
    }
}

/// An ellipsoid with weights from 1 to 1e6, turned by a reflection, with its optimum at 1.
fn ellipsoid(x: &[f64]) -> f64 {
    let shift = 2.0 * x.iter().map(|x| x - 1.0).sum::<f64>() / x.len() as f64;
    let weight = |i: usize| 1e6_f64.powf(i as f64 / (x.len() - 1) as f64);
    x.iter().enumerate().map(|(i, x)| weight(i) * (x - 1.0 - shift).powi(2)).sum()
}

fn blocks_of_five(block: usize, x: &[f64]) -> f64 {
    ellipsoid(&x[5 * block..][..5])
}

fn broyden(i: usize, x: &[f64]) -> f64 {
    let at = |i: usize| x.get(i).copied().unwrap_or(0.0);
    (3.0 - 2.0 * x[i]) * x[i] - at(i.wrapping_sub(1)) - 2.0 * at(i + 1) + 1.0
}

#[test]
fn many_blocks_cost_about_what_one_does() {
    Case::new(2000, Terms(400), 500).solves(blocks_of_five);
}

#[test]
fn sparse_residuals_take_a_few_evaluations_a_step() {
    Case::new(1000, Residuals(1000), 200).from(-1.0).solves(broyden);
    let rosenbrock =
        |i: usize, x: &[f64]| [10.0 * (x[i / 2 + 1] - x[i / 2].powi(2)), 1.0 - x[i / 2]][i % 2];
    Case::new(100, Residuals(198), 1000).from(0.0).solves(rosenbrock);
}

#[test]
fn a_small_fit_takes_a_few_steps() {
    let misfit =
        |i: usize, b: &[f64]| b[0] * (b[1] * i as f64 / 9.0).exp() + b[2] - (-0.2 * i as f64).exp();
    Case::new(3, Residuals(20), 60).from(-1.0).solves(misfit);
}

/// The Gulf research problem (Moré, Garbow and Hillstrom, 1981), scaled to the box.
#[test]
fn a_weak_variable_does_not_leap_onto_a_plateau() {
    let misfit = |i: usize, x: &[f64]| {
        let t = (i + 1) as f64 / 100.0;
        let y = 25.0 + (-50.0 * t.ln()).powf(2.0 / 3.0);
        (-(y - 250.0 * x[1]).abs().powf(15.0 * x[2]) / (500.0 * x[0])).exp() - t
    };
    Case::new(3, Residuals(99), 150).from(0.01).solves(misfit);
}

/// Brown's almost linear equations, from where the product is too small to move its residual.
#[test]
fn an_output_may_turn_out_to_read_everything() {
    let residual = |i: usize, x: &[f64]| match i {
        29 => x.iter().product::<f64>() - 1.0,
        _ => x[i] + x.iter().sum::<f64>() - 31.0,
    };
    Case::new(30, Residuals(30), 1500).from(0.25).solves(residual);
}

#[test]
fn terms_may_overlap_share_a_hub_or_read_everything() {
    Case::new(302, Terms(100), 500).solves(|i, x| ellipsoid(&x[3 * i..][..5]));
    Case::new(301, Terms(100), 500)
        .solves(|i, x| ellipsoid(&[x[3 * i], x[3 * i + 1], x[3 * i + 2], x[300]]));
    let balance = |x: &[f64]| x.iter().sum::<f64>() - 300.0;
    Case::new(300, Terms(61), 5000)
        .solves(|i, x| if i < 60 { blocks_of_five(i, x) } else { balance(x).powi(2) });
    Case::new(300, Residuals(301), 1200)
        .solves(|i, x| if i < 300 { x[i].exp() - 1_f64.exp() } else { balance(x) });
}

#[test]
fn the_optimum_may_lie_on_the_bounds() {
    // Every other variable wants to pass 5, and drags its neighbour along.
    let term =
        |i: usize, x: &[f64]| 100.0 * (x[2 * i] - x[2 * i + 1] - 4.0).powi(2) + (5.0 - x[2 * i]);
    Case::new(200, Terms(100), 200).solves(term);
}

#[test]
fn a_link_that_shows_only_near_the_optimum_is_learnt() {
    let term = |i: usize, x: &[f64]| match i.checked_sub(200) {
        None => (x[i] - 1.0).powi(2) - 0.25,
        Some(pair) => 0.5 * (x[2 * pair] + x[2 * pair + 1]).max(0.0).powi(2) - 0.5,
    };
    Case::new(200, Terms(300), 500).from(-4.5).solves(term);
}

#[test]
fn blocks_with_kinks_or_many_minima_are_searched_side_by_side() {
    let kinks = |i: usize, x: &[f64]| {
        (x[2 * i] + x[2 * i + 1]).abs() + 10.0 * (x[2 * i] - x[2 * i + 1] - 1.0).abs()
    };
    Case::new(100, Terms(50), 5000).solves(kinks);
    let rastrigin = |z: f64| z * z + 10.0 - 10.0 * (std::f64::consts::TAU * z).cos();
    Case::new(100, Terms(100), 5000).solves(|i, x| rastrigin(x[i] - (i as f64).sin()));
}

#[test]
fn imprecise_outputs_and_failed_calls_cost_little() {
    let spoils: [fn(f64, u64) -> f64; 5] = [
        |term, _| format!("{term:.5e}").parse().unwrap(),
        |term, _| term * (1.0 + 1e-10 * (mix(1, term.to_bits()) % 1000) as f64),
        |term, chance| term * (1.0 + 1e-11 * (mix(chance, term.to_bits()) % 1000) as f64),
        |term, chance| if chance % 20 == 7 { f64::NAN } else { term },
        |term, chance| if chance % 20 == 7 { 1e30 } else { term },
    ];
    for (index, spoil) in spoils.into_iter().enumerate() {
        let (value, _) = Case { spoil, ..Case::new(100, Terms(20), 3000) }.run(blocks_of_five);
        assert!(value < 1e-6, "{index}: {value:e}");
        Case { spoil, ..Case::new(100, Residuals(100), 300) }.from(-1.0).solves(broyden);
    }
}

#[test]
fn dense_terms_do_as_their_total_does() {
    let term = |i: usize, x: &[f64]| (i + 1) as f64 * (x[i] + x.iter().sum::<f64>() - 1.0).powi(2);
    let mut case = Case::new(20, Terms(20), 20_000);
    let (value, with_terms) = case.run(term);
    case.auto.outputs = false;
    let (_, with_total) = case.run(term);
    assert!(
        value <= TARGET && with_terms < with_total * 11 / 10,
        "{with_terms} against {with_total}"
    );
}
