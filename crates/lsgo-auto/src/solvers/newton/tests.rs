//! The kernels on a chain of springs, whose derivatives and minimum are known.

use std::cell::Cell;
use std::rc::Rc;

use lsgo_core::{Bounds, Evaluator, Objective, Pattern, Problem, Rng, RowFunction, Shape};

use super::iteration::Newton;
use super::quadratic::{Quadratic, Room};
use super::step::{Position, propose};
use crate::Auto;
use crate::knowledge::Knowledge;
use crate::knowledge::blocks::Blocks;
use crate::knowledge::errors::Errors;
use crate::knowledge::point::Point;
use crate::knowledge::region::Region;
use crate::knowledge::split::Split;
use crate::solvers::archive::Archive;

const SIZE: usize = 12;

/// Each variable wants to be 1.25 above the last, and the first at 1.25. As terms, these are squared.
fn springs(bounds: Bounds, objective: Objective) -> impl Problem {
    RowFunction::new(bounds, Shape::new(objective, 0, 0).unwrap(), move |x, row| {
        for (i, output) in row.iter_mut().enumerate() {
            let stretch = x[i] - if i > 0 { x[i - 1] } else { 0.0 } - 1.25;
            *output = if objective == Objective::Terms(SIZE) { stretch * stretch } else { stretch };
        }
        Ok(())
    })
}

fn cube(upper: f64) -> Bounds {
    Bounds::uniform(SIZE, -20.0, upper).unwrap()
}

/// A descent that has begun with every variable at 1.
fn begin(evaluator: &mut Evaluator<'_>) -> (Newton, Archive) {
    let at = Point::evaluate(evaluator, vec![1.0; SIZE]).unwrap();
    let errors = Errors::measure(&at, 0..SIZE, evaluator.bounds(), evaluator, &mut Rng::new(1));
    let knowledge = Knowledge::new(Auto::default(), true, Region::default(), None, evaluator);
    let pattern = Pattern::new(SIZE, (0..SIZE).map(|i| i.saturating_sub(1)..=i));
    let blocks = Rc::new(Blocks::new(&pattern, &knowledge, evaluator));
    let (errors, doubt) = (Rc::new(errors.unwrap()), Cell::default());
    let split = Split { pattern, blocks: Rc::clone(&blocks), errors, is_linear: Vec::new(), doubt };
    let mut newton = Newton::new(Rc::clone(&blocks), &split, evaluator).unwrap();
    let mut archive = Archive::new(blocks, &split);
    archive.take_in(&at.x, &at.row);
    newton.begin(0, &at.x, &at.row);
    (newton, archive)
}

/// The end of one step within a `radius`, by variable, with the gain that is foretold and its length.
fn step(problem: &impl Problem, radius: f64) -> (Vec<f64>, f64, f64) {
    let evaluator = &mut Evaluator::new(problem, 1000);
    let (mut newton, _) = begin(evaluator);
    newton.measure(evaluator).unwrap();
    let Newton { blocks, model, survey, .. } = &newton;
    let (mut room, mut scales, mut trial) = (Room::default(), [0.0; SIZE], [0.0; SIZE]);
    let mut quadratic =
        Quadratic::new(blocks, model, 0, &survey.sizes, &mut scales, (&mut room, &|| false));
    let at = Position {
        point: &model.point,
        lower: &blocks.lower,
        upper: &blocks.upper,
        sizes: &survey.sizes,
        is_whole: &blocks.is_whole,
    };
    let forecast = propose(&mut quadratic, &at, radius, &mut 0.0, &mut trial).unwrap();
    let mut point = vec![0.0; SIZE];
    blocks.variables.iter().zip(trial).for_each(|(&i, x)| point[i] = x);
    (point, forecast.gain, forecast.length)
}

fn total(problem: &impl Problem, point: &[f64]) -> f64 {
    Evaluator::new(problem, 1).evaluate_point(point).unwrap()
}

#[test]
fn all_slopes_and_curvatures_of_a_chain_take_a_few_evaluations() {
    let problem = springs(cube(20.0), Objective::Terms(SIZE));
    let evaluator = &mut Evaluator::new(&problem, 1000);
    let (mut newton, _) = begin(evaluator);
    let before = evaluator.evaluations();
    newton.measure(evaluator).unwrap();
    assert!(evaluator.evaluations() - before <= 6, "{}", evaluator.evaluations() - before);

    let (pattern, model) = (&newton.blocks.pattern, &newton.model);
    for output in (0..SIZE).filter(|&output| pattern.reads(output).len() == 2) {
        let slopes = &model.slopes[pattern.span(output)];
        assert!((slopes[0].abs() - 2.5).abs() < 1e-6 && (slopes[0] + slopes[1]).abs() < 1e-6);
        let entries =
            [(0, 0), (1, 0), (1, 1)].map(|(i, j)| model.curvatures[output].entry(2, i, j));
        assert_eq!(entries.map(|entry| (1e3 * entry).round()), [2e3, -2e3, 2e3]);
    }
}

#[test]
fn a_solution_solves_the_shifted_system_in_the_free_variables() {
    let problem = springs(cube(20.0), Objective::Residuals(SIZE));
    let evaluator = &mut Evaluator::new(&problem, 1000);
    let (mut newton, _) = begin(evaluator);
    newton.measure(evaluator).unwrap();
    let (mut room, mut scales) = (Room::default(), [0.0; SIZE]);
    let Newton { blocks, model, survey, .. } = &newton;
    let mut quadratic =
        Quadratic::new(blocks, model, 0, &survey.sizes, &mut scales, (&mut room, &|| false));
    let (right, pinned): (Vec<_>, Vec<_>) = (0..SIZE).map(|i| (i as f64, i == 5)).unzip();
    assert!(quadratic.prepare(0.5, &pinned));
    let solution = quadratic.solve(&right, &pinned).unwrap();
    assert_eq!(solution[5], 0.0);
    for (i, product) in quadratic.times(&solution).into_iter().enumerate().filter(|one| one.0 != 5)
    {
        assert!((product + 0.5 * solution[i] - right[i]).abs() < 1e-9, "{i}");
    }
}

#[test]
fn a_step_ends_at_the_minimum_or_on_the_edge_of_its_region() {
    for objective in [Objective::Terms(SIZE), Objective::Residuals(SIZE)] {
        let problem = springs(cube(20.0), objective);
        assert!(total(&problem, &step(&problem, 1e3).0) < 1e-4, "{objective:?}");
        let (point, gain, length) = step(&problem, 2.0);
        assert!((1.6..=2.2).contains(&length), "{length}");
        let true_gain = total(&problem, &[1.0; SIZE]) - total(&problem, &point);
        assert!((gain - true_gain).abs() < 1e-3 * gain, "{gain} against {true_gain}");
    }
}

#[test]
fn the_free_variables_make_up_for_a_bound_and_for_rounding() {
    let (point, ..) = step(&springs(cube(14.0), Objective::Residuals(SIZE)), 1e3);
    // The last goes nine tenths of the way to its bound, and the springs share what is missing.
    assert!((point[11] - 12.7).abs() < 1e-6 && (point[5] - 6.35).abs() < 1e-4, "{point:?}");

    let bounds = cube(20.0).integer([2]).unwrap();
    let (point, ..) = step(&springs(bounds, Objective::Residuals(SIZE)), 1e3);
    assert!(point[2] == 4.0 && (point[3] - 5.25).abs() < 1e-4, "{point:?}");
}

#[test]
fn iterations_widen_the_region_until_they_reach_the_minimum() {
    let problem = springs(cube(20.0), Objective::Residuals(SIZE));
    let evaluator = &mut Evaluator::new(&problem, 1000);
    let (mut newton, mut archive) = begin(evaluator);
    for _ in 0..8 {
        let before = archive.values[0];
        let measured = newton.measure(evaluator).unwrap();
        newton.advance(measured, &mut archive, evaluator).unwrap();
        assert!(archive.values[0] <= before);
    }
    assert!(archive.values[0] < 1e-16, "{}", archive.values[0]);
}
