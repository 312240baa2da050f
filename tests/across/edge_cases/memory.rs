use allocation_counter::{AllocationInfo, measure};
use lsgo::catalogue::{algorithms, groupers};
use lsgo::{Error, group};

use super::algorithms::run;
use super::for_each;
use super::situations::Situation;

/// These build a new inner search at each restart or cycle, and on a small problem those are many.
const STARTS_INNER_SEARCHES: [&str; 4] = ["auto", "decc-g", "mlcc", "shade-ils"];

fn allocations(name: &str, budget: u64) -> AllocationInfo {
    let problem = Situation::sized(8).problem();
    measure(|| drop(run(&problem, name, budget).run().unwrap()))
}

#[test]
fn memory_does_not_grow_with_the_budget() {
    for_each(algorithms(), |name| {
        let (short, long) = (allocations(name, 6000), allocations(name, 30_000));
        // One float for each further evaluation would come to 192 kB.
        assert!(long.bytes_max < short.bytes_max + 64_000, "{name}: {short:?}, then {long:?}");
        // One allocation in each further generation would come to 480.
        let allowed = if STARTS_INNER_SEARCHES.contains(&name) { 2000 } else { 400 };
        assert!(long.count_total < short.count_total + allowed, "{name}: {short:?}, then {long:?}");
    });
}

/// Anything with a bit for each pair of these would take over a gigabyte.
const MANY: usize = 100_000;

/// What is too large must be refused before it is allocated, with the size.
fn assert_lean(name: &str, attempt: impl FnOnce() -> Result<(), Error>) {
    let mut result = Ok(());
    let bytes = measure(|| result = attempt()).bytes_max;
    assert!(bytes < 600_000_000, "{name}: {bytes} bytes");
    if let Err(error) = result {
        assert!(matches!(error, Error::Refused(_)) && bytes < 20_000_000, "{name}: {error}");
        assert!(error.to_string().replace(',', "").contains(&MANY.to_string()), "{name}: {error}");
    }
}

#[test]
fn a_hundred_thousand_variables_fit_or_are_refused() {
    let mut problem = Situation::sized(MANY).problem();
    problem.fails_at = Some(0);
    for_each(algorithms(), |name| {
        assert_lean(name, || run(&problem, name, 1 << 40).run().map(drop))
    });
    for_each(groupers(), |name| {
        assert_lean(name, || group(&problem, name).threads(1).run().map(drop))
    });
}
