//! Single optimisers beside those of other packages.

use anyhow::{Result, ensure};
use lsgo::{Bounds, Minimizer, Stop, minimize};
use lsgo_bench::Benchmark;
use lsgo_gauntlet::classic::{rosenbrock, rotated_elliptic};

use super::clock::cpu_seconds;
use super::peers::Peers;
use super::sheet::{Sheet, median};

/// The median of three turns each, in CPU seconds an evaluation: ours, and each peer's.
fn in_turns<'a, const N: usize>(
    ours: impl Fn() -> Minimizer<'a>,
    names: [&str; N],
) -> Result<(f64, [f64; N])> {
    let peers = Peers::optimizers()?;
    let (mut our_times, mut peer_times) = (Vec::new(), names.map(|_| Vec::new()));
    for _ in 0..3 {
        for (name, times) in names.iter().zip(&mut peer_times) {
            times.push(peers.ask(&[name])?);
        }
        let (run, start) = (ours().threads(1), cpu_seconds());
        let evaluations = run.run()?.evaluations;
        our_times.push((cpu_seconds() - start) / evaluations as f64);
    }
    Ok((median(our_times), peer_times.map(median)))
}

/// 1000 generations of 50, each side on its own built-in Rosenbrock.
pub(super) fn de(sheet: &mut Sheet) -> Result<()> {
    let problem = Benchmark::named("classic/rosenbrock", Some(1000))?;
    let run = || Minimizer::new(&problem).algorithm("de").set("population", 50).budget(50_050);
    let (ours, [pygmo]) = in_turns(run, ["pygmo-de"])?;
    let ratio = sheet.compare("an evaluation, 1000 variables", ours, pygmo);
    sheet.check("against pygmo", ratio, 8.0, "×");
    Ok(())
}

/// 1000 generations of 17.
pub(super) fn cmaes(sheet: &mut Sheet) -> Result<()> {
    let problem = Benchmark::named("classic/rosenbrock", Some(100))?;
    let run = || Minimizer::new(&problem).algorithm("cmaes").budget(17_000);
    let (ours, [cma, pygmo]) = in_turns(run, ["cma", "pygmo-cmaes"])?;
    let cma = sheet.compare("an evaluation, against cma", ours, cma);
    let pygmo = sheet.compare("an evaluation, against pygmo", ours, pygmo);
    sheet.check("against the faster", cma.min(pygmo), 10.0, "×");
    Ok(())
}

/// The optimisers' own time for an evaluation of a Python function, in the median of three turns.
pub(super) fn own_time(sheet: &mut Sheet) -> Result<()> {
    let peers = Peers::fastest()?;
    // Each side makes enough evaluations to factorise its matrix several times.
    for (dimension, sides, target) in [
        (1000, [("cmaes", 4800), ("modcma", 720)], Some(32.0)),
        (100, [("cmaes", 51_000), ("modcma", 8500)], Some(14.0)),
        (1000, [("de", 50_000), ("fcmaes-rust", 25_000)], Some(3.0)),
        // MA-ES is another algorithm, and the fastest with a full matrix that `modcma` has.
        (1000, [("cmaes", 4800), ("modcma-matrix", 480)], None),
    ] {
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..3 {
            for ((name, budget), times) in sides.iter().zip(&mut times) {
                times.push(peers.ask(&[name, &dimension.to_string(), &budget.to_string()])?);
            }
        }
        let [ours, theirs] = times.map(median);
        let what = format!("{} against {}, {dimension} variables", sides[0].0, sides[1].0);
        let ratio = sheet.compare(&what, ours, theirs);
        target.into_iter().for_each(|target| sheet.check("  ratio", ratio, target, "×"));
    }
    Ok(())
}

/// A search in [−5, 5] with a step of 3, from a `start` in every variable down to a `level`.
struct Descent<'a> {
    name: &'a str,
    objective: &'a (dyn Fn(&[f64]) -> f64 + Sync),
    dimension: usize,
    start: f64,
    level: f64,
}

impl Descent<'_> {
    /// Holds our evaluations to some `times` those of `cma`, in the median of three seeds.
    fn compare(&self, sheet: &mut Sheet, times: f64) -> Result<()> {
        let Self { name, objective, dimension, start, level } = *self;
        let (peers, mut ours, mut theirs) = (Peers::cma()?, Vec::new(), Vec::new());
        for seed in 1..=3 {
            let run =
                minimize(objective, Bounds::uniform(dimension, -5.0, 5.0)?).algorithm("cmaes");
            let run = run.x0(vec![start; dimension]).target(level).budget(2_000_000);
            let outcome = run.seed(seed).run()?;
            ensure!(matches!(outcome.stop, Stop::Target), "{name} was not solved");
            ours.push(outcome.evaluations as f64);
            let [n, start, level, seed] =
                [dimension as f64, start, level, seed as f64].map(|number| number.to_string());
            theirs.push(peers.ask(&["cma-evaluations", name, &n, &start, &level, &seed])?);
        }
        let (ours, theirs) = (median(ours), median(theirs));
        sheet.note(&format!("{name} to {level:e}"), format!("{ours} against {theirs}"));
        sheet.at_most("", ours / theirs, times, "×");
        Ok(())
    }
}

/// At 40 variables, from the centre.
pub(super) fn cmaes_evaluations(sheet: &mut Sheet) -> Result<()> {
    let objective = &rotated_elliptic(40);
    let descent = Descent { name: "elliptic", objective, dimension: 40, start: 0.0, level: 1e-8 };
    descent.compare(sheet, 1.3)?;
    Descent { name: "rosenbrock", objective: &rosenbrock, ..descent }.compare(sheet, 1.3)
}

/// At 400 variables, where two points adapt the step. Rosenbrock's valley begins near 400, and
/// following it takes millions of evaluations.
pub(super) fn cmaes_large(sheet: &mut Sheet) -> Result<()> {
    let objective = &|x: &[f64]| x.iter().map(|x| (x - 1.0).powi(2)).sum();
    let descent = Descent { name: "sphere", objective, dimension: 400, start: -2.0, level: 1e-2 };
    descent.compare(sheet, 1.2)?;
    Descent { name: "rosenbrock", objective: &rosenbrock, level: 2e3, ..descent }
        .compare(sheet, 1.2)
}
