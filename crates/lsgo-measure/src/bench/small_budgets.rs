//! `auto` with few evaluations. Each script prints its tables for the manual.

use std::collections::HashMap;

use anyhow::{Context, Result};
use xtask::{Python, output, root};

use super::peers::Peers;
use super::sheet::Sheet;

/// The least share of COCO's targets in percent, by the names that `bbob.py` gives its figures.
const SHARES: [(&str, f64); 8] = [
    ("10 variables, 3n", 11.0),
    ("10 variables, 100n", 44.0),
    ("10 variables, 1000n", 74.0),
    ("40 variables, 3n", 10.0),
    ("40 variables, 100n", 29.0),
    ("40 variables, 1000n", 64.0),
    ("160 variables, 100n", 28.0),
    ("160 variables, 1000n", 55.0),
];

pub(super) fn coco(sheet: &mut Sheet) -> Result<()> {
    Python::with(&["cocopp==2.9.1"])?;
    let mut script = Peers::coco("bbob.py")?.script()?;
    let text = output(script.arg(root().join("docs/results/coco.svg")))?;
    let (table, figures) = text.trim_end().rsplit_once('\n').context("there is no table")?;
    sheet.table(table);
    let figures: HashMap<String, f64> = serde_json::from_str(figures)?;
    for (name, least) in SHARES {
        let share = figures.get(name).with_context(|| format!("no figure for {name}"))?;
        sheet.check(name, 100.0 * share, least, "%");
    }
    Ok(())
}

pub(super) fn classic(sheet: &mut Sheet) -> Result<()> {
    Python::with(&["nlopt==2.11.0"])?;
    let script = root().join("crates/lsgo-measure/python/classic.py");
    sheet.table(output(Peers::package()?.command()?.arg(script))?);
    Ok(())
}
