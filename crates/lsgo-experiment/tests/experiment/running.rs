use std::fs;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use lsgo::{Bounds, Failure, Function, ProblemSpec, TryFunction};
use lsgo_experiment::{Event, Extensions, Format, Plan, Report, Runner, Shard, Store};
use tempfile::tempdir;

use crate::{SMALL, plan, run, values};

#[test]
fn a_run_is_the_one_that_its_seed_gives_alone() {
    let (folder, plan) = (tempdir().unwrap(), plan(&format!("{SMALL}seed = 40")));
    run(&plan, folder.path());
    let mut spec = ProblemSpec::benchmark("classic/rastrigin");
    spec.dim = Some(5);
    let alone =
        spec.build().unwrap().minimizer().algorithm("sansde").budget(500).seed(42).run().unwrap();
    let store = Store::open(folder.path()).unwrap();
    let record = store.find(&plan.jobs()[11]).unwrap();
    assert_eq!((record.best_value, record.evaluations), (alone.best_value, 500));
    assert_eq!(record.milestones, alone.milestones[..2]);
}

#[test]
fn a_later_call_does_only_what_is_missing() {
    let folder = tempdir().unwrap();
    for (from, to, stored, finished) in [
        ("", "", 0, 12),
        (r#""de", "sansde""#, r#""sansde", { name = "de", label = "renamed" }"#, 12, 0),
        ("runs = 3", "runs = 4", 12, 4),
        (r#""de","#, r#"{ name = "de", settings = { population = 10 } },"#, 6, 6),
        ("budget = 500", "budget = 400", 0, 12),
        ("runs = 3", "runs = 3\nnoise = 0.1", 0, 12),
        ("runs = 3", "runs = 3\nnoise = 0", 12, 0),
        ("runs = 3", "runs = 1\nmilestones = [77]", 0, 4),
        ("", "", 12, 0),
    ] {
        let status = run(&plan(&SMALL.replace(from, to)), folder.path());
        assert_eq!((status.stored, status.finished), (stored, finished), "{to}");
    }
}

#[test]
fn shards_at_once_give_what_one_process_does() {
    let (whole, parts, plan) = (tempdir().unwrap(), tempdir().unwrap(), plan(SMALL));
    run(&plan, whole.path());
    std::thread::scope(|scope| {
        // One of them is started twice.
        for shard in ["0/3", "1/3", "2/3", "2/3"].map(|text| text.parse::<Shard>().unwrap()) {
            let (plan, folder) = (&plan, parts.path());
            scope.spawn(move || {
                let (mut store, mut jobs) = (Store::open(folder).unwrap(), plan.jobs());
                store.register(plan).unwrap();
                jobs.retain(|job| shard.holds(job));
                Runner::new(&mut store).threads(1).run(&jobs, |_| {}).unwrap();
            });
        }
    });
    assert_eq!(values(&plan, parts.path()), values(&plan, whole.path()));
    assert_eq!(Store::open(parts.path()).unwrap().records().len(), 12);
}

fn square(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn cube() -> Bounds {
    Bounds::uniform(5, -1.0, 2.0).unwrap()
}

#[test]
fn a_failing_run_is_reported_and_tried_again() {
    let (folder, mended) = (tempdir().unwrap(), Arc::new(AtomicBool::new(false)));
    let works = mended.clone();
    let flaky = move |x: &[f64]| {
        works.load(Relaxed).then(|| square(x)).ok_or(Failure::message("no licence"))
    };
    let own = Extensions::new()
        .problem("flaky", TryFunction::new(cube(), flaky))
        .problem("panics", Function::new(cube(), |_| std::panic::resume_unwind(Box::new(()))))
        .problem("sound", Function::new(cube(), square));
    let text = "problems = ['flaky', 'panics', 'sound']\nalgorithms = 'de'\nruns = 2\nbudget = 99";
    let plan = Plan::parse_with(text, &own).unwrap();
    let status = run(&plan, folder.path());
    assert_eq!((status.finished, status.failed), (2, 4));
    let report = Report::of_store(&Store::open(folder.path()).unwrap()).unwrap();
    assert!(report.render(Format::Text).contains("1–2; 2 failed: no licence"));

    mended.store(true, Relaxed);
    let status = run(&plan, folder.path());
    assert_eq!((status.stored, status.finished, status.failed), (2, 2, 2));
}

#[test]
fn a_decomposition_is_computed_once_and_charged_to_each_run() {
    let count = |stochastic: bool| {
        let (folder, calls) = (tempdir().unwrap(), Arc::new(AtomicU64::new(0)));
        let counter = calls.clone();
        let counted = move |x: &[f64]| {
            counter.fetch_add(1, Relaxed);
            square(x) + x[0] * x[1]
        };
        let own = Extensions::new().problem("counted", Function::new(cube(), counted));
        let problem = format!("problems = [{{ name = 'counted', stochastic = {stochastic} }}]");
        let text = format!("{problem}\nalgorithms = 'cbcc3-dg2'\nruns = 3\nbudget = 500");
        let plan = Plan::parse_with(&text, &own).unwrap();
        run(&plan, folder.path());
        assert!(Store::open(folder.path()).unwrap().records().iter().all(|r| r.evaluations == 500));
        (calls.load(Relaxed), values(&plan, folder.path()))
    };
    let (shared, apart) = (count(false), count(true));
    // DG2 takes n(n + 1)/2 + 1 evaluations.
    assert_eq!((shared.0, apart.0), (1500 - 2 * 16, 1500));
    assert_eq!(shared.1, apart.1);
}

#[test]
fn an_interrupt_keeps_finished_runs_and_no_others() {
    let (folder, flag) = (tempdir().unwrap(), AtomicBool::new(false));
    let plan = plan(&SMALL.replace(r#""sansde""#, r#"{ name = "sansde", budget = 1e12 }"#));
    let mut store = Store::open(folder.path()).unwrap();
    let stop_after_one = |event: Event<'_>| {
        flag.fetch_or(matches!(event, Event::Ended(..)), Relaxed);
    };
    let status = Runner::new(&mut store)
        .threads(1)
        .interrupt(&flag)
        .run(&plan.jobs(), stop_after_one)
        .unwrap();
    assert_eq!((status.finished, status.failed), (1, 0));
    assert_eq!(Store::open(folder.path()).unwrap().records().len(), 1);
}

#[test]
fn files_are_found_beside_the_plan_and_known_by_their_content() {
    let folder = tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let problem = "{ formula_file = 'f.txt', bounds = 'b.csv', maximize = true }";
    write("p.toml", &format!("problems = [{problem}]\nalgorithms = 'de'\nruns = 1\nbudget = 200"));
    for (formula, bounds, finished) in [
        ("x[0]", "0,1\n0,1", 1),
        ("x[0]", "0;1\n0;1", 0),
        ("x[0]", "0,1\n0,2", 1),
        ("x[1]", "0,1\n0,2", 1),
    ] {
        write("f.txt", formula);
        write("b.csv", bounds);
        let plan = Plan::read(&folder.path().join("p.toml")).unwrap();
        assert_eq!(run(&plan, &folder.path().join("out")).finished, finished, "{formula} {bounds}");
    }
    let store = Store::open(folder.path().join("out")).unwrap();
    let last = store.records().iter().max_by(|a, b| a.best_value.total_cmp(&b.best_value)).unwrap();
    let point = fs::read_to_string(store.point_file(last).unwrap()).unwrap();
    assert!(last.best_value > 1.5);
    assert_eq!(point.split_whitespace().nth(1).unwrap().parse(), Ok(last.best_value));
}
