//! Keeping an eye on comments, one of which may be a header, or a row such as `%carbon,0,2`.

use crate::row::Row;

/// The most comments above the data that are looked at.
const MOST_KEPT: usize = 100;
/// The most warnings about one file.
const MOST_WARNINGS: usize = 10;

#[derive(Default)]
pub(crate) struct Comments {
    /// Those above the first row with a number.
    pub(crate) above: Vec<Row>,
    /// That of the last row with a number.
    data: Option<Shape>,
    warnings: usize,
}

#[derive(Clone, Copy)]
struct Shape {
    separator: char,
    cells: usize,
    numbers: usize,
}

impl Shape {
    fn of(row: &Row) -> Self {
        Self { separator: row.separator, cells: row.cells.len(), numbers: row.cells.numbers() }
    }

    fn is_like(self, data: Self) -> bool {
        self.separator == data.separator
            && match self.numbers {
                0 => false,
                1 => self.cells == data.cells && data.numbers == 1,
                numbers => numbers == data.numbers || self.separator != ' ',
            }
    }
}

impl Comments {
    /// Takes account of a comment, and keeps no more than `most_cells` in all.
    pub(crate) fn comment(&mut self, comment: Row, most_cells: usize) {
        if self.data.is_some() {
            return self.check(&comment);
        }
        let cells = |above: &[Row]| above.iter().map(|row| row.cells.len()).sum::<usize>();
        self.above.push(comment);
        while self.above.len() > MOST_KEPT || cells(&self.above) > most_cells {
            self.above.remove(0);
        }
    }

    /// Takes account of a row that is no comment.
    pub(crate) fn row(&mut self, row: &Row) {
        let shape = Shape::of(row);
        if shape.numbers > 0 && self.data.replace(shape).is_none() {
            let above = std::mem::take(&mut self.above);
            above.iter().for_each(|comment| self.check(comment));
            self.above = above;
        }
    }

    fn check(&mut self, comment: &Row) {
        if self.data.is_some_and(|data| Shape::of(comment).is_like(data)) {
            self.warnings += 1;
            match self.warnings {
                ..MOST_WARNINGS => comment.warn(format_args!(
                    "{} is left out as a comment; if it is data, put its first cell in double quotes",
                    comment.quoted()
                )),
                MOST_WARNINGS => comment.warn("from here on, more such comments are left out"),
                _ => {}
            }
        }
    }
}
