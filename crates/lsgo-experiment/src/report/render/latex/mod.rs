//! A LaTeX document. Its tables need only `booktabs`, `longtable` and `array`, and no macro of
//! ours, so each can be pasted into a paper. Cyrillic text needs the font encoding T2A too.

mod text;

use crate::report::document::{Block, Cell, Column, Table, sign};
use text::{breakable, escape, preamble, width};

const OPENING: &str = r"\usepackage[margin=18mm]{geometry}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\LTleft}{0pt}
\setlength{\tabcolsep}{5pt}
\begin{document}
\small
";
/// Widths are in digits: those of the page, of a gap between columns, and of a verdict's sign.
const LINE: f64 = 104.0;
const GAP: f64 = 2.2;
const VERDICT: f64 = 2.3;
/// How much wider bold text is.
const BOLD: f64 = 1.16;
/// No column of text is wrapped to less.
const NARROWEST: f64 = 8.0;

pub(in crate::report) fn latex(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Title(text) => Some(format!("\\section*{{{}}}\n", escape(text))),
        Block::Heading(text) => Some(format!("\\subsection*{{{}}}\n", escape(text))),
        Block::Paragraph(text) => Some(format!("{}\n", escape(text))),
        Block::Table(content) => Some(table(content)),
        Block::Chart(_) => None,
    };
    let body: Vec<String> = blocks.iter().filter_map(block).collect();
    let body = body.join("\n");
    format!(
        "\\documentclass[a4paper]{{article}}\n{}{OPENING}\n{body}\n\\end{{document}}\n",
        preamble(&body)
    )
}

fn table(table: &Table) -> String {
    let formats = formats(table);
    let line = |cells: &[Cell]| {
        let cells = cells.iter().zip(&formats).map(|(content, format)| cell(content, format));
        cells.collect::<Vec<_>>().join(" & ")
    };
    // `\\*` keeps a section on one page.
    let section = |rows: &Vec<Vec<Cell>>| {
        let end = if rows.len() <= 12 { " \\\\*\n" } else { " \\\\\n" };
        rows.iter().map(|row| line(row)).collect::<Vec<_>>().join(end) + " \\\\\n"
    };
    let heading: Vec<Cell> = table.columns.iter().map(|(name, _)| Cell::new(name)).collect();
    format!(
        "\\begin{{longtable}}{{{}}}\n\\toprule\n{} \\\\\n\\midrule\n\\endhead\n\
         \\bottomrule\n\\endfoot\n{}\\end{{longtable}}\n",
        formats.iter().map(Format::alignment).collect::<String>(),
        line(&heading),
        table.sections.iter().map(section).collect::<Vec<_>>().join("\\addlinespace\n")
    )
}

/// How a column is set.
struct Format {
    is_figure: bool,
    has_verdicts: bool,
    /// The width to which its text wraps, if the table would not fit the page otherwise.
    wraps_at: Option<f64>,
}

impl Format {
    fn alignment(&self) -> String {
        let (plain, ragged) = if self.is_figure { ("r", "left") } else { ("l", "right") };
        self.wraps_at.map_or(plain.to_owned(), |room| {
            format!(r">{{\ragged{ragged}\arraybackslash}}p{{{:.3}\linewidth}}", room / LINE)
        })
    }
}

/// Wraps the widest names and headings until the table fits. Figures stay whole.
fn formats(table: &Table) -> Vec<Format> {
    let is_figure = |column: usize| table.columns[column].1 == Column::Figure;
    let sizes = |column: usize| {
        let verdict = if table.has_verdicts(column) { VERDICT } else { 0.0 };
        let of_cell = |cell: &Cell| width(&cell.text) * if cell.leads { BOLD } else { 1.0 };
        let cells = table.rows().map(|row| of_cell(&row[column])).fold(0.0, f64::max) + verdict;
        let natural = cells.max(width(&table.columns[column].0) + verdict);
        (natural.min(if is_figure(column) { cells.max(NARROWEST) } else { NARROWEST }), natural)
    };
    let sizes: Vec<(f64, f64)> = (0..table.columns.len()).map(sizes).collect();
    let fits = |cap: &f64| {
        sizes.iter().map(|&(least, natural)| cap.clamp(least, natural) + GAP).sum::<f64>() <= LINE
    };
    let cap = (0..=LINE as u32).rev().map(f64::from).find(fits).unwrap_or(0.0);
    let format = |(column, &(least, natural)): (usize, &(f64, f64))| Format {
        is_figure: is_figure(column),
        has_verdicts: table.has_verdicts(column),
        wraps_at: Some(cap.max(least)).filter(|&room| room < natural),
    };
    sizes.iter().enumerate().map(format).collect()
}

fn cell(cell: &Cell, format: &Format) -> String {
    let text = format.wraps_at.map_or_else(
        || escape(&cell.text),
        |room| breakable(&cell.text, room - if format.has_verdicts { VERDICT } else { 0.0 }),
    );
    let text = if cell.leads { format!(r"\textbf{{{text}}}") } else { text };
    match cell.verdict.map(sign) {
        Some('+') => text + r"\makebox[1.1em][r]{$+$}",
        Some(sign) => format!(r"{text}\makebox[1.1em][r]{{{}}}", escape(&sign.to_string())),
        None if format.has_verdicts => text + r"\makebox[1.1em]{}",
        None => text,
    }
}
