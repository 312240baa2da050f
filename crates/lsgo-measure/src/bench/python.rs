//! The Python package, which `package.py` times and `rivals.py` compares.

use anyhow::Result;

use super::peers::{Peers, SLOW_PEERS_INSTANCE};
use super::sheet::{Sheet, geometric_mean};

pub(super) fn batch(sheet: &mut Sheet) -> Result<()> {
    let (package, peers) = (Peers::package()?, Peers::official()?);
    let ratio = |number: usize| {
        let number = number.to_string();
        let (ours, official) =
            (package.ask(&["batch", &number])?, peers.ask(&["official", &number])?);
        sheet.detail(&format!("cec2013/f{number}"), format!("{:.1}×", official / ours));
        Ok(official / ours)
    };
    let ratios = (1..=15).map(ratio).collect::<Result<Vec<_>>>()?;
    sheet.at_least(
        "a batch against the official code, as a geometric mean",
        geometric_mean(&ratios),
        15.0,
        "×",
    );
    Ok(())
}

pub(super) fn overhead(sheet: &mut Sheet) -> Result<()> {
    let seconds = Peers::package()?.ask(&["overhead"])?;
    sheet.at_most("lsgo's time for a call, with de at 100 variables", seconds * 1e6, 3.0, " µs");
    Ok(())
}

pub(super) fn own(sheet: &mut Sheet) -> Result<()> {
    let package = Peers::package()?;
    for size in ["25", "50"] {
        let seconds = package.ask(&["own", size])?;
        sheet.at_most(&format!("an evaluation of {size} variables"), seconds * 1e6, 1.0, " µs");
    }
    let seconds = package.ask(&["own", "100"])?;
    sheet.note("an evaluation of 100 variables", format!("{:.2} µs", seconds * 1e6));
    Ok(())
}

pub(super) fn rivals(sheet: &mut Sheet) -> Result<()> {
    let script = xtask::root().join("crates/lsgo-measure/python/rivals.py");
    sheet.table(xtask::output(Peers::package()?.command()?.arg(script))?);
    Ok(())
}

pub(super) fn mixint(sheet: &mut Sheet) -> Result<()> {
    let coco = Peers::coco("coco.py")?;
    let ours = coco.ask(&["bbob-mixint", "40", "1000", "auto"])?;
    let theirs = coco.ask(&["bbob-mixint", "40", "1000", "cma", SLOW_PEERS_INSTANCE])?;
    sheet.note("cma, with its own integers", format!("{:.1}%", 100.0 * theirs));
    sheet.at_least("auto, the share of the 51 targets", 100.0 * ours, 58.0, "%");
    Ok(())
}

pub(super) fn dask(sheet: &mut Sheet) -> Result<()> {
    let package = Peers::package()?;
    let (four, one) = (package.ask(&["dask", "4"])?, package.ask(&["dask", "1"])?);
    let ratio = sheet.compare("four workers, 200 evaluations", four, one);
    sheet.check("four workers against one", ratio, 3.0, "×");
    Ok(())
}
