//! Splitting a line into cells, and finding out what separates them.

use crate::row::Cells;

/// In order of preference. A space stands for any run of blanks.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];

/// Why a line has no cells.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unsplit {
    /// A quote is still open at its end.
    OpenQuote,
    TooManyCells,
}

/// The cells of `line`, of which there may be `most`, and the separator that makes most sense of it.
///
/// Most sense is most numbers and then least else, so `1,5;2,5` is split at its semicolon and
/// `-5,5,a;b` at its commas. Without numbers it is most cells, and spaces are the last resort.
pub(crate) fn split_any(line: &str, most: usize) -> Result<(Cells, char), Unsplit> {
    let (mut best, mut may_be_open) = (None, false);
    for separator in SEPARATORS.into_iter().filter(|&s| s == ' ' || line.contains(s)) {
        match split(line, separator, most) {
            Ok(cells) => {
                let split = (cells, separator);
                best = best.into_iter().chain([split]).min_by_key(nonsense);
            }
            Err(Unsplit::OpenQuote) => may_be_open = true,
            Err(too_many) => return Err(too_many),
        }
    }
    best.filter(|(cells, _)| !may_be_open || cells.numbers() > 0).ok_or(Unsplit::OpenQuote)
}

fn nonsense((cells, separator): &(Cells, char)) -> (u8, isize, usize) {
    let (numbers, filled) = (cells.numbers(), cells.filled());
    match numbers {
        // Left whole, `1,5` is a number too, but only a reader that expects one may take it so.
        _ if *separator == ' ' && filled == 1 => (2, 0, 0),
        0 if *separator == ' ' => (1, 0, 0),
        0 => (0, 0, usize::MAX - cells.len()),
        _ => (0, -(numbers as isize), filled),
    }
}

/// The cells between the `separator`s of `line`, of which there may be `most`.
pub(crate) fn split(line: &str, separator: char, most: usize) -> Result<Cells, Unsplit> {
    let separates = |c: char| if separator == ' ' { c == ' ' || c == '\t' } else { c == separator };
    let is_padding = |c: char| c == ' ' || (separator == ' ' && c == '\t');
    let (mut cells, mut rest) = (Cells::default(), line);
    loop {
        if cells.len() == most {
            return Err(Unsplit::TooManyCells);
        }
        rest = rest.trim_start_matches(is_padding);
        let mut quoted = String::new();
        while let Some(inside) = rest.strip_prefix('"') {
            let (part, after) = inside.split_once('"').ok_or(Unsplit::OpenQuote)?;
            quoted += part;
            quoted.extend(after.starts_with('"').then_some('"'));
            rest = after;
        }
        let (cell, after) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
        if quoted.is_empty() {
            cells.push(cell);
        } else {
            cells.push(&(quoted + cell));
        }
        match after.get(1..) {
            Some(after) => rest = after,
            None => break,
        }
    }
    cells.trim_end();
    Ok(cells)
}
