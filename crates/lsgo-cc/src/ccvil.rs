//! The optimisation stage of CCVIL (Chen, Weise, Yang and Tang, 2010), after its authors' code.
//!
//! Departures: JADE cuts F off at 1, as published, where that code draws it again; and populations
//! stop tripling when they would outgrow the memory or the budget.

use lsgo_core::{Evaluator, Groups, Rng, Stop};
use lsgo_optimizers::{Jade, Optimizer, Population};

/// A group has this many members more than variables.
const EXTRA_MEMBERS: usize = 10;
const EXTRA_GENERATIONS: usize = 5;
const MAX_GENERATIONS: usize = 500;
/// A group rests after this many visits in a row without a gain.
const PATIENCE: usize = 6;
/// A cycle that gains less than this share of the value restarts the search.
const LEAST_GAIN: f64 = 0.01;

struct Part<'a> {
    variables: &'a [usize],
    jade: Jade,
    fruitless_visits: usize,
}

/// Optimises each group, and each separable variable on its own, with JADE. When the search stalls
/// it restarts with three times the members.
pub fn ccvil_search(groups: &Groups, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Stop {
    let lists = groups.groups().iter().map(Vec::as_slice).chain(groups.separable().chunks(1));
    let mut point = vec![0.0; evaluator.dimension()];
    let mut growth = 1_usize;
    loop {
        if !evaluator.context_value().is_finite() {
            evaluator.bounds().sample(rng, &mut point);
            evaluator.set_context(&point, f64::INFINITY);
        }
        // Each part holds its members, their trials and an archive.
        let most = (Population::MAX_COORDINATES / 3 / point.len()).min(evaluator.budget() as usize);
        let part = |variables: &'_ [usize]| {
            Jade::new(growth.saturating_mul(variables.len() + EXTRA_MEMBERS).min(most))
        };
        let mut parts: Vec<_> = lists
            .clone()
            .map(|variables| Part { variables, jade: part(variables), fruitless_visits: 0 })
            .collect();
        if let Err(stop) = until_stalled(&mut parts, evaluator, rng) {
            return stop;
        }
        growth = growth.saturating_mul(3);
    }
}

/// Cycles until every group rests, or until a cycle gains so little that the context is given up.
fn until_stalled(
    parts: &mut [Part<'_>],
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    if let [only] = parts {
        return Err(only.jade.run(&mut evaluator.subproblem(only.variables), rng));
    }
    loop {
        let before = evaluator.context_value();
        for part in parts.iter_mut().filter(|part| part.fruitless_visits < PATIENCE) {
            let mut f = evaluator.subproblem(part.variables);
            let value = f.best_value();
            part.jade.enter(&mut f, rng)?;
            for _ in 0..MAX_GENERATIONS.min(part.variables.len() + EXTRA_GENERATIONS) {
                part.jade.step(&mut f, rng)?;
            }
            part.fruitless_visits =
                if f.best_value() < value { 0 } else { part.fruitless_visits + 1 };
        }
        if parts.iter().all(|part| part.fruitless_visits >= PATIENCE) {
            return Ok(());
        }
        if before - evaluator.context_value() < LEAST_GAIN * before.abs() {
            evaluator.move_context([], f64::INFINITY);
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use lsgo_core::{BatchFunction, Bounds};

    use super::*;

    #[test]
    fn visits_have_the_papers_sizes_and_a_stall_triples_them() {
        let batches = Mutex::new(Vec::new());
        let flat = BatchFunction::new(Bounds::uniform(3, 0.0, 1.0).unwrap(), |_, values| {
            values.fill(1.0);
            batches.lock().unwrap().push(values.len());
            Ok(())
        });
        let groups = Groups::new(3, vec![vec![0, 2]]).unwrap();
        ccvil_search(&groups, &mut Evaluator::new(&flat, 2 * 173 + 36), &mut Rng::new(1));
        // An entry and |g| + 5 generations of |g| + 10 members. The second cycle gains nothing.
        let cycle = [[12; 8].as_slice(), &[11; 7]].concat();
        assert_eq!(*batches.lock().unwrap(), [&cycle[..], &cycle, &[36]].concat());
    }
}
