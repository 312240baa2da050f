//! A page of docs: prose, with parts between `<!-- begin NAME -->` and `<!-- end -->` that we fill.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lsgo_experiment::plot::Chart;
pub(super) use lsgo_manual::Table;

use super::evidence::{Cell, Evidence};
use super::options::Scale;
use super::paper::Paper;
use super::published::Published;
use super::subject::Subject;
use super::verdict::Verdict;

pub(super) const NOT_RUN: &str = "not run";
pub(super) const QUICK_WARNING: &str =
    "**Not results.** A toy problem and a tiny budget stand in for every run on this page.\n\n";
const README: &str = "README.md";

/// What a cell of a table is about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// The objective value of a method that the paper proposes.
    Own,
    /// The objective value of a method that it compares with.
    Baseline,
    /// That of a method in a second reading, as by its text where its code made the table.
    Reading,
    /// Anything else, such as the accuracy of a decomposition.
    Other,
}

/// How a cell fares, and on what terms.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    /// None until it has been run.
    pub(super) verdict: Option<Verdict>,
    pub(super) runs: usize,
    /// The evaluations that it had for each that the paper states, if they are more.
    pub(super) granted: Option<f64>,
    /// Whether its plan changes the algorithm's defaults.
    pub(super) has_settings: bool,
}

/// Each cell that has a published figure. A cell that several tables repeat is here once.
pub(super) type Scores = BTreeMap<(Kind, String), Score>;

/// One paper's page, as it is being filled.
pub(super) struct Page<'a> {
    pub(super) paper: &'static Paper,
    pub(super) evidence: &'a Evidence,
    parts: BTreeMap<String, String>,
    /// What the README says of this page, in its block `records`.
    pub(super) headline: Option<String>,
    pictures: Vec<(String, Chart)>,
    scores: Scores,
}

impl<'a> Page<'a> {
    pub(super) fn new(paper: &'static Paper, evidence: &'a Evidence) -> Self {
        let (parts, pictures, scores) = Default::default();
        Self { paper, evidence, parts, headline: None, pictures, scores }
    }

    pub(super) fn published(&self) -> &'a Published {
        self.evidence.published(self.paper.name)
    }

    /// The problems of the paper's plans that `keep` accepts, in their order.
    pub(super) fn subjects(&self, keep: impl Fn(&Subject) -> bool) -> Vec<&'a Subject> {
        let mut subjects = Vec::new();
        for cell in self.evidence.of_paper(self.paper.name) {
            if keep(&cell.subject) && !subjects.contains(&&cell.subject) {
                subjects.push(&cell.subject);
            }
        }
        subjects
    }

    pub(super) fn cell(&self, algorithm: &str, subject: &Subject) -> Option<&'a Cell> {
        let mut cells = self.evidence.of_paper(self.paper.name);
        cells.find(|cell| cell.algorithm == algorithm && cell.subject == *subject)
    }

    /// Adds a paragraph or a table to a part. A part opens with a warning if runs are older than the code.
    pub(super) fn add(&mut self, part: &str, markdown: impl std::fmt::Display) {
        let warnings = || {
            let outdated = self.evidence.outdated(self.paper.name).into_iter();
            outdated.map(|warning| format!("\n**{warning}**\n")).collect()
        };
        *self.parts.entry(part.to_owned()).or_insert_with(warnings) += &format!("\n{markdown}\n");
    }

    pub(super) fn add_picture(&mut self, part: &str, name: &str, chart: Chart) {
        let file = format!("{}/{name}.svg", self.paper.name);
        self.add(part, format_args!("![{}]({file})", name.replace('-', " ")));
        self.pictures.push((file, chart));
    }

    /// Adds the convergence curves of some algorithms, in a picture for each problem.
    pub(super) fn add_curves(&mut self, part: &str, subjects: &[&Subject], algorithms: &[&str]) {
        for subject in subjects {
            let cells = algorithms.iter().filter_map(|algorithm| self.cell(algorithm, subject));
            let cells: Vec<_> = cells.filter(|cell| !cell.runs.is_empty()).collect();
            if cells.is_empty() {
                self.add(part, format_args!("{}: {NOT_RUN}.", subject.name));
                continue;
            }
            let title = format!("{}, {} variables", subject.name, subject.dimension);
            let chart = cells.iter().fold(Chart::convergence(&title), |chart, cell| {
                let curves: Vec<_> = cell.runs.iter().map(|run| run.curve()).collect();
                chart.runs(&format!("{} ({})", cell.algorithm, curves.len()), &curves)
            });
            self.add_picture(part, &subject.name.replace('/', "-"), chart);
        }
    }

    /// Counts a figure in the paper's tally, and gives the verdict as text.
    pub(super) fn score(&mut self, kind: Kind, cell: String, verdict: Option<Verdict>) -> String {
        self.score_runs(kind, cell, Score { verdict, ..Score::default() })
    }

    /// The same for a cell of runs.
    pub(super) fn score_runs(&mut self, kind: Kind, cell: String, score: Score) -> String {
        self.scores.insert((kind, cell), score);
        score.verdict.map_or_else(String::new, |verdict| verdict.to_string())
    }

    /// `ours / published`, with the verdict, for the figure at a table, row, column and measure.
    pub(super) fn figure(&mut self, place: [&str; 4], ours: Option<f64>, tolerance: f64) -> String {
        let published = self.published().entry(place[0], place[1], place[2], place[3]);
        let close =
            ours.zip(published).map(|(ours, published)| (ours - published).abs() <= tolerance);
        let verdict = self.score(Kind::Other, place.join(" "), close.map(Verdict::undirected));
        let text = |value: f64| ((value * 1e4).round() / 1e4).to_string();
        format!(
            "{} / {} {verdict}",
            ours.map_or(NOT_RUN.into(), text),
            published.map_or("–".into(), text)
        )
    }

    pub(super) fn into_scores(self) -> Scores {
        self.scores
    }

    pub(super) fn write(&self, folder: &Path, scale: Scale) -> Result<()> {
        for (file, chart) in &self.pictures {
            save(&folder.join("docs/tables").join(file), &chart.svg())?;
        }
        if let Some(headline) = &self.headline {
            write_headline("records", headline, folder, scale)?;
        }
        rewrite(&format!("docs/tables/{}.md", self.paper.name), &self.parts, folder, scale)
    }
}

/// Fills the parts of one of the repository's pages, and puts it in the same place of `folder`.
pub(super) fn rewrite(
    name: &str,
    parts: &BTreeMap<String, String>,
    folder: &Path,
    scale: Scale,
) -> Result<()> {
    let read = || {
        let prose = fs::read_to_string(xtask::root().join(name))?;
        // Other commands fill the README's other blocks.
        let unfilled = lsgo_manual::blocks(&prose).find(|block| !parts.contains_key(*block));
        ensure!(name == README || unfilled.is_none(), "nothing fills {unfilled:?}");
        lsgo_manual::filled(&prose, parts)
    };
    let text = read().with_context(|| name.to_owned())?;
    let warning = if scale == Scale::Quick { QUICK_WARNING } else { "" };
    save(&folder.join(name), &format!("{warning}{text}"))
}

/// The same for one paragraph of the README.
pub(super) fn write_headline(block: &str, text: &str, folder: &Path, scale: Scale) -> Result<()> {
    rewrite(README, &BTreeMap::from([(block.to_owned(), format!("\n{text}\n"))]), folder, scale)
}

fn save(path: &Path, text: &str) -> Result<()> {
    let written =
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, text));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// An objective value, to three digits.
pub(super) fn scientific(value: Option<f64>) -> String {
    match value {
        None => "–".to_owned(),
        Some(0.0) => "0".to_owned(),
        Some(value) => format!("{value:.2e}"),
    }
}

/// A count or a percentage, to at most two decimals.
pub(super) fn plain(value: Option<f64>) -> String {
    value.map_or_else(|| "–".to_owned(), |value| ((value * 100.0).round() / 100.0).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_that_nothing_fills_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let written = rewrite("docs/tables/xdg.md", &BTreeMap::new(), folder.path(), Scale::Full);
        assert!(format!("{:#}", written.unwrap_err()).contains("nothing fills"));
    }
}
