//! What the first release wrote. These fixtures never change.

use std::fs;
use std::path::{Path, PathBuf};

use lsgo_experiment::{Format, Plan, Report, Store};
use serde_json::Value;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

#[test]
fn a_store_of_format_1_opens() {
    let folder = fixture("store-1");
    let (store, plan) =
        (Store::open(&folder).unwrap(), Plan::read(&folder.join("plan.toml")).unwrap());
    // Its runs must be found by the keys of today, whatever the algorithms' defaults have become.
    for job in plan.jobs() {
        let same = |record: &&lsgo_experiment::Record| record.setup == *job.setup();
        let record = store.records().iter().find(same).unwrap();
        assert_eq!((record.evaluations, record.milestones.len()), (200, 2));
        assert_eq!(record.revision, 1);
        assert_eq!(record.curve().last().unwrap().value, record.best_value);
        assert_eq!(store.point_file(record).is_some(), job.problem() == "bowl");
    }
    let report = Report::of_store(&store).unwrap();
    assert!(report.render(Format::Text).starts_with("1 algorithm on 2 problems: 4 runs"));
}

#[test]
fn a_plan_of_format_1_opens() {
    let plan = Plan::read(&fixture("plan-1.toml")).unwrap();
    let jobs = plan.jobs();
    let found = [0, 3, 5, 19].map(|place| &jobs[place]);
    let found = found.map(|job| (job.to_string(), job.setup().budget, job.milestones()));
    let expected: [(_, _, &[u64]); 4] = [
        ("small DE on cec2008/f1 dim=4 noise=0.01, seed 7".to_owned(), 200, &[50]),
        ("auto on cec2008/f1 dim=5 noise=0.01, seed 7".to_owned(), 300, &[30]),
        ("auto on bowl, seed 7".to_owned(), 300, &[10, 60]),
        ("auto on program, seed 8".to_owned(), 300, &[10, 60]),
    ];
    assert_eq!((jobs.len(), found), (20, expected));
}

/// Whether `new` has all that `old` has. A later release may add fields, and reword the notes.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (_, Value::Object(old)) => old.iter().all(|(key, old)| match new.get(key) {
            Some(Value::Array(notes)) if key == "notes" => !notes.is_empty(),
            new => new.is_some_and(|new| holds(new, old)),
        }),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn runs_of_format_1_give_the_figures_of_format_1() {
    let json = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    let new = Report::of_csv(&fixture("runs-1.csv")).unwrap().render(Format::Json);
    let (figures, mut old) = (json(&new), json(include_str!("../fixtures/report-1.json")));
    // The first release had χ² for these, where the exact values are 2 in 4 and 2 in 70.
    for (field, exact) in [
        ("/friedman_p", 0.5),
        ("/problems/0/kruskal_wallis_p", 2.0 / 70.0),
        ("/problems/1/kruskal_wallis_p", 2.0 / 70.0),
    ] {
        let p_value = figures.pointer(field).unwrap();
        assert!((p_value.as_f64().unwrap() - exact).abs() < 1e-12, "{new}");
        *old.pointer_mut(field).unwrap() = p_value.clone();
    }
    assert!(holds(&figures, &old), "{new}");
}

#[test]
fn runs_of_a_newer_format_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("runs.csv");
    fs::write(&path, "problem,algorithm,best_value,lsgo_format\np,a,1,2\n").unwrap();
    let error = Report::of_csv(&path).unwrap_err().to_string();
    assert!(error.ends_with("line 2: it has format 2, and this lsgo reads format 1; upgrade lsgo"));
}
