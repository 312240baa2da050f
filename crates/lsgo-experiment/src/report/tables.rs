//! What a report says, and in which order.

use super::analysis::{Analysis, Comparison, Entry, LEVEL, Standing};
use super::document::Column::{Figure, Name, Prose};
use super::document::{Block, Cell, Row, Table};
use super::published::Published;
use crate::plot::Chart;
use crate::text::{counted, exact, shortened};

/// The characters that the algorithms' columns may take, before the rest go into another table.
const OVERVIEW_WIDTH: usize = 80;
/// Stands where there is no figure.
const NONE: &str = "–";
const FIGURES: [&str; 5] = ["Best", "Median", "Worst", "Mean", "Std"];

/// The tables that span all problems.
pub(super) fn summary(analysis: &Analysis<'_>) -> Vec<Block> {
    let runs = analysis.problems.iter().flat_map(|problem| &problem.end);
    let runs = runs.filter(|entry| !entry.stated).map(|entry| entry.count);
    let mut blocks = vec![Block::Title(format!(
        "{} on {}: {}",
        counted(analysis.ranking.len(), "algorithm"),
        counted(analysis.problems.len(), "problem"),
        counted(runs.sum(), "run")
    ))];
    blocks.extend(analysis.notes.iter().cloned().map(Block::Paragraph));
    for section in [overview, ranking, across, against_published, missing] {
        blocks.extend(section(analysis));
    }
    blocks
}

/// The summary, and then each problem in detail.
pub(super) fn full(analysis: &Analysis<'_>) -> Vec<Block> {
    let mut blocks = summary(analysis);
    blocks.extend(analysis.problems.iter().flat_map(|problem| detail(analysis, problem)));
    blocks
}

fn overview(analysis: &Analysis<'_>) -> Vec<Block> {
    if analysis.problems.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![Block::Heading("Final values".into())];
    if analysis.ranking.len() > 1 {
        blocks.push(Block::Paragraph(format!(
            "The best median is marked. Against {}, + is significantly better, − worse and ≈ \
             neither (two-sided rank-sum test at {LEVEL}, with Holm's correction on each problem).",
            analysis.baseline
        )));
    }
    let widest = analysis.ranking.iter().map(|standing| standing.algorithm.chars().count()).max();
    let fitting = (OVERVIEW_WIDTH / (widest.unwrap_or(0).max(10) + 2)).max(1);
    let tables = analysis.ranking.len().div_ceil(fitting);
    for standings in analysis.ranking.chunks(analysis.ranking.len().div_ceil(tables)) {
        let algorithms = standings.iter().map(|standing| (standing.algorithm, Figure));
        let columns = [("Problem", Name), ("", Name)].into_iter().chain(algorithms);
        let sections = analysis.problems.iter().map(|problem| overview_rows(problem, standings));
        blocks.push(Block::Table(Table::new(columns, sections.collect())));
    }
    blocks
}

fn overview_rows(problem: &Comparison<'_>, standings: &[Standing<'_>]) -> Vec<Row> {
    let row_of =
        |entries: &[Entry<'_>], label: &str, name: &str, cell: &dyn Fn(&Entry<'_>) -> Cell| {
            let entry = |s: &Standing<'_>| entries.iter().find(|e| e.algorithm == s.algorithm);
            let cells = standings.iter().map(|s| entry(s).map_or_else(|| Cell::new(NONE), cell));
            [Cell::new(label), Cell::new(name)].into_iter().chain(cells).collect()
        };
    let row = |label: &str, name: &str, cell: &dyn Fn(&Entry<'_>) -> Cell| {
        row_of(&problem.end, label, name, cell)
    };
    let mut rows = vec![row(&short(problem.problem), "median", &median)];
    if problem.end.iter().any(|entry| entry.stated) {
        rows[0] = row(&short(problem.problem), "mean", &|entry| marked(entry, entry.mean));
        rows.push(row("", "std", &|entry| value(entry.std)));
    } else if problem.end.iter().any(|entry| entry.count > 1) {
        rows.push(row("", "mean", &|entry| value(entry.mean)));
        rows.push(row("", "std", &|entry| value(entry.std)));
    }
    if problem.end.iter().any(|entry| entry.feasible.is_some()) {
        let percent = |share: f64| Cell::new(format!("{:.0}%", 100.0 * share));
        let share = |entry: &Entry<'_>| entry.feasible.map_or_else(|| Cell::new(NONE), percent);
        rows.push(row("", "feasible", &share));
    }
    if !problem.igd.is_empty() {
        rows.push(row_of(&problem.igd, "", "median IGD", &median));
    }
    rows
}

fn ranking(analysis: &Analysis<'_>) -> Vec<Block> {
    if analysis.ranking.len() < 2 {
        return Vec::new();
    }
    let mut standings: Vec<_> = analysis.ranking.iter().collect();
    standings.sort_by(|a, b| a.mean_rank.total_cmp(&b.mean_rank));
    let row = |standing: &&Standing<'_>| {
        let Standing { algorithm, mean_rank, points, leads, wins, ties, losses, .. } = **standing;
        let rank = if mean_rank.is_nan() { NONE.into() } else { format!("{mean_rank:.2}") };
        let is_baseline = algorithm == analysis.baseline;
        let tally = if is_baseline { "baseline".into() } else { format!("{wins}/{ties}/{losses}") };
        let rank = Cell { leads: mean_rank == standings[0].mean_rank, ..Cell::new(rank) };
        let points = Cell::new(format!("{points:.1}"));
        vec![Cell::new(algorithm), rank, points, Cell::new(leads), Cell::new(tally)]
    };
    let figures = ["Mean rank", "Points", "Best on", "Win/tie/loss"].map(|name| (name, Figure));
    let columns = [("Algorithm", Name)].into_iter().chain(figures);
    let friedman = analysis.friedman_p.map(|p| format!(" Friedman's test: p = {}.", chance(p)));
    vec![
        Block::Heading("Ranking".into()),
        Block::Paragraph(format!(
            "Ranks and the competition's points (25, 18, 15, …) go by the median, over the {} \
             on which every algorithm has runs.{}",
            counted(analysis.ranked_problems, "problem"),
            friedman.unwrap_or_default()
        )),
        Block::Table(Table::new(columns, vec![standings.iter().map(row).collect()])),
    ]
}

fn across(analysis: &Analysis<'_>) -> Vec<Block> {
    let row = |standing: &Standing<'_>| {
        let test = standing.against_baseline?;
        let figures = [
            test.r_plus.to_string(),
            test.r_minus.to_string(),
            chance(test.signed_rank_p),
            format!("{:.2}", test.post_hoc_z),
            chance(test.post_hoc_p),
        ];
        Some([Cell::new(standing.algorithm)].into_iter().chain(figures.map(Cell::new)).collect())
    };
    let rows: Vec<Row> = analysis.ranking.iter().filter_map(row).collect();
    if rows.is_empty() {
        return Vec::new();
    }
    let figures = ["R+", "R-", "Wilcoxon p", "z", "Holm p"].map(|name| (name, Figure));
    vec![
        Block::Heading("Across the problems".into()),
        Block::Paragraph(format!(
            "Against {}: Wilcoxon's signed-rank test of the ranked values, where R+ is for the \
             algorithm and R- against it; and the post-hoc test of the mean ranks, with Holm's \
             correction.",
            analysis.baseline
        )),
        Block::Table(Table::new([("Algorithm", Name)].into_iter().chain(figures), vec![rows])),
    ]
}

fn against_published(analysis: &Analysis<'_>) -> Vec<Block> {
    let rows = |problem: &Comparison<'_>| {
        let own = problem.end.iter().filter(|entry| !entry.stated);
        let ours = own.min_by(|a, b| a.mean.total_cmp(&b.mean))?;
        let with_means = || problem.published.iter().filter(|row| row.mean.is_some());
        let at = |count| with_means().find(|row| Some(row.evaluations) == count);
        let theirs = at(ours.evaluations).or(at(with_means().map(|row| row.evaluations).max()))?;
        let row = |label: &str, algorithm: &str, evaluations, mean, source: &str| {
            let names = [Cell::new(label), Cell::new(algorithm)];
            names.into_iter().chain([count(evaluations), value(mean), Cell::new(source)]).collect()
        };
        Some(vec![
            row(&short(problem.problem), ours.algorithm, ours.evaluations, ours.mean, "these runs"),
            row("", &theirs.algorithm, Some(theirs.evaluations), theirs.mean?, &theirs.source),
        ])
    };
    let sections: Vec<Vec<Row>> = analysis.problems.iter().filter_map(rows).collect();
    if sections.is_empty() {
        return Vec::new();
    }
    let names = [("Problem", Name), ("Algorithm", Name)];
    let columns =
        names.into_iter().chain([("Evaluations", Figure), ("Mean", Figure), ("Source", Prose)]);
    vec![
        Block::Heading("Against published figures".into()),
        Block::Paragraph("The best mean here, and the best published mean that lsgo knows.".into()),
        Block::Table(Table::new(columns, sections)),
    ]
}

fn missing(analysis: &Analysis<'_>) -> Vec<Block> {
    let runs: usize = analysis.missing.iter().map(|gap| gap.seeds.len()).sum();
    if runs == 0 {
        return Vec::new();
    }
    let rows = analysis.missing.iter().map(|gap| {
        let mut seeds = shortened(&spans(&gap.seeds), 60);
        if let Some(error) = &gap.error {
            seeds += &format!("; {} failed: {}", gap.failed, shortened(error, 300));
        }
        let share = format!("{} of {}", gap.seeds.len(), gap.planned);
        [&short(&gap.problem), &gap.algorithm, &share, &seeds].map(Cell::new).to_vec()
    });
    let columns = [("Problem", Name), ("Algorithm", Name), ("Missing", Figure), ("Seeds", Prose)];
    vec![
        Block::Heading(format!("Missing: {}", counted(runs, "run"))),
        Block::Paragraph("Running the plan again does only these.".into()),
        Block::Table(Table::new(columns, vec![rows.collect()])),
    ]
}

fn detail(analysis: &Analysis<'_>, problem: &Comparison<'_>) -> Vec<Block> {
    let facts = [
        problem.dimension.map(|dimension| format!("{}.", counted(dimension, "variable"))),
        match problem.reference {
            [] => problem.maximize.then(|| "Maximised.".to_owned()),
            point => {
                let point: Vec<String> = point.iter().copied().map(exact).collect();
                Some(format!("Hypervolumes up to ({}).", point.join(", ")))
            }
        },
        problem.kruskal_wallis_p.map(|p| {
            format!(
                "Kruskal-Wallis test of the final values: p = {}. In the table, p and A12 (the \
                 chance that a run is the better one) are against {}.",
                chance(p),
                analysis.baseline
            )
        }),
    ];
    let facts: Vec<String> = facts.into_iter().flatten().collect();
    let mut blocks = vec![Block::Heading(problem.problem.to_owned())];
    blocks.extend((!facts.is_empty()).then(|| Block::Paragraph(facts.join(" "))));
    blocks.extend(convergence(analysis, problem).map(Block::Chart));
    blocks.extend(fronts(analysis, problem).map(Block::Chart));
    let stages = problem.milestones.iter().map(|stage| &stage.algorithms[..]);
    blocks.push(Block::Table(milestones(stages, &problem.end)));
    if !problem.igd.is_empty() {
        let text = "IGD, the mean distance from the true front to a run's nearest point:";
        blocks.push(Block::Paragraph(text.into()));
        blocks.push(Block::Table(milestones(std::iter::empty(), &problem.igd)));
    }
    if !problem.published.is_empty() {
        blocks.push(Block::Table(published(&problem.published)));
    }
    blocks
}

fn convergence(analysis: &Analysis<'_>, problem: &Comparison<'_>) -> Option<Chart> {
    problem.end.iter().flat_map(|entry| entry.runs).find(|run| run.curve.len() > 1)?;
    let title = format!("{}: median and quartiles", short(problem.problem));
    // An algorithm without curves still takes its colour, so that each has the same throughout.
    let add = |chart: Chart, standing: &Standing<'_>| {
        let entry = problem.end.iter().find(|entry| entry.algorithm == standing.algorithm);
        let runs = entry.into_iter().flat_map(|entry| entry.runs);
        let curves: Vec<_> = runs.map(|run| &run.curve).filter(|curve| !curve.is_empty()).collect();
        chart.runs(if curves.is_empty() { "" } else { standing.algorithm }, &curves)
    };
    Some(analysis.ranking.iter().fold(Chart::convergence(&title), add))
}

/// `None` unless the runs have fronts of two objectives.
fn fronts(analysis: &Analysis<'_>, problem: &Comparison<'_>) -> Option<Chart> {
    let mut runs = problem.end.iter().flat_map(|entry| entry.runs);
    runs.find(|run| run.front.is_some() && problem.reference.len() == 2)?;
    let title = format!("{}: the front of the median run", short(problem.problem));
    let add = |chart: Chart, standing: &Standing<'_>| {
        let entry = problem.end.iter().find(|entry| entry.algorithm == standing.algorithm);
        let mut runs: Vec<_> = entry.into_iter().flat_map(|entry| entry.runs).collect();
        // A run without a feasible point has NaN, and is the worst.
        runs.sort_by(|a, b| a.best_value.max(-1.0).total_cmp(&b.best_value.max(-1.0)));
        let front = runs.get(runs.len() / 2).and_then(|run| run.front.as_ref());
        let points = front.into_iter().flat_map(|front| &front.values).map(|v| (v[0], v[1]));
        chart.line(if front.is_some() { standing.algorithm } else { "" }, points)
    };
    Some(analysis.ranking.iter().fold(Chart::dotted(&title, "objective[0]", "objective[1]"), add))
}

fn milestones<'e>(stages: impl Iterator<Item = &'e [Entry<'e>]>, end: &'e [Entry<'e>]) -> Table {
    let tests = if end.len() > 1 { &["p", "A12"][..] } else { &[] };
    let row = |entry: &Entry<'_>, by_mean: bool| {
        let mut row =
            vec![count(entry.evaluations), Cell::new(entry.algorithm), Cell::new(entry.count)];
        let [median, mean] = match by_mean {
            true => [value(entry.median), marked(entry, entry.mean)],
            false => [median(entry), value(entry.mean)],
        };
        row.extend([value(entry.best), median, value(entry.worst), mean, value(entry.std)]);
        if let Some(contrast) = entry.against_baseline {
            let effect = Some(contrast.effect_size).filter(|size| !size.is_nan());
            let effect = effect.map_or(NONE.to_owned(), |size| format!("{size:.2}"));
            row.extend([chance(contrast.p_value), effect].map(Cell::new));
        }
        row.resize(3 + FIGURES.len() + tests.len(), Cell::default());
        row
    };
    let sections = stages.chain([end]).map(|entries| {
        let by_mean = entries.iter().any(|entry| entry.stated);
        without_repeats(entries.iter().map(|entry| row(entry, by_mean)).collect())
    });
    let figures = ["Runs"].iter().chain(&FIGURES).chain(tests).map(|&name| (name, Figure));
    Table::new(
        [("Evaluations", Name), ("Algorithm", Name)].into_iter().chain(figures),
        sections.collect(),
    )
}

fn published(rows: &[&Published]) -> Table {
    let row = |row: &&Published| {
        let figures = [row.best, row.median, row.worst, row.mean, row.std];
        let figures = figures.map(|figure| value(figure.unwrap_or(f64::NAN)));
        let names = [count(Some(row.evaluations)), Cell::new(&row.algorithm)];
        names.into_iter().chain(figures).chain([Cell::new(&row.source)]).collect()
    };
    let stages = rows.chunk_by(|a, b| a.evaluations == b.evaluations);
    let sections = stages.map(|rows| without_repeats(rows.iter().map(row).collect()));
    let names = [("Evaluations", Name), ("Published", Name)];
    let columns = names.into_iter().chain(FIGURES.map(|name| (name, Figure)));
    Table::new(columns.chain([("Source", Prose)]), sections.collect())
}

/// Says the first cell once, if all rows have the same.
fn without_repeats(mut rows: Vec<Row>) -> Vec<Row> {
    if rows.iter().all(|row| row[0].text == rows[0][0].text) {
        rows.iter_mut().skip(1).for_each(|row| row[0] = Cell::default());
    }
    rows
}

/// A long label without its middle: its end has the size and the noise.
fn short(label: &str) -> String {
    match label.char_indices().nth_back(14).filter(|_| label.chars().count() > 40) {
        Some((end, _)) => shortened(label, 25) + &label[end..],
        None => label.to_owned(),
    }
}

fn median(entry: &Entry<'_>) -> Cell {
    marked(entry, entry.median)
}

/// The figure that an entry is judged by, with the verdicts.
fn marked(entry: &Entry<'_>, figure: f64) -> Cell {
    let verdict = entry.against_baseline.map(|contrast| contrast.verdict);
    Cell { leads: entry.leads, verdict, ..value(figure) }
}

/// `1.23e+04`, as the papers write it.
fn value(value: f64) -> Cell {
    match format!("{:.2e}", value + 0.0).split_once('e') {
        Some((digits, exponent)) => {
            Cell::new(format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0)))
        }
        None if value.is_nan() => Cell::new(NONE),
        None => Cell::new(value),
    }
}

fn count(evaluations: Option<u64>) -> Cell {
    match evaluations {
        Some(count @ ..100_000) => Cell::new(count),
        Some(count) => Cell::new(exact(count as f64)),
        None => Cell::new("end"),
    }
}

fn chance(p_value: f64) -> String {
    if p_value >= 0.001 { format!("{p_value:.3}") } else { format!("{p_value:.0e}") }
}

/// `1–3, 7`.
fn spans(numbers: &[u64]) -> String {
    let span = |run: &[u64]| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| b - a == 1).map(span).collect::<Vec<_>>().join(", ")
}
