//! What users of other optimisers have run into, over every algorithm and grouping method in the
//! catalogue. A new entry there is covered without a new test.

mod algorithms;
mod groupers;
mod memory;
mod repeatable;
mod situations;

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsgo::catalogue::Entry;

/// Checks every entry, and then fails with the names of all that did not pass.
fn for_each(entries: Vec<Entry>, check: impl Fn(&'static str)) {
    assert!(!entries.is_empty());
    let fails = |name: &&'static str| catch_unwind(AssertUnwindSafe(|| check(name))).is_err();
    let failed: Vec<_> = entries.iter().map(|entry| entry.name).filter(fails).collect();
    assert!(failed.is_empty(), "failed: {failed:?}");
}
