//! `auto` on problems with constraints.

use std::fs;
use std::sync::Mutex;

use anyhow::{Result, ensure};
use lsgo::{Bounds, Minimizer, Objective, Problem, Rng, RowFunction, Shape, Stop};

use super::clock::cpu_seconds;
use super::peers::{Peers, SLOW_PEERS_INSTANCE};
use super::sheet::{Sheet, median};
use super::wind_farm::farm;

const SEEDS: [u64; 3] = [1, 2, 3];

fn over_seeds(figure: impl FnMut(u64) -> Result<f64>) -> Result<f64> {
    SEEDS.into_iter().map(figure).collect::<Result<_>>().map(median)
}

pub(super) fn coco(sheet: &mut Sheet) -> Result<()> {
    let coco = Peers::coco("coco.py")?;
    for (variables, target) in [("20", 72.0), ("40", 65.0)] {
        let ours = coco.ask(&["bbob-constrained", variables, "500", "auto"])?;
        sheet.at_least(&format!("targets at {variables} variables"), 100.0 * ours, target, "%");
        let slsqp = ["bbob-constrained", variables, "500", "slsqp", SLOW_PEERS_INSTANCE];
        sheet.note("  restarted SLSQP", format!("{:.1}%", 100.0 * coco.ask(&slsqp)?));
    }
    Ok(())
}

/// It leaves each run's result in `target/farms`, for `examples/wind_farm.py --draw`.
pub(super) fn wind_farms(sheet: &mut Sheet) -> Result<()> {
    let folder = xtask::target_dir().join("farms");
    fs::create_dir_all(&folder)?;
    for (turbines, radius, budget, best_entry) in
        [(16, 1300.0, 300_000, 418_924.0), (36, 2000.0, 1_000_000, 863_676.0)]
    {
        let energy = over_seeds(|seed| {
            let run = Minimizer::new(farm(turbines, radius)?).maximize(true).threads(1);
            let outcome = run.budget(budget).seed(seed).run()?;
            ensure!(outcome.feasible, "no layout was feasible");
            sheet.note(&format!("  seed {seed}"), format!("{:.0} MWh", outcome.best_value));
            fs::write(
                folder.join(format!("{turbines}-{seed}.json")),
                serde_json::to_string(&outcome)?,
            )?;
            Ok(outcome.best_value)
        })?;
        sheet.at_least(&format!("{turbines} turbines"), energy, best_entry, " MWh");
    }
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
    sheet.note("evaluations to 1e-6, and without the budget", format!("{ours} and {alone}"));
    sheet.at_most("with against without", ours / alone, 5.0, "×");
    Ok(())
}

/// Sums of squares of rows of the cosine transform, with weights from 1 to 10⁶, on shuffled variables.
struct Blocks {
    variables: Vec<usize>,
    rows: Vec<(f64, Vec<f64>)>,
    optimum: Vec<f64>,
}

impl Blocks {
    fn new(count: usize, size: usize) -> Self {
        let (mut rng, n) = (Rng::new(7), size as f64);
        let mut variables: Vec<usize> = (0..count * size).collect();
        rng.shuffle(&mut variables);
        let entry = |i: usize, j: usize| {
            (2.0 / n).sqrt()
                * (std::f64::consts::PI / n * (i as f64 + 0.5) * (j as f64 + 0.5)).cos()
        };
        let row = |i: usize| {
            (1e6_f64.powf(i as f64 / (n - 1.0)), (0..size).map(|j| entry(i, j)).collect())
        };
        let optimum = variables.iter().map(|_| rng.between(-3.0, 3.0)).collect();
        Self { variables, rows: (0..size).map(row).collect(), optimum }
    }

    fn value(&self, x: &[f64]) -> f64 {
        let shifted: Vec<f64> = self.variables.iter().map(|&i| x[i] - self.optimum[i]).collect();
        let block = |z: &[f64]| {
            self.rows.iter().map(|(weight, row)| weight * dot(row, z).powi(2)).sum::<f64>()
        };
        shifted.chunks_exact(self.rows.len()).map(block).sum()
    }

    /// The least value at which the variables' sum is lower than the optimum's by `saving`.
    fn cost_of_saving(&self, saving: f64) -> f64 {
        let give: f64 =
            self.rows.iter().map(|(weight, row)| row.iter().sum::<f64>().powi(2) / weight).sum();
        saving * saving / (give * (self.variables.len() / self.rows.len()) as f64)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// An ellipsoid under 2000 dense, curved constraints, of which 150 bind at the optimum.
pub(super) fn own_time(sheet: &mut Sheet) -> Result<()> {
    const VARIABLES: usize = 200;
    const BUDGET: u64 = 30_000;
    let mut rng = Rng::new(7);
    let slopes: Vec<Vec<f64>> =
        (0..2000).map(|_| (0..VARIABLES).map(|_| rng.normal()).collect()).collect();
    let slacks: Vec<f64> =
        (0..slopes.len()).map(|k| if k < 150 { 0.0 } else { rng.between(0.1, 5.0) }).collect();
    let pull: Vec<f64> =
        (0..VARIABLES).map(|i| slopes[..150].iter().map(|row| row[i]).sum()).collect();
    let weights: Vec<f64> =
        (0..VARIABLES).map(|i| 100_f64.powf(i as f64 / VARIABLES as f64)).collect();
    let theirs = Mutex::new(0.0);
    let shape = Shape::new(Objective::Value, slopes.len(), 0)?;
    let problem = RowFunction::new(Bounds::uniform(VARIABLES, -4.0, 6.0)?, shape, |x, row| {
        let (began, squares) = (cpu_seconds(), x.iter().map(|x| x * x).collect::<Vec<_>>());
        row[0] = dot(&weights, &squares) - dot(&pull, x);
        let bend = 0.01 * squares.iter().sum::<f64>();
        for ((output, slopes), slack) in row[1..].iter_mut().zip(&slopes).zip(&slacks) {
            *output = dot(slopes, x) - slack + bend;
        }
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
