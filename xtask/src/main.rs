//! `cargo xtask TASK`: the repository's chores, one module a task.

mod lint;
mod notices;
mod package;
#[cfg(target_os = "linux")]
mod platforms;
mod promises;
mod test;

use anyhow::{Result, bail};

const USAGE: &str = "\
usage: cargo xtask TASK

  test      run every test; `test rust` or `test python` runs those of one language
  lint      check formatting, lints, API docs, Python types, and that the notices are current
  notices   write the notices of all that the command and the wheel link
  promises  check each release's `api` and its `programs` against today's code
  package   check the promises, package the crates and the wheel, and try each way to install
  platforms build for Windows and ARM, and test both under emulators; needs Linux
  gauntlet  say whether `auto` got better or worse, on thousands of seeded problems
  bench     measure the product, and write the figures into the manual
  tables    reproduce the papers' tables
  data      rebuild the embedded benchmark numbers";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.first().map_or("help", String::as_str) {
        "test" => test::run(&arguments[1..]),
        "lint" => lint::run(),
        "notices" => notices::run(&arguments[1..]),
        "promises" => promises::run(&arguments[1..]),
        "package" => package::run(),
        #[cfg(target_os = "linux")]
        "platforms" => platforms::run(&arguments[1..]),
        "gauntlet" => hand_over("lsgo-gauntlet", &arguments[1..]),
        "bench" | "tables" | "data" => hand_over("lsgo-measure", &arguments),
        "help" | "--help" | "-h" => {
            println!("{USAGE}");
            Ok(())
        }
        other => bail!("unknown task `{other}`\n\n{USAGE}"),
    }
}

/// Runs a task that links the product, and so needs an optimised build.
fn hand_over(package: &str, arguments: &[String]) -> Result<()> {
    let run = ["run", "--release", "--package", package, "--"];
    xtask::run(xtask::cargo().args(run).args(arguments))
}
