//! Plain text for a terminal.

use crate::report::document::{Block, Cell, Column, Table, sign};
use crate::text::one_line;

const LINE: usize = 80;

pub(in crate::report) fn text(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Title(text) => Some(underlined(text, "=")),
        Block::Heading(text) => Some(underlined(text, "-")),
        Block::Paragraph(text) => Some(wrapped(text, 0) + "\n"),
        Block::Table(content) => Some(table(content)),
        Block::Chart(_) => None,
    };
    blocks.iter().filter_map(block).collect::<Vec<_>>().join("\n")
}

fn underlined(text: &str, rule: &str) -> String {
    format!("{}\n{}\n", one_line(text), rule.repeat(text.chars().count()))
}

/// Text that starts `indent` characters into a line, and goes on under its own start.
fn wrapped(text: &str, indent: usize) -> String {
    let room = LINE.saturating_sub(indent).max(30);
    let mut lines: Vec<String> = Vec::new();
    for word in one_line(text).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < room => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join(&format!("\n{:indent$}", ""))
}

fn table(table: &Table) -> String {
    let heading: Vec<Cell> = table.columns.iter().map(|(name, _)| Cell::new(name)).collect();
    let rows: Vec<_> = [&heading].into_iter().chain(table.rows()).collect();
    let mut lines = vec![String::new(); rows.len()];
    for (column, (_, kind)) in table.columns.iter().enumerate() {
        let marked = table.has_verdicts(column);
        let texts: Vec<String> = rows.iter().map(|row| cell(&row[column], marked)).collect();
        let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
        for (line, text) in lines.iter_mut().zip(texts) {
            *line += &match kind {
                Column::Figure => format!("{text:>width$}  "),
                Column::Name => format!("{text:<width$}  "),
                Column::Prose => wrapped(&text, line.chars().count()),
            };
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
}

fn cell(cell: &Cell, marked: bool) -> String {
    let star = if cell.leads { "*" } else { "" };
    let verdict =
        if marked { format!(" {}", cell.verdict.map_or(' ', sign)) } else { String::new() };
    format!("{star}{}{verdict}", cell.text)
}
