//! Giving each run on several objectives one value: the hypervolume of its front.

use lsgo::Archive;

use super::results::{Problem, Results};
use crate::Error;

/// Measures the fronts of each problem up to one reference point: that of the front of all its runs.
pub(super) fn measure(results: &mut Results) -> Result<(), Error> {
    results.problems.iter_mut().try_for_each(measure_problem)
}

fn measure_problem(Problem { label, facts, runs, .. }: &mut Problem) -> Result<(), Error> {
    let fronts = || runs.iter().flatten().map(|run| run.front.as_ref());
    let Some(maximize) = fronts().flatten().next().map(|front| front.maximize.clone()) else {
        return Ok(());
    };
    let mut pool = Archive::new(0, maximize.iter().copied());
    for front in fronts() {
        let front = front.filter(|front| front.maximize == maximize).ok_or_else(|| {
            Error::Invalid(format!(
                "some runs on {label} have a front, and others have one value or other objectives; \
                 give the problem another name in one of them"
            ))
        })?;
        for point in &front.values {
            pool.offer(point, |_| {});
        }
    }
    facts.reference = pool.front(1).reference;
    let lowered = |point: &[f64]| -> Vec<f64> {
        point.iter().zip(&maximize).map(|(&value, &up)| if up { -value } else { value }).collect()
    };
    let reference = lowered(&facts.reference);
    for run in runs.iter_mut().flatten() {
        let points = run.front.iter().flat_map(|front| &front.values);
        let values: Vec<f64> = points.flat_map(|point| lowered(point)).collect();
        run.best_value =
            if values.is_empty() { f64::NAN } else { lsgo::hypervolume(&values, &reference) };
    }
    Ok(())
}

/// Undoes that, since more runs may have another reference point.
pub(super) fn forget_measures(problem: &mut Problem) {
    for run in problem.runs.iter_mut().flatten().filter(|run| run.front.is_some()) {
        run.best_value = f64::NAN;
        problem.facts.reference.clear();
    }
}
