//! CEC'2013 beside its official C++. The two take turns function by function, so that they meet the
//! machine in the same state.

use std::hint::black_box;
use std::process::Command;

use anyhow::{Result, ensure};
use lsgo_bench::Benchmark;
use lsgo_core::{Evaluator, Groups, Options, Problem, Rng, simd};
use lsgo_grouping::{Dg2, Grouper};

use super::clock::{cpu_seconds, sample};
use super::peers::Peers;
use super::sheet::{Sheet, geometric_mean, time};
use super::trial::Trial;

/// The functions with blocks that do not overlap.
const BLOCK_FUNCTIONS: std::ops::RangeInclusive<usize> = 4..=11;

/// For each width of vectors, how many times faster than the official C++ an evaluation must be.
const WIDTHS: [(&str, f64); 3] = [("avx512", 30.0), ("avx2", 16.0), ("native", 16.0)];
/// Tells this program to time an evaluation. The width is chosen once for a process.
pub(super) const EVALUATION_FLAG: &str = "--evaluation";

/// How many times faster `ours` is on each function than `evaluations` of the official C++.
fn against_official(
    sheet: &Sheet,
    functions: impl Iterator<Item = usize>,
    evaluations: u64,
    mut ours: impl FnMut(&Benchmark) -> Result<f64>,
) -> Result<Vec<f64>> {
    let peers = Peers::official()?;
    let ratio = |number: usize| {
        let benchmark = Benchmark::named(&format!("cec2013/f{number}"), None)?;
        let official = peers.ask(&["official", &number.to_string()])? * evaluations as f64;
        Ok(sheet.compare(benchmark.name(), ours(&benchmark)?, official))
    };
    functions.map(ratio).collect()
}

/// The CPU seconds of one whole evaluation, point by point over random points of the box.
pub(super) fn whole_evaluation(problem: &dyn Problem) -> f64 {
    let (mut points, mut rng) = (vec![problem.bounds().centre(); 50], Rng::new(1));
    points.iter_mut().for_each(|point| problem.bounds().sample(&mut rng, point));
    let each = || points.iter().for_each(|point| drop(black_box(problem.value(black_box(point)))));
    sample(each) / points.len() as f64
}

pub(super) fn serve_evaluation(name: &str) -> Result<()> {
    println!("{}", whole_evaluation(&Benchmark::named(name, None)?));
    Ok(())
}

/// The CPU seconds of a whole evaluation of the function `name`, with vectors of a `width`.
fn evaluation_at(width: &str, name: &str) -> Result<f64> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["bench", EVALUATION_FLAG, name]).env(simd::VARIABLE, width);
    Ok(xtask::output(&mut command)?.trim().parse()?)
}

pub(super) fn evaluation(sheet: &mut Sheet) -> Result<()> {
    let is_available = |width: &(&str, f64)| simd::available().iter().any(|set| set.0 == width.0);
    let (peers, widths) =
        (Peers::official()?, Vec::from_iter(WIDTHS.into_iter().filter(is_available)));
    ensure!(!widths.is_empty(), "this processor has no vector instructions that lsgo uses");
    let mut table = "| Function | Official |".to_owned();
    table.extend(widths.iter().map(|(width, _)| format!(" `{width}` |")));
    table += &format!("\n|---|--:|{}", "--:|".repeat(widths.len()));
    let mut ratios = vec![Vec::new(); widths.len()];
    for number in 1..=15 {
        let official = peers.ask(&["official", &number.to_string()])?;
        table += &format!("\n| f{number} | {} |", time(official));
        for ((width, _), ratios) in widths.iter().zip(&mut ratios) {
            let ours = evaluation_at(width, &format!("cec2013/f{number}"))?;
            table += &format!(" {} ({:.1}×) |", time(ours), official / ours);
            ratios.push(official / ours);
        }
    }
    let means = Vec::from_iter(ratios.iter().map(|ratios| geometric_mean(ratios)));
    table += "\n| Geometric mean | |";
    table.extend(means.iter().map(|mean| format!(" {mean:.1}× |")));
    sheet.table(table);
    for (&(width, target), &mean) in widths.iter().zip(&means) {
        sheet.check(&format!("geometric mean with {width}"), mean, target, "×");
    }
    sheet.check("least", ratios[0].iter().copied().fold(f64::INFINITY, f64::min), 5.0, "×");
    sheet.headline(format!(
        "**[Speed](docs/results/speed.md).** A CEC'2013 function evaluates {:.0} times as fast as \
         in the official C++, as a geometric mean ({}).",
        means[0],
        lsgo_manual::processor()
    ));
    Ok(())
}

pub(super) fn run(sheet: &mut Sheet) -> Result<()> {
    let (budget, mut megabytes) = (3_000_000, 0.0_f64);
    let ours = |benchmark: &Benchmark| {
        let cost = Trial::new(benchmark.name(), "cbcc3-dg2", budget).run()?;
        megabytes = megabytes.max(cost.megabytes()?);
        Ok(cost.seconds)
    };
    let ratios = sheet.unlisted(|sheet| against_official(sheet, BLOCK_FUNCTIONS, budget, ours))?;
    sheet.at_least("geometric mean", geometric_mean(&ratios), 80.0, "×");
    sheet.at_most("peak memory", megabytes, 100.0, " MB");
    Ok(())
}

pub(super) fn auto(sheet: &mut Sheet) -> Result<()> {
    let budget = 3_000_000;
    let ours =
        |benchmark: &Benchmark| Ok(Trial::new(benchmark.name(), "auto", budget).run()?.seconds);
    let ratios = against_official(sheet, 1..=15, budget, ours)?;
    let on_blocks: Vec<_> = BLOCK_FUNCTIONS.map(|number| ratios[number - 1]).collect();
    sheet.note("geometric mean of f4 to f11", format!("{:.0}×", geometric_mean(&on_blocks)));
    sheet.at_least("geometric mean", geometric_mean(&ratios), 250.0, "×");
    Ok(())
}

/// The groups that a method finds, the evaluations that it takes, and its CPU seconds.
pub(super) fn decompose(method: &dyn Grouper, problem: &Benchmark) -> Result<(Groups, u64, f64)> {
    let mut options = Options::default();
    options.threads = 1;
    let start = cpu_seconds();
    let mut evaluator = Evaluator::with_options(problem, 1_000_000_000, options);
    let found = method.decompose(&mut evaluator, &mut Rng::new(1), None)?;
    Ok((found.groups, evaluator.evaluations(), cpu_seconds() - start))
}

pub(super) fn dg2(sheet: &mut Sheet) -> Result<()> {
    let ours = |benchmark: &Benchmark| Ok(decompose(&Dg2::default(), benchmark)?.2);
    let ratios = sheet.unlisted(|sheet| against_official(sheet, BLOCK_FUNCTIONS, 500_501, ours))?;
    sheet.at_least("geometric mean", geometric_mean(&ratios), 100.0, "×");
    Ok(())
}
