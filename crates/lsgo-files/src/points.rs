//! A stream of points.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use lsgo_core::InputError as Error;

use crate::headings::{label_column, skip_headings};
use crate::point::point;
use crate::row::Row;
use crate::table::Table;

/// The points of a table, one in each row. Each is given as soon as its line has come in, so a
/// program can answer one before it is sent the next. The first error is the last item.
///
/// ```
/// let points = lsgo_files::Points::new("x;y\n1,5;2\n3;4\n".as_bytes(), "points.csv", 2);
/// assert_eq!(points.collect::<Result<Vec<_>, _>>()?, [[1.5, 2.0], [3.0, 4.0]]);
/// # Ok::<(), lsgo_core::InputError>(())
/// ```
pub struct Points<'a> {
    table: Table<'a>,
    dimension: usize,
    /// Whether it is safe to read ahead, to see if all the rows together are one point.
    is_file: bool,
    header: Option<Row>,
    /// Whether the header shows that each row starts with its number or name.
    has_labels: bool,
    names: Option<&'a [String]>,
    /// Each variable's column, if the header has all their names.
    columns: Option<Vec<usize>>,
    /// The line of the last point, which is 0 before the first.
    line: usize,
    ended: bool,
}

impl<'a> Points<'a> {
    /// The points in a file, of `dimension` variables each. It may also hold a single point in any
    /// form that [`read_point`](super::read_point) takes.
    pub fn open(path: &Path, dimension: usize) -> Result<Self, Error> {
        Ok(Self::from_table(Table::open(path)?, dimension, path.is_file()))
    }

    /// The points in a stream, which errors call `name`. It may be empty.
    pub fn new(reader: impl Read + 'a, name: &str, dimension: usize) -> Self {
        Self::from_table(Table::new(reader, name), dimension, false)
    }

    fn from_table(table: Table<'a>, dimension: usize, is_file: bool) -> Self {
        Self {
            table,
            dimension,
            is_file,
            header: None,
            has_labels: false,
            names: None,
            columns: None,
            line: 0,
            ended: false,
        }
    }

    /// Gives the variables' names. Under a header that has them all, the columns may come in any
    /// order, among others.
    pub fn with_names(self, names: Option<&'a [String]>) -> Self {
        Self { names: names.filter(|names| names.len() == self.dimension), ..self }
    }

    /// The line of the point that was given last, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    fn first(&mut self) -> Result<Option<Vec<f64>>, Error> {
        self.line = 1;
        if self.is_file {
            if let Some(point) = self.table.json_field::<Vec<f64>>("best_point")? {
                self.ended = true;
                let misfit = self.misfit(point.len()).map(|message| self.table.error(message));
                return misfit.map_or(Ok(Some(point)), Err);
            }
        } else {
            let Some(row) = self.table.next_row()? else { return Ok(None) };
            self.table.ready.push_front(row);
        }
        let dimension = self.dimension;
        let is_labelled = |row: &Row| row.separator != ' ' && row.cells.numbers() >= dimension;
        self.header = skip_headings(&mut self.table, "rows of numbers", is_labelled)?;
        self.has_labels = self
            .header
            .as_ref()
            .is_some_and(|header| label_column(header, &self.table.ready[0]).is_some());
        self.columns = self
            .header
            .as_ref()
            .zip(self.names)
            .and_then(|(header, names)| named_columns(header, &self.table.ready[0], names));
        let (line, width) = (self.table.ready[0].line, self.table.ready[0].cells.len());
        let Some(message) = self.misfit(width).filter(|_| self.is_file && width < dimension) else {
            return self.following();
        };
        (self.line, self.ended) = (line, true);
        let point = point(&mut self.table, self.header.as_ref(), dimension, self.names).ok();
        let point = point.filter(|point| point.len() == dimension);
        point.map(Some).ok_or_else(|| self.table.lines.source.error_at(line, message))
    }

    fn following(&mut self) -> Result<Option<Vec<f64>>, Error> {
        let row = loop {
            match (self.table.next_row()?, &self.header) {
                (None, _) => return Ok(None),
                (Some(row), Some(header)) if row.cells == header.cells => {}
                (Some(row), _) => break row,
            }
        };
        self.line = row.line;
        if let (Some(columns), Some(header)) = (&self.columns, &self.header)
            && row.cells.len() <= header.cells.len()
        {
            let point = columns.iter().map(|&column| self.table.number(&row, column));
            return point.collect::<Result<_, _>>().map(Some);
        }
        let (mut first, end) = (row.cells.indent(), row.cells.len());
        if self.has_labels || (row.cells.is_word(first) && end - first == self.dimension + 1) {
            first += 1;
        } else if end == self.dimension {
            first = 0;
        }
        let point = self.table.numbers(&row, first..end)?;
        self.misfit(point.len()).map_or(Ok(Some(point)), |message| Err(row.error(message)))
    }

    fn misfit(&self, found: usize) -> Option<lsgo_core::Error> {
        let expected = self.dimension;
        (found != expected).then_some(lsgo_core::Error::WrongLength { expected, found })
    }
}

/// The column of each name, if the header has them all and lines up with the `data`.
fn named_columns(header: &Row, data: &Row, names: &[String]) -> Option<Vec<usize>> {
    let columns: HashMap<&str, usize> = header.cells.iter().zip(0..).collect();
    let found = names.iter().map(|name| columns.get(name.as_str()).copied());
    found.collect::<Option<_>>().filter(|_| data.cells.len() <= header.cells.len())
}

impl Iterator for Points<'_> {
    type Item = Result<Vec<f64>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let point = if self.line == 0 { self.first() } else { self.following() }.transpose();
        self.ended |= !matches!(point, Some(Ok(_)));
        point
    }
}
