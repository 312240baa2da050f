//! Compiling for another platform. The standard library is built from its source, so the toolchain
//! needs no further target.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::{LIBRARY_TESTS, Platform, folder};

/// Every call names them all, since another set would have other features and be compiled again.
const PACKAGES: [&str; 6] = ["-p", "lsgo-cli", "-p", "lsgo-core", "-p", "lsgo-bench"];

/// Builds the command for this machine.
pub(super) fn native() -> Result<PathBuf> {
    xtask::run(cargo("build", None)?.args(["--bin", "lsgo", "--test", "cli"]))?;
    Ok(folder().join("debug/lsgo"))
}

/// Builds the command and the libraries' tests for a `platform`.
pub(super) fn foreign(platform: &Platform) -> Result<PathBuf> {
    if platform.is_windows() {
        startup_objects(platform)?;
    }
    xtask::run(cargo("build", Some(platform))?.args(["--bin", "lsgo"]).args(LIBRARY_TESTS))?;
    let name = if platform.is_windows() { "lsgo.exe" } else { "lsgo" };
    Ok(folder().join(platform.target).join("debug").join(name))
}

/// One of Cargo's commands, for a `platform` or for this machine.
pub(super) fn cargo(command: &str, platform: Option<&Platform>) -> Result<Command> {
    let mut cargo = xtask::cargo();
    cargo.args([command, "--config", "profile.dev.package.'*'.opt-level=0"]).args(PACKAGES);
    cargo.env("CARGO_TARGET_DIR", folder()).env("CARGO_INCREMENTAL", "0");
    cargo.env("RUSTC_BOOTSTRAP", "1");
    if let Some(platform) = platform {
        cargo.args(["-Zbuild-std", "--target", platform.target]);
        // Cargo has no other way to take the source from outside the toolchain.
        cargo.env("__CARGO_TESTS_ONLY_SRC_ROOT", standard_library()?);
        cargo.env(setting(platform, "LINKER"), platform.linker);
        if platform.is_windows() {
            let objects = format!("-Lnative={}", platform.folder().display());
            cargo.env(setting(platform, "RUSTFLAGS"), objects);
        }
    }
    Ok(cargo)
}

/// The environment variable with one of Cargo's settings for a `platform`.
pub(super) fn setting(platform: &Platform, key: &str) -> String {
    format!("CARGO_TARGET_{}_{key}", platform.target.to_uppercase().replace('-', "_"))
}

/// The source of the standard library: under `$LSGO_RUST_SRC`, or else in the toolchain.
fn standard_library() -> Result<PathBuf> {
    let prefix = match env::var("LSGO_RUST_SRC") {
        Ok(prefix) => prefix,
        Err(_) => xtask::output(rustc().args(["--print", "sysroot"]))?,
    };
    let source = Path::new(prefix.trim_end()).join("lib/rustlib/src/rust/library");
    ensure!(
        source.exists(),
        "there is no {}. Run `rustup component add rust-src`, or install conda-forge's `rust-src` \
         of the toolchain's version into a folder and name that in LSGO_RUST_SRC",
        source.display()
    );
    Ok(std::path::absolute(source)?)
}

/// Every program for MinGW links these two, and `-Zbuild-std` does not make them.
fn startup_objects(platform: &Platform) -> Result<()> {
    for name in ["rsbegin", "rsend"] {
        let mut compile = rustc();
        compile.env("RUSTC_BOOTSTRAP", "1").args(["--target", platform.target, "--emit=obj"]);
        compile.arg(standard_library()?.join(format!("rtstartup/{name}.rs")));
        xtask::run(compile.arg("-o").arg(platform.folder().join(format!("{name}.o"))))?;
    }
    Ok(())
}

fn rustc() -> Command {
    let mut rustc = Command::new("rustc");
    rustc.current_dir(xtask::root());
    rustc
}
