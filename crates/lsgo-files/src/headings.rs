//! Telling titles and headers from data, without ever passing over a mistyped row.

use lsgo_core::InputError as Error;

use crate::row::{Row, quote};
use crate::table::{MAX_HEADINGS, Table};

/// Skips to the first row that `is_data`, or that has no words, and gives the row above it.
/// `wanted` says what the table should hold.
pub(crate) fn skip_headings(
    table: &mut Table<'_>,
    wanted: &str,
    is_data: impl Fn(&Row) -> bool,
) -> Result<Option<Row>, Error> {
    let mut headings: Vec<Row> = Vec::new();
    while let Some(row) = table.next_row()? {
        if row.cells.len() == 2 && row.cells.get(1) == "*" {
            return Err(row.error("this is MATLAB's rounded display; use writematrix"));
        }
        if !is_pandas_header(&row) && (is_data(&row) || !row.cells.has_word()) {
            check_titles(&headings, &row)?;
            table.ready.push_front(row);
            return Ok(headings.pop());
        }
        headings.push(row);
        if headings.len() > MAX_HEADINGS {
            break;
        }
    }
    Err(match headings.iter().find(|row| row.cells.numbers() > 0).or(headings.first()) {
        Some(row) => {
            let text = row.cells.iter().take(20).collect::<Vec<_>>().join(" ");
            row.error(format_args!("expected {wanted}, but found {}", quote(&text)))
        }
        None => table.error(format_args!("expected {wanted}, but it is empty")),
    })
}

/// Refuses a row that was taken for a title, but has numbers and is laid out as the data is.
fn check_titles(headings: &[Row], data: &Row) -> Result<(), Error> {
    let below_header = headings.iter().rev().take_while(|row| row.cells.numbers() > 0);
    for row in below_header.take_while(|row| !is_pandas_header(row)) {
        let as_wide = row.cells.len() == data.cells.len();
        let mostly_numbers = 2 * row.cells.numbers() > row.cells.len();
        if row.separator == data.separator && (row.separator != ' ' || as_wide || mostly_numbers) {
            let misfit = |&column: &usize| {
                data.cells.number(column).is_some() && row.cells.number(column).is_none()
            };
            return Err(match (0..data.cells.len()).find(misfit) {
                Some(column) => row.not_a_number(column),
                None => row.error("this row is unlike the next; start a title with `#`"),
            });
        }
    }
    Ok(())
}

/// Whether a row is `,0,1,2`, which pandas writes above unnamed columns and their index.
fn is_pandas_header(row: &Row) -> bool {
    let mut numbered = row.cells.iter().skip(1).enumerate();
    row.cells.indent() == 1 && numbered.all(|(index, cell)| cell == index.to_string())
}

/// The column under `header` that numbers or names the rows, as pandas and R write one.
pub(crate) fn label_column(header: &Row, data: &Row) -> Option<usize> {
    let first = data.cells.indent();
    let named = ["index", "id", "row", "point", "name"].map(|name| header.column(name));
    let unnamed = header.cells.indent() == first + 1 && header.cells.len() == data.cells.len();
    // R's `write.table` has no heading at all for it.
    let width = header.cells.len() + 1;
    let unheaded = data.separator == ' '
        && data.cells.len() == width
        && data.cells.numbers() == width
        && data.cells.get(0) == "1";
    (unnamed || unheaded || named.contains(&Some(first))).then_some(first)
}
