//! The results in a store.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use lsgo::Milestone;

use super::results::{Facts, Gap, Results, Run, States};
use super::revisions;
use crate::plan::{Cell, Outline};
use crate::text::{counted, exact};
use crate::{Record, Store};

/// The runs that some plans ask for. Without a plan, all runs.
pub(super) fn planned(store: &Store, outlines: &[Outline]) -> Results {
    if outlines.is_empty() {
        return all(store);
    }
    let (mut results, mut shown) = (Results::default(), Vec::new());
    let (mut asked, mut runs) = (HashSet::new(), HashSet::new());
    let mut cells = merged(store, outlines);
    revisions::tell_apart(cells.iter_mut().map(|one| (&mut one.cell.algorithm, one.revision)));
    for Asked { cell, revision, seeds } in cells {
        let (problem, algorithm) = (cell.problem.clone(), cell.algorithm.clone());
        let planned = seeds.len() as u64;
        let mut gap =
            Gap { problem, algorithm, planned, seeds: Vec::new(), failed: 0, error: None };
        results.algorithm(&cell.algorithm);
        for seed in seeds {
            let attempt = store.attempt(&cell.setup, revision, seed);
            runs.insert((cell.setup.key(), seed));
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
    let (superseded, others): (Vec<&Record>, Vec<_>) = finished
        .filter(|&record| !asked.contains(&std::ptr::from_ref(record)))
        .partition(|record| runs.contains(&(record.setup.key(), record.seed)));
    for (left_out, why) in
        [(others, "that the plan does not ask for"), (superseded, "of an older revision")]
    {
        if !left_out.is_empty() {
            results
                .notes
                .push(format!("Left out: {} {why}.", counted(left_out.len(), "stored run")));
        }
    }
    note_doubts(&mut results, store, &shown);
    results
}

/// Every finished run, under labels that tell all setups apart.
pub(super) fn all(store: &Store) -> Results {
    let finished: Vec<&Record> = store.records().iter().filter(|r| r.error.is_none()).collect();
    let mut runs: Vec<_> = finished.iter().map(|&record| (Cell::of(record), record)).collect();
    revisions::tell_apart(runs.iter_mut().map(|(cell, run)| (&mut cell.algorithm, run.revision)));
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

/// The runs of a cell that a report shows.
struct Asked {
    cell: Cell,
    revision: u32,
    seeds: BTreeSet<u64>,
}

/// For each algorithm of a plan, the newest revision of which the store has one of the plan's runs.
fn newest_revisions<'o>(store: &Store, outline: &'o Outline) -> HashMap<&'o str, u32> {
    let mut by_setup = HashMap::new();
    let seeds: HashSet<_> = outline.seeds().collect();
    for record in store.records().iter().filter(|r| r.error.is_none() && seeds.contains(&r.seed)) {
        let newest = by_setup.entry(record.setup.key()).or_insert(record.revision);
        *newest = record.revision.max(*newest);
    }
    let mut by_label = HashMap::new();
    for cell in &outline.cells {
        if let Some(&revision) = by_setup.get(&cell.setup.key()) {
            let newest = by_label.entry(&*cell.algorithm).or_insert(revision);
            *newest = revision.max(*newest);
        }
    }
    by_label
}

/// The cells of all plans. Where two plans give one label to different things, the
/// later one's name is added to it.
fn merged(store: &Store, outlines: &[Outline]) -> Vec<Asked> {
    let mut cells: Vec<Asked> = Vec::new();
    let (mut problems, mut places) = (HashMap::new(), HashMap::<_, usize>::new());
    for outline in outlines {
        let newest = newest_revisions(store, outline);
        for cell in &outline.cells {
            let revision = newest.get(&*cell.algorithm).copied().unwrap_or(cell.revision);
            let (mut cell, problem) = (cell.clone(), &cell.setup.problem);
            while *problems.entry(cell.problem.clone()).or_insert(problem) != problem {
                cell.problem += &format!(" ({})", outline.name);
            }
            let place = loop {
                let labels = (cell.problem.clone(), cell.algorithm.clone(), revision);
                let place = *places.entry(labels).or_insert(cells.len());
                match cells.get(place) {
                    Some(other) if other.cell.setup.key() != cell.setup.key() => {
                        cell.algorithm += &format!(" ({})", outline.name);
                    }
                    _ => break place,
                }
            };
            if place == cells.len() {
                cells.push(Asked { cell, revision, seeds: BTreeSet::new() });
            }
            cells[place].seeds.extend(outline.seeds());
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
        maximize: setup.maximize() || record.front.is_some(),
        reference: Vec::new(),
        states: States { benchmark: true, noise: true, maximize: true },
    };
    let milestone = |&evaluations: &u64| {
        record.value_at(evaluations).map(|value| Milestone { evaluations, value })
    };
    let point_file = store.point_file(record);
    let run = Run {
        seed: Some(record.seed.to_string()),
        revision: record.revision,
        evaluations: Some(record.evaluations),
        budget: Some(record.setup.budget),
        best_value: record.best_value,
        feasible: record.feasible,
        violation: record.violation,
        true_value: record.true_value,
        front: record.front.clone(),
        igd: record.front.as_ref().and_then(|front| front.igd),
        seconds: Some(record.seconds),
        milestones: cell.milestones.iter().filter_map(milestone).collect(),
        curve: if record.front.is_some() { Vec::new() } else { record.curve() },
        point_file: point_file.map(|path| path.display().to_string()),
        stated: Vec::new(),
    };
    results.add(&cell.problem, &facts, &cell.algorithm, run);
}

fn note_doubts(results: &mut Results, store: &Store, shown: &[&Record]) {
    let versions: BTreeSet<&str> = shown.iter().map(|record| record.version.as_str()).collect();
    if versions.len() > 1 {
        let versions = Vec::from_iter(versions).join(", ");
        results.notes.push(format!("The runs come from several versions of lsgo: {versions}."));
    }
    results.notes.extend(revisions::notes(shown));
    let warned = shown.iter().filter_map(|run| Some((&run.setup.algorithm, run.warnings.first()?)));
    for (algorithm, warning) in BTreeMap::from_iter(warned) {
        results.notes.push(format!("In some runs of {algorithm}, {warning}."));
    }
    if let [first, ..] = store.damage() {
        let lines = counted(store.damage().len(), "damaged line");
        results.notes.push(format!("Skipped: {lines} of the store, first {first}."));
    }
}
