//! The results in a store.

use std::collections::{BTreeSet, HashMap, HashSet};

use lsgo::Milestone;

use super::results::{Facts, Gap, Results, Run};
use crate::plan::{Cell, Outline};
use crate::text::{counted, exact};
use crate::{Record, Store};

/// The runs that some plans ask for. Without a plan, all runs.
pub(super) fn planned(store: &Store, outlines: &[Outline]) -> Results {
    if outlines.is_empty() {
        return all(store);
    }
    let (mut results, mut shown) = (Results::default(), Vec::new());
    let mut asked = HashSet::new();
    for (cell, seeds) in merged(outlines) {
        let (problem, algorithm) = (cell.problem.clone(), cell.algorithm.clone());
        let planned = seeds.len() as u64;
        let mut gap =
            Gap { problem, algorithm, planned, seeds: Vec::new(), failed: 0, error: None };
        results.algorithm(&cell.algorithm);
        for seed in seeds {
            let attempt = store.attempt(&cell.setup, seed);
            asked.extend(attempt.map(std::ptr::from_ref));
            match attempt {
                Some(record) if cell.is_met_by(record) => {
                    add(&mut results, store, &cell, record);
                    shown.push(record);
                }
                _ => {
                    let error = attempt.and_then(|record| record.error.clone());
                    gap.seeds.push(seed);
                    gap.failed += usize::from(error.is_some());
                    gap.error = gap.error.or(error);
                }
            }
        }
        results.missing.extend((!gap.seeds.is_empty()).then_some(gap));
    }
    let finished = store.records().iter().filter(|record| record.error.is_none());
    let others = finished.filter(|&record| !asked.contains(&std::ptr::from_ref(record))).count();
    if others > 0 {
        let others = counted(others, "stored run");
        results.notes.push(format!("Left out: {others} that the plan does not ask for."));
    }
    note_doubts(&mut results, store, &shown);
    results
}

/// Every finished run, under labels that tell all setups apart.
pub(super) fn all(store: &Store) -> Results {
    let finished: Vec<&Record> = store.records().iter().filter(|r| r.error.is_none()).collect();
    let mut runs: Vec<_> = finished.iter().map(|&record| (Cell::of(record), record)).collect();
    runs.sort_by_cached_key(|(Cell { problem, algorithm, setup, .. }, record)| {
        // Shorter labels first, so that f2 comes before f10.
        (problem.len(), problem.clone(), setup.budget, algorithm.clone(), record.seed)
    });
    let mut results = Results::default();
    for runs in runs.chunk_by_mut(|(a, _), (b, _)| a.problem == b.problem) {
        let one_budget = runs.iter().all(|(cell, _)| cell.setup.budget == runs[0].0.setup.budget);
        for (cell, record) in runs {
            if !one_budget {
                cell.problem += &format!(" budget={}", exact(cell.setup.budget as f64));
            }
            add(&mut results, store, cell, record);
        }
    }
    note_doubts(&mut results, store, &finished);
    results
}

/// The cells of all plans and their seeds. Where two plans give one label to different things, the
/// later one's name is added to it.
fn merged(outlines: &[Outline]) -> Vec<(Cell, BTreeSet<u64>)> {
    let mut cells: Vec<(Cell, BTreeSet<u64>)> = Vec::new();
    let (mut problems, mut places) = (HashMap::new(), HashMap::<_, usize>::new());
    for outline in outlines {
        for cell in &outline.cells {
            let (mut cell, problem) = (cell.clone(), &cell.setup.problem);
            while *problems.entry(cell.problem.clone()).or_insert(problem) != problem {
                cell.problem += &format!(" ({})", outline.name);
            }
            let place = loop {
                let labels = (cell.problem.clone(), cell.algorithm.clone());
                let place = *places.entry(labels).or_insert(cells.len());
                match cells.get(place) {
                    Some((other, _)) if other.setup.key() != cell.setup.key() => {
                        cell.algorithm += &format!(" ({})", outline.name);
                    }
                    _ => break place,
                }
            };
            if place == cells.len() {
                cells.push((cell, BTreeSet::new()));
            }
            cells[place].1.extend(outline.seeds());
        }
    }
    cells
}

fn add(results: &mut Results, store: &Store, cell: &Cell, record: &Record) {
    let setup = &record.setup;
    let as_published = setup.problem.keys().all(|key| matches!(&key[..], "name" | "dim" | "noise"));
    let facts = Facts {
        benchmark: setup.problem_name().filter(|_| as_published).map(str::to_owned),
        dimension: Some(setup.dimension()),
        noise: setup.noise(),
        maximize: setup.maximize(),
    };
    let milestone = |&evaluations: &u64| {
        record.value_at(evaluations).map(|value| Milestone { evaluations, value })
    };
    let point_file = store.point_file(record);
    let run = Run {
        seed: Some(record.seed.to_string()),
        evaluations: Some(record.evaluations),
        budget: Some(record.setup.budget),
        best_value: record.best_value,
        true_value: record.true_value,
        seconds: Some(record.seconds),
        milestones: cell.milestones.iter().filter_map(milestone).collect(),
        curve: record.curve(),
        point_file: point_file.map(|path| path.display().to_string()),
    };
    results.add(&cell.problem, &facts, &cell.algorithm, run);
}

fn note_doubts(results: &mut Results, store: &Store, shown: &[&Record]) {
    let versions: BTreeSet<&str> = shown.iter().map(|record| record.version.as_str()).collect();
    if versions.len() > 1 {
        let versions = Vec::from_iter(versions).join(", ");
        results.notes.push(format!("The runs come from several versions of lsgo: {versions}."));
    }
    if let [first, ..] = store.damage() {
        let lines = counted(store.damage().len(), "damaged line");
        results.notes.push(format!("Skipped: {lines} of the store, first {first}."));
    }
}
