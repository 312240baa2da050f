//! `auto` on objectives that are rounded, jittery or failing.

use anyhow::Result;
use lsgo::{Benchmark, Bounds, Function, Minimizer, Problem, Rng};
use lsgo_bench::{Imperfect, Imperfections, Noisy};
use lsgo_experiment::plot::Chart;
use lsgo_gauntlet::classic::drawn::{Draw, blocks, ellipsoid, rosenbrock, shifted};

use super::sheet::{Sheet, median};

const SEEDS: [u64; 3] = [1, 2, 3];
const VARIABLES: usize = 100;
const BUDGET: u64 = 50_000;
/// Is added to each function, so that a relative error stays when the function nears 0.
const OFFSET: f64 = 100.0;

/// A name, a relative noise, other imperfections, and the goals for the three functions.
type Kind = (&'static str, f64, fn(&mut Imperfections), [f64; 3]);

const KINDS: [Kind; 8] = [
    ("exact", 0.0, |_| {}, [2e-6, 1e-6, 1e-6]),
    ("noise of 1e-10", 1e-10, |_| {}, [7e-6, 1e-6, 1e-6]),
    ("noise of 1e-6", 1e-6, |_| {}, [7e-3, 7e-4, 9e-5]),
    ("roughness of 1e-6", 0.0, |flaws| flaws.roughness = Some(1e-6), [2e-3, 1e-4, 3e-4]),
    ("six digits", 0.0, |flaws| flaws.digits = Some(6), [2e-2, 6e-3, 3e-4]),
    ("single precision", 0.0, |flaws| flaws.single_precision = true, [1e-3, 1e-6, 3e-6]),
    ("four decimals", 0.0, |flaws| flaws.point_decimals = Some(4), [1.0, 6e-4, 1e-3]),
    ("5% failures", 0.0, |flaws| flaws.failures = Some(0.05), [3e-4, 1e-6, 1e-6]),
];

pub(super) fn kinds(sheet: &mut Sheet) -> Result<()> {
    let shapes: [(&str, Draw); 3] = [
        ("ellipsoid", |n, rng| ellipsoid(n, 1e6, rng)),
        ("Rosenbrock", rosenbrock),
        ("blocks", blocks),
    ];
    for (kind, noise, spoil, goals) in KINDS {
        let mut flaws = Imperfections::default();
        spoil(&mut flaws);
        for ((name, shape), goal) in shapes.into_iter().zip(goals) {
            let gap = |seed: u64| -> Result<f64> {
                let exact = shifted(shape, VARIABLES, &mut Rng::stream(seed, 1));
                let problem =
                    Function::new(Bounds::uniform(VARIABLES, -5.0, 5.0)?, |x| exact(x) + OFFSET);
                let problem = Imperfect::new(Noisy::multiplicative(problem, noise)?, flaws)?;
                Ok(exact(&answer(problem, BUDGET, seed)?))
            };
            sheet.under(&format!("{name}, {kind}"), median_of(gap)?, goal);
        }
    }
    Ok(())
}

/// Blocks of very unequal weight, which have to be found under the noise.
pub(super) fn blocks_under_noise(sheet: &mut Sheet) -> Result<()> {
    for (noise, goal) in [(1e-10, 1e-6), (1e-6, 1.0)] {
        for name in ["cec2013/f4", "cec2013/f7", "cec2013/f8", "cec2013/f11"] {
            sheet.under(
                &format!("{name}, noise of {noise:e}"),
                noisy(name, noise, 3_000_000)?,
                goal,
            );
        }
    }
    Ok(())
}

/// Draws the manual's picture.
pub(super) fn noise_curve(sheet: &mut Sheet) -> Result<()> {
    let mut points = Vec::new();
    for exponent in -14..=-1 {
        let value = noisy("cec2013/f8", 10_f64.powi(exponent), 600_000)?;
        sheet.detail(&format!("noise of 1e{exponent}"), format!("{value:.1e}"));
        points.push((f64::from(exponent), value));
    }
    let title = "cec2013/f8 after 600,000 evaluations";
    let chart = Chart::new(title, "Relative noise, as a power of ten", "Exact value of the answer");
    sheet.table("![The exact value of the answer against the noise](noise.svg)");
    Ok(std::fs::write(xtask::root().join("docs/results/noise.svg"), chart.line("", points).svg())?)
}

fn noisy(name: &str, noise: f64, budget: u64) -> Result<f64> {
    let benchmark = Benchmark::named(name, None)?;
    median_of(|seed| {
        let answer = answer(Noisy::multiplicative(&benchmark, noise)?, budget, seed)?;
        Ok(benchmark.value(&answer).unwrap_or(f64::NAN))
    })
}

fn answer(problem: impl Problem, budget: u64, seed: u64) -> Result<Vec<f64>> {
    Ok(Minimizer::new(problem).budget(budget).seed(seed).threads(1).run()?.best_point)
}

fn median_of(figure: impl Fn(u64) -> Result<f64>) -> Result<f64> {
    Ok(median(SEEDS.into_iter().map(figure).collect::<Result<_>>()?))
}
