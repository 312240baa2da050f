//! A file of groups.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use lsgo_core::Groups;
use lsgo_core::InputError as Error;

use crate::headings::skip_headings;
use crate::row::{Row, quote};
use crate::table::Table;

/// The groups in a file, for a problem of `dimension` variables. Those in no group are separable.
///
/// The file is what `lsgo group --json` wrote, or has a group in each row, perhaps after a label
/// such as `wing:`. A member is a variable's number, a range such as `0..50`, or one of `names`.
pub fn read_groups(
    path: &Path,
    dimension: usize,
    names: Option<&[String]>,
) -> Result<Groups, Error> {
    let mut table = Table::open(path)?;
    let groups = match table.json_field("groups")? {
        Some(groups) => groups,
        None => listed(&mut table, dimension, names.unwrap_or_default())?,
    };
    Groups::new(dimension, groups).map_err(|error| table.error(error))
}

fn listed(
    table: &mut Table<'_>,
    dimension: usize,
    names: &[String],
) -> Result<Vec<Vec<usize>>, Error> {
    let names: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    // With few numbers to go by, a row may have been split at only one of its separators.
    let members = |row: &Row| -> Vec<Result<Range<usize>, String>> {
        let after_label = (0..row.cells.len()).find(|&column| row.cells.get(column).ends_with(':'));
        let cells = row.cells.iter().skip(after_label.map_or(0, |label| label + 1));
        let mut members = Vec::new();
        for cell in cells {
            if let Some(&variable) = names.get(cell) {
                members.push(Ok(variable..variable + 1));
            } else {
                let list = cell.split_once(": ").map_or(cell, |(_, list)| list);
                let words = list.split([',', ' ']).filter(|word| !word.is_empty());
                members.extend(words.map(|word| member(word, &names)));
            }
        }
        members
    };
    let is_group = |row: &Row| {
        let members = members(row);
        let valid = members.iter().filter(|member| member.is_ok()).count();
        members.first().is_some_and(|first| first.is_ok() || 2 * valid >= members.len())
    };
    skip_headings(table, "a group of variables in each row", is_group)?;

    let (mut groups, mut first_line) = (Vec::new(), vec![None; dimension]);
    while let Some(row) = table.next_row()? {
        let mut group = Vec::new();
        for range in members(&row) {
            for variable in range.map_err(|message| row.error(message))? {
                let Some(line) = first_line.get_mut(variable) else {
                    return Err(
                        row.error(lsgo_core::Error::UnknownVariable { variable, dimension })
                    );
                };
                if let Some(first) = line.replace(row.line) {
                    let repeat = lsgo_core::Error::RepeatedVariable { variable };
                    return Err(row.error(format_args!("{repeat} (see line {first})")));
                }
                group.push(variable);
            }
        }
        groups.push(group);
    }
    Ok(groups)
}

/// The variables that one word stands for.
fn member(word: &str, names: &HashMap<&str, usize>) -> Result<Range<usize>, String> {
    let whole = |text: &str| {
        let text = text.strip_prefix("x[").and_then(|x| x.strip_suffix(']')).unwrap_or(text);
        // NumPy and MATLAB save whole numbers as `3.000000e+00`.
        let number =
            text.parse::<f64>().ok().filter(|x| x.fract() == 0.0 && (0.0..1e15).contains(x));
        number.map(|number| number as usize)
    };
    let ends = |mark: &str| word.split_once(mark).and_then(|(a, b)| Some((whole(a)?, whole(b)?)));
    if let Some(variable) = names.get(word).copied().or_else(|| whole(word)) {
        Ok(variable..variable + 1)
    } else if let Some((start, end)) = ends("..").filter(|(start, end)| start < end) {
        Ok(start..end)
    } else if let Some((start, last)) = ends("-").or_else(|| ends(":")) {
        Err(format!("write {} as `{start}..{}`: a range leaves out its end", quote(word), last + 1))
    } else {
        Err(format!("{} is not a variable's number or name, or a range like 0..50", quote(word)))
    }
}
