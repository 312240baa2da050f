//! The results of several sources as one.

use std::collections::HashMap;

use super::results::{Results, Run};
use super::{fronts, revisions, same_problem};
use crate::Error;
use crate::text::counted;

/// A run, by the places of its problem and its algorithm among those of all sources.
struct Placed {
    problem: usize,
    algorithm: usize,
    label: String,
    run: Run,
}

pub(super) fn join(sources: Vec<Results>) -> Result<Results, Error> {
    let mut joined = Results::default();
    let (mut problems, mut algorithms, mut runs) = (Vec::new(), Vec::new(), Vec::new());
    for source in sources {
        for mut problem in source.problems {
            fronts::forget_measures(&mut problem);
            for (place, of_one) in problem.runs.into_iter().enumerate() {
                runs.extend(of_one.into_iter().map(|run| Placed {
                    problem: problems.len(),
                    algorithm: algorithms.len() + place,
                    label: source.algorithms[place].clone(),
                    run,
                }));
            }
            problems.push((problem.name, problem.facts));
        }
        algorithms.extend(source.algorithms);
        joined.missing.extend(source.missing);
        joined.notes.extend(source.notes);
    }
    joined.notes.extend(same_problem::unite(&mut problems));
    let labels = same_problem::labels(&problems);
    revisions::tell_apart(runs.iter_mut().map(|one| (&mut one.label, one.run.revision)));

    // The first source's first algorithm stays the baseline.
    let mut order: Vec<_> = runs.iter().map(|one| (one.algorithm, &one.label)).collect();
    order.sort();
    order.dedup();
    for (_, label) in order {
        joined.algorithm(label);
    }
    let (mut values, mut repeats) = (HashMap::new(), 0);
    for Placed { problem, label: algorithm, run, .. } in runs {
        let (label, (name, facts)) = (&labels[problem], &problems[problem]);
        let earlier = run.seed.clone().and_then(|seed| {
            values.insert(
                (label, algorithm.clone(), seed),
                (problem, run.best_value, run.front.clone()),
            )
        });
        match earlier.filter(|&(other, ..)| other != problem) {
            None => joined.add_as(name, label, facts, &algorithm, run),
            Some((_, value, front))
                if value.total_cmp(&run.best_value).is_eq() && front == run.front =>
            {
                repeats += 1
            }
            Some(_) => {
                return Err(Error::Invalid(format!(
                    "two sources give different values for {algorithm} on {label} with seed {}; \
                     give the algorithm another name in one of them",
                    run.seed.unwrap_or_default()
                )));
            }
        }
    }
    if repeats > 0 {
        joined
            .notes
            .push(format!("Left out: {} that an earlier source has.", counted(repeats, "run")));
    }
    Ok(joined)
}
