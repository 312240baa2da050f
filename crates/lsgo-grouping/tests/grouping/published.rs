//! The papers' figures on the official suites. The slower ones are ignored unless asked for:
//! `cargo test --release -p lsgo-grouping --test grouping -- --include-ignored --nocapture`.

use lsgo_bench::Benchmark;
use lsgo_core::Problem;
use lsgo_grouping::{Accuracy, Decomposition, Dg, Dg2, Erdg, Grouper, Xdg, true_groups};

use crate::decompose;

struct Trial {
    found: Decomposition,
    spent: u64,
    exact: bool,
    accuracy: [Option<f64>; 3],
}

fn trial(method: &dyn Grouper, name: &str, dimension: Option<usize>) -> Trial {
    let problem = Benchmark::named(name, dimension).unwrap();
    let ((found, spent), truth) = (decompose(method, &problem), problem.structure().unwrap());
    let Accuracy { interacting, independent, overall, .. } = Accuracy::of(&found, &truth);
    let (exact, accuracy) =
        (found.groups == true_groups(&truth), [interacting, independent, overall]);
    println!("{name}: {spent} evaluations, true groups: {exact}, ρ: {accuracy:.2?}");
    Trial { found, spent, exact, accuracy }
}

/// Table 1 of Sun, Kirley and Halgamuge (2015).
fn assert_counts(method: &dyn Grouper, counts: &[(u32, u64)]) {
    let spent = |&(f, _): &(u32, u64)| (f, trial(method, &format!("cec2010/f{f}"), None).spent);
    assert_eq!(counts.iter().map(spent).collect::<Vec<_>>(), counts);
}

#[test]
fn dg_and_xdg_spend_the_small_published_counts() {
    assert_counts(&Dg::default(), &[(14, 21_000), (16, 21_128), (19, 2000)]);
    assert_counts(&Xdg::default(), &[(19, 3998)]);
}

#[test]
#[ignore = "slow"]
fn dg_spends_the_large_published_counts() {
    let counts =
        [(5, 905_450), (6, 906_332), (9, 270_802), (10, 272_958), (11, 270_640), (12, 271_390)];
    assert_counts(&Dg::default(), &counts);
}

#[test]
#[ignore = "slow"]
fn xdg_spends_the_large_published_counts() {
    let counts = [
        (5, 998_648),
        (9, 977_480),
        (13, 1_000_154),
        (14, 953_960),
        (18, 999_340),
        (20, 1_001_000),
    ];
    assert_counts(&Xdg::default(), &counts);
}

#[test]
fn dg2_has_its_published_accuracy() {
    // Table VI of Omidvar, Yang, Mei, Li and Yao (2017), under the linear assumption.
    let none = f64::NAN;
    let published = [
        [none, 100.0, 100.0],
        [none, 100.0, 100.0],
        [none, 0.0, 0.0],
        [100.0, 100.0, 100.0],
        [99.97, 100.0, 100.0],
        [99.98, 50.45, 51.30],
        [100.0, 100.0, 100.0],
        [70.72, 100.0, 98.01],
        [99.99, 100.0, 100.0],
        [99.93, 100.0, 99.99],
        [99.95, 100.0, 99.99],
        [100.0, 100.0, 100.0],
        [100.0, 100.0, 100.0],
        [99.97, 100.0, 99.99],
        [100.0, none, 100.0],
    ];
    let agrees = |&(f, published): &(u32, [f64; 3])| {
        let Trial { found, spent, exact, accuracy } =
            trial(&Dg2::default(), &format!("cec2013/f{f}"), None);
        let n = found.groups.dimension() as u64;
        let near = |(ours, theirs): (Option<f64>, f64)| {
            ours.map_or(theirs.is_nan(), |ours| (ours - theirs).abs() <= 0.5)
        };
        spent == n * (n + 1) / 2 + 1
            && (exact || ![1, 2, 4, 5, 7, 9, 10, 11, 15].contains(&f))
            && accuracy.into_iter().zip(published).all(near)
    };
    let misses: Vec<_> = (1..).zip(published).filter(|row| !agrees(row)).collect();
    assert!(misses.is_empty(), "{misses:?}");
}

#[test]
fn erdg_is_about_as_cheap_as_published() {
    let trials = (1..=15).map(|f| (f, trial(&Erdg::default(), &format!("cec2013/f{f}"), None)));
    let trials: Vec<_> = trials.collect();
    let mean = trials.iter().map(|(_, trial)| trial.spent).sum::<u64>() / 15;
    println!("mean: {mean}");
    // Yang, Zhou, Li and Yao (2021) have 7,629.
    assert!(mean < 8500, "{mean}");
    assert!(trials.iter().all(|(f, trial)| trial.exact || ![4, 5, 7, 9, 11].contains(f)));
}

#[test]
#[ignore = "slow"]
fn erdg_decomposes_100_000_variables() {
    let name = "generated/elliptic:blocks=25/50/100,separable=0.7,weights=0";
    assert!(trial(&Erdg::default(), name, Some(100_000)).exact);
}
