//! The merit of a search that ignores the constraints, and watches them on the way.

use lsgo_core::{Bounds, Changes, Evaluator, Merit, Rng, Shape, Stop};

use crate::trial;

/// The total, whatever the constraints.
pub(super) struct Survey {
    shape: Shape,
    /// A stage ends after the batch that brings its valid points to this number.
    wanted: u64,
    count: u64,
    /// The mean and the scatter of the total, and then of each constraint (Welford, 1962).
    moments: Vec<(f64, f64)>,
    lowest_feasible: f64,
    /// Whether a point has violated a constraint, and whether it would have been the best otherwise.
    saw_violation: bool,
    has_bound: bool,
}

impl Survey {
    pub(super) fn new(shape: Shape, wanted: u64) -> Self {
        let moments = vec![(0.0, 0.0); 1 + shape.constraints().len()];
        let (count, lowest_feasible) = (0, f64::INFINITY);
        Self {
            shape,
            wanted,
            count,
            moments,
            lowest_feasible,
            saw_violation: false,
            has_bound: false,
        }
    }

    /// The standard deviations. An output that has not varied has its size instead, or 1.
    pub(super) fn spreads(&self) -> Vec<f64> {
        let spread = |&(mean, squares): &(f64, f64)| {
            let candidates = [(squares / self.count as f64).sqrt(), mean.abs()];
            candidates.into_iter().find(|spread| spread.is_normal()).unwrap_or(1.0)
        };
        self.moments.iter().map(spread).collect()
    }
}

impl Merit for Survey {
    fn of(&mut self, total: f64, row: &[f64]) -> f64 {
        self.count += 1;
        let outputs = [total].into_iter().chain(row[self.shape.constraints()].iter().copied());
        for ((mean, squares), output) in self.moments.iter_mut().zip(outputs) {
            let deviation = output - *mean;
            *mean += deviation / self.count as f64;
            *squares += deviation * (output - *mean);
        }
        if self.shape.violation(row) > 0.0 {
            self.saw_violation = true;
            self.has_bound |= total <= self.lowest_feasible;
        } else {
            self.lowest_feasible = self.lowest_feasible.min(total);
        }
        total
    }

    /// The objective may have no value beyond a constraint.
    fn of_invalid(&mut self, row: &[f64]) -> f64 {
        self.has_bound |= self.shape.violation(row) > 0.0;
        f64::INFINITY
    }

    fn is_over(&self) -> bool {
        self.count >= self.wanted
    }
}

/// Makes a survey the merit, if the problem has constraints.
pub(crate) fn post_lookout(evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
    let (shape, value) = (evaluator.shape(), evaluator.context_value());
    if shape.is_constrained() {
        let mut survey = Survey::new(shape, u64::MAX);
        survey.has_bound = !trial::is_on("lookout");
        evaluator.set_merit(survey, value);
        if value.is_finite() {
            evaluator.evaluate_context()?;
        }
    }
    Ok(())
}

/// Tries two opposite points far out in the box. A constraint that either violates will probably
/// bind, and the first descent had better heed it. Otherwise the run goes on as it would without any,
/// with the same random numbers.
pub(crate) fn look_around(
    evaluator: &mut Evaluator<'_>,
    bounds: &Bounds,
    rng: &Rng,
) -> Result<(), Stop> {
    let Some(survey) = evaluator.merit::<Survey>() else { return Ok(()) };
    if !survey.has_bound {
        let (mut point, mut points) = (bounds.centre(), Changes::new());
        bounds.sample(&mut Rng::new(rng.clone().bits()), &mut point);
        let opposite = |(i, x): (usize, &f64)| (i, bounds.clamp(i, 2.0 * bounds.middle(i) - x));
        points.push(point.iter().copied().enumerate());
        points.push(point.iter().enumerate().map(opposite));
        evaluator.evaluate_changes(&points)?;
    }
    if let Some(survey) = evaluator.merit_mut::<Survey>() {
        survey.has_bound |= survey.saw_violation;
    }
    Ok(())
}

/// Whether the survey has seen a constraint in the way, and is still the merit.
pub(crate) fn have_just_bound(evaluator: &Evaluator<'_>) -> bool {
    evaluator.merit::<Survey>().is_some_and(|survey| survey.has_bound)
}
