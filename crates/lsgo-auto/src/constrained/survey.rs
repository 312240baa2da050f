//! A first look at a constrained problem, by a search of its objective alone.
//!
//! Such a search asks for the same first points as it would on a plain problem. An objective whose
//! shape is learnt from its first answer relies on that.

use lsgo_core::{Evaluator, Merit, Shape, Stop};

/// The mean and the scatter of the objective, and then of each constraint (Welford, 1962).
pub(super) struct Survey {
    shape: Shape,
    wanted: u64,
    count: u64,
    moments: Vec<(f64, f64)>,
}

impl Survey {
    /// Stops `search` after the batch that brings its valid points to the `wanted` number. A context
    /// with a known value stays known to it.
    pub(super) fn run<'p>(
        evaluator: &mut Evaluator<'p>,
        wanted: u64,
        search: impl FnOnce(&mut Evaluator<'p>) -> Result<(), Stop>,
    ) -> Result<Self, Stop> {
        let (shape, started) = (evaluator.shape(), evaluator.context_value().is_finite());
        let moments = vec![(0.0, 0.0); 1 + shape.constraints().len()];
        evaluator.stage(Self { shape, wanted, count: 0, moments }, u64::MAX, |evaluator| {
            if started {
                evaluator.evaluate_context()?;
            }
            search(evaluator)
        })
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
        total
    }

    fn is_over(&self) -> bool {
        self.count >= self.wanted
    }
}
