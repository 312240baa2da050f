//! What a user does with the command, in a form that needs no POSIX shell on the other platform.
//! The simulator is `lsgo eval` itself.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// It has only additions and multiplications, and none of the characters that `cmd` takes for its own.
const BOWL: &str =
    "sum(i in 1..n, (x[i] - x[i-1]*x[i-1]) * (x[i] - x[i-1]*x[i-1]) + (x[i] - 1) * (x[i] - 1))";
const BOX: [&str; 6] = ["--dim", "6", "--lower", "-3", "--upper", "3"];
const INTERRUPTED: i32 = 130;

/// Runs whose results are compared with this machine's.
const RUNS: [&[&str]; 8] = [
    &["classic/rosenbrock", "--dim", "10", "--algorithm", "de"],
    &["classic/rosenbrock", "--dim", "10", "--algorithm", "sansde"],
    &["classic/rosenbrock", "--dim", "10", "--algorithm", "cmaes"],
    &["classic/rosenbrock", "--dim", "10"],
    &["classic/rastrigin", "--dim", "10"],
    &["classic/sphere", "--dim", "10", "--constraint", "x[0] + x[1] >= 1"],
    &["generated/elliptic:blocks=5", "--dim", "20", "--algorithm", "cbcc3-dg2"],
    &["generated/ackley:blocks=5", "--dim", "20"],
];

fn run(lsgo: &Path, folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(lsgo);
    command.current_dir(folder).args(["run", "--json", "--quiet"]).args(arguments);
    command.stdin(Stdio::null()).process_group(0);
    command
}

fn result(command: &mut Command) -> Result<Value> {
    let result: Value = serde_json::from_str(&xtask::output(command)?)?;
    ensure!(result["best_value"].is_f64(), "a run has no answer: {result}");
    Ok(result)
}

/// All that a seed must fix.
fn essence(result: &Value) -> [&Value; 4] {
    ["best_value", "best_point", "evaluations", "trace"].map(|key| &result[key])
}

fn on_formula(lsgo: &Path, folder: &Path, budget: &str) -> Command {
    let mut command = run(lsgo, folder, &["--formula", BOWL, "--budget", budget]);
    command.args(BOX);
    command
}

fn on_program(lsgo: &Path, folder: &Path, simulator: &str, budget: &str) -> Command {
    let program = format!(r#""{simulator}" eval --formula "{BOWL}" --dim 6"#);
    let mut command = run(lsgo, folder, &["--command", &program, "--budget", budget]);
    command.args(BOX).args(["--workers", "3"]);
    command
}

/// A program gives what its formula gives: on a pipe, started for each point, and on files.
pub(super) fn workers(lsgo: &Path, simulator: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(
        folder.join("point.txt.tpl"),
        "{{x[0]}} {{x[1]}} {{x[2]}} {{x[3]}} {{x[4]}} {{x[5]}}\n",
    )?;
    let mut one_shot = on_program(lsgo, folder, simulator, "12");
    one_shot.arg("--one-shot");
    let solver = format!(r#""{simulator}" eval --formula "{BOWL}" --dim 6 < point.txt > cost.txt"#);
    let mut on_files =
        run(lsgo, folder, &["--command", &solver, "--budget", "12", "--workers", "3"]);
    on_files.args(BOX).args(["--template", "point.txt.tpl", "--output", "cost=cost.txt"]);
    for (name, mut command, budget) in [
        ("on a pipe", on_program(lsgo, folder, simulator, "600"), "600"),
        ("started for each point", one_shot, "12"),
        ("on files", on_files, "12"),
    ] {
        let (program, formula) =
            (result(&mut command)?, result(&mut on_formula(lsgo, folder, budget))?);
        ensure!(
            essence(&program) == essence(&formula),
            "a program {name} differs from its formula"
        );
    }
    Ok(())
}

/// A run that is stopped by Ctrl-C, and then by force, ends as an unbroken one does.
pub(super) fn interrupted(lsgo: &Path, simulator: &str) -> Result<()> {
    const BUDGET: &str = "6000";
    let folder = tempfile::tempdir()?;
    let journal = folder.path().join("run.journal");
    let kept = || fs::read_to_string(&journal).unwrap_or_default().matches("\nvalue ").count();
    let resume = || {
        let mut command = on_program(lsgo, folder.path(), simulator, BUDGET);
        command.args(["--journal", "run.journal"]);
        command
    };
    for signal in ["INT", "KILL"] {
        let enough = kept() + 50;
        let running = resume().stdout(Stdio::piped()).spawn()?;
        let has_run = eventually(|| kept() >= enough);
        send(signal, &running)?;
        let ended = running.wait_with_output()?;
        ensure!(has_run, "the run kept too few values");
        ensure!(!ended.status.success(), "the run ended before its signal");
        if signal == "INT" {
            ensure!(ended.status.code() == Some(INTERRUPTED), "Ctrl-C gave {}", ended.status);
            let stopped: Value =
                serde_json::from_slice(&ended.stdout).context("Ctrl-C gave no result")?;
            ensure!(
                stopped["stop"] == "interrupted" && stopped["best_value"].is_f64(),
                "{stopped}"
            );
        }
    }
    let (resumed, unbroken) =
        (result(&mut resume())?, result(&mut on_formula(lsgo, folder.path(), BUDGET))?);
    ensure!(resumed["resumed"].as_u64() >= Some(100), "the journal was not used");
    ensure!(
        essence(&resumed) == essence(&unbroken),
        "the resumed run differs from an unbroken one"
    );
    Ok(())
}

/// A simulator that never answers does not outlive its run, and one that does not exist ends it.
pub(super) fn faults(lsgo: &Path, simulator: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mark = format!("endless-{}.json", std::process::id());
    let endless = "run classic/sphere --budget 1e15 --threads 1 --time-limit 5m --quiet";
    let endless = format!(r#""{simulator}" {endless} --out {mark}"#);
    // Only the simulator itself has these as two arguments.
    let is_alive = || {
        let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
        let mut lines =
            processes.flat_map(|entry| fs::read_to_string(entry.path().join("cmdline")));
        lines.any(|line| line.contains(&format!("\0--out\0{mark}")))
    };
    for signal in ["INT", "KILL"] {
        let mut command = run(lsgo, folder.path(), &["--command", &endless]);
        let mut running = command.args(BOX).stdout(Stdio::null()).spawn()?;
        let has_started = eventually(is_alive);
        send(signal, &running)?;
        running.wait()?;
        ensure!(has_started, "the simulator did not start");
        ensure!(eventually(|| !is_alive()), "the simulator outlived SIG{signal}");
    }
    let flags = ["--command", "no-such-simulator", "--keep-going", "--budget", "5"];
    let ended = run(lsgo, folder.path(), &flags).args(BOX).output()?;
    let ended: Value = serde_json::from_slice(&ended.stdout)?;
    ensure!(ended["stop"] == "failed", "a missing simulator did not stop the run: {ended}");
    Ok(())
}

/// Ctrl-C goes to the whole process group, as from a terminal. Any other signal goes to lsgo alone.
fn send(signal: &str, running: &Child) -> Result<()> {
    let group = if signal == "INT" { "-" } else { "" };
    let kill = format!("kill -s {signal} -- {group}{}", running.id());
    xtask::run(Command::new("sh").args(["-c", &kill]))
}

/// Whether it comes true within a minute.
fn eventually(condition: impl Fn() -> bool) -> bool {
    let began = Instant::now();
    while !condition() {
        if began.elapsed() > Duration::from_secs(60) {
            return false;
        }
        thread::sleep(Duration::from_millis(20));
    }
    true
}

/// A journal that this machine wrote goes on there, and loses nothing.
pub(super) fn foreign_journal(lsgo: &Path, native: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let run = |lsgo, budget| {
        result(on_formula(lsgo, folder.path(), budget).args(["--journal", "run.journal"]))
    };
    let (here, there) = (run(native, "300")?, run(lsgo, "600")?);
    ensure!(there["resumed"] == 300 && there["evaluations"] == 600, "it did not resume: {there}");
    ensure!(there["best_value"].as_f64() <= here["best_value"].as_f64(), "its best point was lost");
    println!("  the replay of a journal from here diverged: {}", there["diverged"] == true);
    Ok(())
}

/// Says which runs end on this machine's bits. lsgo does not promise that any does.
pub(super) fn compare_bits(lsgo: &Path, native: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    for arguments in RUNS {
        let run = |lsgo| result(run(lsgo, folder.path(), arguments).args(["--budget", "3000"]));
        let (here, there) = (run(native)?, run(lsgo)?);
        let verdict =
            if essence(&here) == essence(&there) { "the same bits" } else { "other bits" };
        let values = format!("{} against {}", there["best_value"], here["best_value"]);
        println!("  {}: {verdict}, {values}", arguments.join(" "));
    }
    Ok(())
}
