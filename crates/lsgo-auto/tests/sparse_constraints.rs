//! `auto` under constraints that each read few variables, with no pattern given.

use lsgo_auto::Auto;
use lsgo_core::Objective::{self, Terms, Value};
use lsgo_core::{Bounds, Evaluator, Findings, Options, Problem, Rng, RowFunction, Shape, Stop};

#[track_caller]
fn reaches(problem: &dyn Problem, start: Option<f64>, optimum: f64, budget: u64) {
    let mut options = Options::default();
    (options.threads, options.target) = (1, Some(optimum + 1e-6));
    let mut evaluator = Evaluator::with_options(problem, budget, options);
    if let Some(start) = start {
        evaluator.set_context(&vec![start; evaluator.dimension()], f64::INFINITY);
        evaluator.evaluate_context().unwrap();
    }
    let stop =
        Auto::default().search(&mut evaluator, &mut Rng::new(1), None, &mut Findings::default());
    let reached = evaluator.progress().best_value;
    assert!(matches!(stop, Err(Stop::Target)), "{reached} for {optimum}");
}

/// A chain of links of length 1, and its least energy.
fn chain(links: usize, objective: Objective) -> (impl Problem, f64) {
    // At the optimum, the slopes of the links grow evenly from the middle.
    let slopes = (0..links).map(|link| 5.0 * ((link as f64 + 0.5) / links as f64 - 0.5));
    let (mut span, mut height, mut energy) = (0.0, 0.0, 0.0);
    for slope in slopes {
        let rise = slope / slope.hypot(1.0);
        (span, energy, height) =
            (span + 1.0 / slope.hypot(1.0), energy + height + rise / 2.0, height + rise);
    }
    let bounds = Bounds::uniform(2 * links - 2, -(links as f64), links as f64).unwrap();
    let shape = Shape::new(objective, 0, links).unwrap();
    let problem = RowFunction::new(bounds, shape, move |x, row| {
        let joint = |i: usize| match i {
            0 => (0.0, 0.0),
            _ if i == links => (span, 0.0),
            _ => (x[i - 1], x[links + i - 2]),
        };
        let (parts, lengths) = row.split_at_mut(shape.parts().len());
        parts.fill(0.0);
        for (link, (from, to)) in (0..links).map(|i| (joint(i), joint(i + 1))).enumerate() {
            parts[link % parts.len()] += from.1.midpoint(to.1);
            lengths[link] = (to.0 - from.0).hypot(to.1 - from.1) - 1.0;
        }
        Ok(())
    });
    (problem, energy)
}

#[test]
fn a_hanging_chain_takes_a_few_evaluations_a_step() {
    let (problem, energy) = chain(200, Terms(200));
    reaches(&problem, None, energy, 3000);
}

#[test]
fn a_chain_may_start_with_all_joints_at_one_point() {
    for (links, objective) in [(200, Terms(200)), (30, Terms(30)), (100, Value)] {
        let (problem, energy) = chain(links, objective);
        reaches(&problem, Some(0.0), energy, 4000);
    }
}

/// A pair has a poor minimum near (−2, −2), where all start, and has 0 at (2, 1.5).
#[test]
fn independent_blocks_find_their_own_basins_in_the_same_evaluations() {
    let shape = Shape::new(Terms(50), 50, 0).unwrap();
    let problem = RowFunction::new(Bounds::uniform(100, -5.0, 5.0).unwrap(), shape, |x, row| {
        for (i, x) in x.chunks(2).enumerate() {
            row[i] = (x[0] * x[0] - 4.0).powi(2) + (x[1] - x[0]).powi(2) - x[0] + 1.75;
            row[50 + i] = x[1] - 1.5;
        }
        Ok(())
    });
    reaches(&problem, Some(-2.0), 0.0, 12_000);
}
