//! `lsgo experiment`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use lsgo_experiment::{Event, Plan, Runner, Shard, Status, Store};

use crate::exit::Exit;
use crate::print::{self, counted};
use crate::{interrupt, progress::SCREEN};

const EXAMPLES: &str = r#"A plan:
  problems = ["cec2013/f4", { name = "cec2008/f3", dim = 500, noise = 0.01 }]
  algorithms = ["cbcc3-dg2", { name = "de", settings = { population = 100 } }]
  runs = 25
  budget = 3e6

Examples:
  lsgo experiment plan.toml --out results
  lsgo experiment plan.toml --out results --shard 0/4

Each run is stored as it ends, and the same command later does only what is
missing. `lsgo report results` compares the algorithms."#;

/// The steps of the bar.
const STEPS: u64 = 1000;
/// The longest that a log stays silent.
const LOG_PAUSE: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The problems, algorithms, runs and budget
    #[arg(value_name = "PLAN.toml")]
    plan: PathBuf,
    /// The folder that stores the runs; shards and other plans may share it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Do only part I of N, counted from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Runs at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the runs that are missing, and do none
    #[arg(long)]
    dry_run: bool,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
}

pub(crate) fn run(args: Args) -> Result<(), Exit> {
    let plan = Plan::read(&args.plan)?;
    plan.check().map_err(|error| Exit::BadInput(format!("{}: {error}", args.plan.display())))?;
    let mut store = Store::open(&args.out)?;
    let mut jobs = plan.jobs();
    jobs.retain(|job| args.shard.is_none_or(|shard| shard.holds(job)));
    if args.dry_run {
        let missing = jobs.iter().filter(|job| store.find(job).is_none());
        return print::text(&missing.map(|job| format!("{job}\n")).collect::<String>());
    }
    store.register(&plan).map_err(Exit::bad_input)?;
    let (flag, mut display) = (interrupt::flag(), Display::new(args.quiet));
    let runner = Runner::new(&mut store).threads(args.threads.map_or(0, usize::from));
    let status = runner.interrupt(flag).run(&jobs, |event| display.hear(event));
    drop(display);
    let Status { stored, needed, finished, failed, .. } = status?;
    let (done, all) = (stored + finished, counted(stored + needed, "run"));
    let next = if finished + failed < needed {
        "The same command does the rest.".to_owned()
    } else {
        format!("To compare them: lsgo report {}", args.out.display())
    };
    let printed = print::text(&format!("{done} of {all} done, {finished} of them now. {next}\n"));
    if flag.load(Ordering::Relaxed) {
        Err(Exit::Interrupted)
    } else if failed > 0 {
        let runs = counted(failed, "run");
        Err(Exit::Failed(format!("{runs} failed; the same command tries again")))
    } else {
        printed
    }
}

/// A bar in a terminal; in a log, a line for each run and one a minute in between.
struct Display {
    bar: Option<ProgressBar>,
    logs: bool,
    /// The run that has ended since the last line, and its value.
    news: Option<String>,
    last_line: Duration,
}

impl Display {
    fn new(quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{elapsed:>3} {wide_bar} {msg}");
        let bar = ProgressBar::new(STEPS).with_style(style.expect("a valid template"));
        let (draws, logs) = (!quiet && !SCREEN.is_hidden(), !quiet && SCREEN.is_hidden());
        Self { bar: draws.then(|| SCREEN.add(bar)), logs, news: None, last_line: Duration::ZERO }
    }

    fn hear(&mut self, event: Event<'_>) {
        match event {
            Event::Ended(job, record) => match &record.error {
                Some(error) => log::warn!("{job}: {error}"),
                None => self.news = Some(format!("  {job}: {}", record.brief())),
            },
            Event::Progress(status) => self.show(status),
            _ => {}
        }
    }

    fn show(&mut self, status: &Status) {
        let Status { stored, needed, finished, failed, share, elapsed, .. } = *status;
        let mut text = format!("{} of {}", stored + finished, counted(stored + needed, "run"));
        text.extend((failed > 0).then(|| format!(", {failed} failed")));
        text.extend(status.time_left().map(|left| format!(", {:#} left", HumanDuration(left))));
        if let Some(bar) = &self.bar {
            bar.set_position((share * STEPS as f64) as u64);
            bar.set_message(text);
        } else if self.logs && (self.news.is_some() || elapsed > self.last_line + LOG_PAUSE) {
            let news = self.news.take().unwrap_or_default();
            let _ = writeln!(io::stderr(), "{:5} s  {text}{news}", elapsed.as_secs());
            self.last_line = elapsed;
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl From<lsgo_experiment::Error> for Exit {
    fn from(error: lsgo_experiment::Error) -> Self {
        match error {
            lsgo_experiment::Error::Invalid(message) => Self::BadInput(message),
            other => Self::Failed(other.to_string()),
        }
    }
}
