//! `cargo xtask promises [api|programs]`: whether what was written for a release still works.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use xtask::{cargo, root};

use crate::test;

/// A release, and how today's code may differ from it.
struct Release {
    version: &'static str,
    commit: &'static str,
    /// What `lsgo` defined then and re-exports now. `cargo-semver-checks` sees one crate at a time,
    /// and takes these for removed. `crates/lsgo/tests/lsgo/moved.rs` checks them instead.
    moved: &'static [&'static str],
    outdated: &'static [Outdated],
}

/// A Python test of a release that pins a result which has since been corrected. It must fail.
struct Outdated {
    /// As pytest names it, within [`PYTHON_TESTS`].
    test: &'static str,
    reason: &'static str,
}

const RELEASES: [Release; 2] = [
    Release { version: "0.1.0", commit: "f18ca91", moved: &MOVED, outdated: &[] },
    Release {
        version: "0.2.0",
        commit: "f6dfffc",
        moved: &[],
        outdated: &[
            Outdated {
                test: "test_package.py::test_the_package_ships_and_declares_the_notice_of_the_numbers_in_it",
                reason: "it pins a licence expression that left out the crates in the wheel",
            },
            Outdated {
                test: "test_scipy.py::test_minimize_is_a_method_of_scipy",
                reason: "it expects `maxiter` to be refused, but SciPy has a method take any option",
            },
        ],
    },
];
const PYTHON_TESTS: &str = "crates/lsgo-python/tests";
/// The crates that are no libraries.
const NOT_LIBRARIES: [&str; 2] = ["lsgo-cli", "lsgo-python"];
const MOVED: [&str; 12] = [
    "lsgo::Effort",
    "lsgo::Error",
    "lsgo::Findings",
    "lsgo::Program",
    "lsgo::files",
    "lsgo::files::Points",
    "lsgo::files::Row",
    "lsgo::files::Table",
    "lsgo::files::read_bounds",
    "lsgo::files::read_groups",
    "lsgo::files::read_point",
    "lsgo::files::read_text",
];

pub(crate) fn run(arguments: &[String]) -> Result<()> {
    let guards: &[fn(&Release) -> Result<()>] = match arguments {
        [] => &[api, programs],
        [guard] if guard == "api" => &[api],
        [guard] if guard == "programs" => &[programs],
        _ => bail!("usage: cargo xtask promises [api|programs]"),
    };
    let mut failures = Vec::new();
    for release in &RELEASES {
        let errors = guards.iter().filter_map(|guard| guard(release).err());
        failures.extend(errors.map(|error| format!("release {}: {error:#}", release.version)));
    }
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok(())
}

/// Compares the public items of each library with the release's.
fn api(release: &Release) -> Result<()> {
    xtask::output(cargo().args(["semver-checks", "--version"]))
        .context("this check needs `cargo install cargo-semver-checks --locked`")?;
    let (checkout, mut broken) = (tempfile::tempdir()?, Vec::new());
    unpack(release, "", checkout.path())?;
    for entry in fs::read_dir(checkout.path().join("crates"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !NOT_LIBRARIES.contains(&name.as_str())
            && !is_compatible(&name, checkout.path(), release.moved)?
        {
            broken.push(name);
        }
    }
    ensure!(broken.is_empty(), "not shown to be compatible: {}", broken.join(", "));
    xtask::run(cargo().args(["check", "--package", "lsgo", "--test", "lsgo"]))
}

fn is_compatible(name: &str, checkout: &Path, moved: &[&str]) -> Result<bool> {
    let mut check = cargo();
    check.args(["semver-checks", "--color=never", "--release-type=minor", "--package", name]);
    // Or it would compile the dependencies again for each crate and release.
    check.env("CARGO_BUILD_BUILD_DIR", xtask::target_dir().join("semver-build"));
    // It searches these folders for the crate, and must not meet copies such as those in `target/package`.
    check.arg("--manifest-path").arg(root().join("crates").join(name).join("Cargo.toml"));
    let output = check.arg("--baseline-root").arg(checkout.join("crates").join(name)).output()?;
    let report = String::from_utf8_lossy(&output.stdout);
    if output.status.success() {
        println!("{name}: compatible");
    } else if blames_only_moves(&report, moved) {
        println!("{name}: compatible, but for items that moved, which are checked by compiling");
    } else {
        eprintln!("{}{report}", String::from_utf8_lossy(&output.stderr));
        return Ok(false);
    }
    Ok(true)
}

/// Whether a report has failures, and each says only that `moved` items are missing.
fn blames_only_moves(report: &str, moved: &[&str]) -> bool {
    let has_moved = |line: &str| {
        let path = line.split_whitespace().nth(1).and_then(|word| word.strip_suffix(','));
        path.is_some_and(|path| moved.contains(&path))
    };
    let is_move = |failure: &str| {
        let lint = failure.split(':').next().unwrap_or(failure);
        let items = failure.split_once("Failed in:\n").map_or("", |(_, items)| items);
        let mut items = items.lines().take_while(|line| !line.trim().is_empty()).peekable();
        ["enum_missing", "function_missing", "module_missing", "struct_missing"].contains(&lint)
            && items.peek().is_some()
            && items.all(has_moved)
    };
    let mut failures = report.split("--- failure ").skip(1).peekable();
    failures.peek().is_some() && failures.all(is_move)
}

/// Runs the release's outside crate and Python tests, unchanged, against today's code.
fn programs(release: &Release) -> Result<()> {
    // This is as deep as `examples/outside`, whose paths therefore lead to today's crates.
    let outside = root().join("target/released-outside");
    unpack(release, "examples/outside", &outside)?;
    test::outside(&outside)?;

    let checkout = tempfile::tempdir()?;
    unpack(release, "", checkout.path())?;
    let python = test::built_package()?;
    let path = |test: &str| format!("{PYTHON_TESTS}/{test}");
    for Outdated { test, reason } in release.outdated {
        let ended = test::pytest(&python).arg(path(test)).current_dir(&checkout).output()?;
        // pytest has other codes for a test that it cannot find or load.
        ensure!(ended.status.code() == Some(1), "{test} is listed as outdated, but does not fail");
        println!("outdated in {}: {test}\n  {reason}", release.version);
    }
    let left_out = release.outdated.iter().map(|old| format!("--deselect={}", path(old.test)));
    xtask::run(test::pytest(&python).arg(PYTHON_TESTS).args(left_out).current_dir(&checkout))
}

/// Puts a `folder` of the release at a `place`, instead of whatever is there.
fn unpack(release: &Release, folder: &str, place: &Path) -> Result<()> {
    if place.exists() {
        fs::remove_dir_all(place)?;
    }
    fs::create_dir_all(place)?;
    let archive = tempfile::NamedTempFile::new()?;
    let mut git = Command::new("git");
    git.args(["archive", &format!("{}:{folder}", release.commit), "--output"]).arg(archive.path());
    xtask::run(git.current_dir(root())).context("this check needs the repository's history")?;
    xtask::run(Command::new("tar").arg("-xf").arg(archive.path()).current_dir(place))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_absence_of_a_moved_item_is_excused() {
        let failure = |lint: &str, item: &str| {
            format!(
                "\n--- failure {lint}: why ---\n\nFailed in:\n  struct {item}, previously in file a.rs:1\n"
            )
        };
        let moved = failure("struct_missing", "lsgo::Program");
        assert!(blames_only_moves(&moved, &MOVED) && !blames_only_moves(&moved, &[]));
        for other in [
            failure("struct_missing", "lsgo::Task"),
            failure("auto_trait_impl_removed", "lsgo::Program"),
        ] {
            assert!(!blames_only_moves(&(moved.clone() + &other), &MOVED));
        }
        assert!(!blames_only_moves("the crate does not build", &MOVED));
    }
}
