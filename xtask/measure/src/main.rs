//! The tasks that run the product, one module each. `cargo xtask` hands them its arguments.

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((task, _arguments)) = arguments.split_first() else {
        bail!("run this through `cargo xtask`");
    };
    bail!("unknown task `{task}`")
}
