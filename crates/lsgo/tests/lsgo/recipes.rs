//! The named algorithms, and other combinations of their parts.

use std::sync::atomic::{AtomicU64, Ordering};

use lsgo::{Coevolution, Error, GroupingCache, Groups, Minimizer, Outcome, Settings, catalogue};
use lsgo_cc::Schedule;
use lsgo_core::{Function, Problem, Rng, Stop, Subproblem};
use lsgo_grouping::{Cycle, Partition, Regrouper};
use lsgo_optimizers::Optimizer;

use crate::support::{bowl, cube, essence};

/// Six interacting pairs, and 0 where every coordinate is 1.
fn pairs(x: &[f64]) -> f64 {
    bowl(x) + x.chunks(2).map(|pair| (pair[0] - pair[1]).powi(2)).sum::<f64>()
}

fn settings(words: &str) -> Settings {
    let pairs = words.split_whitespace().filter_map(|word| word.split_once('='));
    pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect()
}

fn named<'a>(problem: &'a dyn Problem, name: &str, words: &str) -> Minimizer<'a> {
    Minimizer::new(problem).algorithm(name).settings(settings(words)).threads(1).seed(1)
}

fn spent_on(outcome: &Outcome, activity: &str) -> u64 {
    let efforts = outcome.findings.efforts.iter().filter(|effort| effort.activity == activity);
    efforts.map(|effort| effort.evaluations).sum()
}

#[test]
fn resolved_settings_make_the_same_algorithm() {
    for entry in catalogue::algorithms() {
        let resolved = catalogue::algorithm(entry.name, &Settings::new()).unwrap().settings;
        let listed = entry.settings.iter().map(|s| (s.name.to_owned(), s.default.clone()));
        assert_eq!(resolved, listed.collect(), "{}", entry.name);
        assert_eq!(catalogue::algorithm(entry.name, &resolved).unwrap().settings, resolved);
    }
}

#[test]
fn any_grouping_optimiser_and_schedule_go_together() {
    let problem = Function::new(cube(12), pairs);
    let groupings = ["dg2", "erdg", "random group_sizes=4", "delta group_sizes=3,6", "arg"];
    let optimizers = ["sansde", "de", "jade", "mde-ds", "cmaes", "bfgs", "coordinate-search"];
    for (grouping, optimizer) in groupings.iter().flat_map(|g| optimizers.map(|o| (g, o))) {
        for schedule in ["round-robin", "cbcc3"] {
            let words = format!(
                "grouping={grouping} optimizer={optimizer} schedule={schedule} generations=20"
            );
            let outcome = named(&problem, "decc-dg2", &words).budget(25_000).run().unwrap();
            // A random point has about 140.
            assert!(outcome.best_value < 0.5, "{words}: {}", outcome.best_value);
            assert_eq!(outcome.evaluations, 25_000, "{words}");
        }
    }
}

#[test]
fn every_part_can_be_the_users_own() {
    struct Singly;
    impl Regrouper for Singly {
        fn regroup(&mut self, cycle: &Cycle<'_>, _: &mut Rng, partition: &mut Partition) {
            partition.clear();
            (0..cycle.dimension).for_each(|variable| partition.push(&[variable]));
        }
    }
    struct TriesOne;
    impl Optimizer for TriesOne {
        fn enter(&mut self, _: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
            Ok(())
        }
        fn step(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
            f.evaluate_point(&[1.0]).map(drop)
        }
    }
    struct FirstOnly(Option<usize>);
    impl Schedule for FirstOnly {
        fn begin(&mut self, _: usize, _: bool, _: &mut Rng) {
            self.0 = Some(0);
        }
        fn next(&mut self) -> Option<usize> {
            self.0.take()
        }
    }
    let algorithm = Coevolution::regrouped(|| Box::new(Singly), || Box::new(TriesOne))
        .with_schedule(|| Box::new(FirstOnly(None)));
    let minimizer = lsgo::minimize(bowl, cube(3)).custom_algorithm("mine", &algorithm);
    let outcome = minimizer.x0(vec![3.0; 3]).budget(500).run().unwrap();
    assert_eq!(outcome.best_point, [1.0, 3.0, 3.0]);
}

#[test]
fn given_groups_take_the_place_of_probing() {
    let problem = Function::new(cube(12), pairs);
    let groups = Groups::new(12, vec![vec![0, 1, 2, 3]]).unwrap();
    for name in ["cbcc3-dg2", "decc-ideal", "decc-ml", "ccvil"] {
        let outcome = named(&problem, name, "").groups(groups.clone()).budget(60).run().unwrap();
        assert_eq!(outcome.findings.groups.as_ref(), Some(&groups), "{name}");
        assert_eq!(spent_on(&outcome, "search"), 60, "{name}");
    }
}

#[test]
fn the_search_goes_on_from_the_start_point() {
    let problem = Function::new(cube(200), bowl);
    let mut start = vec![1.0; 200];
    start[0] = 4.0;
    for (name, words) in
        [("decc-erdg", "separable_size=5"), ("decc", "group_sizes=1"), ("jade", "")]
    {
        let outcome = named(&problem, name, words).x0(start.clone()).budget(25_000).run();
        assert!(outcome.unwrap().best_value < 8.0, "{name}");
    }
}

#[test]
fn a_cached_decomposition_is_charged_but_not_repeated() {
    let calls = AtomicU64::new(0);
    let problem = Function::new(cube(12), |x| {
        calls.fetch_add(1, Ordering::Relaxed);
        pairs(x)
    });
    let cache = GroupingCache::new();
    for (name, words, saved) in [
        ("decc-dg2", "", 0),
        ("cbcc3-dg2", "population=10", 12 * 13 / 2 + 1),
        ("decc-dg2", "samples=2", 0),
        ("decc-xdg", "", 0),
        ("decc-xdg", "threshold=1e9", 0),
    ] {
        let alone = named(&problem, name, words).budget(1000).run().unwrap();
        calls.store(0, Ordering::Relaxed);
        let cached = named(&problem, name, words).budget(1000).cache(&cache).run().unwrap();
        assert_eq!(calls.load(Ordering::Relaxed), 1000 - saved, "{name} {words}");
        assert_eq!((essence(&cached), cached.findings), (essence(&alone), alone.findings));
    }
}

#[test]
fn averaging_sees_through_noise_and_every_sample_counts() {
    let calls = AtomicU64::new(0);
    // The 50 members are evaluated twice in a row, so each gets an error and its negative.
    let problem = Function::new(cube(4), |x| {
        let sign =
            if (calls.fetch_add(1, Ordering::Relaxed) / 50).is_multiple_of(2) { 1.0 } else { -1.0 };
        bowl(x) + sign * 100.0 * (x[0] - 1.0)
    });

    let mut evaluator = lsgo_core::Evaluator::new(&problem, 10_000);
    evaluator.set_samples(2);
    lsgo_optimizers::De::new(50).run(&mut evaluator.subproblem(&[0, 1, 2, 3]), &mut Rng::new(1));
    assert!(bowl(evaluator.context()) < 1e-6);
    assert_eq!(calls.load(Ordering::Relaxed), 10_000);
}

#[test]
fn what_cannot_fit_is_refused() {
    for (dimension, name, words, budget, cause) in [
        (12, "decc-dg2", "", 78, "at least 79 evaluations"),
        (12, "decc-ideal", "", 1000, "black box"),
        (100_000, "cmaes", "", 1000, "80.0 GB"),
        (100_000, "decc-ml", "population=1e4", 1000, "at most 1342 fit"),
    ] {
        let problem = Function::new(cube(dimension), |_| unreachable!());
        let Err(Error::Refused(message)) = named(&problem, name, words).budget(budget).run() else {
            panic!("{name} was not refused");
        };
        assert!(message.contains(cause), "{message}");
    }
}
