//! `cargo xtask TASK`: the repository's chores, one module a task.

mod lint;
mod package;
mod promises;
mod test;

use anyhow::{Result, bail};

const USAGE: &str = "\
usage: cargo xtask TASK

  test      run every test; `test rust` or `test python` runs those of one language
  lint      check formatting, lints, API docs and Python types
  promises  check the last release's `api` and its `programs` against today's code
  package   check the promises, package the crates, and try each way to install the command
  bench     time the product beside its peers
  tables    reproduce the papers' tables
  data      rebuild the embedded benchmark numbers";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.first().map_or("help", String::as_str) {
        "test" => test::run(&arguments[1..]),
        "lint" => lint::run(),
        "promises" => promises::run(&arguments[1..]),
        "package" => package::run(),
        "bench" | "tables" | "data" => measure(&arguments),
        "help" | "--help" | "-h" => {
            println!("{USAGE}");
            Ok(())
        }
        other => bail!("unknown task `{other}`\n\n{USAGE}"),
    }
}

/// Hands over to `xtask/measure`, which links the product and needs an optimised build.
fn measure(arguments: &[String]) -> Result<()> {
    let run = ["run", "--release", "--package", "xtask", "--bin", "measure", "--"];
    xtask::run(xtask::cargo().args(run).args(arguments))
}
