//! Setting aside the variables that have no effect, by tests of whole sets (Dorfman, 1943).
//!
//! With k of n variables at work that takes about 2k log₂(n/k) evaluations, less than one gradient. Where
//! all have an effect, it takes two.

use lsgo_core::{Bounds, Changes, Evaluator, Rng, Stop};

use super::point::Point;

/// With fewer variables there is too little to save.
const LEAST_VARIABLES: usize = 10;
/// The variables that are tried alone first. More notice a smaller idle share, and cost every problem.
const SAMPLES: usize = 2;
/// A failed call is tried again beside its point, which changes the outputs by up to this share.
const LAST_BITS: f64 = 1e-13;
/// It stops once it has taken this share of the budget. More leaves too little for the variables that count.
const BUDGET_SHARE: f64 = 0.4;
/// It gives up when one variable in this many is known to have an effect.
const ACTIVE_PARTS: usize = 3;

/// Those of the ascending `variables` that change nothing, near the context. With `all_outputs`, the
/// constraints count too.
pub(crate) fn find_inert(
    variables: &[usize],
    all_outputs: bool,
    bounds: &Bounds,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Vec<usize>, Stop> {
    if variables.len() < LEAST_VARIABLES {
        return Ok(Vec::new());
    }
    let samples = (0..SAMPLES).map(|_| vec![variables[rng.below(variables.len())]]).collect();
    let test = Test::new(all_outputs, bounds, evaluator)?;
    if test.sort(samples, evaluator, rng)?.0.is_empty() {
        return Ok(Vec::new());
    }
    let mut shuffled = variables.to_vec();
    rng.shuffle(&mut shuffled);
    let (mut open, mut inert, mut active) = (vec![shuffled], Vec::new(), 0);
    let end = evaluator.evaluations() + (BUDGET_SHARE * evaluator.budget() as f64) as u64;
    while !open.is_empty()
        && ACTIVE_PARTS * (active + open.len()) <= variables.len()
        && evaluator.evaluations() + 2 * open.len() as u64 <= end
    {
        let halves = open.iter().flat_map(|set| set.chunks(set.len().div_ceil(2)));
        let (still, changed) = test.sort(halves.map(<[_]>::to_vec).collect(), evaluator, rng)?;
        inert.extend(still.into_iter().flatten());
        active += changed.iter().filter(|set| set.len() == 1).count();
        open = changed.into_iter().filter(|set| set.len() > 1).collect();
    }
    inert.sort_unstable();
    // In a maximum, or on a plateau, a variable counts only when it goes far enough.
    let is_sure = inert.len() < variables.len() && test.ends_change_nothing(&inert, evaluator)?;
    Ok(if is_sure { inert } else { Vec::new() })
}

/// Whether the `inert` variables still change nothing, now that the others have moved.
pub(crate) fn are_still_inert(
    inert: &[usize],
    all_outputs: bool,
    bounds: &Bounds,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<bool, Stop> {
    let test = Test::new(all_outputs, bounds, evaluator)?;
    Ok(test.sort(vec![inert.to_vec()], evaluator, rng)?.1.is_empty())
}

fn are_same(old: f64, new: f64) -> bool {
    new == old || (new - old).abs() <= LAST_BITS * old.abs()
}

type Sets = Vec<Vec<usize>>;

struct Test<'a> {
    bounds: &'a Bounds,
    /// The context's outputs, if all count.
    row: Option<Vec<f64>>,
}

impl<'a> Test<'a> {
    fn new(
        all_outputs: bool,
        bounds: &'a Bounds,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Self, Stop> {
        let point = all_outputs.then(|| Point::evaluate(evaluator, evaluator.context().to_vec()));
        Ok(Self { bounds, row: point.transpose()?.map(|point| point.row) })
    }

    /// Moves each set far. Gives those that changed nothing, and the others.
    fn sort(
        &self,
        sets: Sets,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(Sets, Sets), Stop> {
        let mut far = |&i: &usize| {
            let (x, (lower, upper)) =
                (self.bounds.snap(i, evaluator.context()[i]), self.bounds.extremes(i));
            let end = if x < self.bounds.middle(i) { upper } else { lower };
            (i, self.bounds.snap(i, x + rng.between(0.51, 1.0) * (end - x)))
        };
        let mut points = Changes::new();
        sets.iter().for_each(|set| points.push(set.iter().map(&mut far)));
        let mut verdicts = self.are_still(&points, evaluator)?.into_iter();
        Ok(sets.into_iter().partition(|_| verdicts.next() == Some(true)))
    }

    fn ends_change_nothing(
        &self,
        set: &[usize],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<bool, Stop> {
        let mut points = Changes::new();
        for ends in [self.bounds.lower(), self.bounds.upper()] {
            points.push(set.iter().map(|&i| (i, ends[i])));
        }
        Ok(!self.are_still(&points, evaluator)?.contains(&false))
    }

    fn are_still(
        &self,
        points: &Changes,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<bool>, Stop> {
        let (value, mut same_rows) = (evaluator.context_value(), Vec::new());
        let read = |_, _, row: &[f64]| {
            same_rows
                .push(self.row.iter().flatten().zip(row).all(|(&own, &new)| are_same(own, new)))
        };
        let values = evaluator.rows(points, read)?;
        Ok(values
            .iter()
            .zip(same_rows)
            .map(|(&own, is_same)| is_same && are_same(value, own))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Function;

    use super::*;

    /// The variables of 500 that are not set aside, and what finding them costs.
    fn active(function: fn(&[f64]) -> f64) -> (Vec<usize>, u64) {
        let problem = Function::new(Bounds::uniform(500, -1.0, 1.0).unwrap(), function);
        let (evaluator, all) = (&mut Evaluator::new(&problem, 1000), Vec::from_iter(0..500));
        let start: Vec<_> = (0..500).map(|i| if i == 0 { 0.99 } else { 0.1 }).collect();
        evaluator.set_context(&start, function(&start));
        let inert =
            find_inert(&all, false, evaluator.bounds(), evaluator, &mut Rng::new(1)).unwrap();
        (all.into_iter().filter(|i| !inert.contains(i)).collect(), evaluator.evaluations())
    }

    #[test]
    fn two_variables_are_found_among_hundreds_and_a_full_problem_pays_two_evaluations() {
        let (found, cost) = active(|x| x[17] * x[402]);
        assert!(found == [17, 402] && cost <= 40, "{found:?} for {cost}");
        assert_eq!(active(|x| x.iter().sum()), (Vec::from_iter(0..500), 2));
    }

    #[test]
    fn no_variable_of_a_maximum_is_set_aside() {
        assert_eq!(active(|x| x.iter().fold(0.0, |most, x| x.abs().max(most))).0.len(), 500);
    }
}
