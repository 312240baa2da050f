//! More threads and workers against one, by the wall clock.

use std::hint::black_box;
use std::io::{self, BufRead};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use lsgo::{Bounds, Minimizer, Outcome, Program, minimize};
use lsgo_bench::Benchmark;
use lsgo_experiment::{Plan, Runner, Store};
use lsgo_gauntlet::classic::rosenbrock;

use super::clock::sample;
use super::sheet::{Sheet, median};

/// Tells this program that it is the sleeping simulator.
pub(super) const SIMULATOR_FLAG: &str = "--simulator";

const PLAN: &str = r#"
problems = ["cec2013/f8"]
algorithms = ["cbcc3-ideal"]
runs = 8
budget = 3e5
"#;

/// How many times faster a `run` is with `many` than with one, by the medians of five turns. The
/// two must find the same point.
fn speed_up(
    sheet: &Sheet,
    what: &str,
    many: usize,
    run: impl Fn(usize) -> Result<Vec<f64>>,
) -> Result<f64> {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..5 {
        let mut results = Vec::new();
        for (count, times) in [many, 1].into_iter().zip(&mut times) {
            let start = Instant::now();
            results.push(run(count)?);
            times.push(start.elapsed().as_secs_f64());
        }
        ensure!(results[0] == results[1], "{what}: the results differ");
    }
    let [many, one] = times.map(median);
    Ok(sheet.compare(what, many, one))
}

fn best_point(run: Minimizer<'_>) -> Result<Vec<f64>> {
    let Outcome { best_point, stop, .. } = run.run()?;
    ensure!(matches!(stop, lsgo::Stop::Budget), "the run ended early: {stop}");
    Ok(best_point)
}

pub(super) fn workers(sheet: &mut Sheet) -> Result<()> {
    let command = format!("\"{}\" bench {SIMULATOR_FLAG}", std::env::current_exe()?.display());
    let ratio = speed_up(sheet, "eight workers, 200 evaluations", 8, |workers| {
        let program = Program::new(Bounds::uniform(20, -5.0, 5.0)?, &command).workers(workers);
        best_point(Minimizer::new(program).algorithm("de").set("population", 50).budget(200))
    })?;
    sheet.check("eight workers", ratio, 6.0, "×");
    Ok(())
}

pub(super) fn simulate() -> Result<()> {
    for line in io::stdin().lock().lines() {
        let point: Result<Vec<f64>, _> = line?.split_whitespace().map(str::parse).collect();
        std::thread::sleep(Duration::from_millis(10));
        println!("{}", rosenbrock(&point?));
    }
    Ok(())
}

pub(super) fn cores(sheet: &mut Sheet) -> Result<()> {
    // A fixed amount of work, so that a thread that shares a core takes longer.
    let work = |x: &[f64], repeats: usize| (0..repeats).map(|_| rosenbrock(black_box(x))).sum();
    let repeats = (1e-3 / sample(|| _ = black_box(work(&[0.5; 100], 100))) * 100.0) as usize;
    let ratio = speed_up(sheet, "1000 evaluations of 1 ms", 2, |threads| {
        let run = minimize(|x| work(x, repeats), Bounds::uniform(100, -5.0, 5.0)?);
        best_point(run.algorithm("de").budget(1000).threads(threads))
    })?;
    sheet.check("one run on two threads", ratio, 1.8, "×");
    // Two cores of a virtual machine may be the threads of one.
    speed_up(sheet, "the same work on plain threads", 2, |threads| {
        let share = || black_box::<f64>(work(&[0.5; 100], 1000 / threads * repeats));
        std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(share)));
        Ok(Vec::new())
    })?;

    let plan = Plan::parse(PLAN)?;
    let ratio = speed_up(sheet, "an experiment of eight runs", 2, |threads| {
        let folder = tempfile::tempdir()?;
        let mut store = Store::open(folder.path())?;
        store.register(&plan)?;
        let status = Runner::new(&mut store).threads(threads).run(&plan.jobs(), |_| {})?;
        ensure!(status.finished == 8, "only {} runs finished", status.finished);
        Ok(Vec::new())
    })?;
    sheet.check("independent runs on two cores", ratio, 1.8, "×");
    Ok(())
}

/// The limit leaves room for the clock's noise.
pub(super) fn cheap(sheet: &mut Sheet) -> Result<()> {
    let mut least = f64::INFINITY;
    for (name, dimension, budget) in [
        ("classic/sphere", 10, 2_000_000),
        ("classic/rosenbrock", 1000, 150_000),
        ("cec2013/f9", 1000, 40_000),
    ] {
        let problem = Benchmark::named(name, Some(dimension))?;
        least = least.min(speed_up(
            sheet,
            &format!("de on {name}, {dimension} variables"),
            0,
            |threads| {
                best_point(Minimizer::new(&problem).algorithm("de").budget(budget).threads(threads))
            },
        )?);
    }
    sheet.check("least", least, 0.9, "×");
    Ok(())
}
