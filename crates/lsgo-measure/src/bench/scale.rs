//! Growth with the number of variables and with the budget.

use anyhow::Result;
use lsgo_bench::Benchmark;
use lsgo_grouping::{Erdg, Grouper, Sweeps};

use super::formula::ROSENBROCK;
use super::sheet::{Sheet, time};
use super::suite::decompose;
use super::trial::{Cost, Trial, exact_groups};

const PROBLEM: &str = "generated/elliptic:blocks=10";
const DIMENSIONS: [usize; 4] = [1000, 10_000, 100_000, 1_000_000];
/// The megabytes that `auto` may take at 10,000 variables, where its matrices and populations reach their caps.
const CAP_ON_SMALL_PARTS: f64 = 300.0;

fn trial(algorithm: &str, dimension: usize, budget: u64) -> Trial {
    Trial { dimension: Some(dimension), ..Trial::new(PROBLEM, algorithm, budget) }
}

pub(super) fn evaluation(sheet: &mut Sheet) -> Result<()> {
    for algorithm in ["cbcc3-dg2", "auto"] {
        let mut costs = Vec::new();
        for dimension in DIMENSIONS {
            let cost = Trial { grouped: true, ..trial(algorithm, dimension, 10_000_000) }.run()?;
            let figures = format!("{}, {:.0} MB", time(cost.per_evaluation), cost.megabytes()?);
            sheet.note(&format!("{algorithm}, {dimension} variables"), figures);
            costs.push(cost.per_evaluation);
        }
        sheet.at_most("  a million over a thousand", costs[3] / costs[0], 3.0, "×");
    }
    Ok(())
}

pub(super) fn memory(sheet: &mut Sheet) -> Result<()> {
    let mut megabytes = 0.0;
    for dimension in DIMENSIONS {
        let cost = trial("auto", dimension, 20 * dimension as u64).run()?;
        megabytes = cost.megabytes()?;
        let figures = format!("{megabytes:.0} MB, {}", time(cost.seconds));
        sheet.note(&format!("{dimension} variables"), figures);
    }
    sheet.unlisted(|sheet| sheet.at_most("at a million", megabytes, 2000.0, " MB"));
    Ok(())
}

/// Whole runs with no groups given, each with as many evaluations for a variable.
pub(super) fn growth(sheet: &mut Sheet) -> Result<()> {
    for (name, problem) in [("a chain", ROSENBROCK), ("blocks", PROBLEM)] {
        let mut costs = Vec::new();
        for &dimension in &DIMENSIONS[..3] {
            let trial = trial("auto", dimension, 300 * dimension as u64);
            let cost = Trial { problem: problem.into(), ..trial }.run()?;
            let each = cost.seconds / cost.evaluations as f64;
            let figures = format!("{}, {:.0} MB", time(each), cost.megabytes()?);
            sheet.note(&format!("{name}, {dimension} variables"), figures);
            costs.push(each);
        }
        sheet.at_most("  100,000 over a thousand", costs[2] / costs[0], 1.5, "×");
    }
    Ok(())
}

fn find_blocks(sheet: &mut Sheet, method: &dyn Grouper, most_seconds: f64) -> Result<()> {
    let problem = Benchmark::named(PROBLEM, Some(100_000))?;
    let (found, evaluations, seconds) = decompose(method, &problem)?;
    judge_groups(sheet, exact_groups(&found, &problem)?);
    sheet.at_most(&format!("{evaluations} evaluations"), seconds, most_seconds, " s");
    Ok(())
}

fn judge_groups(sheet: &mut Sheet, [exact, all]: [usize; 2]) {
    sheet.at_least("true groups found", exact as f64, all.max(1) as f64, "");
}

pub(super) fn erdg(sheet: &mut Sheet) -> Result<()> {
    find_blocks(sheet, &Erdg::default(), 300.0)
}

pub(super) fn sweeps(sheet: &mut Sheet) -> Result<()> {
    find_blocks(sheet, &Sweeps::default(), 20.0)
}

/// Lowers the value a millionfold with no groups given, and a thousand evaluations for each variable.
fn solve(sheet: &mut Sheet, dimension: usize) -> Result<Cost> {
    let cost =
        Trial { factor: Some(1e6), ..trial("auto", dimension, 1000 * dimension as u64) }.run()?;
    judge_groups(sheet, cost.groups);
    let fall = cost.at_centre / cost.best_value / 1e6;
    sheet.at_least("lower than at the centre", fall, 1.0, " million times");
    sheet.at_most(&format!("{} evaluations", cost.evaluations), cost.seconds, 300.0, " s");
    sheet.at_most("peak memory", cost.megabytes()?, 2000.0, " MB");
    Ok(cost)
}

pub(super) fn auto(sheet: &mut Sheet) -> Result<()> {
    solve(sheet, 100_000).map(drop)
}

pub(super) fn million(sheet: &mut Sheet) -> Result<()> {
    let cost = solve(sheet, 1_000_000)?;
    sheet.headline(format!(
        "**[A million variables](docs/results/speed.md#scale)** in hidden blocks of 10. The value \
         falls by a factor of {:.0e} in {} and {:.0} MB.",
        cost.at_centre / cost.best_value,
        time(cost.seconds),
        cost.megabytes()?
    ));
    Ok(())
}

/// The limits leave room for the clock's noise and for the allocator.
pub(super) fn budget(sheet: &mut Sheet) -> Result<()> {
    for algorithm in ["cbcc3-dg2", "auto"] {
        let run = |budget| Trial { grouped: true, ..trial(algorithm, 10_000, budget) }.run();
        let (short, long) = (run(3_000_000)?, run(30_000_000)?);
        sheet.note(algorithm, format!("{} against {}", time(long.seconds), time(short.seconds)));
        sheet.at_most("", long.seconds / short.seconds, 12.0, "×");
        let (short, long) = (short.megabytes()?, long.megabytes()?);
        // The parts of `auto` set up their solvers as they need them, so it grows up to its cap.
        let cap = if algorithm == "auto" { CAP_ON_SMALL_PARTS } else { 1.1 * short };
        sheet.at_most("  peak memory", long, (10.0 * cap).floor() / 10.0, " MB");
        sheet.note("", format!("against {short:.1} MB"));
    }
    Ok(())
}
