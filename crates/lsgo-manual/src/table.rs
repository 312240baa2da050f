//! Tables in Markdown.

use std::fmt;

/// A Markdown table.
pub struct Table(String);

impl Table {
    /// One with no rows yet.
    pub fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        let headings: Vec<_> = headings.into_iter().collect();
        Self(format!("| {} |\n|{}", headings.join(" | "), "---|".repeat(headings.len())))
    }

    /// Adds a row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let cells: Vec<_> = cells.into_iter().map(|cell| cell.trim().to_owned()).collect();
        self.0 += &format!("\n| {} |", cells.join(" | "));
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
