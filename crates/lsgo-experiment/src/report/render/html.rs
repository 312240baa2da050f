//! One page, with its style and its pictures inside, and no script.

use lsgo_stats::Verdict;

use crate::report::document::{Block, Cell, Column, Table, sign};

pub(in crate::report) fn html(blocks: &[Block]) -> String {
    let (mut title, mut links, mut body) = (String::new(), String::new(), String::new());
    for (index, block) in blocks.iter().enumerate() {
        match block {
            Block::Title(text) => title = escape(text),
            Block::Heading(text) => {
                links += &format!("<a href=\"#s{index}\">{}</a>\n", escape(text));
                body += &format!("<h2 id=\"s{index}\">{}</h2>\n", escape(text));
            }
            Block::Paragraph(text) => body += &format!("<p>{}</p>\n", escape(text)),
            Block::Table(content) => body += &table(content),
            Block::Chart(chart) => body += &format!("<figure>\n{}</figure>\n", chart.svg()),
        }
    }
    let (style, version) = (include_str!("page.css"), env!("CARGO_PKG_VERSION"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="lsgo {version}">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<nav>
{links}</nav>
<main>
<h1>{title}</h1>
{body}</main>
</body>
</html>
"#
    )
}

fn table(table: &Table) -> String {
    let class = |(column, (_, kind)): (usize, &(String, Column))| match kind {
        Column::Name => "",
        Column::Figure if table.has_verdicts(column) => r#" class="figure marked""#,
        Column::Figure => r#" class="figure""#,
        Column::Prose => r#" class="prose""#,
    };
    let classes: Vec<&str> = table.columns.iter().enumerate().map(class).collect();
    let row = |tag: &str, cells: Vec<String>| {
        let cell = |(text, class)| format!("<{tag}{class}>{text}</{tag}>");
        format!("<tr>{}</tr>\n", cells.iter().zip(&classes).map(cell).collect::<String>())
    };
    let heading = row("th", table.columns.iter().map(|(name, _)| escape(name)).collect());
    let mut text = format!("<div class=\"table\"><table>\n<thead>{heading}</thead>\n");
    for section in &table.sections {
        let rows = section.iter().map(|cells| row("td", cells.iter().map(cell).collect()));
        text += &format!("<tbody>\n{}</tbody>\n", rows.collect::<String>());
    }
    text + "</table></div>\n"
}

fn cell(cell: &Cell) -> String {
    let text = escape(&cell.text);
    let text = if cell.leads { format!("<b>{text}</b>") } else { text };
    let Some(verdict) = cell.verdict else { return text };
    let (class, meaning) = match verdict {
        Verdict::Win => ("win", "Significantly better than the baseline"),
        Verdict::Tie => ("tie", "No significant difference from the baseline"),
        Verdict::Loss => ("loss", "Significantly worse than the baseline"),
    };
    format!(r#"{text}<span class="{class}" title="{meaning}">{}</span>"#, sign(verdict))
}

/// For text between tags. Users' text goes in no attribute.
fn escape(text: &str) -> String {
    super::escaped(text, entity)
}

pub(super) fn entity(character: char) -> Option<String> {
    let name = match character {
        '&' => "amp",
        '<' => "lt",
        '>' => "gt",
        _ => return None,
    };
    Some(format!("&{name};"))
}
