use lsgo_experiment::{Plan, Shard};

use crate::{SMALL, plan};

#[test]
fn every_cell_has_its_first_run_before_any_has_its_second() {
    let plan = plan(SMALL).with_runs(2);
    let jobs: Vec<String> = plan.jobs().iter().map(ToString::to_string).collect();
    assert_eq!(jobs.len(), 8);
    assert_eq!(jobs[1], "sansde on classic/sphere dim=5, seed 1");
    assert_eq!(jobs[3], "sansde on classic/rastrigin dim=5, seed 1");
    assert_eq!(jobs[4], "de on classic/sphere dim=5, seed 2");
}

#[test]
fn budgets_and_milestones_come_from_the_nearest_entry() {
    let plan = plan(
        r#"
        runs = 1
        problems = ["cec2013/f1", { name = "classic/sphere", dim = 1e2, budget = "50n" }]
        algorithms = [
            "de",
            { name = "de", label = "granted", budget = 4e6 },
            { name = "de", settings = { population = 20.0 }, milestones = ["2n", 1, 9e9] },
        ]
        "#,
    );
    let jobs = plan.jobs();
    let found: Vec<_> =
        jobs.iter().map(|j| (j.algorithm(), j.setup().budget, j.milestones())).collect();
    let expected: [(_, _, &[u64]); 6] = [
        ("de", 3_000_000, &[120_000, 600_000]),
        ("granted", 4_000_000, &[120_000, 600_000]),
        ("de population=20", 3_000_000, &[1, 2000]),
        ("de", 5000, &[200, 1000]),
        ("granted", 4_000_000, &[200, 1000]),
        ("de population=20", 5000, &[1, 200]),
    ];
    assert_eq!(found, expected);
}

#[test]
fn suites_and_lists_give_a_problem_each() {
    let plan = plan(
        r#"
        algorithms = "de"
        runs = 1
        problems = [
            { name = "classic/*", dim = 4 },
            { name = "cec2008/f1", label = "s", dim = [10, 20], noise = [0, 0.5] },
        ]
        "#,
    );
    let jobs = plan.jobs();
    assert_eq!((jobs.len(), jobs[0].problem()), (9, "classic/sphere dim=4"));
    assert_eq!(jobs[8].problem(), "s dim=20 noise=0.5");
    assert_eq!((jobs[8].setup().dimension(), jobs[8].setup().noise()), (20, 0.5));
}

#[test]
fn a_mistake_is_named() {
    for (right, wrong, message) in [
        ("runs = 3", "rums = 3", "unknown key `rums`; did you mean `runs`?"),
        ("runs = 3", "format = 2\nrums = 3", "it has format 2, and this lsgo reads format 1"),
        ("runs = 3", "runs = 0", "`runs` must be at least 1"),
        ("runs = 3", "runs = 2.5", "`runs`: `2.5` is not a whole number"),
        ("runs = 3", "runs = 1e9", "more than the limit of 1000000"),
        ("runs = 3", "runs = ", "line 5"),
        ("runs = 3", &format!("runs = {}", "[".repeat(100_000)), "line 5"),
        ("budget = 500", "budget = 0", "`budget` must be at least 1"),
        ("budget = 500", "budget = \"lots\"", "`lots` is not a budget"),
        ("dim = 5", "dim = []", "`dim` is an empty list"),
        ("\"de\", \"sansde\"", "", "there are no algorithms"),
        ("\"de\",", "\"sansde\",", "two algorithms are called `sansde`"),
        (
            "\"de\",",
            "\"sandse\",",
            "algorithm 1 of 2: unknown algorithm `sandse`; did you mean `sansde`?",
        ),
        ("\"de\",", "7,", "7 is neither a name nor a table"),
        ("\"de\",", "{ name = \"de\", population = 9 },", "settings go in `settings"),
        ("\"de\",", "{ name = \"de\", settings = { populaton = 9 } },", "`population`"),
        ("classic/sphere", "classic/spere", "classic/sphere"),
        ("classic/sphere", "clasic/*", "did you mean `classic/*`?"),
        ("\"classic/sphere\"", "{ name = \"classic/sphere\", nois = 1 }", "did you mean `noise`?"),
        ("\"classic/sphere\"", "{ formula = \"x[0]\", lower = 0 }", "`upper` is missing"),
        ("\"classic/sphere\"", "{ formula = \"x[0]\", lower = \"a\" }", "`lower`"),
    ] {
        let error = Plan::parse(&SMALL.replace(right, wrong)).unwrap_err().to_string();
        assert!(error.contains(message) && error.len() < 1000, "{message}: {error:.1000}");
    }
}

#[test]
fn shards_part_the_jobs_evenly() {
    let plan = plan(SMALL);
    for count in [1, 2, 5, 12, 20] {
        let shards: Vec<Shard> =
            (0..count).map(|i| format!("{i}/{count}").parse().unwrap()).collect();
        for job in plan.jobs() {
            assert_eq!(shards.iter().filter(|shard| shard.holds(&job)).count(), 1);
        }
        for shard in shards {
            let size = plan.jobs().iter().filter(|job| shard.holds(job)).count();
            assert!((12 / count..=12_usize.div_ceil(count)).contains(&size));
        }
    }
    assert!("4/4".parse::<Shard>().unwrap_err().to_string().contains("the last of 4 is 3/4"));
    assert!(["0/0", "1", "-1/2", "a/b"].iter().all(|text| text.parse::<Shard>().is_err()));
}
