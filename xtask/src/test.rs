//! `cargo xtask test [rust|python]`: every test, or those of one language.

use anyhow::{Result, bail};
use xtask::{Python, cargo, target_dir};

pub(crate) fn run(arguments: &[String]) -> Result<()> {
    match arguments {
        [] => rust().and(python()),
        [language] if language == "rust" => rust(),
        [language] if language == "python" => python(),
        _ => bail!("usage: cargo xtask test [rust|python]"),
    }
}

fn rust() -> Result<()> {
    xtask::run(cargo().args(["test", "--workspace", "--no-fail-fast"])).and(outside())
}

/// The crate that uses ours from outside the workspace, with the workspace's versions.
fn outside() -> Result<()> {
    let folder = xtask::root().join("examples/outside");
    std::fs::copy(xtask::root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let mut test = cargo();
    test.current_dir(folder).env("CARGO_TARGET_DIR", target_dir());
    xtask::run(test.args(["test", "--examples"]))
}

/// Builds the package as pip would, but in the quick profile, and tests it beside the command line.
fn python() -> Result<()> {
    let python = Python::with(&Python::FOR_PACKAGE)?;
    python.install_package("dev")?;
    xtask::run(cargo().args(["build", "--package", "lsgo-cli"]))?;
    let binary = target_dir().join("debug").join(format!("lsgo{}", std::env::consts::EXE_SUFFIX));
    xtask::run(python.module("pytest").arg("--quiet").env("LSGO_BINARY", binary))
}
