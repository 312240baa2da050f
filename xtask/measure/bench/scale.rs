//! Growth with the number of variables and with the budget.

use anyhow::{Context, Result};
use lsgo::Problem;
use lsgo_bench::Benchmark;
use lsgo_grouping::{Erdg, true_groups};

use super::sheet::{Sheet, time};
use super::suite::decompose;
use super::trial::Trial;

const PROBLEM: &str = "generated/elliptic:blocks=10";
const DIMENSIONS: [usize; 4] = [1000, 10_000, 100_000, 1_000_000];

fn trial(algorithm: &str, dimension: usize, budget: u64) -> Trial {
    Trial { dimension: Some(dimension), ..Trial::new(PROBLEM, algorithm, budget) }
}

pub(super) fn evaluation(sheet: &mut Sheet) -> Result<()> {
    for algorithm in ["cbcc3-dg2", "auto"] {
        let mut costs = Vec::new();
        for dimension in DIMENSIONS {
            let cost = Trial { grouped: true, ..trial(algorithm, dimension, 10_000_000) }.run()?;
            let figures = format!("{}, {:.0} MB", time(cost.per_evaluation), cost.megabytes()?);
            sheet.note(&format!("{algorithm}, groups given, {dimension} variables"), figures);
            costs.push(cost.per_evaluation);
        }
        sheet.at_most("a million against a thousand", costs[3] / costs[0], 3.0, "×");
    }
    Ok(())
}

pub(super) fn memory(sheet: &mut Sheet) -> Result<()> {
    let mut megabytes = 0.0;
    for dimension in DIMENSIONS {
        let cost = trial("auto", dimension, 20 * dimension as u64).run()?;
        megabytes = cost.megabytes()?;
        let figures = format!("{megabytes:.0} MB, {}", time(cost.seconds));
        sheet.note(&format!("{dimension} variables, 20 evaluations each"), figures);
    }
    sheet.at_most("at a million", megabytes, 2000.0, " MB");
    Ok(())
}

pub(super) fn erdg(sheet: &mut Sheet) -> Result<()> {
    let problem = Benchmark::named(PROBLEM, Some(100_000))?;
    let (found, evaluations, seconds) = decompose(&Erdg::default(), &problem)?;
    let truth = true_groups(&problem.structure().context("a benchmark knows its structure")?);
    let exact = found.groups().iter().filter(|group| truth.groups().binary_search(group).is_ok());
    sheet.note("true groups found", format!("{} of {}", exact.count(), truth.groups().len()));
    sheet.at_most(&format!("{evaluations} evaluations"), seconds, 300.0, " s");
    Ok(())
}

pub(super) fn auto(sheet: &mut Sheet) -> Result<()> {
    let cost = Trial { factor: Some(1e6), ..trial("auto", 100_000, 100_000_000) }.run()?;
    sheet.note(
        "evaluations, of 100,000,000",
        format!("{} in {}", cost.evaluations, time(cost.seconds)),
    );
    sheet.at_least(
        "lower than at the centre",
        cost.at_centre / cost.best_value / 1e6,
        1.0,
        " million times",
    );
    Ok(())
}

/// The limits leave room for the clock's noise and for the allocator.
pub(super) fn budget(sheet: &mut Sheet) -> Result<()> {
    for algorithm in ["cbcc3-dg2", "auto"] {
        let run = |budget| Trial { grouped: true, ..trial(algorithm, 10_000, budget) }.run();
        let (short, long) = (run(3_000_000)?, run(30_000_000)?);
        let what = format!("{algorithm}: {} against {}", time(long.seconds), time(short.seconds));
        sheet.at_most(&what, long.seconds / short.seconds, 12.0, "×");
        let (short, long) = (short.megabytes()?, long.megabytes()?);
        let what = format!("{algorithm}: {long:.1} MB against {short:.1} MB");
        sheet.at_most(&what, long / short, 1.1, "×");
    }
    Ok(())
}
