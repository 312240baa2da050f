//! `auto` on terms and residuals, from plain functions of shuffled variables with no pattern given.

use anyhow::Result;
use lsgo::{Bounds, Minimizer, Objective, RowFunction, Shape};
use lsgo_core::Rng;
use lsgo_gauntlet::classic::{HangingChain, broyden, rosenbrock_residuals, rotated_elliptic};

use super::clock::{cpu_seconds, peak_megabytes};
use super::peers::Peers;
use super::sheet::{Sheet, median};

const TARGET: f64 = 1e-8;
const BUDGET: u64 = 20_000;
const SEEDS: [u64; 3] = [1, 2, 3];
const BLOCK: usize = 10;

/// A problem in [−5, 5].
struct Case {
    dimension: usize,
    shape: Shape,
    start: Option<f64>,
    target: f64,
}

impl Case {
    fn new(dimension: usize, objective: Objective, start: Option<f64>) -> Result<Self> {
        Ok(Self { dimension, shape: Shape::new(objective, 0, 0)?, start, target: TARGET })
    }

    /// The median evaluations to the target, infinite for a miss. `fill` is given the variables in
    /// its own order.
    fn evaluations(&self, seeds: &[u64], fill: impl Fn(&[f64], &mut [f64]) + Sync) -> Result<f64> {
        let mut counts = Vec::new();
        for &seed in seeds {
            let mut order = Vec::from_iter(0..self.dimension);
            Rng::stream(seed, 1).shuffle(&mut order);
            let bounds = Bounds::uniform(self.dimension, -5.0, 5.0)?;
            let problem = RowFunction::new(bounds, self.shape, |x, row| {
                fill(&Vec::from_iter(order.iter().map(|&variable| x[variable])), row);
                Ok(())
            });
            let mut run = Minimizer::new(&problem).budget(BUDGET).target(self.target).seed(seed);
            if let Some(start) = self.start {
                run = run.x0(vec![start; self.dimension]);
            }
            let outcome = run.threads(1).run()?;
            let reached = matches!(outcome.stop, lsgo::Stop::Target);
            counts.push(if reached { outcome.evaluations as f64 } else { f64::INFINITY });
        }
        Ok(median(counts))
    }
}

fn ellipsoids(dimension: usize, seeds: &[u64]) -> Result<f64> {
    let block = rotated_elliptic(BLOCK);
    Case::new(dimension, Objective::Terms(dimension / BLOCK), None)?.evaluations(
        seeds,
        |x, terms| {
            terms.iter_mut().zip(x.chunks(BLOCK)).for_each(|(term, x)| *term = block(x));
        },
    )
}

pub(super) fn sparse(sheet: &mut Sheet) -> Result<()> {
    sheet.at_most("ellipsoids of 10, 2000 variables", ellipsoids(2000, &SEEDS)?, 3000.0, "");
    let case = Case::new(1000, Objective::Residuals(1998), Some(0.0))?;
    let count = case.evaluations(&SEEDS, rosenbrock_residuals)?;
    sheet.at_most("Rosenbrock's residuals, 1000 variables", count, 15_000.0, "");
    let case = Case::new(1000, Objective::Residuals(1000), Some(-1.0))?;
    let count = case.evaluations(&SEEDS, broyden)?;
    sheet.at_most("Broyden's equations, 1000 variables", count, 400.0, "");
    sheet.at_most("a hanging chain of 1000 links", chain(1000)?, 5000.0, "");
    Ok(())
}

/// The evaluations until its energy is within 1e-6 of the lowest.
fn chain(links: usize) -> Result<f64> {
    let (chain, shape) = (HangingChain::new(links), Shape::new(Objective::Terms(links), 0, links)?);
    let case = Case { dimension: 2 * links - 2, shape, start: None, target: chain.optimum + 1e-6 };
    case.evaluations(&SEEDS, |x, row| chain.fill(x, row))
}

/// The memory is the whole process's, so this row is best run alone.
pub(super) fn scale(sheet: &mut Sheet) -> Result<()> {
    for dimension in [1000, 10_000, 100_000] {
        sheet.at_most(&format!("{dimension} variables"), ellipsoids(dimension, &[1])?, 5000.0, "");
    }
    let began = cpu_seconds();
    sheet.at_most("1000000 variables", ellipsoids(1_000_000, &[1])?, 8000.0, "");
    sheet.at_most("  time, with the function's", cpu_seconds() - began, 1200.0, " s");
    if let Some(megabytes) = peak_megabytes() {
        sheet.at_most("  memory", megabytes, 4000.0, " MB");
    }
    Ok(())
}

pub(super) fn fits(sheet: &mut Sheet) -> Result<()> {
    let script = xtask::root().join("crates/lsgo-measure/python/fits.py");
    let text = xtask::output(Peers::package()?.command()?.arg(script))?;
    let (table, ratio) = text.trim_end().rsplit_once('\n').unwrap_or_default();
    println!("{table}");
    let runs = table.lines().filter_map(|line| line.split_once(" against "));
    let (ours, theirs): (Vec<_>, Vec<_>) = runs.unzip();
    let solved = |counts: &[&str]| counts.iter().filter(|count| !count.ends_with("inf")).count();
    sheet.note(
        "solved",
        format!("{} of {}, and by SciPy {}", solved(&ours), ours.len(), solved(&theirs)),
    );
    sheet.at_most("evaluations over SciPy's, as a median", ratio.parse()?, 2.0, "×");
    let script = xtask::root().join("crates/lsgo-measure/python/standard_errors.py");
    let text = xtask::output(Peers::package()?.command()?.arg(script))?;
    let (table, worst) = text.trim_end().rsplit_once('\n').unwrap_or_default();
    println!("{table}");
    sheet.at_most(
        "standard errors, at most off curve_fit's",
        100.0 * worst.parse::<f64>()?,
        2.0,
        "%",
    );
    Ok(())
}
