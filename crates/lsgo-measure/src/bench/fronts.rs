//! Several objectives: how near a run's 100 points are to the true front, and what keeping them costs.

use std::collections::HashMap;

use anyhow::{Context, Result};
use lsgo::{Bounds, Evaluator, Objective, Rng, RowFunction, Shape};

use super::clock::cpu_seconds;
use super::peers::Peers;
use super::sheet::{Sheet, median, time};
use super::trial::Trial;

/// NSGA-II takes longer than `auto` and ends far from it, so it runs only the first.
const SEEDS: [u64; 3] = [1, 2, 3];

pub(super) fn short(sheet: &mut Sheet) -> Result<()> {
    let easy = [1, 2, 4, 5, 8].map(|number| format!("lsmop/f{number}"));
    let mut problems = Vec::from_iter(easy.clone().map(|name| (name, 0.005)));
    let others = [("zdt/f1:shift=true", 0.005), ("lsmop/f9", 0.02), ("cec2009/uf1", 0.02)];
    problems.extend(others.map(|(name, target)| (name.to_owned(), target)));
    problems.extend(easy.map(|name| (name + ":objectives=3", 0.055)));
    problems.push(("dtlz/f2:objectives=3,shift=true".to_owned(), 0.055));
    let (mut seconds, mut megabytes) = (0.0_f64, 0.0_f64);
    for (name, target) in problems {
        let cost = compare(sheet, &name, 100_000, target)?;
        if name.starts_with("lsmop") {
            (seconds, megabytes) = (seconds.max(cost[0]), megabytes.max(cost[1]));
        }
    }
    sheet.at_most("the slowest on LSMOP, in CPU time", seconds, 2.0, " s");
    sheet.at_most("the largest on LSMOP", megabytes, 200.0, " MB");
    Ok(())
}

pub(super) fn long(sheet: &mut Sheet) -> Result<()> {
    compare(sheet, "zdt/f4:shift=true", 300_000, 0.005)?;
    for name in ["lsmop/f3", "lsmop/f6", "lsmop/f7"] {
        compare(sheet, name, 1_000_000, 0.04)?;
    }
    Ok(())
}

/// Gives the medians of `auto`'s CPU seconds and megabytes.
fn compare(sheet: &mut Sheet, name: &str, budget: u64, target: f64) -> Result<[f64; 2]> {
    let run = |algorithm: &str, seed: u64| -> Result<[f64; 3]> {
        let trial = Trial { seed: Some(seed), ..Trial::new(name, algorithm, budget) };
        let cost = Trial { dimension: Some(1000), ..trial }.run()?;
        Ok([cost.igd.context("there is no front")?, cost.seconds, cost.megabytes()?])
    };
    let runs = SEEDS.iter().map(|&seed| run("auto", seed)).collect::<Result<Vec<_>>>()?;
    let [ours, seconds, megabytes] = [0, 1, 2].map(|k| median(runs.iter().map(|r| r[k]).collect()));
    let [theirs, ..] = run("nsga2", SEEDS[0])?;
    sheet.under(name, ours, target);
    sheet.note("", format!("against {theirs:.1e}"));
    sheet.detail("", format!("in {} and {megabytes:.0} MB", time(seconds)));
    Ok([seconds, megabytes])
}

pub(super) fn biobj(sheet: &mut Sheet) -> Result<()> {
    let coco = Peers::coco("biobj.py")?;
    let percent = |budget: &str, algorithm: &str| -> Result<[f64; 2]> {
        let text = xtask::output(coco.script()?.args([budget, algorithm]))?;
        let shares: HashMap<String, f64> = serde_json::from_str(&text)?;
        let share = |pairs: &str| shares.get(pairs).map(|share| 100.0 * share).context("no figure");
        Ok([share("all")?, share("multimodal")?])
    };
    for (budget, least) in [("100", 25.0), ("1000", 40.0)] {
        let (ours, theirs) = (percent(budget, "auto")?, percent(budget, "nsga2")?);
        sheet.at_least(&format!("{budget}n, the share of the 58 targets"), ours[0], least, "%");
        sheet.note("", format!("{:.1}% on the 34 pairs with many minima", ours[1]));
        sheet.note("", format!("NSGA-II has {:.1}%, and {:.1}% on those", theirs[0], theirs[1]));
        sheet.at_least("the lead over NSGA-II on those", ours[1] - theirs[1], 0.0, " points");
    }
    Ok(())
}

/// The worst case: every point is on the front, and has 1000 variables to be copied.
pub(super) fn upkeep(sheet: &mut Sheet) -> Result<()> {
    const EVALUATIONS: u64 = 200_000;
    let seconds = |objective: Objective| -> Result<f64> {
        let (bounds, shape) = (Bounds::uniform(1000, 0.0, 1.0)?, Shape::new(objective, 0, 0)?);
        let line = RowFunction::new(bounds, shape, |x, row| {
            row.copy_from_slice(&[x[0], 1.0 - x[0]]);
            Ok(())
        });
        let (mut evaluator, mut rng) = (Evaluator::new(&line, EVALUATIONS), Rng::new(1));
        let (mut first, began) = (evaluator.subproblem(&[0]), cpu_seconds());
        while first.evaluate_point(&[rng.uniform()]).is_ok() {}
        Ok((cpu_seconds() - began) / EVALUATIONS as f64)
    };
    let extra = seconds(Objective::Several(2))? - seconds(Objective::Terms(2))?;
    sheet.at_most("beyond two terms, if every point is kept", 1e6 * extra, 2.0, " µs");
    Ok(())
}
