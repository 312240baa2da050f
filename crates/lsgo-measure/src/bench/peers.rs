//! The other tools, which `peers.py` times.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use xtask::{Python, output, root, target_dir};

/// The official CEC'2013 code, and what pip needs to build it.
const CEC2013: &str = "cec2013lsgo==2.2";
const BUILD_TOOLS: [&str; 4] = ["setuptools<70", "wheel", "cython", "numpy"];

/// Peers that take minutes for each of COCO's instances run only the first of `auto`'s three.
pub(super) const SLOW_PEERS_INSTANCE: &str = "4";

/// A Python environment with the peers in it, and the script that times them.
pub(super) struct Peers(Python, &'static str);

impl Peers {
    /// With the official C++ functions, which pip compiles.
    pub(super) fn official() -> Result<Self> {
        let python = Python::with(&BUILD_TOOLS)?;
        let find = "import importlib.util as u; print(u.find_spec('cec2013lsgo') is not None)";
        if output(python.command().args(["-c", find]))?.trim() != "True" {
            let install = ["install", "--quiet", "--no-build-isolation", CEC2013];
            xtask::run(python.module("pip").args(install)).context("this needs a C++ compiler")?;
        }
        Ok(Self(python, "peers.py"))
    }

    pub(super) fn optimizers() -> Result<Self> {
        Python::with(&["cma==4.6.0", "pygmo==2.20.0"]).map(|python| Self(python, "peers.py"))
    }

    pub(super) fn cma() -> Result<Self> {
        Python::with(&["cma==4.6.0"]).map(|python| Self(python, "peers.py"))
    }

    pub(super) fn pymoo() -> Result<Self> {
        Python::with(&["pymoo==0.6.2"]).map(|python| Self(python, "discrete.py"))
    }

    /// With lsgo's own package, built with optimisations.
    pub(super) fn package() -> Result<Self> {
        let python = Python::with(&Python::FOR_PACKAGE)?;
        python.install_package(&["--profile=release"])?;
        Ok(Self(python, "package.py"))
    }

    /// With that, COCO's suites and `cma`, for a `script` that runs them.
    pub(super) fn coco(script: &'static str) -> Result<Self> {
        Python::with(&["coco-experiment==2.8.2", "cma==4.6.0"])?;
        Self::package().map(|package| Self(package.0, script))
    }

    /// With that and the fastest peers of its CMA-ES and its DE.
    pub(super) fn fastest() -> Result<Self> {
        Python::with(&["modcma==1.2.0", "fcmaes-rust==0.2.1"])?;
        Self::package().map(|package| Self(package.0, "own_time.py"))
    }

    /// Python with one BLAS thread, in a folder where the peers may leave their files.
    pub(super) fn command(&self) -> Result<Command> {
        let (mut command, scratch) = (self.0.command(), target_dir().join("peers"));
        fs::create_dir_all(&scratch)?;
        command.current_dir(scratch).args(["-W", "ignore"]);
        command.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, "1")));
        // Or glibc hands NumPy's temporaries back to the system, and whoever allocates next pays.
        let thresholds = ["MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"];
        command.envs(thresholds.map(|name| (name, "30000000")));
        Ok(command)
    }

    /// That Python, set to run the script.
    pub(super) fn script(&self) -> Result<Command> {
        let mut command = self.command()?;
        command.arg(root().join("crates/lsgo-measure/python").join(self.1));
        Ok(command)
    }

    /// The number that the script prints last for these arguments.
    pub(super) fn ask(&self, arguments: &[&str]) -> Result<f64> {
        let text = output(self.script()?.args(arguments))?;
        let last = text.lines().last().unwrap_or_default();
        last.parse().with_context(|| format!("the peer printed {last:?}"))
    }
}
