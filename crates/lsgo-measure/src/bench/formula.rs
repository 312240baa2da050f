//! A formula beside the same function in Rust.

use anyhow::Result;
use lsgo::{Bounds, Function};
use lsgo_formula::Formula;
use lsgo_gauntlet::classic::rosenbrock;

use super::sheet::Sheet;
use super::suite::whole_evaluation;

pub(super) const ROSENBROCK: &str = "sum(i in 0..n-1, 100*(x[i+1] - x[i]^2)^2 + (x[i] - 1)^2)";

pub(super) fn measure(sheet: &mut Sheet) -> Result<()> {
    let bounds = Bounds::uniform(1000, -5.0, 5.0)?;
    let formula = whole_evaluation(&Formula::new(ROSENBROCK, bounds.clone())?);
    let native = whole_evaluation(&Function::new(bounds, rosenbrock));
    let ratio = sheet.compare("Rosenbrock, 1000 variables", formula, native);
    sheet.check("the formula's speed over Rust's", ratio, 0.1, "×");
    Ok(())
}
