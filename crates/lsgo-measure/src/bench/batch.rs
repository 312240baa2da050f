//! What `--batch` makes of many workers.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::rc::Rc;

use anyhow::{Result, ensure};
use lsgo::{Bounds, Minimizer, Rng, Stop, minimize};
use lsgo_gauntlet::classic::Blocks;
use lsgo_gauntlet::classic::drawn::{Draw, blocks, rosenbrock, shifted};

use super::sheet::{Sheet, median};

const WORKERS: u64 = 32;

pub(super) fn measure(sheet: &mut Sheet) -> Result<()> {
    for (dimension, goal) in [(20, 12.0), (200, 20.0)] {
        for (name, shape) in [("Rosenbrock", rosenbrock as Draw), ("blocks of 10", blocks)] {
            let bounds = Bounds::uniform(dimension, -5.0, 5.0)?;
            let run = |seed| {
                minimize(shifted(shape, dimension, &mut Rng::stream(seed, 1)), bounds.clone())
                    .target(1e-8)
            };
            compare(&format!("{name}, {dimension} variables"), run, goal, sheet)?;
        }
    }
    for (dimension, goal) in [(24, 12.0), (100, 20.0)] {
        for (name, size) in [("one ellipsoid", dimension), ("blocks of 4", 4)] {
            let (problem, optimum) =
                Blocks::new(dimension / size, size).under_limit(dimension as f64 / 10.0);
            let run = |_| Minimizer::new(&problem).target(optimum + 1e-6);
            compare(&format!("{name} under a limit, {dimension} variables"), run, goal, sheet)?;
        }
    }
    Ok(())
}

fn compare<'a>(
    name: &str,
    run: impl Fn(u64) -> Minimizer<'a>,
    goal: f64,
    sheet: &mut Sheet,
) -> Result<()> {
    let rounds = |workers| -> Result<f64> {
        let runs = (1..=3).map(|seed| rounds_to_solve(run(seed).seed(seed), workers));
        Ok(median(runs.collect::<Result<_>>()?))
    };
    let (alone, together) = (rounds(1)?, rounds(WORKERS)?);
    sheet.note(name, format!("{alone} evaluations, or {together} rounds"));
    sheet.at_least("  ratio", alone / together, goal, "×");
    Ok(())
}

/// In a round, each worker takes one point.
fn rounds_to_solve(run: Minimizer<'_>, workers: u64) -> Result<f64> {
    let (rounds, mut spent) = (Rc::new(Cell::new(0)), 0);
    let count = Rc::clone(&rounds);
    let run = run.batch(workers as usize).threads(1).callback(move |progress| {
        count.set(count.get() + (progress.evaluations - spent).div_ceil(workers));
        spent = progress.evaluations;
        ControlFlow::Continue(())
    });
    ensure!(matches!(run.run()?.stop, Stop::Target), "a run did not reach its target");
    Ok(rounds.get() as f64)
}
