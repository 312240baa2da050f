//! Run-time choice of vector instructions.

/// Runs `work` compiled for the widest vectors that this CPU has, so that plain loops vectorise
/// without `target-cpu`. The result has the same bits on every CPU.
///
/// Only code that is inlined benefits: mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    // The `FnOnce` bound matters. A closure handed straight to `dispatch` is inferred as `FnMut`
    // and is called through a shim that lacks the target features.
    pulp::Arch::new().dispatch(work)
}
