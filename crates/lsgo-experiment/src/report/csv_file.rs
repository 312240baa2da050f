//! Results as CSV, a row for each run. What is written reads back to the same tables.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use lsgo::files::{Row, Table};
use lsgo::{Error, Milestone};

use super::results::{Facts, Results, Run, States};
use super::stated::Stated;
use super::{revisions, same_problem};
use crate::record::first_revision;
use crate::text::{exact, one_line, plainly_spaced};

/// The version in the column `lsgo_format`, which other people's files need not have.
const FORMAT: u64 = 1;
/// Starts the name of a milestone's column.
const MILESTONE: &str = "best_at_";
/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
/// The columns of a row that stands for many runs.
const STATED: [&str; 6] = ["runs", "best", "median", "worst", "mean", "std"];
/// The columns of a run on several objectives, whose value is a hypervolume.
const FRONT: [&str; 2] = ["lsgo_reference", "lsgo_igd"];
const MOST_COLUMNS: usize = 2000;
const MOST_ROWS: usize = 2_000_000;
const MOST_ALGORITHMS: usize = 1000;
const MOST_PROBLEMS: usize = 10_000;

pub(super) fn write(results: &Results) -> String {
    let runs = || {
        results.problems.iter().flat_map(|problem| {
            let entries = results.entries(problem);
            entries.flat_map(move |(name, runs)| runs.iter().map(move |run| (problem, name, run)))
        })
    };
    let counts: BTreeSet<u64> =
        runs().flat_map(|(.., run)| &run.milestones).map(|point| point.evaluations).collect();
    let named = "problem algorithm seed evaluations best_value true_value budget seconds benchmark \
                 dimension noise maximize point_file lsgo_format lsgo_revision";
    let milestones = counts.iter().map(|count| format!("{MILESTONE}{count}"));
    let is_constrained = runs().any(|(.., run)| run.feasible.is_some());
    let feasibility = if is_constrained { &["feasible", "violation"][..] } else { &[] };
    let named = named.split(' ').chain(feasibility.iter().copied());
    let figures = if runs().any(|(.., run)| !run.stated.is_empty()) { &STATED[..] } else { &[] };
    let named = named.chain(figures.iter().copied());
    let has_fronts = results.problems.iter().any(|problem| !problem.facts.reference.is_empty());
    let of_fronts = if has_fronts { &FRONT[..] } else { &[] };
    let named = named.chain(of_fronts.iter().copied());
    let header: Vec<String> = named.map(str::to_owned).chain(milestones).collect();
    let lines = runs().flat_map(|(problem, algorithm, run)| {
        (0..run.stated.len().max(1)).map(move |k| (problem, algorithm, run, run.stated.get(k)))
    });
    let rows = lines.map(|(problem, algorithm, run, stated)| {
        let evaluations = stated.map_or(run.evaluations, |stated| stated.evaluations);
        let Facts { benchmark, dimension, noise, maximize, .. } = &problem.facts;
        let named = [
            Some(guarded(&problem.label)),
            Some(guarded(algorithm)),
            run.seed.as_deref().map(guarded),
            evaluations.map(|count| count.to_string()),
            stated.is_none().then(|| exact(run.best_value)),
            run.true_value.map(exact),
            run.budget.map(|count| count.to_string()),
            run.seconds.map(exact),
            benchmark.as_deref().map(guarded),
            dimension.map(|count| count.to_string()),
            Some(exact(*noise)),
            Some(maximize.to_string()),
            run.point_file.as_deref().map(guarded),
            Some(FORMAT.to_string()),
            Some(run.revision.to_string()),
        ];
        let milestones = counts.iter().map(|&count| run.value_at(count).map(exact));
        let verdict = [run.feasible.map(|feasible| feasible.to_string()), run.violation.map(exact)];
        let named = named.into_iter().chain(verdict.into_iter().take(feasibility.len()));
        let stated = stated.map_or_else(Default::default, |s| {
            let runs = s.runs.map_or(f64::NAN, |runs| runs as f64);
            let figures = [runs, s.best, s.median, s.worst, s.mean, s.std];
            figures.map(|figure| (!figure.is_nan()).then(|| exact(figure)))
        });
        let named = named.chain(stated.into_iter().take(figures.len()));
        let front = [Some(guarded(&problem.facts.reference_text())), run.igd.map(exact)];
        let named = named.chain(front.into_iter().take(of_fronts.len()));
        named.chain(milestones).map(Option::unwrap_or_default).collect()
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [header].into_iter().chain(rows) {
        writer.write_record(row).expect("the rows are as long as the header");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

fn guarded(text: &str) -> String {
    format!("{}{text}", if needs_guard(text) { "'" } else { "" })
}

fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(text)
}

/// A row of the file.
struct Line {
    problem: String,
    facts: Facts,
    /// The place of those two among all that the file has.
    variant: usize,
    algorithm: String,
    run: Run,
    number: usize,
}

pub(super) fn read(path: &Path) -> Result<Results, Error> {
    let mut reader = Reader::open(path)?;
    let mut lines = Vec::new();
    let (mut problems, mut algorithms) = (HashMap::<String, Vec<usize>>::new(), BTreeSet::new());
    let mut variants: Vec<same_problem::Known> = Vec::new();
    while let Some(row) = reader.table.next_row()? {
        // Files that were joined end to end repeat their header.
        if row.column("problem").is_some() && row.column("algorithm").is_some() {
            reader.columns = Columns::of(&row, &mut reader.unused)?;
            continue;
        }
        let mut line = reader.line(&row)?;
        let places = problems.entry(line.problem.clone()).or_default();
        let known = places.iter().copied().find(|&place| variants[place].1 == line.facts);
        line.variant = known.unwrap_or(variants.len());
        if known.is_none() {
            places.push(variants.len());
            variants.push((line.problem.clone(), line.facts.clone()));
        }
        algorithms.insert(line.algorithm.clone());
        lines.push(line);
        if lines.len() > MOST_ROWS
            || variants.len() > MOST_PROBLEMS
            || algorithms.len() > MOST_ALGORITHMS
        {
            return Err(row.error(format_args!(
                "the limits are {MOST_ROWS} rows, {MOST_PROBLEMS} problems and {MOST_ALGORITHMS} algorithms"
            )));
        }
    }
    let mut results = Results::default();
    results.notes.extend(same_problem::unite(&mut variants));
    let labels = same_problem::labels(&variants);
    for line in &mut lines {
        line.problem.clone_from(&labels[line.variant]);
    }
    revisions::tell_apart(lines.iter_mut().map(|line| (&mut line.algorithm, line.run.revision)));
    results.notes.extend(lookalikes(&algorithms));
    results.notes.extend(lookalikes(&problems.into_keys().collect()));
    for rows in by_run(lines) {
        let line =
            joined(rows).map_err(|why| Error::Invalid(format!("{}, {why}", path.display())))?;
        let (name, facts) = &variants[line.variant];
        results.add_as(name, &line.problem, facts, &line.algorithm, line.run);
    }
    Ok(results)
}

/// A note on each pair of names that may be one name typed in two ways.
fn lookalikes(names: &BTreeSet<String>) -> Vec<String> {
    let mut seen = HashMap::new();
    let twin = |name| seen.insert(crate::text::look(name), name).map(|other| (other, name));
    let note = |(first, second)| {
        format!("\"{first}\" and \"{second}\" are spelt differently, and are kept apart.")
    };
    names.iter().map(String::as_str).filter_map(twin).map(note).collect()
}

/// Rows with one problem, algorithm and seed follow one run over time, and means follow many.
fn by_run(lines: Vec<Line>) -> Vec<Vec<Line>> {
    let (mut runs, mut places) = (Vec::<Vec<Line>>::new(), HashMap::new());
    for line in lines {
        let is_followed = line.run.seed.is_some() || !line.run.stated.is_empty();
        let key = is_followed
            .then(|| (line.problem.clone(), line.algorithm.clone(), line.run.seed.clone()));
        match key.map(|key| *places.entry(key).or_insert(runs.len())) {
            Some(place) if place < runs.len() => runs[place].push(line),
            _ => runs.push(vec![line]),
        }
    }
    runs
}

/// The last row of a run, with the earlier ones as its curve.
fn joined(mut rows: Vec<Line>) -> Result<Line, String> {
    /// More rows than this are a log, whose counts need not be those of any other run.
    const MOST_MILESTONES: usize = 20;

    rows.sort_by_key(|line| line.run.evaluations);
    if let Some([a, b]) = rows.array_windows().find(|[a, b]| a.run.evaluations == b.run.evaluations)
    {
        return Err(format!(
            "line {}: line {} already has this problem, algorithm, seed and count of evaluations",
            b.number, a.number
        ));
    }
    let end = |Line { run, .. }: &Line| {
        run.evaluations.map(|evaluations| Milestone { evaluations, value: run.best_value })
    };
    let mut line = rows.pop().expect("a run has a row");
    if !line.run.stated.is_empty() {
        line.run.stated.splice(..0, rows.into_iter().flat_map(|earlier| earlier.run.stated));
        return Ok(line);
    }
    let mut curve: Vec<_> = rows.iter().filter_map(end).collect();
    curve.append(&mut line.run.milestones);
    curve.sort_by_key(|point| point.evaluations);
    if rows.len() <= MOST_MILESTONES {
        line.run.milestones.clone_from(&curve);
    }
    if !curve.is_empty() {
        line.run.curve = curve.into_iter().chain(end(&line)).collect();
    }
    Ok(line)
}

struct Reader {
    table: Table<'static>,
    columns: Columns,
    /// The headings that the user has been told are not used.
    unused: BTreeSet<String>,
    has_warned: bool,
}

/// The place of each column that is understood.
struct Columns {
    named: HashMap<&'static str, usize>,
    milestones: Vec<(u64, usize)>,
}

impl Columns {
    /// Each column's name, and then the others that it may go by.
    const NAMES: [&[&str]; 24] = [
        &["problem"],
        &["algorithm"],
        &["best_value", "value", "fitness"],
        &["seed", "run"],
        &["evaluations", "evals"],
        &["true_value"],
        &["budget"],
        &["seconds"],
        &["benchmark"],
        &["dimension", "dim"],
        &["noise"],
        &["maximize"],
        &["feasible"],
        &["violation"],
        &["lsgo_format"],
        &["lsgo_revision"],
        &["lsgo_reference"],
        &["lsgo_igd"],
        &["runs"],
        &["best", "min"],
        &["median"],
        &["worst", "max"],
        &["mean", "average", "avg"],
        &["std", "sd", "stdev", "std_dev", "deviation"],
    ];

    fn of(header: &Row, unused: &mut BTreeSet<String>) -> Result<Self, Error> {
        let find =
            |names: &[&'static str]| Some((names[0], names.iter().find_map(|n| header.column(n))?));
        let mut named: HashMap<_, _> = Self::NAMES.into_iter().filter_map(find).collect();
        if !named.contains_key("mean") {
            named.retain(|name, _| !STATED.contains(name));
            if !named.contains_key("best_value") {
                return Err(header.error("there is no column `best_value`, nor `mean`"));
            }
        }
        let milestone = |column| {
            let name = header.text(column).ok()?.to_lowercase().replace(' ', "_");
            Some((lsgo::parse::count(name.strip_prefix(MILESTONE)?).ok()?, column))
        };
        let milestones: Vec<_> = (0..MOST_COLUMNS).filter_map(milestone).collect();
        let used = named.values().chain(milestones.iter().map(|(_, column)| column));
        // lsgo's own column of files is for people.
        let used: BTreeSet<usize> = used.copied().chain(header.column("point_file")).collect();
        header.note_unused(|at, heading| used.contains(&at) || !unused.insert(heading.to_owned()));
        Ok(Self { named, milestones })
    }
}

impl Reader {
    fn open(path: &Path) -> Result<Self, Error> {
        let mut table = Table::open(path)?;
        let mut unused = BTreeSet::new();
        let columns = Columns::of(&table.header(&["problem", "algorithm"])?, &mut unused)?;
        Ok(Self { table, columns, unused, has_warned: false })
    }

    fn line(&mut self, row: &Row) -> Result<Line, Error> {
        let format = self.count(row, "lsgo_format")?.unwrap_or(FORMAT);
        crate::Error::check_format(format, FORMAT).map_err(|newer| row.error(newer))?;
        let empty = |name| row.error(format_args!("`{name}` is empty"));
        let problem = self.text(row, "problem")?.ok_or_else(|| empty("problem"))?;
        let algorithm = self.text(row, "algorithm")?.ok_or_else(|| empty("algorithm"))?;
        // An empty cell means none, except in a rival's row that was put under lsgo's header.
        let has = |name| self.columns.named.contains_key(name);
        let has_gaps = has("lsgo_format") && self.is_missing(row, "lsgo_format");
        let stated = |name| has(name) && !(has_gaps && self.is_missing(row, name));
        let states = States {
            benchmark: stated("benchmark"),
            noise: stated("noise"),
            maximize: stated("maximize"),
        };
        let facts = Facts {
            benchmark: if states.benchmark {
                self.text(row, "benchmark")?
            } else {
                Some(problem.clone())
            },
            dimension: self.count(row, "dimension")?.map(|count| count as usize),
            noise: self.number(row, "noise")?.filter(|noise| !noise.is_nan()).unwrap_or(0.0),
            maximize: self.truth(row, "maximize")?.unwrap_or(false),
            reference: self.reference(row)?,
            states,
        };
        let evaluations = self.count(row, "evaluations")?;
        let is_stated = !self.columns.named.contains_key("best_value")
            || self.is_missing(row, "best_value") && !self.is_missing(row, "mean");
        if is_stated {
            let run = Run {
                revision: first_revision(),
                evaluations,
                budget: evaluations,
                best_value: f64::NAN,
                stated: vec![self.stated(row, evaluations)?],
                ..Run::default()
            };
            return Ok(Line { problem, facts, variant: 0, algorithm, run, number: row.line() });
        }
        if row.text(self.columns.named["best_value"])?.is_empty() && !self.has_warned {
            self.has_warned = true;
            log::warn!("{}", row.error("`best_value` is empty, so this run has no valid value"));
        }
        let mut run = Run {
            seed: self.text(row, "seed")?.filter(|_| !self.is_missing(row, "seed")),
            revision: self
                .count(row, "lsgo_revision")?
                .map_or(first_revision(), |count| count as u32),
            evaluations,
            budget: self.count(row, "budget")?.or(evaluations),
            best_value: self.number(row, "best_value")?.unwrap_or(f64::NAN),
            true_value: self.number(row, "true_value")?,
            feasible: self.truth(row, "feasible")?,
            violation: self.number(row, "violation")?,
            igd: self.number(row, "lsgo_igd")?,
            seconds: self.number(row, "seconds")?,
            ..Run::default()
        };
        if run.feasible == Some(false) {
            (run.best_value, run.true_value) = (f64::NAN, None);
        }
        for &(evaluations, column) in &self.columns.milestones {
            if !row.is_missing(column) {
                run.milestones
                    .push(Milestone { evaluations, value: self.table.number(row, column)? });
            }
        }
        Ok(Line { problem, facts, variant: 0, algorithm, run, number: row.line() })
    }

    fn stated(&mut self, row: &Row, evaluations: Option<u64>) -> Result<Stated, Error> {
        let runs = self.count(row, "runs")?.map(|runs| runs as usize);
        let [best, median, worst, mean, std] = ["best", "median", "worst", "mean", "std"]
            .map(|name| self.number(row, name).map(|figure| figure.unwrap_or(f64::NAN)));
        let (mean, std) = (mean?, std?);
        if !mean.is_finite() {
            return Err(row.error("`mean` must be a finite number"));
        } else if std < 0.0 {
            return Err(row.error("`std` cannot be negative"));
        } else if runs.is_some_and(|runs| !(1..=MOST_ROWS).contains(&runs)) {
            return Err(row.error(format_args!("`runs` must be from 1 to {MOST_ROWS}")));
        }
        Ok(Stated { evaluations, runs, best: best?, median: median?, worst: worst?, mean, std })
    }

    fn reference(&self, row: &Row) -> Result<Vec<f64>, Error> {
        let text = self.text(row, "lsgo_reference")?.unwrap_or_default();
        let numbers: Result<_, _> = text.split_whitespace().map(str::parse).collect();
        let is_point = |point: &Vec<f64>| !point.iter().any(|number| number.is_nan());
        let fault = || row.error("`lsgo_reference` must be numbers between spaces");
        numbers.ok().filter(is_point).ok_or_else(fault)
    }

    fn text(&self, row: &Row, name: &str) -> Result<Option<String>, Error> {
        let text = self.columns.named.get(name).map_or(Ok(""), |&column| row.text(column))?;
        Ok(Some(one_line(&plainly_spaced(unguarded(text)))).filter(|text| !text.is_empty()))
    }

    fn truth(&self, row: &Row, name: &str) -> Result<Option<bool>, Error> {
        let text = self.text(row, name)?.filter(|_| !self.is_missing(row, name));
        match text.map(|text| text.to_lowercase()).as_deref() {
            None => Ok(None),
            Some("false" | "no" | "0") => Ok(Some(false)),
            Some("true" | "yes" | "1") => Ok(Some(true)),
            Some(_) => Err(row.error(format_args!("`{name}` must be true or false"))),
        }
    }

    fn number(&mut self, row: &Row, name: &str) -> Result<Option<f64>, Error> {
        let is_given = !self.is_missing(row, name);
        is_given.then(|| self.table.number(row, self.columns.named[name])).transpose()
    }

    fn is_missing(&self, row: &Row, name: &str) -> bool {
        self.columns.named.get(name).is_none_or(|&column| row.is_missing(column))
    }

    fn count(&mut self, row: &Row, name: &str) -> Result<Option<u64>, Error> {
        match self.number(row, name)? {
            Some(count) if count < 0.0 || count.fract() != 0.0 => {
                Err(row.error(format_args!("`{name}` is {}, not a whole number", exact(count))))
            }
            count => Ok(count.map(|count| count as u64)),
        }
    }
}
