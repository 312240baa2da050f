//! The trust region on a quadratic model, for small parts. It needs the fewest evaluations and by far
//! the most time for each, so it has an allowance.

use lsgo_core::{Evaluator, Rng, Stop, Subproblem};
use lsgo_optimizers::TrustRegion;

use super::{Report, Sizing, Task, descend};
use crate::precision::relative_error;
use crate::tuning::model::{
    ALLOWANCE, COLD_STEP, LEARNING, LEAST_GAIN, MOST_VARIABLES, WARM_STEP, WORK,
};
use crate::tuning::opening::MOST_ERROR;

#[derive(Default)]
pub(crate) struct Model {
    region: Option<Box<TrustRegion>>,
    /// Whether the start point is the user's.
    warm: bool,
    spent: u64,
    suits: bool,
    /// Whether it has left the rest of the way down to conjugate differences.
    handed_over: bool,
    /// Where it last converged, as it has nothing to add until the best point moves.
    rest: Vec<f64>,
}

impl Model {
    pub(crate) fn new(warm: bool) -> Self {
        Self { warm, ..Self::default() }
    }

    /// Whether it suited the last turn.
    pub(crate) fn suits(&self) -> bool {
        self.suits
    }

    /// Sees whether it suits these `variables`. It asks for one point at a time, and cannot tell a
    /// slope from the steps of a whole variable.
    pub(crate) fn adapt(&mut self, variables: &[usize], batch: usize, evaluator: &Evaluator<'_>) {
        let sizing = Sizing { part: variables.len(), problem: evaluator.dimension() };
        self.suits = self.spent < allowance(sizing)
            && !self.handed_over
            && batch == 1
            && relative_error(evaluator) < MOST_ERROR
            && !variables.iter().any(|&i| evaluator.bounds().is_whole(i))
            && !variables.iter().map(|&i| &evaluator.context()[i]).eq(&self.rest);
    }

    pub(super) fn visit(
        &mut self,
        task: Task,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let step = if self.warm { WARM_STEP } else { COLD_STEP };
        let region = self.region.get_or_insert_with(|| Box::new(TrustRegion::with_step(step)));
        let (start, before) = (f.requests(), f.best_value());
        descend(&mut **region, TrustRegion::has_converged, task.until, f, rng)?;
        self.spent += f.requests() - start;
        if region.has_converged() {
            f.best_point().clone_into(&mut self.rest);
        }
        // Conjugate differences can go on below the error of the values, but only along directions
        // that they have learnt well above it.
        let learning = (LEARNING * task.sizing.part * task.sizing.problem) as u64;
        self.handed_over |= f.precision().flaw().is_some()
            && before - f.best_value() < LEAST_GAIN * f.precision().error(before)
            && f.remaining() > learning;
        let converged = region.has_converged() && f.precision().flaw().is_none();
        Ok(Report { converged, ..Report::default() })
    }
}

/// The evaluations that it may spend on one part; 0 if they would be too few to converge.
fn allowance(Sizing { part, problem }: Sizing) -> u64 {
    let per_variable = WORK / (part as f64).powi(3) / problem as f64;
    if part > MOST_VARIABLES || per_variable < ALLOWANCE.0 {
        0
    } else {
        (per_variable.min(ALLOWANCE.1) * part as f64) as u64
    }
}
