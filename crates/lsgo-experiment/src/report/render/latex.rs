//! A LaTeX document. Its tables need only `booktabs`, `longtable` and `array`, and no macro of
//! ours, so each can be pasted into a paper.

use crate::report::document::{Block, Cell, Column, Table, sign};

const OPENING: &str = r"\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[margin=18mm]{geometry}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\LTleft}{0pt}
\setlength{\tabcolsep}{5pt}
\begin{document}
\small
";
/// About how many characters fit across the page, and how many a gap between columns takes.
const LINE: usize = 102;
const GAP: usize = 2;
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
                     mathit{o} pi rho varsigma sigma tau upsilon phi chi psi omega";

pub(in crate::report) fn latex(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Title(text) => Some(format!("\\section*{{{}}}\n", escape(text))),
        Block::Heading(text) => Some(format!("\\subsection*{{{}}}\n", escape(text))),
        Block::Paragraph(text) => Some(format!("{}\n", escape(text))),
        Block::Table(content) => Some(table(content)),
        Block::Chart(_) => None,
    };
    let body: Vec<String> = blocks.iter().filter_map(block).collect();
    format!("{OPENING}\n{}\n\\end{{document}}\n", body.join("\n"))
}

fn table(table: &Table) -> String {
    let columns = 0..table.columns.len();
    let marked: Vec<bool> = columns.clone().map(|column| table.has_verdicts(column)).collect();
    let line = |cells: &[Cell]| {
        let cells = cells.iter().zip(&marked).map(|(content, &marked)| cell(content, marked));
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
        columns.map(|column| alignment(table, column)).collect::<String>(),
        line(&heading),
        table.sections.iter().map(section).collect::<Vec<_>>().join("\\addlinespace\n")
    )
}

/// The widest column of text wraps if the table would not fit the page.
fn alignment(table: &Table, column: usize) -> String {
    let is_text = |&column: &usize| table.columns[column].1 != Column::Figure;
    let columns = 0..table.columns.len();
    let widest = columns.clone().filter(is_text).max_by_key(|&column| table.width(column));
    let total: usize = columns.map(|column| table.width(column) + GAP).sum();
    if widest == Some(column) && total > LINE {
        let room = (table.width(column) + LINE).saturating_sub(total).max(16);
        format!(r">{{\raggedright\arraybackslash}}p{{{:.2}\linewidth}}", room as f64 / LINE as f64)
    } else {
        if is_text(&column) { "l" } else { "r" }.to_owned()
    }
}

fn cell(cell: &Cell, marked: bool) -> String {
    let text = escape(&cell.text);
    let text = if cell.leads { format!(r"\textbf{{{text}}}") } else { text };
    match cell.verdict.map(sign) {
        Some('+') => text + r"\makebox[1.1em][r]{$+$}",
        Some(sign) => format!(r"{text}\makebox[1.1em][r]{{{}}}", escape(&sign.to_string())),
        None if marked => text + r"\makebox[1.1em]{}",
        None => text,
    }
}

/// A character that pdfLaTeX cannot set is given by its number, so that the file always compiles.
fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => Some(format!("\\{c}")),
        // At the start of a row, these would be options of the `\\` before it.
        '[' | ']' | '*' => Some(format!("{{{c}}}")),
        '\\' => Some(r"\textbackslash{}".into()),
        '~' => Some(r"\textasciitilde{}".into()),
        '^' => Some(r"\textasciicircum{}".into()),
        '<' => Some(r"\textless{}".into()),
        '>' => Some(r"\textgreater{}".into()),
        '|' => Some(r"\textbar{}".into()),
        '`' => Some(r"\textasciigrave{}".into()),
        '–' => Some(r"\textendash{}".into()),
        '…' => Some(r"\dots{}".into()),
        '−' => Some("$-$".into()),
        '≈' => Some(r"$\approx$".into()),
        'α'..='ω' => {
            GREEK.split(' ').nth(c as usize - 'α' as usize).map(|name| format!("$\\{name}$"))
        }
        // T1 has all Latin letters but these.
        ' '..='ž' if !"ĦħĸĿŀŉŦŧ".contains(c) => None,
        '‘' | '’' | '“' | '”' | '—' => None,
        _ => Some(format!("(U+{:04X})", u32::from(c))),
    };
    super::escaped(text, escape).replace("--", "-{}-")
}
