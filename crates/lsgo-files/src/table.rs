//! From lines to rows.

use std::collections::VecDeque;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use lsgo_core::InputError as Error;

use crate::brackets::Brackets;
use crate::number::{DecimalMarks, starts_with_missing};
use crate::row::{Cells, Row};
use crate::split::{split, split_any};
use crate::text::Lines;

/// The most rows above a table's data.
pub(crate) const MAX_HEADINGS: usize = 100;
/// The most lines that a quoted cell may span.
const MAX_QUOTED_LINES: usize = 20;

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
            brackets: Brackets::default(),
            ready: VecDeque::new(),
            marks: DecimalMarks::default(),
            marked_line: 0,
        }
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
                return Ok(row);
            }
            missing = std::cmp::min_by_key(missing, lacks, Vec::len);
        }
        Err(self.error(format_args!("there is no header with `{}`", missing.join("`, `"))))
    }

    /// The next row, or `None` at the end.
    pub fn next_row(&mut self) -> Result<Option<Row>, Error> {
        while self.ready.is_empty() {
            let Some(line) = self.lines.next()?.map(str::to_owned) else {
                if self.brackets.is_open() {
                    return Err(self.error("the file ends inside a list; a bracket is not closed"));
                }
                return Ok(None);
            };
            self.read_line(line.trim_matches([' ', '\x1A']))?;
        }
        Ok(self.ready.pop_front())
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

    /// Makes ready the rows that end with this line.
    fn read_line(&mut self, line: &str) -> Result<(), Error> {
        let (source, number) = (self.lines.source.clone(), self.lines.number);
        let row = |cells, separator| Row { cells, separator, source: source.clone(), line: number };
        let comment =
            line.trim_start().strip_prefix(['#', '%']).filter(|_| !starts_with_missing(line));
        let (cells, separator) = match (self.separator, comment) {
            (Some(separator), _) => {
                let cells = self.across_lines(line, |text| split(text, separator))?;
                // Under a header, a full row is data even if its first cell starts with `#`.
                if comment.is_some() && cells.numbers() == 0 {
                    return Ok(());
                }
                (cells, separator)
            }
            (None, Some(text)) if self.keeps_comments => split_any(text).unwrap_or_default(),
            (None, Some(_)) => return Ok(()),
            (None, None) => {
                let line = line.split_once(" # ").map_or(line, |(data, _)| data);
                if let Some(list) = self.brackets.claim(line.trim()) {
                    let emit = |cells: Cells| self.ready.push_back(row(cells, ' '));
                    return self
                        .brackets
                        .read(list, emit)
                        .map_err(|why| source.error_at(number, why));
                }
                // Padding after the last cell says nothing of what is between the others.
                let padding = if line.contains(';') { ";, " } else { "" };
                self.across_lines(line.trim_end_matches(|c| padding.contains(c)), split_any)?
            }
        };
        if cells.len() > 0 {
            self.ready.push_back(row(cells, separator));
        }
        Ok(())
    }

    /// Splits a line, together with the next ones for as long as a quote is open.
    fn across_lines<T>(
        &mut self,
        line: &str,
        split: impl Fn(&str) -> Option<T>,
    ) -> Result<T, Error> {
        if let Some(cells) = split(line) {
            return Ok(cells);
        }
        let (first, mut text) = (self.lines.number, line.to_owned());
        for _ in 1..MAX_QUOTED_LINES {
            let Some(more) = self.lines.next()? else { break };
            text = text + "\n" + more;
            if let Some(cells) = split(&text) {
                return Ok(cells);
            }
        }
        Err(self.lines.source.error_at(first, "a quote is not closed"))
    }
}
