//! Markdown, with GitHub's tables.

use crate::report::document::{Block, Cell, Column, Table, sign};

pub(in crate::report) fn markdown(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Title(text) => Some(format!("# {}\n", escape(text))),
        Block::Heading(text) => Some(format!("## {}\n", escape(text))),
        Block::Paragraph(text) => Some(format!("{}\n", escape(text))),
        Block::Table(content) => Some(table(content)),
        Block::Chart(_) => None,
    };
    blocks.iter().filter_map(block).collect::<Vec<_>>().join("\n")
}

fn table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let rule = |kind| if kind == Column::Figure { "--:" } else { "---" }.to_owned();
    let mut text = line(table.columns.iter().map(|(name, _)| escape(name)).collect());
    text += &line(table.columns.iter().map(|&(_, kind)| rule(kind)).collect());
    text.extend(table.rows().map(|row| line(row.iter().map(cell).collect())));
    text
}

fn cell(cell: &Cell) -> String {
    let bold = if cell.leads { "**" } else { "" };
    let verdict = cell.verdict.map(|verdict| format!(" {}", sign(verdict))).unwrap_or_default();
    format!("{bold}{}{bold}{verdict}", escape(&cell.text))
}

/// Every Markdown reads an entity as text, but not all of them `\<`.
fn escape(text: &str) -> String {
    super::escaped(text, |c| {
        super::html::entity(c).or_else(|| r"\`*_[]|#~$".contains(c).then(|| format!("\\{c}")))
    })
}
