//! A file of bounds.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use lsgo_core::InputError as Error;
use lsgo_core::{Bounds, MAX_DIMENSION};

use crate::headings::{label_column, skip_headings};
use crate::row::{Row, quote};
use crate::table::Table;

const LOWER: &[&str] = &["lower", "lower bound", "lb", "low", "lo", "min", "minimum", "xmin"];
const UPPER: &[&str] = &["upper", "upper bound", "ub", "high", "hi", "max", "maximum", "xmax"];
const NAME: &[&str] = &["name", "variable", "variable name", "var", "parameter", "label"];
const WANTED: &str = "a row for each variable: lower, upper and perhaps a name";

/// The bounds in a file, and the variables' names if it has any.
///
/// Each variable has a row: lower, upper, and perhaps a name before or after them. Under a header
/// with `lower` and `upper` (or `min` and `max`, `lb` and `ub`), the columns may come in any order,
/// among others.
pub fn read_bounds(path: &Path) -> Result<(Bounds, Option<Vec<String>>), Error> {
    let mut table = Table::open(path)?;
    let header = skip_headings(&mut table, WANTED, is_data)?;
    let named = header.as_ref().and_then(|header| Columns::named(header, &table.ready[0]));
    let start = header.as_ref().and_then(|header| label_column(header, &table.ready[0]));
    let start = start.filter(|&label| !table.ready[0].cells.is_word(label)).map_or(0, |c| c + 1);

    let (mut lower, mut upper, mut names, mut lines) = (vec![], vec![], vec![], vec![]);
    while let Some(row) = table.next_row()? {
        if header.as_ref().is_some_and(|header| header.cells == row.cells) {
            continue;
        }
        if lines.len() == MAX_DIMENSION {
            return Err(row.error(format_args!("the limit is {MAX_DIMENSION} variables")));
        }
        let columns = match &named {
            Some(columns) => columns.within(&row)?,
            None => Columns::by_position(&row, start)?,
        };
        lower.push(table.number(&row, columns.lower)?);
        upper.push(table.number(&row, columns.upper)?);
        let words: Result<Vec<_>, _> = columns.name.map(|column| row.text(column)).collect();
        names.push(words?.join(" "));
        lines.push(row.line);
    }

    let source = &table.lines.source;
    let bounds = Bounds::new(lower, upper).map_err(|error| match error {
        lsgo_core::Error::ReversedBounds { variable, .. }
        | lsgo_core::Error::InfiniteBounds { variable, .. } => {
            source.error_at(lines[variable], error)
        }
        _ => source.error(error),
    })?;
    if names.iter().all(String::is_empty) {
        return Ok((bounds, None));
    }
    for (variable, name) in names.iter_mut().enumerate().filter(|(_, name)| name.is_empty()) {
        *name = format!("x[{variable}]");
    }
    let mut seen = HashMap::new();
    for (name, &line) in names.iter().zip(&lines) {
        if let Some(first) = seen.insert(name, line) {
            return Err(
                source.error_at(line, format_args!("{} is on line {first} too", quote(name)))
            );
        }
    }
    Ok((bounds, Some(names)))
}

/// Where a row keeps what.
#[derive(Clone)]
struct Columns {
    lower: usize,
    upper: usize,
    /// Several if the name has spaces and so has the table, between its cells.
    name: Range<usize>,
    width: usize,
}

impl Columns {
    /// The columns that a header names, if it names both bounds.
    fn named(header: &Row, data: &Row) -> Option<Self> {
        // Between blanks, the cells of a header need not line up with those of the data.
        if header.separator == ' ' && header.cells.len() != data.cells.len() {
            return None;
        }
        let find = |names: &[&str]| names.iter().find_map(|name| header.column(name));
        let only_word = (0..data.cells.len()).find(|&column| data.cells.is_word(column));
        let name = find(NAME).or(only_word.filter(|_| header.cells.len() <= 3));
        let name = name.map_or(0..0, |column| column..column + 1);
        let width = header.cells.len().max(name.end);
        Some(Self { lower: find(LOWER)?, upper: find(UPPER)?, name, width })
    }

    /// These columns in a row, which must have no cell that the header has not.
    fn within(&self, row: &Row) -> Result<Self, Error> {
        if row.cells.len() <= self.width {
            Ok(self.clone())
        } else if row.separator == ' ' && self.name.end == self.width {
            Ok(Self { name: self.name.start..row.cells.len(), ..self.clone() })
        } else {
            let found = row.cells.len();
            Err(row.error(format_args!("there are {found} cells under a header of {}", self.width)))
        }
    }

    /// The columns of a row that has, from `start` on, two numbers and perhaps a name.
    fn by_position(row: &Row, start: usize) -> Result<Self, Error> {
        let (start, width) = (start.max(row.cells.indent()), row.cells.len());
        let Some(lower) = number_pair(row, start) else {
            let first = start + usize::from(row.cells.is_word(start) && width > start + 2);
            return Err(row.not_a_number(first + usize::from(row.cells.number(first).is_some())));
        };
        let name = if lower == start { start + 2..width } else { start..lower };
        if row.cells.number(name.start).is_some() || (name.len() > 1 && row.separator != ' ') {
            return Err(row.error(format_args!(
                "expected {WANTED}, but found {} cells; a header with `lower` and `upper` can say \
                 which is which",
                width - start
            )));
        }
        Ok(Self { lower, upper: lower + 1, name, width })
    }
}

/// The first of two numbers that open the row at `start`, or else close it.
fn number_pair(row: &Row, start: usize) -> Option<usize> {
    let is_pair = |&first: &usize| (first..first + 2).all(|c| row.cells.number(c).is_some());
    [start, row.cells.len().saturating_sub(2).max(start)].into_iter().find(is_pair)
}

fn is_data(row: &Row) -> bool {
    number_pair(row, 0).is_some() || (row.separator != ' ' && row.cells.numbers() >= 2)
}
