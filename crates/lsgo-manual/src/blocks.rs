//! The marked parts of a page.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

const BEGIN: &str = "<!-- begin ";
const END: &str = "<!-- end -->";

/// The names of a page's blocks.
pub fn blocks(prose: &str) -> impl Iterator<Item = &str> {
    prose.split(BEGIN).skip(1).filter_map(|piece| Some(piece.split_once(" -->")?.0))
}

pub(crate) fn empty(name: &str) -> String {
    format!("{BEGIN}{name} -->{END}")
}

/// The page with each of the `parts` in the block of its name. Other blocks stay as they are.
pub fn filled(prose: &str, parts: &BTreeMap<String, String>) -> Result<String> {
    let mut pieces = prose.split(BEGIN);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    let mut unplaced = parts.clone();
    for piece in pieces {
        let (name, rest) = piece.split_once(" -->").context("a marker does not end")?;
        let (_, after) = rest.split_once(END).with_context(|| format!("`{name}` has no {END}"))?;
        text += &match unplaced.remove(name) {
            Some(part) => format!("{BEGIN}{name} -->\n{part}\n{END}{after}"),
            None => format!("{BEGIN}{piece}"),
        };
    }
    ensure!(unplaced.is_empty(), "it has no place for {:?}", unplaced.keys());
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filling_keeps_the_rest_and_misses_no_part() {
        let parts = BTreeMap::from([("one".to_owned(), "new".to_owned())]);
        let other = "<!-- begin two -->kept<!-- end -->";
        let text =
            filled(&format!("a <!-- begin one -->old<!-- end --> b {other}"), &parts).unwrap();
        assert_eq!(text, format!("a <!-- begin one -->\nnew\n<!-- end --> b {other}"));
        assert_eq!(filled(&text, &parts).unwrap(), text);
        assert_eq!(Vec::from_iter(blocks(&text)), ["one", "two"]);
        for wrong in ["a", other, "<!-- begin one -->"] {
            assert!(filled(wrong, &parts).is_err(), "{wrong}");
        }
    }
}
