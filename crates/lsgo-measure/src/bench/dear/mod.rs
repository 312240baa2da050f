//! `auto` on objectives that are dear: few evaluations, past points, and workers that never wait.

mod problems;
mod timeline;

use anyhow::Result;
use cpu_time::ProcessTime;
use lsgo::{Concurrency, Minimizer, Rng};

use super::sheet::Sheet;
use problems::Simulator;
use timeline::Timeline;

const WORKERS: usize = 32;

pub(super) fn measure(sheet: &mut Sheet) -> Result<()> {
    few_evaluations(sheet)?;
    fit(sheet)?;
    total(sheet)?;
    own_time(sheet)
}

/// The median of each figure over five seeds.
fn medians<const N: usize>(figures: impl Fn(u64) -> Result<[f64; N]>) -> Result<[f64; N]> {
    let mut runs = (1..=5).map(figures).collect::<Result<Vec<_>>>()?;
    Ok(std::array::from_fn(|k| {
        runs.sort_by(|a, b| a[k].total_cmp(&b[k]));
        runs[2][k]
    }))
}

fn run_on(simulator: &Simulator) -> Minimizer<'_> {
    let answer = |point: &[f64], row: &mut Vec<f64>, _: &dyn Fn() -> bool| {
        row.extend((simulator.row)(point));
        Ok(simulator.shape)
    };
    Minimizer::from_answers(simulator.bounds(), Concurrency::Threads, answer).threads(1)
}

fn few_evaluations(sheet: &mut Sheet) -> Result<()> {
    let (branin, design) = (problems::branin(), problems::design());
    let [value, gap] = medians(|seed| {
        let value = run_on(&branin).budget(200).seed(seed).run()?.best_value;
        let outcome = run_on(&design).x0(design.centre()).budget(800).seed(seed).run()?;
        let gap = 100.0 * (outcome.best_value / design.least - 1.0);
        Ok([value, if outcome.feasible { gap } else { f64::INFINITY }])
    })?;
    sheet.at_most("Branin in 500 variables, after 200 evaluations", value, 0.41, "");
    sheet.at_most("100 variables and 50 constraints, off the optimum after 800", gap, 3.0, "%");
    Ok(())
}

fn fit(sheet: &mut Sheet) -> Result<()> {
    let fit = problems::calibration();
    let (n, goal) = (fit.dimension, fit.total(&fit.centre()) / 1000.0);
    let [asynchronous, in_batches, with_past] = medians(|seed| {
        let asynchronous = Timeline::asynchronous(&fit, WORKERS, 400, seed)?;
        let differences = || Timeline::in_batches(&fit, WORKERS, 2000, seed);
        let in_batches = lsgo_auto::trial::without(&["surrogate".to_owned()], differences)?;

        let rng = &mut Rng::stream(seed, 2);
        let points: Vec<f64> = (0..2 * n * n).map(|_| rng.uniform()).collect();
        let best = points.chunks(n).map(|x| fit.total(x)).fold(f64::INFINITY, f64::min);
        let rows = points.chunks(n).flat_map(&fit.row).collect();
        let run = run_on(&fit).past_rows(points, fit.shape, rows).target(best / 100.0);
        let new = run.budget(600).seed(seed).run()?.evaluations as f64;
        Ok([asynchronous.minutes_to(goal), in_batches.minutes_to(goal), new])
    })?;
    let times = format!("{asynchronous:.0} minutes; {in_batches:.0} by differences in batches");
    sheet.note("a fit of 60 parameters, to a thousandth of the misfit", times);
    sheet.at_most("  ratio", asynchronous / in_batches, 0.2, "");
    sheet.at_most(
        "  evaluations to a hundredth of the best of 120 past points",
        with_past,
        59.0,
        "",
    );
    Ok(())
}

fn total(sheet: &mut Sheet) -> Result<()> {
    let bowl = problems::bowl(50);
    let goal = bowl.total(&bowl.centre()) / 1000.0;
    let [many, one, busy] = medians(|seed| {
        let many = Timeline::asynchronous(&bowl, WORKERS, 1000, seed)?;
        let one = Timeline::in_batches(&bowl, 1, 1000, seed)?;
        Ok([many.minutes_to(goal), one.minutes_to(goal), 100.0 * many.busy_share(WORKERS)])
    })?;
    let times = format!("{many:.0} minutes with {WORKERS} workers; {one:.0} with one");
    sheet.note("a smooth total of 50 variables, to a thousandth", times);
    sheet.at_least("  times as fast", one / many, 16.0, "");
    sheet.at_least("  the workers are busy", busy, 90.0, "%");
    Ok(())
}

fn own_time(sheet: &mut Sheet) -> Result<()> {
    let (bowl, began) = (problems::bowl(1000), ProcessTime::now());
    let outcome = run_on(&bowl).budget(1000).run()?;
    let each = 1e3 * began.elapsed().as_secs_f64() / outcome.evaluations as f64;
    sheet.at_most("the time for each of 1000 points of 1000 variables", each, 10.0, " ms");
    Ok(())
}
