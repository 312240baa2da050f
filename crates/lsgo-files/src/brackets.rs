//! Rows written as lists: Python's, NumPy's, JSON's and MATLAB's.

use std::mem::take;

use crate::row::{Cells, quote};

/// The state of a list that may span lines. Each innermost list is a row.
#[derive(Debug, Default)]
pub(crate) struct Brackets {
    depth: usize,
    /// Whether the list was assigned to a name, as in MATLAB, where a line's end can end a row.
    assigned: bool,
    row: Cells,
}

impl Brackets {
    pub(crate) fn is_open(&self) -> bool {
        self.depth > 0
    }

    /// The part of `line` that belongs to a list, if the line starts or continues one.
    pub(crate) fn claim<'l>(&mut self, line: &'l str) -> Option<&'l str> {
        if self.is_open() {
            return Some(line);
        }
        let is_name = |text: &str| text.chars().all(|c| c.is_alphanumeric() || "_. ".contains(c));
        let after = |text: &'l str, mark: char| {
            let (name, rest) = text.split_once(mark)?;
            (!name.is_empty() && is_name(name)).then_some(rest.trim_start())
        };
        let value = after(line, '=');
        let list = value.unwrap_or(line);
        let call = after(list, '(').filter(|argument| argument.starts_with('['));
        let list = call.unwrap_or(list);
        // `[mm] width,0,1` is not a list.
        let ends = list.trim_end_matches([',', ';']).ends_with(CLOSERS) || !list.contains(CLOSERS);
        let nested = list.get(1..).is_some_and(|inside| inside.starts_with(OPENERS));
        // Nor is `(2.5)`, which a spreadsheet writes for −2.5.
        let lone =
            list.starts_with('(') && list.split_once(')').is_some_and(|(a, _)| !a.contains(','));
        self.assigned = value.is_some();
        (list.starts_with(OPENERS) && !lone && (ends || nested || self.assigned)).then_some(list)
    }

    /// Reads the part of a line that it has claimed, and hands each complete row to `emit`.
    pub(crate) fn read(&mut self, line: &str, mut emit: impl FnMut(Cells)) -> Result<(), String> {
        // MATLAB continues a line with `...`. Alone on its line it is NumPy's gap, and stays.
        let continued = line.strip_suffix("...").filter(|_| self.assigned && line != "...");
        let mut rest = continued.unwrap_or(line);
        let mut end_row = |row: &mut Cells| {
            if row.len() > 0 {
                emit(take(row));
            }
        };
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            match first {
                '#' | '%' => break,
                ';' => end_row(&mut self.row),
                _ if first == ',' || first.is_whitespace() => {}
                _ if OPENERS.contains(&first) => {
                    end_row(&mut self.row);
                    self.depth += 1;
                }
                _ if CLOSERS.contains(&first) => {
                    end_row(&mut self.row);
                    self.depth = self.depth.saturating_sub(1);
                }
                _ if !self.is_open()
                    && (rest.starts_with("dtype=") || rest.starts_with("shape=")) =>
                {
                    break;
                }
                _ if !self.is_open() => return Err(format!("{} follows the list", quote(rest))),
                '"' | '\'' => {
                    let (cell, _) = rest[1..].split_once(first).ok_or("a quote is not closed")?;
                    self.row.push(cell);
                    length = cell.len() + 2;
                }
                _ => {
                    length = cell_length(rest);
                    self.row.push(&rest[..length]);
                }
            }
            rest = &rest[length..];
        }
        if self.assigned && self.depth == 1 && continued.is_none() && !line.ends_with(',') {
            end_row(&mut self.row);
        }
        Ok(())
    }
}

const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];

/// The length of the cell that starts `text`, with any brackets of its own, as in
/// `np.float64(0.5)` and `x[3]`.
fn cell_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |c: char| {
        depth += i64::from(OPENERS.contains(&c)) - i64::from(CLOSERS.contains(&c));
        depth < 0 || c == ',' || c == ';' || c.is_whitespace()
    };
    text.find(ends).unwrap_or(text.len())
}
