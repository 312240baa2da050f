//! `cargo xtask gauntlet`: says whether `auto` got better or worse.

mod two_objectives;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use lsgo::Bounds;
use lsgo_gauntlet::designs::{self, Runs};
use lsgo_gauntlet::{
    COUNT, Conditions, Details, Faults, Filter, Race, Report, Results, Seeds, Times, switch_off,
};

/// The problems of `--quick`: enough to notice the loss of a main solver.
const QUICK: usize = 1000;

/// Scores `auto` on seeded problems against a baseline. Fails on a new fault or a loss beyond scatter.
#[derive(Parser)]
#[command(name = "cargo xtask gauntlet")]
struct Arguments {
    /// Run only the first 1000 problems, and the first 60 with two objectives
    #[arg(long, conflicts_with = "count")]
    quick: bool,
    /// Which list of problems
    #[arg(long, value_enum, default_value = "tuning")]
    seeds: Seeds,
    /// Keep the problems with these levels, as in landscape=bowl+kinks,values!=exact
    #[arg(long, value_name = "LEVELS")]
    only: Option<Filter>,
    /// Run the first N problems that are kept, going past the baseline's 5000 if need be
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// How many problems run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Switch these mechanisms of `auto` off
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    without: Vec<String>,
    /// Other runs on the same problems, to see the scatter
    #[arg(long, value_name = "N", default_value_t = 0)]
    run_seed: u64,
    /// Run the rivals again, in place of taking their results from the baseline
    #[arg(long)]
    rivals: bool,
    /// Keep the results in a file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Compare with saved results, in place of the baseline
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Report on saved results, and run nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["without", "run_seed", "rivals"])]
    load: Option<PathBuf>,
    /// Describe one problem, and run every entrant on it
    #[arg(long, value_name = "N", conflicts_with_all = ["quick", "only", "count", "save", "against", "load"])]
    problem: Option<usize>,
    /// Print all that the runs log, to standard error
    #[arg(long, requires = "problem")]
    log: bool,
    /// Run everything, rivals too, and make it the baseline
    #[arg(long, conflicts_with_all = ["quick", "only", "count", "without", "run_seed", "load", "problem", "against"])]
    record: bool,
    /// Write the figures into docs/results/gauntlet.md and the README; needs --seeds reporting
    #[arg(long, conflicts_with_all = ["quick", "only", "count", "without", "run_seed", "problem", "against", "record"])]
    document: bool,
    /// Run `auto` over 5 seeds on the discrete designs whose names start so, or on all
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "")]
    #[arg(conflicts_with_all = ["quick", "seeds", "only", "count", "run_seed", "rivals", "save", "against", "load", "problem", "record", "document"])]
    designs: Option<String>,
    /// Run the problems with two objectives: all, or those with such levels as axes=oblique,batch=32
    #[arg(long, value_name = "LEVELS", num_args = 0..=1, default_missing_value = "")]
    #[arg(conflicts_with_all = ["only", "load", "document", "designs"])]
    fronts: Option<String>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    ensure!(
        !arguments.document || arguments.seeds == Seeds::Reporting,
        "--document needs --seeds reporting"
    );
    let any_run = lsgo::minimize(|x| x[0], Bounds::uniform(1, 0.0, 1.0)?);
    switch_off(any_run, &arguments.without).check().context("--without names no mechanism")?;
    rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.unwrap_or(0)).build_global()?;
    if let Some(prefix) = &arguments.designs {
        return arguments.design(prefix);
    }
    if arguments.log {
        log::set_logger(&StandardError).ok().context("another logger is installed")?;
        log::set_max_level(log::LevelFilter::Trace);
    }
    if let Some(levels) = &arguments.fronts {
        return arguments.fronts(levels);
    }
    match arguments.problem {
        Some(index) => arguments.repeat(index),
        None if arguments.record => arguments.record(),
        None if arguments.is_plain_quick() => arguments.compare().and(arguments.fronts("")),
        None => arguments.compare(),
    }
}

impl Arguments {
    fn design(&self, prefix: &str) -> Result<()> {
        let mut designs = designs::all();
        let names = designs.iter().map(|design| &*design.name).collect::<Vec<_>>().join(", ");
        designs.retain(|design| design.name.starts_with(prefix));
        ensure!(!designs.is_empty(), "`{prefix}` is none of {names}");
        println!("design       budget     record       goal     median  own µs  runs");
        for design in &designs {
            for &(budget, goal) in &design.goals {
                let runs = Runs::of(design, budget, &self.without)?;
                let (name, record) = (&design.name, design.record.unwrap_or(f64::NAN));
                let (median, own) = (runs.median(), 1e6 * runs.own_seconds);
                println!(
                    "{name:<12} {budget:>6} {record:>10.3} {goal:>10.3} {median:>10.3} {own:>7.0}  {runs}"
                );
            }
        }
        Ok(())
    }

    fn repeat(&self, index: usize) -> Result<()> {
        let race = self.race(&[index], true);
        print!("{}", Details(&race));
        let baseline = self.read(&self.baseline(), &[index]).ok();
        if let Some(row) = baseline.as_ref().and_then(|baseline| baseline.rows.get(&index)) {
            println!("{:<14} {:>10}", "baseline", row.auto());
        }
        print!("\n{}", Faults(&race, &self.command()));
        Ok(())
    }

    fn record(&self) -> Result<()> {
        let (race, command) = (self.race(&self.indices()?, true), self.command());
        print!("{}", Report::new(&race.results, None, &command));
        print!("{}{}", Times(&race), Faults(&race, &command));
        self.save.iter().chain([&self.baseline()]).try_for_each(|path| race.results.write(path))
    }

    fn compare(&self) -> Result<()> {
        let (indices, command) = (self.indices()?, self.command());
        let baseline = self.read(&self.baseline(), &indices)?;
        let against = self.against.as_ref().map(|path| self.read(path, &indices)).transpose()?;
        let (mut results, race) = match &self.load {
            Some(path) => (self.read(path, &indices)?, None),
            None => {
                let race = self.race(&indices, self.rivals);
                (race.results.clone(), Some(race))
            }
        };
        results.borrow_rivals(&baseline);
        let before = against.as_ref().unwrap_or(&baseline);
        let report = Report::new(&results, Some(before), &command);
        print!("{report}");
        if let Some(race) = &race {
            print!("{}{}", Times(race), Faults(race, &command));
        }
        self.save.iter().try_for_each(|path| results.write(path))?;

        if self.document {
            report.document()?;
        }

        let losses = report.losses();
        println!("Losses beyond scatter: {}", losses.len());
        losses.iter().take(12).for_each(|loss| println!("  {loss}"));
        let was_faulty = |index| before.rows.get(index).is_some_and(|row| row.has_fault);
        let faults =
            results.rows.iter().filter(|(index, row)| row.has_fault && !was_faulty(*index)).count();
        ensure!(faults == 0, "{faults} problems have a new fault");
        ensure!(losses.is_empty(), "`auto` has lost beyond scatter");
        Ok(())
    }

    /// Whether `--quick` comes without any option that is about the problems with one objective.
    fn is_plain_quick(&self) -> bool {
        let has_file = [&self.save, &self.against, &self.load].iter().any(|path| path.is_some());
        self.quick && self.only.is_none() && !has_file && self.seeds != Seeds::Choices
    }

    fn conditions(&self) -> Conditions {
        Conditions { without: self.without.clone(), seed: self.run_seed }
    }

    fn race(&self, indices: &[usize], with_rivals: bool) -> Race {
        Race::run(self.seeds, indices, with_rivals, &self.conditions())
    }

    fn indices(&self) -> Result<Vec<usize>> {
        // A filter that nothing passes must end somewhere.
        let end = if self.count.is_some() { 100 * COUNT } else { self.seeds.count() };
        let filter = self.only.clone().unwrap_or_default();
        let kept = (0..end).filter(|&index| filter.admits(self.seeds.levels(index)));
        let indices: Vec<_> =
            kept.take(self.count.unwrap_or(if self.quick { QUICK } else { end })).collect();
        ensure!(!indices.is_empty(), "no problem is left to run");
        Ok(indices)
    }

    /// The stored rows at these `indices`, which must be from today's problems.
    fn read(&self, path: &Path, indices: &[usize]) -> Result<Results> {
        let mut results = Results::read(path, self.seeds)?;
        results.rows.retain(|index, _| indices.binary_search(index).is_ok());
        results.check_problems().with_context(|| format!("{} is out of date", path.display()))?;
        Ok(results)
    }

    fn baseline(&self) -> PathBuf {
        root().join(format!("data/gauntlet/{}.txt", self.seeds.name()))
    }

    /// What repeats a problem, once its index is added.
    fn command(&self) -> String {
        let mut command = "cargo xtask gauntlet".to_owned();
        if self.seeds != Seeds::Tuning {
            command += &format!(" --seeds {}", self.seeds.name());
        }
        if !self.without.is_empty() {
            command += &format!(" --without {}", self.without.join(","));
        }
        if self.run_seed != 0 {
            command += &format!(" --run-seed {}", self.run_seed);
        }
        command + " --problem"
    }
}

/// The repository's top folder.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("crates lie two folders down")
}

struct StandardError;

impl log::Log for StandardError {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        eprintln!("{}", record.args());
    }

    fn flush(&self) {}
}
