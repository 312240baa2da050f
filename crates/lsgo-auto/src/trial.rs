//! Switching mechanisms off, so that the gauntlet can show what each is worth.

use std::cell::RefCell;

/// The solvers and mechanisms that have no switch of their own in [`Auto`](crate::Auto).
pub const MECHANISMS: &[&str] = &[
    "newton-steps",
    "blocks-side-by-side",
    "sqp",
    "coordinate-search",
    "coordinate-scans",
    "conjugate-bfgs",
    "local-cma-es",
    "cma-es-restarts",
    "integer-steps",
    "slide",
    "traces",
    "front",
    "idling",
    "thrift",
    "averaging",
    "walk",
    "lookout",
    "foresight",
    "gauss-newton",
    "screening",
    "edge-following",
    "table-of-steps",
    "pairs",
    "scale",
    "surrogate",
];

thread_local! {
    static OFF: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Does a `run` on this thread without the mechanisms or solvers of some `names`.
pub fn without<T>(names: &[String], run: impl FnOnce() -> T) -> T {
    let before = OFF.replace(names.to_vec());
    let outcome = run();
    OFF.set(before);
    outcome
}

pub(crate) fn is_on(name: &str) -> bool {
    OFF.with_borrow(|off| !off.iter().any(|off| off.eq_ignore_ascii_case(&name.replace(' ', "-"))))
}
