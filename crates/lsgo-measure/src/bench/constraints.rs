//! `auto` on problems with constraints.

use std::fs;
use std::sync::Mutex;

use anyhow::{Result, ensure};
use lsgo::{Bounds, Minimizer, Objective, Problem, RowFunction, Shape, Stop};
use lsgo_gauntlet::classic::{Blocks, Crowded, farm};

use super::clock::cpu_seconds;
use super::peers::{Peers, SLOW_PEERS_INSTANCE};
use super::sheet::{Sheet, median};

const SEEDS: [u64; 3] = [1, 2, 3];

fn over_seeds(figure: impl FnMut(u64) -> Result<f64>) -> Result<f64> {
    SEEDS.into_iter().map(figure).collect::<Result<_>>().map(median)
}

pub(super) fn coco(sheet: &mut Sheet) -> Result<()> {
    let coco = Peers::coco("coco.py")?;
    for (variables, target) in [("20", 72.0), ("40", 65.0)] {
        let ours = coco.ask(&["bbob-constrained", variables, "500", "auto"])?;
        sheet.at_least(&format!("auto, {variables} variables"), 100.0 * ours, target, "%");
        let slsqp = ["bbob-constrained", variables, "500", "slsqp", SLOW_PEERS_INSTANCE];
        sheet.note("  restarted SLSQP", format!("{:.1}%", 100.0 * coco.ask(&slsqp)?));
    }
    Ok(())
}

/// It leaves each run's result in `target/farms`, for `examples/wind_farm.py --draw`.
pub(super) fn wind_farms(sheet: &mut Sheet) -> Result<()> {
    let folder = xtask::target_dir().join("farms");
    fs::create_dir_all(&folder)?;
    let mut gains = Vec::new();
    for (turbines, radius, budget, best_entry) in
        [(16, 1300.0, 300_000, 418_924.0), (36, 2000.0, 1_000_000, 863_676.0)]
    {
        let energy = over_seeds(|seed| {
            let run = Minimizer::new(farm(turbines, radius)?).maximize(true).threads(1);
            let outcome = run.budget(budget).seed(seed).run()?;
            ensure!(outcome.feasible, "no layout was feasible");
            sheet.detail(&format!("  seed {seed}"), format!("{:.0} MWh", outcome.best_value));
            fs::write(
                folder.join(format!("{turbines}-{seed}.json")),
                serde_json::to_string(&outcome)?,
            )?;
            Ok(outcome.best_value)
        })?;
        sheet.at_least(&format!("{turbines} turbines"), energy, best_entry, " MWh");
        sheet.note("  the study's best feasible entry", format!("{best_entry} MWh"));
        gains
            .push(format!("{:+.1}% with {turbines} turbines", 100.0 * (energy / best_entry - 1.0)));
    }
    sheet.headline(format!(
        "**[Wind farms](docs/results/problems.md#constraints).** Against the best feasible entry of \
         the case study above, the energy is {}.",
        gains.join(" and ")
    ));
    Ok(())
}

/// Rotated ellipsoids of ten variables, whose sum must be 100 below that of their free optimum.
pub(super) fn shared_budget(sheet: &mut Sheet) -> Result<()> {
    let blocks = Blocks::new(100, 10);
    let (bounds, limit) =
        (Bounds::uniform(1000, -5.0, 5.0)?, blocks.optimum.iter().sum::<f64>() - 100.0);
    let free = lsgo::Function::new(bounds.clone(), |x| blocks.value(x));
    let limited = RowFunction::new(bounds, Shape::new(Objective::Value, 1, 0)?, |x, row| {
        row.copy_from_slice(&[blocks.value(x), x.iter().sum::<f64>() - limit]);
        Ok(())
    });
    let cost = |problem: &dyn Problem, optimum: f64| {
        over_seeds(|seed| {
            let outcome =
                Minimizer::new(problem).threads(1).seed(seed).target(optimum + 1e-6).run()?;
            let solved = matches!(outcome.stop, Stop::Target);
            Ok(if solved { outcome.evaluations as f64 } else { f64::INFINITY })
        })
    };
    let (ours, alone) = (cost(&limited, blocks.cost_of_saving(100.0))?, cost(&free, 0.0)?);
    sheet.note(
        "evaluations to 1e-6, with and without the constraint",
        format!("{ours} and {alone}"),
    );
    sheet.at_most("  ratio", ours / alone, 5.0, "×");
    Ok(())
}

pub(super) fn own_time(sheet: &mut Sheet) -> Result<()> {
    const BUDGET: u64 = 30_000;
    let (crowded, theirs) = (Crowded::default(), Mutex::new(0.0));
    let shape = Shape::new(Objective::Value, Crowded::CONSTRAINTS, 0)?;
    let problem =
        RowFunction::new(Bounds::uniform(Crowded::VARIABLES, -4.0, 6.0)?, shape, |x, row| {
            let began = cpu_seconds();
            crowded.fill(x, row);
            *theirs.lock().expect("no panics") += cpu_seconds() - began;
            Ok(())
        });
    let seconds = over_seeds(|seed| {
        let began = cpu_seconds();
        let outcome = Minimizer::new(&problem).threads(1).seed(seed).budget(BUDGET).run()?;
        ensure!(outcome.feasible && outcome.best_value < 1e-6, "the optimum was not found");
        Ok(cpu_seconds() - began - std::mem::take(&mut *theirs.lock().expect("no panics")))
    })?;
    sheet.at_most("lsgo's own time for an evaluation", 1e6 * seconds / BUDGET as f64, 300.0, " µs");
    Ok(())
}
