//! What the tasks share: running commands, and a Python environment.

mod python;
mod shell;

pub use python::Python;
pub use shell::{cargo, output, root, run, target_dir};
