//! Splitting a line into cells, and finding out what separates them.

use crate::row::Cells;

/// In order of preference. A space stands for any run of blanks.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];

/// The cells of `line` and the separator that makes most sense of it, or `None` if a quote is
/// still open at its end.
///
/// Most sense is most numbers and then least else, so `1,5;2,5` is split at its semicolon and
/// `-5,5,a;b` at its commas. Without numbers it is most cells, and spaces are the last resort.
pub(crate) fn split_any(line: &str) -> Option<(Cells, char)> {
    let present = SEPARATORS.into_iter().filter(|&s| s == ' ' || line.contains(s));
    let splits: Vec<_> =
        present.map(|separator| Some((split(line, separator)?, separator))).collect();
    let may_be_open = splits.iter().any(Option::is_none);
    let sensible = |(cells, _): &(Cells, char)| !may_be_open || cells.numbers() > 0;
    splits.into_iter().flatten().filter(sensible).min_by_key(|(cells, separator)| {
        let (numbers, filled) = (cells.numbers(), cells.iter().filter(|c| !c.is_empty()).count());
        // Left whole, `1,5` is a number too, but only a reader that expects one may take it so.
        let unsplit = *separator == ' ' && filled == 1;
        match numbers {
            _ if unsplit => (2, 0, 0),
            0 if *separator == ' ' => (1, 0, 0),
            0 => (0, 0, -(cells.len() as isize)),
            _ => (0, -(numbers as isize), filled as isize),
        }
    })
}

/// The cells between the `separator`s of `line`, or `None` if a quote is still open at its end.
pub(crate) fn split(line: &str, separator: char) -> Option<Cells> {
    let separates = |c: char| if separator == ' ' { c == ' ' || c == '\t' } else { c == separator };
    let is_padding = |c: char| c == ' ' || (separator == ' ' && c == '\t');
    let (mut cells, mut rest) = (Cells::default(), line);
    loop {
        rest = rest.trim_start_matches(is_padding);
        let mut quoted = String::new();
        while let Some(inside) = rest.strip_prefix('"') {
            let (part, after) = inside.split_once('"')?;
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
    Some(cells)
}
