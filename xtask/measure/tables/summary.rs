//! The tallies and the costs in `docs/reproduction.md`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use super::Scale;
use super::evidence::{Cell, Evidence};
use super::page::{self, Kind, Scores, Table};
use super::papers::Paper;
use super::verdict::Verdict;

pub(super) fn write(
    scores: &[(&Paper, Scores)],
    evidence: &Evidence,
    docs: &Path,
    scale: Scale,
) -> Result<()> {
    let tables = [
        ("own", tally(scores, Kind::Own)),
        ("baselines", tally(scores, Kind::Baseline)),
        ("other", tally(scores, Kind::Other)),
        ("cost", cost(scores, evidence)),
    ];
    let parts =
        BTreeMap::from(tables.map(|(name, table)| (name.to_owned(), format!("\n{table}\n"))));
    page::rewrite("reproduction.md", &parts, docs, scale)
}

fn link(paper: &Paper) -> String {
    format!("[{}](tables/{}.md)", paper.title, paper.name)
}

fn tally(scores: &[(&Paper, Scores)], kind: Kind) -> Table {
    let mut table = Table::new([
        "Paper",
        "Cells",
        "Agree",
        "Better",
        "Miss",
        "Not run",
        "Agree or better, of those run",
    ]);
    let mut row = |name: String, verdicts: &[Option<Verdict>]| {
        let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
        let [agree, better, not_run] =
            [Some(Verdict::Agrees), Some(Verdict::Better), None].map(count);
        let run = verdicts.len() - not_run;
        let share =
            (100 * (agree + better)).checked_div(run).map_or("–".into(), |p| format!("{p}%"));
        let counts = [verdicts.len(), agree, better, run - agree - better, not_run];
        table.row([name].into_iter().chain(counts.map(|n| n.to_string())).chain([share]));
    };
    let mut all = Vec::new();
    for (paper, scores) in scores {
        let verdicts: Vec<_> =
            scores.iter().filter(|(key, _)| key.0 == kind).map(|(_, &v)| v).collect();
        if !verdicts.is_empty() {
            row(link(paper), &verdicts);
        }
        all.extend(verdicts);
    }
    row("All".to_owned(), &all);
    table
}

fn cost(scores: &[(&Paper, Scores)], evidence: &Evidence) -> Table {
    let mut table = Table::new([
        "Plans",
        "Cells",
        "With no run",
        "With 1 or 2",
        "With 3 or more",
        "Runs stored",
        "Their CPU hours",
        "CPU hours for all runs",
    ]);
    let mut row = |name: String, cells: Vec<&Cell>| {
        let with =
            |least, most| cells.iter().filter(|c| (least..=most).contains(&c.runs.len())).count();
        let runs = cells.iter().map(|cell| cell.runs.len()).sum();
        let spent: f64 = cells.iter().flat_map(|cell| cell.cpu_seconds()).sum();
        let whole = |cell: &&Cell| Some(evidence.cpu_seconds_a_run(cell)? * cell.planned as f64);
        let needed: f64 = cells.iter().filter_map(whole).sum();
        let counts = [cells.len(), with(0, 0), with(1, 2), with(3, usize::MAX), runs];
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
