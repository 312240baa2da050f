//! The tallies and the costs in `docs/results/papers.md`, and the README's line on them.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::evidence::{Cell, Evidence};
use super::options::Scale;
use super::page::{self, Kind, Score, Scores, Table, plain};
use super::paper::Paper;
use super::verdict::Verdict::{self, Agrees, Better, Differs, Near, Worse};

pub(super) fn write(
    scores: &[(&Paper, Scores)],
    evidence: &Evidence,
    folder: &Path,
    scale: Scale,
) -> Result<()> {
    let part = |(name, table): (&str, Table)| (name.to_owned(), format!("\n{table}\n"));
    let tables = [
        ("own", tally_of_runs(scores, Kind::Own)),
        ("baselines", tally_of_runs(scores, Kind::Baseline)),
        ("readings", tally_of_runs(scores, Kind::Reading)),
        ("other", tally_of_figures(scores)),
        ("cost", cost(scores, evidence)),
    ];
    page::rewrite("docs/results/papers.md", &BTreeMap::from(tables.map(part)), folder, scale)?;
    let (_, all) = rows(scores, Kind::Own).pop().expect("the last row has all");
    let headline = format!(
        "**[Five papers](docs/results/papers.md).** Of {} published means of their own methods, our \
         runs match {} within a factor of 2. Most of those runs follow the authors' code in its \
         budget or settings, where it differs from their text.",
        all.len(),
        share(&all, &[Agrees])
    );
    page::write_headline("papers", &headline, folder, scale)
}

fn link(paper: &Paper) -> String {
    format!("[{}](../tables/{}.md)", paper.title, paper.name)
}

/// The scores of one kind for each paper that has any, and then for all.
fn rows(scores: &[(&Paper, Scores)], kind: Kind) -> Vec<(String, Vec<Score>)> {
    let row = |(paper, scores): &(&Paper, Scores)| {
        let scores = scores.iter().filter(|(key, _)| key.0 == kind).map(|(_, &score)| score);
        (link(paper), scores.collect::<Vec<_>>())
    };
    let mut rows: Vec<_> = scores.iter().map(row).filter(|row| !row.1.is_empty()).collect();
    rows.push(("All".to_owned(), rows.iter().flat_map(|row| row.1.clone()).collect()));
    rows
}

fn count(scores: &[Score], verdicts: &[Verdict]) -> usize {
    scores.iter().filter(|score| score.verdict.is_some_and(|v| verdicts.contains(&v))).count()
}

/// `3 (75%)`. A cell that has not been run counts against the share.
fn share(scores: &[Score], verdicts: &[Verdict]) -> String {
    let count = count(scores, verdicts);
    format!("{count} ({}%)", 100 * count / scores.len().max(1))
}

fn tally_of_runs(scores: &[(&Paper, Scores)], kind: Kind) -> Table {
    let headings = ["Paper", "Cells", "Within 2", "Within 10", "Far better", "Far worse"];
    let mut table = Table::new(headings.into_iter().chain(["Runs per cell", "Conditions"]));
    for (name, scores) in rows(scores, kind) {
        let runs = || scores.iter().map(|score| score.runs);
        let runs = match (runs().min().unwrap_or(0), runs().max().unwrap_or(0)) {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least}–{most}"),
        };
        table.row([
            name,
            scores.len().to_string(),
            share(&scores, &[Agrees]),
            share(&scores, &[Agrees, Near]),
            count(&scores, &[Better]).to_string(),
            count(&scores, &[Worse]).to_string(),
            runs,
            conditions(&scores),
        ]);
    }
    table
}

/// What some cells had that a user who types the method's name and the paper's budget has not.
fn conditions(scores: &[Score]) -> String {
    let mut granted = BTreeMap::new();
    for factor in scores.iter().filter_map(|score| score.granted) {
        *granted.entry(plain(Some(factor))).or_insert(0) += 1;
    }
    let granted =
        granted.iter().map(|(factor, cells)| format!("{cells} with {factor} × the budget"));
    let changed = scores.iter().filter(|score| score.has_settings).count();
    let changed = (changed > 0).then(|| format!("{changed} with other settings"));
    let conditions: Vec<_> = granted.chain(changed).collect();
    if conditions.is_empty() { "none".to_owned() } else { conditions.join("; ") }
}

fn tally_of_figures(scores: &[(&Paper, Scores)]) -> Table {
    let mut table = Table::new(["Paper", "Cells", "Agree", "Better", "Worse or different"]);
    for (name, scores) in rows(scores, Kind::Other) {
        table.row([
            name,
            scores.len().to_string(),
            share(&scores, &[Agrees]),
            count(&scores, &[Better]).to_string(),
            count(&scores, &[Worse, Differs]).to_string(),
        ]);
    }
    table
}

fn cost(scores: &[(&Paper, Scores)], evidence: &Evidence) -> Table {
    let mut table = Table::new([
        "Plans",
        "Cells",
        "With no run",
        "With 1 or 2",
        "With 3 to 9",
        "With 10 or more",
        "Runs stored",
        "Their CPU hours",
        "CPU hours for all runs, at the pace of each cell's last",
    ]);
    let mut row = |name: String, cells: Vec<&Cell>| {
        let with =
            |least, most| cells.iter().filter(|c| (least..=most).contains(&c.runs.len())).count();
        let runs = cells.iter().map(|cell| cell.runs.len()).sum();
        let spent: f64 = cells.iter().flat_map(|cell| cell.cpu_seconds()).sum();
        // Runs are added in the order of their seeds, so a cell's last is the nearest to today's code.
        let each =
            |cell: &Cell| cell.cpu_seconds().last().or_else(|| evidence.cpu_seconds_a_run(cell));
        let whole = |cell: &&Cell| Some(each(cell)? * cell.planned as f64);
        let needed: f64 = cells.iter().filter_map(whole).sum();
        let counts = [cells.len(), with(0, 0), with(1, 2), with(3, 9), with(10, usize::MAX), runs];
        let hours =
            [format!("{:.2}", spent.abs() / 3600.0), format!("{:.1}", needed.abs() / 3600.0)];
        table.row([name].into_iter().chain(counts.map(|n| n.to_string())).chain(hours));
    };
    for (paper, _) in scores {
        row(link(paper), evidence.of_paper(paper.name).collect());
    }
    row("All".to_owned(), evidence.cells.iter().collect());
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tally_counts_only_agreement_and_names_its_conditions() {
        let score = |verdict, granted| Score { verdict, runs: 3, granted, has_settings: false };
        let scores = [
            score(Some(Agrees), Some(2.1)),
            score(Some(Better), Some(2.1)),
            score(None, None),
            Score { has_settings: true, ..score(Some(Near), None) },
        ];
        assert_eq!(share(&scores, &[Agrees]), "1 (25%)");
        assert_eq!(conditions(&scores), "2 with 2.1 × the budget; 1 with other settings");
        assert_eq!(conditions(&scores[2..3]), "none");
    }
}
