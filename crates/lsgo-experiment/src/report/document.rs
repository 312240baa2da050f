//! A report as blocks of plain text, which each format escapes in its own way.

use lsgo_stats::Verdict;

use crate::plot::Chart;
use crate::text::one_line;

pub(super) enum Block {
    Title(String),
    Heading(String),
    Paragraph(String),
    Table(Table),
    Chart(Chart),
}

pub(super) struct Table {
    /// The heading and the kind of each column.
    pub(super) columns: Vec<(String, Column)>,
    /// Rows that belong together, between rules.
    pub(super) sections: Vec<Vec<Row>>,
}

pub(super) type Row = Vec<Cell>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    /// Short text, set left.
    Name,
    /// Set right.
    Figure,
    /// Text that may need several lines. Only the last column can be this.
    Prose,
}

#[derive(Clone, Default)]
pub(super) struct Cell {
    pub(super) text: String,
    /// Whether it is the best of its kind.
    pub(super) leads: bool,
    /// How it fares against the baseline.
    pub(super) verdict: Option<Verdict>,
}

impl Table {
    pub(super) fn new<'a>(
        columns: impl IntoIterator<Item = (&'a str, Column)>,
        sections: Vec<Vec<Row>>,
    ) -> Self {
        let columns = columns.into_iter().map(|(name, kind)| (one_line(name), kind)).collect();
        Self { columns, sections }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &Row> {
        self.sections.iter().flatten()
    }

    /// Whether a column has verdicts. Its other cells then leave room for one, to stay aligned.
    pub(super) fn has_verdicts(&self, column: usize) -> bool {
        self.rows().any(|row| row[column].verdict.is_some())
    }
}

impl Cell {
    pub(super) fn new(text: impl ToString) -> Self {
        Self { text: one_line(&text.to_string()), ..Self::default() }
    }
}

/// The sign that papers use for a verdict.
pub(super) fn sign(verdict: Verdict) -> char {
    match verdict {
        Verdict::Win => '+',
        Verdict::Tie => '≈',
        Verdict::Loss => '−',
    }
}
