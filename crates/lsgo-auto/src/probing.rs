//! When to probe for structure, and for how long.

use std::time::{Duration, Instant};

use lsgo_core::{Bounds, Evaluator, Findings, Rng, Stop};

use crate::layout::Layout;
use crate::tuning::probing::{
    BUDGET_PARTS, FIRST_COST_PARTS, MARGIN, PAUSE, SHORT_PAUSE, SHRUNK, SHRUNK_IF_IMPRECISE,
    TIME_MARGIN,
};

pub(crate) struct Probing {
    /// The size of the value at the last probe.
    value: f64,
    /// The run's evaluations when the last probe ended.
    ended: u64,
    spent: u64,
    /// How long the last probe took.
    took: Duration,
    /// About how many points to ask for at a time.
    batch: usize,
}

impl Probing {
    pub(crate) fn new(evaluator: &Evaluator<'_>, batch: usize) -> Self {
        let value = evaluator.context_value().abs();
        Self { value, ended: 0, spent: 0, took: Duration::ZERO, batch }
    }

    /// Whether the budget can pay for a first probe, of two evaluations a variable or more.
    pub(crate) fn is_affordable(evaluator: &Evaluator<'_>) -> bool {
        2 * evaluator.dimension() as u64 <= evaluator.budget() / FIRST_COST_PARTS
    }

    /// Whether to probe again.
    pub(crate) fn is_due(&self, layout: &Layout, evaluator: &Evaluator<'_>) -> bool {
        let exact = evaluator.precision().flaw().is_none();
        let factor = if exact { SHRUNK } else { SHRUNK_IF_IMPRECISE };
        let shrunk = evaluator.context_value().abs() < factor * self.value;
        let pause = if shrunk { SHORT_PAUSE } else { PAUSE };
        let earned = (evaluator.evaluations() - self.ended) / pause;
        (1..=earned.min(self.allowance(evaluator) / MARGIN)).contains(&layout.probing_cost())
            && evaluator.time_left().is_none_or(|left| left > TIME_MARGIN * self.took)
    }

    /// Says whether the layout changed.
    pub(crate) fn run(
        &mut self,
        layout: &mut Layout,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<bool, Stop> {
        let (start, allowance) = (evaluator.evaluations(), self.allowance(evaluator));
        let began = Instant::now();
        let changed = findings
            .book("grouping", evaluator, |e| layout.merge(e, bounds, rng, allowance, self.batch))?;
        findings.groups = layout.groups(evaluator.dimension());
        self.took = began.elapsed();
        self.ended = evaluator.evaluations();
        self.spent += self.ended - start;
        self.value = evaluator.context_value().abs();
        Ok(changed)
    }

    fn allowance(&self, evaluator: &Evaluator<'_>) -> u64 {
        (evaluator.budget() / BUDGET_PARTS).saturating_sub(self.spent)
    }
}
