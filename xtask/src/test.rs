//! `cargo xtask test`: every test.

use anyhow::Result;
use xtask::cargo;

pub(crate) fn run() -> Result<()> {
    xtask::run(cargo().args(["test", "--workspace", "--no-fail-fast"]))
}
