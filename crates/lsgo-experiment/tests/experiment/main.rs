//! Plans, the store and reports, through the public API.

mod exports;
mod formats;
mod fronts;
mod plans;
mod reports;
mod rivals;
mod running;
mod store;

use std::path::{Path, PathBuf};

use lsgo_experiment::{Plan, Runner, Status, Store};

/// Two algorithms on two problems, three times.
const SMALL: &str = r#"
    problems = ["classic/sphere", "classic/rastrigin"]
    algorithms = ["de", "sansde"]
    dim = 5
    runs = 3
    budget = 500
"#;

fn plan(text: &str) -> Plan {
    Plan::parse(text).unwrap()
}

/// Does what `lsgo experiment` does.
fn run(plan: &Plan, folder: &Path) -> Status {
    let mut store = Store::open(folder).unwrap();
    store.register(plan).unwrap();
    Runner::new(&mut store).threads(2).run(&plan.jobs(), |_| {}).unwrap()
}

/// The bits of each job's best value.
fn values(plan: &Plan, folder: &Path) -> Vec<u64> {
    let store = Store::open(folder).unwrap();
    plan.jobs().iter().map(|job| store.find(job).unwrap().best_value.to_bits()).collect()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}
