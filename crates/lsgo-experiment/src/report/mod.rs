//! From runs to tables.
//!
//! A store or a CSV file gives `results`; `analysis` does the statistics; `tables` lays them out as
//! a `document`; and `render` writes that in each format.

mod across;
mod analysis;
mod csv_file;
mod document;
mod fronts;
mod iohanalyzer;
mod join;
mod published;
mod render;
mod results;
mod revisions;
mod run;
mod same_problem;
mod stated;
mod stored;
mod tables;

pub use run::RunReport;

use std::path::Path;

use crate::{Error, Plan, Store};
use analysis::Analysis;
use results::Results;

/// The comparison of some algorithms on some problems, ready to be written.
#[derive(Debug)]
pub struct Report {
    results: Results,
    baseline: Option<String>,
    floor: f64,
}

/// The ways to write a [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The summary, for a terminal.
    Text,
    /// All tables.
    Markdown,
    /// All tables, as a whole document in the booktabs style.
    Latex,
    /// All tables and the convergence curves, on one page that needs no other file.
    Html,
    /// A row for each run.
    Csv,
    /// The figures of all tables.
    Json,
}

impl Format {
    /// The format that a file's extension stands for.
    pub fn of_file(path: &Path) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "txt" => Ok(Self::Text),
            "md" | "markdown" => Ok(Self::Markdown),
            "tex" => Ok(Self::Latex),
            "html" | "htm" => Ok(Self::Html),
            "csv" => Ok(Self::Csv),
            "json" => Ok(Self::Json),
            _ => Err(Error::Invalid(format!(
                "cannot tell the format of {}; end its name in .html, .md, .tex, .csv, .json or .txt",
                path.display()
            ))),
        }
    }
}

impl Report {
    /// The runs that a store's plans ask for, or all its runs if it has no plan.
    pub fn of_store(store: &Store) -> Result<Self, Error> {
        Self::of(stored::planned(store, &store.outlines()?))
    }

    /// The runs in a store that one plan asks for.
    pub fn of_plan(store: &Store, plan: &Plan) -> Result<Self, Error> {
        Self::of(stored::planned(store, std::slice::from_ref(plan.outline())))
    }

    /// Every run in a store, also those of settings that no plan asks for any longer.
    pub fn of_all_runs(store: &Store) -> Result<Self, Error> {
        Self::of(stored::all(store))
    }

    /// Anyone's results: a CSV file or a workbook with the columns `problem`, `algorithm` and `best_value`.
    /// A paper's table has `mean` and `std` in place of the last.
    pub fn of_csv(path: &Path) -> Result<Self, Error> {
        Self::of(csv_file::read(path)?)
    }

    /// The runs of several reports in one, such as those of a store and of a rival's file. A run that
    /// two of them have counts once. Their baselines and floors are not kept.
    pub fn join(reports: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let mut sources: Vec<Results> = reports.into_iter().map(|report| report.results).collect();
        Self::of(if sources.len() == 1 { sources.remove(0) } else { join::join(sources)? })
    }

    fn of(mut results: Results) -> Result<Self, Error> {
        if results.problems.is_empty() && results.missing.is_empty() {
            return Err(Error::Invalid("there are no runs to report".to_owned()));
        }
        stated::check(&results)?;
        fronts::measure(&mut results)?;
        Ok(Self { results, baseline: None, floor: 0.0 })
    }

    /// Tests the others against this algorithm, rather than against the first.
    pub fn with_baseline(mut self, algorithm: &str) -> Result<Self, Error> {
        let known = self.results.algorithms.iter().map(String::as_str);
        if !known.clone().any(|name| name == algorithm) {
            return Err(lsgo::Error::unknown("algorithm", algorithm, known).into());
        }
        self.baseline = Some(algorithm.to_owned());
        Ok(self)
    }

    /// Has tests and ranks take all values within `floor` of 0 for equal. Tables still show them.
    pub fn with_floor(self, floor: f64) -> Result<Self, Error> {
        if !(0.0..f64::INFINITY).contains(&floor) {
            return Err(Error::Invalid(format!(
                "the floor must be a number from 0 on, not {floor}"
            )));
        }
        Ok(Self { floor, ..self })
    }

    /// The report in a format.
    pub fn render(&self, format: Format) -> String {
        let analysis = || Analysis::of(&self.results, self.baseline.as_deref(), self.floor);
        match format {
            Format::Text => render::text(&tables::summary(&analysis())),
            Format::Markdown => render::markdown(&tables::full(&analysis())),
            Format::Latex => render::latex(&tables::full(&analysis())),
            Format::Html => render::html(&tables::full(&analysis())),
            Format::Csv => csv_file::write(&self.results),
            Format::Json => format!("{:#}\n", serde_json::json!(analysis())),
        }
    }

    /// Writes the runs for IOHanalyzer into `folder`, which must be new or empty.
    pub fn export_iohanalyzer(&self, folder: &Path) -> Result<(), Error> {
        iohanalyzer::export(&self.results, folder)
    }
}
