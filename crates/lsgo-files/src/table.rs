//! From lines to rows.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use lsgo_core::{InputError as Error, MAX_DIMENSION};

use crate::brackets::Brackets;
use crate::comments::Comments;
use crate::number::{DecimalMarks, starts_with_missing};
use crate::row::{Cells, Row, too_many_cells};
use crate::split::{Unsplit, split, split_any};
use crate::text::Lines;

/// The most rows above a table's data.
pub(crate) const MAX_HEADINGS: usize = 100;
/// The most lines that a quoted cell may span.
const MAX_QUOTED_LINES: usize = 20;
/// The most bytes that its row may have before a line break in it.
const MAX_QUOTED_BYTES: usize = 1 << 20;
/// The cells that a row may have beyond those that are wanted. A spreadsheet has 16,384 columns.
const SPARE_CELLS: usize = 100_000;

/// The rows of a text file, each given as soon as it has come in. Blank rows and comments, which
/// start with `#` or `%`, are left out.
///
/// ```
/// let text = "Trial of 3 May\n\nAlgorithm;Best value\nde;0,25\n";
/// let mut table = lsgo_files::Table::new(text.as_bytes(), "trial.csv");
/// let header = table.header(&["algorithm", "best_value"])?;
/// let row = table.next_row()?.unwrap();
/// assert_eq!(table.number(&row, header.column("best_value").unwrap())?, 0.25);
/// # Ok::<(), lsgo_core::InputError>(())
/// ```
pub struct Table<'a> {
    pub(crate) lines: Lines<'a>,
    /// The separator, once a header has fixed it. Until then each row finds its own.
    separator: Option<char>,
    /// Whether a comment is a row, as it is while a header is looked for: NumPy puts one there.
    keeps_comments: bool,
    pub(crate) comments: Comments,
    /// The variables' names that start as a comment does. A line that starts with one is none.
    odd_names: Vec<String>,
    /// The most cells in a row.
    pub(crate) most_cells: usize,
    /// The separator of the last row.
    last_separator: char,
    brackets: Brackets,
    /// Rows that are read but not yet given.
    pub(crate) ready: VecDeque<Row>,
    marks: DecimalMarks,
    /// The line whose numbers `marks` saw last.
    marked_line: usize,
}

impl<'a> Table<'a> {
    /// The table in a file.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self::from_lines(Lines::open(path)?))
    }

    /// The table in a stream, which errors call `name`.
    pub fn new(reader: impl Read + 'a, name: &str) -> Self {
        Self::from_lines(Lines::new(reader, name))
    }

    fn from_lines(lines: Lines<'a>) -> Self {
        Self {
            lines,
            separator: None,
            keeps_comments: false,
            comments: Comments::default(),
            odd_names: Vec::new(),
            most_cells: MAX_DIMENSION + SPARE_CELLS,
            last_separator: ' ',
            brackets: Brackets::default(),
            ready: VecDeque::new(),
            marks: DecimalMarks::default(),
            marked_line: 0,
        }
    }

    /// Says that the table is about `dimension` variables, with these `names`.
    pub(crate) fn expect(&mut self, dimension: usize, names: &[String]) {
        // A row of decimal commas is also tried split at them.
        self.most_cells = dimension.saturating_mul(2).saturating_add(SPARE_CELLS);
        self.odd_names =
            names.iter().filter(|name| name.starts_with(['#', '%'])).cloned().collect();
    }

    /// Skips to the row that names all these [columns](Row::column). The rows after it are split
    /// as it is, whatever their text.
    pub fn header(&mut self, columns: &[&str]) -> Result<Row, Error> {
        let mut missing = columns.to_vec();
        self.keeps_comments = true;
        for _ in 0..MAX_HEADINGS {
            let Some(row) = self.next_row()? else { break };
            let mut lacks = columns.to_vec();
            lacks.retain(|name| row.column(name).is_none());
            if lacks.is_empty() {
                (self.separator, self.keeps_comments) = (Some(row.separator), false);
                self.most_cells = row.cells.len() + SPARE_CELLS;
                return Ok(row);
            }
            missing = std::cmp::min_by_key(missing, lacks, Vec::len);
        }
        Err(self.error(format_args!("there is no header with `{}`", missing.join("`, `"))))
    }

    /// The next row, or `None` at the end.
    pub fn next_row(&mut self) -> Result<Option<Row>, Error> {
        if let Some(row) = self.ready.pop_front() {
            return Ok(Some(row));
        }
        let row = loop {
            let listed = self.brackets.next_row(self.most_cells);
            if let Some(cells) = listed.map_err(|why| self.error_here(why))? {
                let assigned_to = self.brackets.assigned_to.clone();
                break Row { assigned_to, ..self.row(cells, ' ') };
            }
            let Some(line) = self.lines.next()?.map(str::to_owned) else {
                if self.brackets.is_open() {
                    return Err(self.error("the file ends inside a list; a bracket is not closed"));
                }
                return Ok(None);
            };
            let row = self.read_line(line.trim_matches([' ', '\x1A']))?;
            if let Some(row) = row.filter(|row| row.cells.len() > 0) {
                break row;
            }
        };
        self.comments.row(&row);
        self.last_separator = row.separator;
        Ok(Some(row))
    }

    /// The number in a row's column. It is refused if the table so far leaves its meaning open,
    /// as that of `1,250` can be.
    pub fn number(&mut self, row: &Row, column: usize) -> Result<f64, Error> {
        let number = row.cells.number(column).ok_or_else(|| row.not_a_number(column))?;
        if std::mem::replace(&mut self.marked_line, row.line) != row.line {
            for (column, cell) in row.cells.iter().enumerate() {
                if let Some(number) = row.cells.number(column) {
                    self.marks.note(number, cell, row.separator);
                }
            }
            self.marks.check().map_err(|message| row.error(message))?;
        }
        Ok(number.value)
    }

    pub(crate) fn numbers(&mut self, row: &Row, columns: Range<usize>) -> Result<Vec<f64>, Error> {
        columns.map(|column| self.number(row, column)).collect()
    }

    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        self.lines.source.error(message)
    }

    fn error_here(&self, message: impl std::fmt::Display) -> Error {
        self.lines.source.error_at(self.lines.number, message)
    }

    /// A row on the line that was read last.
    fn row(&self, cells: Cells, separator: char) -> Row {
        let (source, line) = (self.lines.source.clone(), self.lines.number);
        Row { cells, separator, source, line, assigned_to: None, is_comment: false }
    }

    /// The row that starts on this line, unless it is a comment or part of a list.
    fn read_line(&mut self, line: &str) -> Result<Option<Row>, Error> {
        // Text that is pasted from Markdown comes between fences.
        if line.starts_with("```") {
            return Ok(None);
        }
        let (first_line, most) = (self.lines.number, self.most_cells);
        let comment = line.trim_start().strip_prefix(['#', '%']).filter(|_| {
            !starts_with_missing(line) && !self.odd_names.iter().any(|name| line.starts_with(name))
        });
        let (cells, separator) = match (self.separator, comment) {
            (Some(separator), _) => {
                let cells = self.across_lines(line, |text| split(text, separator, most))?;
                // Under a header, a full row is data even if its first cell starts with `#`.
                if comment.is_some() && cells.numbers() == 0 {
                    return Ok(None);
                }
                (cells, separator)
            }
            (None, Some(text)) => {
                let (cells, separator) = split_any(text, most).unwrap_or_default();
                let row = Row { is_comment: true, ..self.row(cells, separator) };
                if self.keeps_comments {
                    return Ok(Some(row));
                }
                self.comments.comment(row, most);
                return Ok(None);
            }
            (None, None) => {
                let is_unquoted = |(data, _): &(&str, _)| data.matches('"').count() % 2 == 0;
                let line =
                    line.split_once(" # ").filter(is_unquoted).map_or(line, |(data, _)| data);
                if self.brackets.claim(line.trim()) {
                    return Ok(None);
                }
                self.split_freely(line)?
            }
        };
        Ok(Some(Row { line: first_line, ..self.row(cells, separator) }))
    }

    fn split_freely(&mut self, line: &str) -> Result<(Cells, char), Error> {
        let (last, most) = (self.last_separator, self.most_cells);
        // Among rows of semicolons, `0,5;` is one number and an empty cell.
        if matches!(last, ';' | '\t' | '|')
            && line.contains(last)
            && let Ok(cells) = split(line, last, most)
            && cells.numbers() == cells.filled()
        {
            return Ok((cells, last));
        }
        // Otherwise padding after the last cell says nothing of what is between the others.
        let padding = if line.contains(';') { ";, " } else { "" };
        let line = line.trim_end_matches(|c| padding.contains(c));
        self.across_lines(line, |text| split_any(text, most))
    }

    /// Splits a line, together with the next ones for as long as a quote is open.
    fn across_lines<T>(
        &mut self,
        line: &str,
        split: impl Fn(&str) -> Result<T, Unsplit>,
    ) -> Result<T, Error> {
        let (first, mut text) = (self.lines.number, Cow::Borrowed(line));
        let why = loop {
            match split(&text) {
                Ok(cells) => return Ok(cells),
                Err(Unsplit::TooManyCells) => break too_many_cells(self.most_cells),
                Err(Unsplit::OpenQuote) => {}
            }
            let has_room =
                self.lines.number + 1 < first + MAX_QUOTED_LINES && text.len() < MAX_QUOTED_BYTES;
            match if has_room { self.lines.next()? } else { None } {
                Some(more) => text.to_mut().extend(["\n", more]),
                None => break "a quote is not closed".to_owned(),
            }
        };
        Err(self.lines.source.error_at(first, why))
    }
}
