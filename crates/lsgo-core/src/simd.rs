//! Run-time choice of vector instructions.

use std::sync::LazyLock;

use pulp::Arch;

/// The environment variable that names the widest vectors allowed: `avx512`, `avx2` or `none`.
/// Any other value sets no limit.
pub const VARIABLE: &str = "LSGO_VECTORS";

/// The instruction sets of this CPU from the widest down, each with its name in [`VARIABLE`].
pub fn available() -> Vec<(&'static str, Arch)> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let vectors = [
        pulp::x86::V4::try_new().map(|set| ("avx512", Arch::V4(set))),
        pulp::x86::V3::try_new().map(|set| ("avx2", Arch::V3(set))),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let vectors = [Some(("native", Arch::new())).filter(|set| !matches!(set.1, Arch::Scalar))];
    vectors.into_iter().flatten().chain([("none", Arch::Scalar)]).collect()
}

/// The instruction set in use, and its name. It is chosen once for the process.
#[inline(always)]
pub fn chosen() -> (&'static str, Arch) {
    static CHOSEN: LazyLock<(&str, Arch)> = LazyLock::new(|| {
        let (sets, limit) = (available(), std::env::var(VARIABLE).unwrap_or_default());
        *sets.iter().find(|set| limit.eq_ignore_ascii_case(set.0)).unwrap_or(&sets[0])
    });
    *CHOSEN
}

/// Runs `work` compiled for the widest vectors that this CPU has, so that plain loops vectorise
/// without `target-cpu`. The result has the same bits on every CPU. The environment variable
/// `LSGO_VECTORS` can narrow them to `avx2` or `none`.
///
/// Only code that is inlined benefits: mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    // The `FnOnce` bound matters. A closure handed straight to `dispatch` is inferred as `FnMut`
    // and is called through a shim that lacks the target features.
    chosen().1.dispatch(work)
}
