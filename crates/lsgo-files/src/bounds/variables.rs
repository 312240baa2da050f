//! From the rows of a file to bounds and names.

use std::collections::HashMap;

use lsgo_core::{Bounds, InputError as Error, MAX_DIMENSION};

use super::columns::{Columns, INTEGER, LOGARITHMIC, is_one_of, says_no_bound};
use crate::row::{Row, quote};
use crate::table::Table;

const REAL: &[&str] = &["", "real", "continuous", "float", "double"];
const LINEAR: &[&str] = &["", "linear", "lin"];

/// The variables so far.
#[derive(Default)]
pub(super) struct Variables {
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// NaN where there is none.
    start: Vec<f64>,
    names: Vec<String>,
    lines: Vec<usize>,
    integers: Choice,
    logarithmic: Choice,
    has_warned: bool,
}

/// A column in which each variable has one of two kinds. A table may have a `type` or a `scale` that
/// is about something else, so other words are refused only where the column is clearly this one.
#[derive(Default)]
struct Choice {
    chosen: Vec<usize>,
    /// The complaint about the first other word, and whether that is nearly a known one.
    stray: Option<(Error, bool)>,
}

impl Choice {
    fn note(&mut self, variable: usize, row: &Row, column: usize, [yes, no]: [&[&str]; 2]) {
        let word = row.cells.get(column);
        if is_one_of(word, yes) {
            self.chosen.push(variable);
        } else if !is_one_of(word, no) && !self.stray.as_ref().is_some_and(|&(_, slip)| slip) {
            let typed = word.chars().take(20).collect::<String>().to_lowercase();
            let is_near =
                |known: &&str| strsim::damerau_levenshtein(known, &typed) <= known.len() / 3;
            let is_slip = yes[..2].iter().any(is_near);
            if is_slip || self.stray.is_none() {
                let why = format!("{} is neither `{}` nor `{}`", quote(word), yes[0], no[1]);
                self.stray = Some((row.error(why), is_slip));
            }
        }
    }

    fn finish(self) -> Result<Vec<usize>, Error> {
        match self.stray {
            Some((error, is_slip)) if is_slip || !self.chosen.is_empty() => return Err(error),
            Some((error, _)) => log::warn!("{error}, so its column is not used"),
            None => {}
        }
        Ok(self.chosen)
    }
}

impl Variables {
    pub(super) fn push(
        &mut self,
        table: &mut Table<'_>,
        row: &Row,
        columns: &Columns,
    ) -> Result<(), Error> {
        let variable = self.lines.len();
        if variable == MAX_DIMENSION {
            return Err(row.error(format_args!("the limit is {MAX_DIMENSION} variables")));
        }
        let mut bound = |column, none: f64| match row.cells.get(column) {
            cell if cell.is_empty() || says_no_bound(cell) => Ok(none),
            _ => table.number(row, column),
        };
        let lower = bound(columns.lower, f64::NEG_INFINITY)?;
        let upper = bound(columns.upper, f64::INFINITY)?;
        let words: Result<Vec<_>, _> =
            columns.name.clone().map(|column| row.text(column)).collect();
        let name = words?.join(" ");
        let start = match columns.initial.filter(|&column| !row.is_missing(column)) {
            Some(column) => start(table, row, column, lower, upper)?,
            None => f64::NAN,
        };
        // Such a row may be a caption, or one that was never filled in.
        let is_empty =
            [columns.lower, columns.upper].iter().all(|&at| row.cells.get(at).is_empty());
        if is_empty && start.is_nan() && !std::mem::replace(&mut self.has_warned, true) {
            row.warn(format_args!("{} is read as a variable without bounds", row.quoted()));
        }
        if let Some(column) = columns.kind {
            self.integers.note(variable, row, column, [INTEGER, REAL]);
        }
        if let Some(column) = columns.scale {
            self.logarithmic.note(variable, row, column, [LOGARITHMIC, LINEAR]);
        }
        self.lower.push(lower);
        self.upper.push(upper);
        self.start.push(start);
        self.names.push(name);
        self.lines.push(row.line);
        Ok(())
    }

    pub(super) fn finish(self, table: &Table<'_>) -> Result<(Bounds, Option<Vec<String>>), Error> {
        let Self { lower, upper, start, mut names, lines, integers, logarithmic, .. } = self;
        let (integers, logarithmic) = (integers.finish()?, logarithmic.finish()?);
        let source = &table.lines.source;
        let bounds = Bounds::open(lower, upper)
            .and_then(|bounds| bounds.integer(integers)?.log(logarithmic)?.initial(start))
            .map_err(|error| match error.variable() {
                Some(variable) => source.error_at(lines[variable], error),
                None => source.error(error),
            })?;
        if let Some((last, &line)) = names.last().zip(lines.last())
            && is_one_of(last, &["total", "sum"])
        {
            log::warn!(
                "{}",
                source.error_at(line, format_args!("{} is read as a variable", quote(last)))
            );
        }
        if names.iter().all(String::is_empty) {
            return Ok((bounds, None));
        }
        for (variable, name) in names.iter_mut().enumerate().filter(|(_, name)| name.is_empty()) {
            *name = format!("x[{variable}]");
        }
        let mut seen = HashMap::new();
        for (name, &line) in names.iter().zip(&lines) {
            if let Some(first) = seen.insert(name, line) {
                let repeat = format!("{} is on line {first} too", quote(name));
                return Err(source.error_at(line, repeat));
            }
        }
        Ok((bounds, Some(names)))
    }
}

/// A variable's initial value, or NaN after a warning: the bounds are of use without it.
fn start(
    table: &mut Table<'_>,
    row: &Row,
    column: usize,
    lower: f64,
    upper: f64,
) -> Result<f64, Error> {
    if row.cells.number(column).is_some() {
        let start = table.number(row, column)?;
        if start.is_nan() || (start.is_finite() && lower <= start && start <= upper) {
            return Ok(start);
        }
    }
    let cell = quote(row.cells.get(column));
    row.warn(format_args!(
        "the initial value {cell} is no number within the bounds, and is not used"
    ));
    Ok(f64::NAN)
}
