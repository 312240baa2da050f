//! From a plan's text to its cells.

use std::collections::HashSet;
use std::path::Path;

use super::algorithms::{self, AlgorithmEntry};
use super::entry::{Entry, Spending};
use super::extensions::Extensions;
use super::means::Means;
use super::outline::{Cell, Outline};
use super::problems::{self, ProblemEntry};
use crate::text::shortened;
use crate::{Error, Setup};

/// The version of a plan that names none.
pub(super) const FORMAT: u64 = 1;
const KEYS: [&str; 11] = [
    "format",
    "problems",
    "algorithms",
    "runs",
    "seed",
    "budget",
    "milestones",
    "dim",
    "noise",
    "keep_points",
    "name",
];
/// As in the CEC competitions.
const DEFAULT_RUNS: u64 = 25;
const LONGEST_PLAN: usize = 4 << 20;
pub(super) const MOST_CELLS: usize = 100_000;
const MOST_RUNS: u64 = 1_000_000;

pub(super) fn plan(
    text: &str,
    name: &str,
    folder: Option<&Path>,
    extensions: &Extensions,
) -> Result<(Outline, Vec<Means>), Error> {
    require(text.len() <= LONGEST_PLAN, || "a plan may have at most 4 MiB".into())?;
    let mut top = Entry(text.parse().map_err(syntax)?);
    // A later format may have keys that are unknown here.
    Error::check_format(top.count("format")?.unwrap_or(FORMAT), FORMAT)?;
    top.allow(&KEYS)?;
    let name = top.label("name")?.unwrap_or_else(|| name.to_owned());
    let runs = top.count("runs")?.unwrap_or(DEFAULT_RUNS);
    let seed = top.count("seed")?.unwrap_or(1);
    let spending = top.spending()?;
    require(runs > 0, || "`runs` must be at least 1".into())?;

    let algorithms = entries(&mut top, "algorithm", |entry| algorithms::read(entry, extensions))?;
    distinct("algorithms", algorithms.iter().map(|entry| &entry.label))?;
    // All that is left at the top are the defaults of the problems.
    let mut shared = top.clone();
    shared.0.remove("problems");
    let inputs = Default::default();
    let mut room = MOST_CELLS / algorithms.len();
    let problems = entries(&mut top, "problem", |entry| {
        let variants = problems::variants(entry, &shared, &mut room)?.into_iter();
        variants
            .map(|entry| problems::read(entry, folder, extensions, &inputs))
            .collect::<Result<Vec<_>, _>>()
    })?;
    let problems: Vec<ProblemEntry> = problems.into_iter().flatten().collect();
    distinct("problems", problems.iter().map(|entry| &entry.label))?;
    let total = runs.saturating_mul((problems.len() * algorithms.len()) as u64);
    require(total <= MOST_RUNS, || format!("{total} runs are more than the limit of {MOST_RUNS}"))?;

    let pairs = problems.iter().flat_map(|p| algorithms.iter().map(move |a| (p, a)));
    let cells: Result<Vec<_>, _> = pairs.map(|(p, a)| cell(&spending, p, a)).collect();
    let (cells, means) = cells?.into_iter().unzip();
    Ok((Outline { name, runs: runs as u32, seed, cells }, means))
}

/// Reads each item of the list of a `kind`, and names the item that is at fault.
fn entries<T>(
    top: &mut Entry,
    kind: &str,
    mut read: impl FnMut(Entry) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let items = top.list(&format!("{kind}s")).unwrap_or_default();
    require(!items.is_empty(), || format!("there are no {kind}s; list them in `{kind}s = [..]`"))?;
    let count = items.len();
    let item = |(item, number): (_, usize)| {
        let entry = Entry::of(item).and_then(&mut read);
        entry.map_err(|error| error.within(format_args!("{kind} {number} of {count}")))
    };
    items.into_iter().zip(1..).map(item).collect()
}

fn distinct<'a>(kind: &str, mut labels: impl Iterator<Item = &'a String>) -> Result<(), Error> {
    let mut seen = HashSet::new();
    labels.find(|&label| !seen.insert(label)).map_or(Ok(()), |label| {
        Err(Error::Invalid(format!("two {kind} are called `{label}`; give each its own `label`")))
    })
}

/// An algorithm's budget and milestones go before a problem's, those before the plan's, and
/// those before a suite's.
fn cell(
    plan: &Spending,
    problem: &ProblemEntry,
    algorithm: &AlgorithmEntry,
) -> Result<(Cell, Means), Error> {
    let layers = [&algorithm.spending, &problem.spending, plan];
    let count = |key: &str, text: &String| {
        let count = lsgo::parse::budget(text, problem.dimension).map_err(Error::from);
        let count = count.map_err(|error| error.within(format_args!("`{key}`")))?;
        require(count > 0, || format!("`{key}` must be at least 1")).map(|()| count)
    };
    let budget_in = |layers: &[&Spending]| {
        let text = layers.iter().find_map(|layer| layer.budget.as_ref());
        text.map_or(Ok(problem.usual_budget), |text| count("budget", text).map(Some))
    };
    let budget = budget_in(&layers)?.ok_or_else(|| {
        Error::Invalid("there is no budget; add `budget = 3e6`, or `budget = \"5000n\"`".into())
    })?;
    // Algorithms with budgets of their own still share the problem's milestones.
    let common = budget_in(&layers[1..])?.unwrap_or(budget);
    let mut milestones = match layers.iter().find_map(|layer| layer.milestones.as_ref()) {
        Some(texts) => {
            texts.iter().map(|text| count("milestones", text)).collect::<Result<_, _>>()?
        }
        None => vec![common / 25, common / 5],
    };
    // Of several objectives only the last front is kept.
    milestones.retain(|count| (1..budget).contains(count) && problem.shape.objectives() == 1);
    milestones.sort_unstable();
    milestones.dedup();
    let cell = Cell {
        problem: problem.label.clone(),
        algorithm: algorithm.label.clone(),
        setup: Setup {
            problem: problem.description.clone(),
            algorithm: algorithm.name.clone(),
            settings: algorithm.settings.clone(),
            budget,
        },
        revision: lsgo::catalogue::revision_on(
            &algorithm.name,
            algorithm.revision,
            problem.shape.is_constrained(),
        ),
        defaults: algorithm.defaults.clone(),
        milestones,
    };
    let (source, keep_points) = (problem.source.clone(), problem.keep_points);
    Ok((cell, Means { problem: source, algorithm: algorithm.algorithm.clone(), keep_points }))
}

/// The parser's own message, which quotes the line, however long that is.
pub(super) fn syntax(error: toml::de::Error) -> Error {
    let lines: Vec<String> = error.to_string().lines().map(|line| shortened(line, 200)).collect();
    Error::Invalid(lines.join("\n"))
}

fn require(condition: bool, fault: impl FnOnce() -> String) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Invalid(fault())) }
}
