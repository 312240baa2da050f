//! `cargo xtask package`: the checks before a release. It checks the notices and the promises,
//! builds the wheel, packages every crate, installs the command in each way that users do, and runs
//! each copy from an empty folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use xtask::{Python, cargo, root, target_dir};

use crate::notices;

/// The registry's limit on a crate.
const MAX_BYTES: u64 = 10_000_000;
/// Files that a crate must hold, beside its licences: the credits for what it embeds or links.
const CREDITS: [(&str, &str); 6] = [
    ("lsgo-bench", "data/README.md"),
    ("lsgo-bench", "data/LICENSE-CEC2013"),
    ("lsgo-bench", "data/LICENSE-metaevobox"),
    ("lsgo-bench", "data/LICENSE-opfunu"),
    ("lsgo-cli", notices::FILE),
    ("lsgo-experiment", "published/README.md"),
];
/// The crates that measure the product, and are no part of it.
const INSTRUMENTS: [&str; 3] = ["lsgo-gauntlet", "lsgo-manual", "lsgo-measure"];
/// The wheel for Linux works with glibc 2.17 and later. maturin checks that before it gives the tag.
const LINUX_TAG: &str = "manylinux_2_17";
const MAIN_JOB: [&str; 6] = ["run", "cec2013/f8", "--budget", "3e6", "--quiet", "--threads=1"];

pub(crate) fn run() -> Result<()> {
    notices::check()?;
    crate::promises::run(&[])?;
    // Outside the repository, lest Cargo take the unpacked crates for members of the workspace.
    let scratch = tempfile::tempdir()?;
    wheel(&scratch.path().join("wheel"))?;
    let crates = package(scratch.path())?;

    let mut packaged = vec!["--path".to_owned(), crates["lsgo-cli"].display().to_string()];
    for (name, folder) in crates.iter().filter(|(name, _)| *name != "lsgo-cli") {
        packaged.push(format!("--config=patch.crates-io.{name}.path='{}'", folder.display()));
    }
    let git = format!("--git=file://{}", root().display());
    let routes = [
        ("checkout", vec!["--path=crates/lsgo-cli".to_owned()]),
        ("git", vec![git, "lsgo-cli".to_owned()]),
        ("packages", packaged),
    ];

    let mut first = None;
    for (route, source) in routes {
        let summary = install_and_run(&source, &scratch.path().join(route))?;
        let line = |label| summary.lines().find(|line| line.starts_with(label)).context(label);
        println!("from the {route}:\n  {}\n  {}", line("best value")?, line("time")?);
        let value = line("best value")?.to_owned();
        ensure!(*first.get_or_insert(value.clone()) == value, "the copies give different results");
    }
    Ok(())
}

/// Builds the wheel in `target/wheels`, installs it in a `place`, and tests what it ships.
fn wheel(place: &Path) -> Result<()> {
    let python = Python::with(&[&Python::FOR_PACKAGE[..], &["ziglang"]].concat())?;
    let wheels = target_dir().join("wheels");
    if wheels.exists() {
        fs::remove_dir_all(&wheels)?;
    }
    let mut build = python.module("maturin");
    build.args(["build", "--release", "--out"]).arg(&wheels);
    if cfg!(target_os = "linux") {
        // Zig links against an old glibc, whichever this machine has.
        build.args(["--zig", "--compatibility", LINUX_TAG]);
        build.env("CARGO_ZIGBUILD_PYTHON_PATH", python.executable());
    }
    xtask::run(&mut build)?;
    let wheel = fs::read_dir(wheels)?.next().context("maturin made no wheel")??.path();
    let install = ["install", "--quiet", "--no-deps", "--target"];
    xtask::run(python.module("pip").args(install).arg(place).arg(wheel))?;
    let tests =
        ["crates/lsgo-python/tests/test_package.py", "crates/lsgo-python/tests/test_scipy.py"];
    xtask::run(python.module("pytest").arg("--quiet").args(tests).env("PYTHONPATH", place))
}

/// Packages and checks every crate, and gives the folder in `scratch` that each is unpacked to.
fn package(scratch: &Path) -> Result<BTreeMap<String, PathBuf>> {
    let excluded = INSTRUMENTS.map(|name| format!("--exclude={name}"));
    xtask::run(cargo().args(["package", "--workspace"]).args(excluded))?;
    let (version, mut crates) = (env!("CARGO_PKG_VERSION"), BTreeMap::new());
    for entry in fs::read_dir(root().join("crates"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if INSTRUMENTS.contains(&name.as_str()) {
            continue;
        }
        let archive = target_dir().join(format!("package/{name}-{version}.crate"));
        let bytes = fs::metadata(&archive).with_context(|| archive.display().to_string())?.len();
        println!("{name}: {} kB", bytes / 1000);
        ensure!(bytes < MAX_BYTES, "{name} is over the registry's limit");

        xtask::run(Command::new("tar").arg("-xzf").arg(archive).current_dir(scratch))?;
        let folder = scratch.join(format!("{name}-{version}"));
        // The Python package's licences are in its wheel.
        if name != "lsgo-python" {
            let credits = CREDITS.iter().filter(|credit| credit.0 == name).map(|credit| credit.1);
            for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"].into_iter().chain(credits) {
                ensure!(folder.join(file).is_file(), "{name} lacks {file}");
            }
            crates.insert(name, folder);
        }
    }
    Ok(crates)
}

/// Installs `lsgo` from a `source` into `home`, and gives what it prints of the main job.
fn install_and_run(source: &[String], home: &Path) -> Result<String> {
    // With a shared build folder, Cargo would take one route's build for another's.
    let mut install = cargo();
    install.args(["install", "--locked"]).args(source).env("CARGO_TARGET_DIR", home.join("build"));
    xtask::run(install.arg("--root").arg(home))?;
    let empty = home.join("empty");
    fs::create_dir(&empty)?;
    xtask::output(Command::new(home.join("bin/lsgo")).args(MAIN_JOB).current_dir(empty))
}
