//! Plans and reports on several objectives.

use std::fs;
use std::path::Path;

use lsgo_experiment::{Format, Plan, Report, Store};
use serde_json::{Value, json};

use crate::{files, plan, run};

const STORE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/store-1-fronts");

fn figures(report: &Report) -> Value {
    serde_json::from_str(&report.render(Format::Json)).unwrap()
}

fn report(folder: impl AsRef<Path>) -> Report {
    Report::of_store(&Store::open(folder.as_ref()).unwrap()).unwrap()
}

/// The store of a plan on the four whole points of a line, of which a constraint leaves those up to `most`.
fn line(label: &str, most: i32) -> tempfile::TempDir {
    let text = format!(
        "algorithms = [{{ name = 'auto', label = '{label}' }}]\nruns = 2\nbudget = 50\n\
         [[problems]]\nlabel = 'line'\nobjective = ['x[0]', '10 * x[0]']\nmaximize = [false, true]\n\
         constraint = 'x[0] <= {most}'\ndim = 1\nlower = 0\nupper = 3\ninteger = '0'"
    );
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(&plan(&text), folder.path()).finished, 2);
    assert_eq!(run(&plan(&text), folder.path()).finished, 0);
    folder
}

#[test]
fn all_runs_on_a_problem_are_measured_up_to_one_point() {
    let (whole, part, none) = (line("whole", 3), line("part", 1), line("none", -1));
    let is_near = |figure: &Value, wanted: f64| (figure.as_f64().unwrap() - wanted).abs() < 1e-9;
    let alone = &figures(&report(&part))["problems"][0];
    assert_eq!(alone["reference"], json!([1.1, -1.0]));
    assert!(is_near(&alone["final"][0]["median"], 1.1 + 0.1 * 10.0) && alone["igd"].is_null());

    let joined = Report::join([&part, &whole, &none, &whole].map(report)).unwrap();
    let (problem, runs) = (&figures(&joined)["problems"][0], "3 algorithms on 1 problem: 6 runs");
    assert_eq!(problem["reference"], json!([3.3, -3.0]));
    assert!(is_near(&problem["final"][0]["median"], 3.3 * 3.0 + 2.3 * 10.0));
    assert!(is_near(&problem["final"][1]["median"], 3.3 * 3.0 + (2.3 + 1.3 + 0.3) * 10.0));
    assert_eq!(
        (&problem["final"][1]["leads"], &problem["final"][2]["feasible"]),
        (&json!(true), &json!(0.0))
    );
    assert!(joined.render(Format::Text).starts_with(runs));
    assert!(joined.render(Format::Html).contains("the front of the median run"));
    assert!(report(&none).render(Format::Html).contains("without a feasible point"));
}

#[test]
fn a_known_front_gives_a_distance_and_the_table_reads_back() {
    let text =
        "problems = ['zdt/f1']\nalgorithms = ['auto', 'nsga2']\ndim = 6\nruns = 4\nbudget = 500";
    let folder = tempfile::tempdir().unwrap();
    run(&plan(text), folder.path());
    let (own, path) = (report(&folder), folder.path().join("runs.csv"));
    let igd = &figures(&own)["problems"][0]["igd"];
    assert!(igd[0]["median"].as_f64().unwrap() < 0.05, "{igd}");
    assert_eq!(igd[1]["against_baseline"]["verdict"], "loss");
    assert!(own.render(Format::Text).contains("median IGD"));
    fs::write(&path, own.render(Format::Csv)).unwrap();
    assert_eq!(figures(&Report::of_csv(&path).unwrap())["problems"], figures(&own)["problems"]);

    fs::write(&path, "problem,algorithm,best_value\nzdt/f1 dim=6,mine,0.8\n").unwrap();
    let refusal = Report::join([own, Report::of_csv(&path).unwrap()]).unwrap_err().to_string();
    assert!(refusal.contains("have a front, and others have one value"), "{refusal}");
}

#[test]
fn a_plan_takes_a_suite_and_refuses_directions_that_do_not_fit() {
    assert_eq!(plan("problems = ['zdt/*']\nalgorithms = ['auto']\nruns = 1").jobs().len(), 5);
    let text =
        "problems = [{ name = 'zdt/f1', maximize = [true, false, true] }]\nalgorithms = ['auto']";
    assert!(Plan::parse(text).unwrap_err().to_string().contains("each objective: 2, not 3"));
}

/// The fixture never changes.
#[test]
fn a_front_of_format_1_opens_and_a_later_or_damaged_one_does_not() {
    let (store, plan) = (Store::open(STORE).unwrap(), Path::new(STORE).join("plan.toml"));
    for job in Plan::read(&plan).unwrap().jobs() {
        let record = store.records().iter().find(|record| record.setup == *job.setup()).unwrap();
        assert!(record.front().unwrap().len() > 1 && record.best_value.is_nan());
    }
    let problems = &figures(&report(STORE))["problems"];
    assert_eq!(problems[1]["reference"], json!([3.3, -0.1 * 3.0]));
    assert_eq!(problems[0]["igd"][0]["leads"], true);

    let runs = fs::read_to_string(&files(&Path::new(STORE).join("runs"))[0]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("runs")).unwrap();
    let write =
        |from, to| fs::write(folder.path().join("runs/a.jsonl"), runs.replacen(from, to, 1));
    write(r#""values":[["#, r#""values":[[1,"#).unwrap();
    assert!(report(&folder).render(Format::Text).contains("1 damaged line"));
    write(r#""front":{"format":1"#, r#""front":{"format":2"#).unwrap();
    assert!(
        Store::open(folder.path()).unwrap_err().to_string().contains("the front: it has format 2")
    );
}
