//! The figures in the manual. A page is prose with *blocks* between `<!-- begin NAME -->` and
//! `<!-- end -->`, and the command that measures a figure replaces its block.

mod blocks;
mod source;
mod table;

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub use blocks::{blocks, filled};
pub use source::{processor, source};
pub use table::Table;

const RESULTS: &str = "docs/results";
/// Takes the figures for which no page has a block.
const OTHER: &str = "README.md";

/// The pages in a checkout.
pub struct Manual(PathBuf);

impl Manual {
    /// The manual of the checkout that this was built from.
    pub fn here() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
        Self(root.expect("crates lie two folders down").to_owned())
    }

    /// The checkout's top folder.
    pub fn root(&self) -> &Path {
        &self.0
    }

    /// Fills the block `name` on whichever page of the results has it, and gives that page. If none
    /// has, the results' first page gets a section with this `title`.
    pub fn write_result(&self, name: &str, title: &str, markdown: impl Display) -> Result<PathBuf> {
        let folder = self.0.join(RESULTS);
        for entry in folder.read_dir().with_context(|| format!("there is no {RESULTS}"))? {
            let page = entry?.path();
            if page.extension().is_some_and(|extension| extension == "md") {
                let prose = fs::read_to_string(&page)?;
                if blocks(&prose).any(|block| block == name) {
                    return fill(page, &prose, name, markdown);
                }
            }
        }
        let page = folder.join(OTHER);
        let prose =
            format!("{}\n## {title}\n\n{}\n", fs::read_to_string(&page)?, blocks::empty(name));
        fill(page, &prose, name, markdown)
    }

    /// Fills the README's block `name`.
    pub fn write_headline(&self, name: &str, markdown: impl Display) -> Result<PathBuf> {
        let page = self.0.join("README.md");
        let prose = fs::read_to_string(&page)?;
        fill(page, &prose, name, markdown)
    }
}

fn fill(page: PathBuf, prose: &str, name: &str, markdown: impl Display) -> Result<PathBuf> {
    let text = filled(prose, &[(name.to_owned(), format!("\n{markdown}\n"))].into());
    let written = text.and_then(|text| Ok(fs::write(&page, text)?));
    written.with_context(|| format!("cannot fill {}", page.display()))?;
    Ok(page)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_goes_to_its_block_or_else_gets_one() {
        let root = tempfile::tempdir().unwrap();
        let (manual, results) = (Manual(root.path().to_owned()), root.path().join(RESULTS));
        fs::create_dir_all(&results).unwrap();
        fs::write(results.join(OTHER), "# Results\n").unwrap();
        fs::write(results.join("speed.md"), "<!-- begin de -->old<!-- end -->").unwrap();
        let write =
            |name, text| fs::read_to_string(manual.write_result(name, "New", text).unwrap());

        assert_eq!(write("de", "1 s").unwrap(), "<!-- begin de -->\n\n1 s\n\n<!-- end -->");
        write("new", "2 s").unwrap();
        let once = "# Results\n\n## New\n\n<!-- begin new -->\n\n3 s\n\n<!-- end -->\n";
        assert_eq!(write("new", "3 s").unwrap(), once);
    }
}
