//! `cargo xtask bench [--print] [ROW...]`: measures the product beside its peers, and writes each
//! row's figures into its block in `docs/results`.

mod batch;
mod checks;
mod clock;
mod constraints;
mod dear;
mod discrete;
mod formula;
mod fronts;
mod imprecision;
mod kernels;
mod optimizers;
mod outputs;
mod peers;
mod python;
mod scale;
mod sheet;
mod small_budgets;
mod suite;
mod threads;
mod trial;

use anyhow::{Result, bail, ensure};
use lsgo_manual::Manual;

use sheet::Sheet;

/// Measures something, and writes its figures on the sheet.
type Measure = fn(&mut Sheet) -> Result<()>;

#[rustfmt::skip]
const ROWS: &[(&str, &str, Measure)] = &[
    ("evaluation", "a whole CEC'2013 evaluation, against the official C++", suite::evaluation),
    ("run", "a complete cbcc3-dg2 run, against the official C++'s evaluations alone", suite::run),
    ("auto-run", "the same for auto", suite::auto),
    ("dg2", "DG2, against the official C++'s evaluations alone", suite::dg2),
    ("de", "DE/rand/1/bin, against pygmo", optimizers::de),
    ("cmaes", "CMA-ES, against cma and pygmo", optimizers::cmaes),
    ("cmaes-evaluations", "the evaluations that CMA-ES needs, against cma", optimizers::cmaes_evaluations),
    ("cmaes-large", "the same at 400 variables", optimizers::cmaes_large),
    ("own-time", "the own time of CMA-ES and DE from Python, against modcma and fcmaes-rust", optimizers::own_time),
    ("kernels", "the benchmarks' kernels, against the core's floating-point peak", kernels::measure),
    ("formula", "a whole evaluation of a formula, against plain Rust", formula::measure),
    ("workers", "eight copies of a simulator that sleeps 10 ms, against one", threads::workers),
    ("cores", "two threads against one; needs two idle cores", threads::cores),
    ("cheap", "the default threads against one, on cheap objectives", threads::cheap),
    ("scale", "an evaluation inside a run, from a thousand to a million variables", scale::evaluation),
    ("growth", "an evaluation of auto on a chain and on blocks, up to 100,000 variables", scale::growth),
    ("memory", "the memory of auto, up to a million variables", scale::memory),
    ("erdg", "ERDG on 100,000 variables", scale::erdg),
    ("sweeps", "grouping by sweeps on the same", scale::sweeps),
    ("auto", "auto on 100,000 variables, with no groups given", scale::auto),
    ("million", "the same on a million", scale::million),
    ("terms", "the evaluations that auto needs on sparse terms, residuals and constraints", outputs::sparse),
    ("terms-scale", "the same on ellipsoids of 10, up to a million variables", outputs::scale),
    ("fits", "the evaluations that small fits need, against SciPy's least_squares", outputs::fits),
    ("budget", "ten times the budget", scale::budget),
    ("python", "a batch of CEC'2013 evaluations from Python, against cec2013lsgo", python::batch),
    ("python-overhead", "what lsgo adds to a call of a Python function", python::overhead),
    ("python-own", "a Python algorithm's batches of 50 on one group of f4", python::own),
    ("rivals", "auto against L-BFGS-B, CMA-ES and SaNSDE, on problems of other kinds than the suites", python::rivals),
    ("coco", "auto on COCO's bbob and bbob-largescale, beside the best of its archive; draws coco.svg", small_budgets::coco),
    ("classic", "auto against L-BFGS-B and BOBYQA on classical problems, from their usual starts", small_budgets::classic),
    ("imprecision", "auto under rounding, jitter and failed calls, at 100 variables", imprecision::kinds),
    ("noise", "auto on CEC'2013's blocks under slight noise", imprecision::blocks_under_noise),
    ("noise-curve", "auto on cec2013/f8 from the slightest noise to the heaviest; draws noise.svg", imprecision::noise_curve),
    ("batch", "the rounds of 32 workers with --batch 32, against the evaluations of a plain run", batch::measure),
    ("dear", "a few hundred evaluations, past points, and 32 workers that never wait on a simulated clock", dear::measure),
    ("mixint", "auto against cma on bbob-mixint at 40 variables, with 1000 evaluations for each", python::mixint),
    ("discrete", "auto on Hanoi beside pymoo's GA, on knapsacks and an assignment, and its own time on 500 integers", discrete::measure),
    ("constrained", "auto on COCO's bbob-constrained, beside restarted SLSQP", constraints::coco),
    ("wind-farms", "auto on the farms of IEA Wind Task 37, against its best feasible entries", constraints::wind_farms),
    ("shared-budget", "1000 variables in blocks under one constraint on all, against none", constraints::shared_budget),
    ("many-constraints", "auto's own time with 200 variables and 2000 constraints", constraints::own_time),
    ("fronts", "the IGD of auto beside NSGA-II's, at 1000 variables and 1e5 evaluations", fronts::short),
    ("hard-fronts", "the same on ZDT4 at 3e5 evaluations, and on LSMOP3, 6 and 7 at 1e6", fronts::long),
    ("biobj", "auto beside NSGA-II on COCO's bbob-biobj, at 10 variables", fronts::biobj),
    ("front-upkeep", "what keeping a front of two objectives adds to an evaluation", fronts::upkeep),
    ("transforms", "auto on CEC'2013 behind a root, a square and a logarithm", checks::transforms),
    ("erdg-counts", "ERDG's evaluations on CEC'2013, against its paper", checks::erdg),
    ("mm-es", "MM-ES on CEC'2013, against published means", checks::mm_es),
    ("dask", "four Dask workers on an objective of 50 ms, against one", python::dask),
];

pub(crate) fn run(arguments: &[String]) -> Result<()> {
    match arguments {
        [flag, trial] if flag == trial::FLAG => return trial::serve(trial),
        [flag, name] if flag == suite::EVALUATION_FLAG => return suite::serve_evaluation(name),
        [flag] if flag == threads::SIMULATOR_FLAG => return threads::simulate(),
        [flag] if flag == discrete::HANOI_FLAG => return discrete::serve_hanoi(),
        [flag] if flag == "--help" || flag == "-h" => {
            println!("{}", usage());
            return Ok(());
        }
        _ => {}
    }
    let (only_print, arguments) = match arguments {
        [flag, rows @ ..] if flag == "--print" => (true, rows),
        rows => (false, rows),
    };
    // The times of a build without optimisations are no results.
    let only_print = only_print || cfg!(debug_assertions);
    if let Some(unknown) = arguments.iter().find(|name| ROWS.iter().all(|row| row.0 != *name)) {
        bail!("there is no row `{unknown}`\n\n{}", usage());
    }
    println!("{}", lsgo_manual::processor());
    let (mut sheet, mut failed) = (Sheet::default(), Vec::new());
    for &(name, about, measure) in ROWS {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            println!("\n{name}: {about}");
            let (measured, (figures, headline)) = (measure(&mut sheet), sheet.take());
            let write =
                |()| if only_print { Ok(()) } else { write(name, about, &figures, headline) };
            if let Err(error) = measured.and_then(write) {
                eprintln!("  failed: {error:#}");
                failed.push(name);
            }
        }
    }
    println!("\n{} of {} targets met", sheet.met(), sheet.targets());
    ensure!(failed.is_empty(), "could not measure {}", failed.join(", "));
    ensure!(sheet.met() == sheet.targets(), "a target was missed");
    Ok(())
}

fn write(row: &str, about: &str, figures: &str, headline: Option<String>) -> Result<()> {
    let (manual, source) = (Manual::here(), lsgo_manual::source(&format!("bench {row}")));
    let page = manual.write_result(row, about, format!("{figures}\n\n{source}"))?;
    println!("  wrote {}", page.display());
    headline.into_iter().try_for_each(|headline| manual.write_headline(row, headline).map(drop))
}

fn usage() -> String {
    let rows: Vec<String> =
        ROWS.iter().map(|(name, about, _)| format!("  {name:19}{about}")).collect();
    let flag = "Each row writes its figures into docs/results, unless --print is given.";
    format!("usage: cargo xtask bench [--print] [ROW...]\n\n{flag}\n\n{}", rows.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_block_of_the_results_has_a_command_that_fills_it() {
        let by_others = ["gauntlet", "own", "baselines", "readings", "other", "cost"];
        let mut seen = Vec::new();
        for entry in Manual::here().root().join("docs/results").read_dir().unwrap() {
            let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
            for block in lsgo_manual::blocks(&text).map(str::to_owned) {
                let is_filled =
                    by_others.contains(&&*block) || ROWS.iter().any(|row| row.0 == block);
                assert!(is_filled && !seen.contains(&block), "{block}");
                seen.push(block);
            }
        }
        assert!(seen.len() > by_others.len());
    }
}
