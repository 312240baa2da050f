//! Tables of objective values, with ours beside the published ones.

use super::evidence::Subject;
use super::page::{Kind, NOT_RUN, Page, Table, scientific};
use super::published::Statistic;
use super::verdict::Verdict;

/// Adds a table with a column for each algorithm's final values.
pub(super) fn by_algorithm(
    page: &mut Page<'_>,
    part: &str,
    subjects: &[&Subject],
    algorithms: &[&str],
    statistics: &[Statistic],
) {
    let column = |&algorithm| Column { heading: String::from(algorithm), algorithm, count: None };
    add(page, part, subjects, &algorithms.iter().map(column).collect::<Vec<_>>(), statistics);
}

/// Adds a table with a column for one algorithm at each of some counts of evaluations.
pub(super) fn by_stage(
    page: &mut Page<'_>,
    part: &str,
    subjects: &[&Subject],
    algorithm: &str,
    counts: [u64; 3],
) {
    let columns =
        counts.map(|n| Column { heading: format!("At {n:e}"), algorithm, count: Some(n) });
    add(page, part, subjects, &columns, &Statistic::ALL);
}

struct Column<'a> {
    heading: String,
    algorithm: &'a str,
    /// As the paper counts; the end of the run if there is none.
    count: Option<u64>,
}

fn add(
    page: &mut Page<'_>,
    part: &str,
    subjects: &[&Subject],
    columns: &[Column<'_>],
    statistics: &[Statistic],
) {
    let headings = columns.iter().map(|column| column.heading.as_str());
    let mut table = Table::new(["Function", ""].into_iter().chain(headings));
    for subject in subjects {
        for (place, &statistic) in statistics.iter().enumerate() {
            let function = if place == 0 { subject.function() } else { "" };
            let entries = columns.iter().map(|column| entry(page, subject, column, statistic));
            table.row([function, statistic.name()].map(String::from).into_iter().chain(entries));
        }
    }
    page.add(part, table);
}

/// `ours / published`. The mean also has the number of runs and the verdict; the median has them
/// where it alone is legible.
fn entry(
    page: &mut Page<'_>,
    subject: &Subject,
    column: &Column<'_>,
    statistic: Statistic,
) -> String {
    let algorithm = column.algorithm;
    let rows = || page.published().about(subject).filter(|row| row.algorithm == algorithm);
    let stated = rows().map(|row| row.evaluations).max().unwrap_or(0);
    let count = column.count.unwrap_or(stated);
    let figure =
        |wanted| rows().filter(|row| row.evaluations == count).find_map(|row| row.get(wanted));
    let judged = [Statistic::Mean, Statistic::Median].into_iter().find(|&s| figure(s).is_some());
    let published = figure(statistic);

    let values =
        page.cell(algorithm, subject).map_or_else(Vec::new, |cell| cell.values_at(count, stated));
    let ours = statistic.of(&values);
    if statistic != judged.unwrap_or(Statistic::Mean) {
        return format!("{} / {}", scientific(ours), scientific(published));
    }
    let mut verdict = String::new();
    if let Some(published) = published {
        let kind = if page.paper.owns(algorithm) { Kind::Own } else { Kind::Baseline };
        let name = format!("{algorithm} {} {} {count}", subject.name, subject.dimension);
        verdict = page.score(kind, name, ours.map(|ours| Verdict::of_value(ours, published)));
    }
    match values.len() {
        0 => format!("{NOT_RUN} / {}", scientific(published)),
        runs => format!("{} / {} {verdict} ({runs})", scientific(ours), scientific(published)),
    }
}
