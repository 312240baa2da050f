//! A file that holds one point.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use lsgo_core::Bounds;
use lsgo_core::InputError as Error;

use crate::headings::{label_column, skip_headings};
use crate::number::Number;
use crate::row::{Row, quote};
use crate::table::Table;

/// The point in a file, checked against the `bounds`.
///
/// The file is a row or a column of numbers, rows of a label and a number, or a result of
/// `lsgo run` in JSON. Labels that are the variables' `names` may come in any order.
pub fn read_point(
    path: &Path,
    bounds: &Bounds,
    names: Option<&[String]>,
) -> Result<Vec<f64>, Error> {
    let mut table = Table::open(path)?;
    let point = match table.json_field("best_point")? {
        Some(point) => point,
        None => {
            let is_labelled = |row: &Row| row.cells.len() == 2 && row.cells.number(1).is_some();
            let is_data =
                |row: &Row| is_labelled(row) && (row.separator != ' ' || names_it(row, names));
            let header = skip_headings(&mut table, "a point", is_data)?;
            point(&mut table, header.as_ref(), bounds.dimension(), names)?
        }
    };
    bounds.check(&point).map_err(|error| table.error(error))?;
    Ok(point)
}

/// Whether a row starts with a variable's name, and so is not a title such as `Table 1`.
fn names_it(row: &Row, names: Option<&[String]>) -> bool {
    let label = row.cells.get(0);
    let numbered = label.starts_with('x') && label.contains(|c: char| c.is_ascii_digit());
    numbered || names.is_some_and(|names| names.iter().any(|name| name == label))
}

/// The one point that the rest of a table holds. Its length may still be wrong.
pub(crate) fn point(
    table: &mut Table<'_>,
    header: Option<&Row>,
    dimension: usize,
    names: Option<&[String]>,
) -> Result<Vec<f64>, Error> {
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        if rows.len() == dimension {
            let message = format!("there are more rows than the problem's {dimension} variables");
            return Err(row.error(message));
        }
        rows.push(row);
    }
    let width = |row: &Row| row.cells.len() - row.cells.indent();
    if rows.len() == dimension && rows.iter().any(|row| width(row) > 1) {
        return wide_column(table, header, &rows, names);
    }
    if let ([row], Some(header)) = (&rows[..], header) {
        let first = label_column(header, row).map_or(row.cells.indent(), |label| label + 1);
        let values = table.numbers(row, first..row.cells.len())?;
        let labels: Vec<&str> = header.cells.iter().skip(first).collect();
        return Ok(names.and_then(|names| by_name(&labels, &values, names)).unwrap_or(values));
    }
    if let Some(row) = rows.iter().find(|row| rows.len() > 1 && width(row) > 1) {
        let message = format!("expected one row or one column of {dimension} numbers");
        return Err(row.error(format_args!("{message}, but there are {} rows", rows.len())));
    }
    let mut values = Vec::new();
    for row in &rows {
        values.extend(table.numbers(row, row.cells.indent()..row.cells.len())?);
    }
    Ok(values)
}

/// A row for each variable, some with two cells: a label and a number, or a number that was split
/// at its decimal comma.
fn wide_column(
    table: &mut Table<'_>,
    header: Option<&Row>,
    rows: &[Row],
    names: Option<&[String]>,
) -> Result<Vec<f64>, Error> {
    if let Some(row) = rows.iter().find(|row| row.cells.len() > 2) {
        let (found, dimension) = (row.cells.len(), rows.len());
        return Err(
            row.error(format_args!("there are {dimension} rows of {found} cells, not one point"))
        );
    }
    let labels: Vec<&str> = rows.iter().map(|row| row.cells.get(0)).collect();
    let counts = |from: usize| (from..).zip(&labels).all(|(i, &label)| label == i.to_string());
    let numbered = rows.iter().all(|row| row.cells.len() == 2) && (counts(0) || counts(1));
    let two_headings =
        header.is_some_and(|header| header.separator == ',' && header.cells.len() == 2);
    let rejoined: Option<Vec<f64>> = rows.iter().map(with_decimal_comma).collect();
    match rejoined.filter(|_| !two_headings) {
        Some(_) if numbered && rows.len() > 1 => {
            let message = "the commas could be decimal marks or follow row numbers; add a header";
            return Err(rows[0].error(message));
        }
        Some(values) => return Ok(values),
        None => {}
    }
    if let Some(row) = rows.iter().find(|row| !numbered && !row.cells.is_word(0)) {
        return Err(row.error("expected one number, or a variable's name and a number"));
    }
    let values: Vec<f64> = rows.iter().map(|row| table.number(row, 1)).collect::<Result<_, _>>()?;
    let Some(names) = names.filter(|_| !numbered) else { return Ok(values) };
    by_name(&labels, &values, names).ok_or_else(|| {
        let listed: HashSet<&str> = labels.iter().copied().collect();
        let absent = names.iter().find(|name| !listed.contains(name.as_str()));
        table
            .error(format_args!("there is no row for {}", quote(absent.map_or("", String::as_str))))
    })
}

/// The number that a row of one cell holds, or held before it was split at a comma.
fn with_decimal_comma(row: &Row) -> Option<f64> {
    let (whole, fraction) = (row.cells.get(0), row.cells.get(1));
    match (row.cells.len(), row.separator) {
        (1, _) if !whole.contains('.') => Some(row.cells.number(0)?.value),
        (2, ',') if !whole.is_empty() => Some(Number::parse(&format!("{whole},{fraction}"))?.value),
        _ => None,
    }
}

/// The `values` in the order of `names`, if their `labels` are just those names.
fn by_name(labels: &[&str], values: &[f64], names: &[String]) -> Option<Vec<f64>> {
    let named: HashMap<&str, f64> = labels.iter().copied().zip(values.iter().copied()).collect();
    let ordered = names.iter().map(|name| named.get(name.as_str()).copied());
    ordered.collect::<Option<_>>().filter(|_| values.len() == names.len())
}
