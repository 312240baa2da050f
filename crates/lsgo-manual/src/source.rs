//! What a figure was measured with.

use std::{env, fs};

/// The processor's name, where Linux tells, and else its kind.
pub fn processor() -> String {
    let text = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name| Some(text.lines().find(|line| line.starts_with(name))?.split_once(':')?.1);
    let name = field("model name").map_or(env::consts::ARCH, str::trim);
    let has = |flag| field("flags").is_some_and(|flags| flags.split(' ').any(|own| own == flag));
    match [("avx512f", "AVX-512"), ("avx2", "AVX2")].into_iter().find(|(flag, _)| has(*flag)) {
        Some((_, vectors)) => format!("{name}, {vectors}"),
        None => name.to_owned(),
    }
}

/// The line under a figure that `cargo xtask` has just measured with these `arguments`.
pub fn source(arguments: &str) -> String {
    format!("*`cargo xtask {arguments}`; lsgo {}; {}.*", env!("CARGO_PKG_VERSION"), processor())
}
