//! `cargo xtask platforms [windows|arm]`: builds lsgo for other platforms, and tests it under their
//! emulators. It runs on Linux on x86-64.

mod build;
mod scenarios;
mod wine;

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{fs, process::Command};

use anyhow::{Context, Result, bail, ensure};

/// The tests of the libraries that run on every platform. Those of `lsgo-bench` check its vector
/// kernels, which differ by processor.
const LIBRARY_TESTS: [&str; 4] = ["--test", "core", "--test", "bench"];

/// The tests of the command whose searches take too long under an emulator.
const TOO_SLOW: [&str; 2] = ["manual::", "choices::the_answer_has"];

/// A system and a processor, and how to run a program for them here.
struct Platform {
    name: &'static str,
    target: &'static str,
    linker: &'static str,
    /// What is put before a program to run it.
    emulator: &'static [&'static str],
    /// Debian's names for the linker and the emulator.
    packages: &'static str,
    /// The tests of the command that cannot run there, by a part of their names.
    skipped: &'static [&'static str],
}

const WINDOWS: Platform = Platform {
    name: "windows",
    target: "x86_64-pc-windows-gnu",
    linker: "x86_64-w64-mingw32-gcc",
    emulator: &["wine"],
    // Without the preloader, a randomly placed heap can take addresses that Wine needs.
    packages: "gcc-mingw-w64-x86-64 wine wine64 wine64-preloader",
    skipped: &[
        // Their simulators are scripts for a POSIX shell.
        "program",
        "simulators::",
        "journal::",
        "a_row_of_the_wrong_length",
        "workers_answer_in_order",
        "a_stopped_experiment",
        "a_method_that_cannot_finish",
        "a_live_run_can_be_read",
        "wider_bounds_keep",
        "a_log_hears_of_a_run",
        "flags_give_the_kinds_too",
        "formulas_take_the_names",
        // They use the signals, limits, links and devices of Unix.
        "the_slurm_script",
        "signals_end_a_run",
        "under_nohup",
        "cannot_be_saved",
        "through_links_and_devices",
    ],
};

const ARM: Platform = Platform {
    name: "arm",
    target: "aarch64-unknown-linux-gnu",
    linker: "aarch64-linux-gnu-gcc",
    emulator: &["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"],
    packages: "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user",
    skipped: &[],
};

pub(crate) fn run(arguments: &[String]) -> Result<()> {
    let platforms = match arguments {
        [] => &[WINDOWS, ARM][..],
        [name] if name == WINDOWS.name => &[WINDOWS],
        [name] if name == ARM.name => &[ARM],
        _ => bail!("usage: cargo xtask platforms [windows|arm]"),
    };
    platforms.iter().try_for_each(Platform::check_tools)?;
    let native = build::native()?;
    let mut failed = Vec::new();
    for platform in platforms {
        for (what, result) in platform.test(&native)? {
            println!("{}, {what}: {}", platform.name, if result.is_ok() { "ok" } else { "FAILED" });
            failed.extend(result.err().map(|error| format!("{}: {error:#}", platform.name)));
        }
    }
    ensure!(failed.is_empty(), "{}", failed.join("\n"));
    Ok(())
}

/// Where everything is built.
fn folder() -> PathBuf {
    xtask::target_dir().join("platforms")
}

impl Platform {
    fn is_windows(&self) -> bool {
        self.target.contains("windows")
    }

    fn folder(&self) -> PathBuf {
        folder().join(self.name)
    }

    fn check_tools(&self) -> Result<()> {
        [self.linker, self.emulator[0]].into_iter().try_for_each(|tool| {
            let found = Command::new(tool).arg("--version").output().map(drop);
            found.with_context(|| {
                format!("cannot start `{tool}`; on Debian, install {}", self.packages)
            })
        })
    }

    /// Each check and how it went. An error means that there was nothing to check.
    fn test(&self, native: &Path) -> Result<Vec<(&'static str, Result<()>)>> {
        fs::create_dir_all(self.folder())?;
        let program = build::foreign(self)?;
        if self.is_windows() {
            wine::start(self)?;
        }
        let lsgo = self.launcher("lsgo", Some(&program))?;

        let mut libraries = build::cargo("test", Some(self))?;
        libraries.args(LIBRARY_TESTS).arg("--no-fail-fast");
        libraries.env(build::setting(self, "RUNNER"), self.launcher("run", None)?);
        // These tests are shell scripts, so they run here and call the other platform's command.
        let mut command = build::cargo("test", None)?;
        command.args(["--test", "cli", "--"]).env("LSGO_BINARY", &lsgo);
        command.args(TOO_SLOW.iter().chain(self.skipped).flat_map(|name| ["--skip", name]));

        let simulator =
            if self.is_windows() { wine::path(&program) } else { lsgo.display().to_string() };
        Ok(vec![
            ("a program with workers", scenarios::workers(&lsgo, &simulator)),
            ("Ctrl-C and resuming", scenarios::interrupted(&lsgo, &simulator)),
            ("a simulator that hangs or is missing", scenarios::faults(&lsgo, &simulator)),
            ("a journal from here", scenarios::foreign_journal(&lsgo, native)),
            ("the bits of some runs", scenarios::compare_bits(&lsgo, native)),
            ("the libraries' tests", xtask::run(&mut libraries)),
            ("the command's tests", xtask::run(&mut command)),
        ])
    }

    /// Writes a script that runs a `program` under the emulator, or else its first argument.
    fn launcher(&self, name: &str, program: Option<&Path>) -> Result<PathBuf> {
        let setup = if self.is_windows() { wine::environment(self) } else { String::new() };
        let program = program.map(|path| format!("'{}'", path.display())).unwrap_or_default();
        let (path, emulator) = (self.folder().join(name), self.emulator.join(" "));
        fs::write(&path, format!("#!/bin/sh\n{setup}exec {emulator} {program} \"$@\"\n"))?;
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755))?;
        Ok(path)
    }
}
