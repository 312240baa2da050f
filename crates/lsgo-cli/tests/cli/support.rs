//! A folder to work in, with `lsgo` on the path.

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde_json::Value;
use tempfile::TempDir;

/// In a script, `$BOX` is this problem's bounds, `$BOWL` its formula, and `$SIM` a program that
/// computes it.
const VARIABLES: [(&str, &str); 3] = [
    ("BOX", "--dim 4 --lower -3 --upper 3"),
    ("BOWL", "sum(i in 0..n, (x[i] - 1)^2) + (x[0] - x[1])^2"),
    ("SIM", r#"lsgo eval --formula "$BOWL" --dim 4"#),
];

pub(crate) struct Folder(TempDir);

/// How a script ended.
#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

pub(crate) struct Running(Child);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub(crate) fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub(crate) fn start(&self, script: &str) -> Running {
        // `cargo xtask platforms` names the command of another platform.
        let lsgo = env::var("LSGO_BINARY").unwrap_or(env!("CARGO_BIN_EXE_lsgo").into());
        let binaries = Path::new(&lsgo).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(&self.0).env("PATH", path).envs(VARIABLES);
        Running(
            shell
                .stdin(Stdio::null())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    pub(crate) fn sh(&self, script: &str) -> Ended {
        self.start(script).wait()
    }

    /// What a script prints, which must succeed.
    #[track_caller]
    pub(crate) fn out(&self, script: &str) -> String {
        self.sh(script).expect(0, "").out
    }

    #[track_caller]
    pub(crate) fn json(&self, script: &str) -> Value {
        serde_json::from_str(&self.out(script)).unwrap()
    }
}

impl Running {
    /// The script must have become `lsgo` by `exec`.
    pub(crate) fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub(crate) fn wait(self) -> Ended {
        let output = self.0.wait_with_output().unwrap();
        let code = output.status.code().or(output.status.signal().map(|signal| -signal)).unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Ended { code, out, err }
    }
}

impl Ended {
    #[track_caller]
    pub(crate) fn expect(self, code: i32, complaint: &str) -> Self {
        assert!(
            self.code == code && self.err.contains(complaint),
            "expected `{complaint}`: {self:#?}"
        );
        self
    }
}

#[track_caller]
pub(crate) fn eventually(what: &str, condition: impl Fn() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// All of a run's JSON that a seed must fix.
pub(crate) fn essence(run: &Value) -> [&Value; 6] {
    assert!(run["best_value"].is_f64(), "{run}");
    ["best_value", "best_point", "evaluations", "milestones", "trace", "stop"].map(|key| &run[key])
}
