//! What probing may spend, in evaluations and in time.

use std::time::{Duration, Instant};

use lsgo_core::Evaluator;

/// Probing may take one part in this many of the time that a limit leaves.
const TIME_PARTS: u32 = 3;
/// Its pace is trusted once it has had one part in this many of that. Sooner gives up for less, also
/// after a mere pause of the machine.
const TRIAL_PARTS: u32 = 10;

#[derive(Clone, Copy)]
pub(super) struct Allowance {
    evaluations: u64,
    time: Option<Duration>,
    /// The run's evaluations and the time when probing began.
    began: (u64, Instant),
}

impl Allowance {
    /// So many `evaluations` from now on, and a share of the time that is left.
    pub(super) fn new(evaluator: &Evaluator<'_>, evaluations: u64) -> Self {
        let time = evaluator.time_left().map(|left| left / TIME_PARTS);
        Self { evaluations, time, began: (evaluator.evaluations(), Instant::now()) }
    }

    pub(super) fn unlimited(evaluator: &Evaluator<'_>) -> Self {
        Self { time: None, ..Self::new(evaluator, u64::MAX) }
    }

    pub(super) fn doubled(self) -> Self {
        let (evaluations, time) = (self.evaluations.saturating_mul(2), self.time.map(|t| 2 * t));
        Self { evaluations, time, ..self }
    }

    /// Whether it pays for so many `more` evaluations.
    pub(super) fn covers(&self, evaluator: &Evaluator<'_>, more: u64) -> bool {
        evaluator.evaluations() - self.began.0 + more <= self.evaluations
            && self.has_time_for(evaluator, more)
    }

    /// Whether so many `more` evaluations end in time, at the pace so far.
    pub(super) fn has_time_for(&self, evaluator: &Evaluator<'_>, more: u64) -> bool {
        let Some(time) = self.time else { return true };
        let (spent, elapsed) = (evaluator.evaluations() - self.began.0, self.began.1.elapsed());
        let needed = elapsed.as_secs_f64() * (1.0 + more as f64 / spent.max(1) as f64);
        elapsed < time / TRIAL_PARTS || needed <= time.as_secs_f64()
    }
}
