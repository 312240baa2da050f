//! When to probe for structure, and for how long.

use std::time::{Duration, Instant};

use lsgo_core::{Bounds, Evaluator, Findings, Flaw, Merit, Precision, Rng, Stop};

use super::Knowledge;
use super::layout::{HIDING, Layout};
use super::precision::relative_error;
use super::scale::{self, Finding, Scale};
use crate::constraints::Lagrangian;
use crate::solvers::aside;

/// Probing may take one part in this many of the budget. More finds larger structures, and
/// leaves less for using them.
const BUDGET_PARTS: u64 = 8;
/// It is not begun unless its least cost is under one part in this many. With less, plain
/// descent gains more than groups would.
const FIRST_COST_PARTS: u64 = 25;
/// Plateaus hide interactions, so up to this many variables are then better left in one group.
const TERRACED: usize = 50;
/// It is repeated once the search has spent this many times its least cost...
const PAUSE: u64 = 100;
/// ...or this many, if the value has [`SHRUNK`]. Shorter pauses find hidden groups sooner.
const SHORT_PAUSE: u64 = 8;
/// A value that has fallen by this factor hides much less under its round-off.
const SHRUNK: f64 = 1e-3;
/// The same for imprecise values, whose error hides groups until it has shrunk.
const SHRUNK_IF_IMPRECISE: f64 = 0.03;
/// A repeat needs this many times its least cost left, since running out merges all that is open.
const MARGIN: u64 = 4;
/// For the same reason, a time limit must leave this many times what the last probe took.
const TIME_MARGIN: u32 = 12;
/// A group may be the work of a rising function if it has this many variables, and one in this many of all.
/// That is tested after at most so many probes.
const SUSPECT: (usize, usize) = (6, 10);
const LOOKS: u32 = 3;

pub(crate) struct Probing {
    /// The size of the value at the last probe.
    value: f64,
    /// The run's evaluations when the last probe ended.
    ended: u64,
    spent: u64,
    /// How long the last probe took.
    took: Duration,
    /// The times that it has looked for a [`scale`], and whether each probe needs one of its own.
    looks: u32,
    is_bent: bool,
}

impl Probing {
    pub(crate) fn new(evaluator: &Evaluator<'_>) -> Self {
        let value = evaluator.context_value().abs();
        Self { value, ended: 0, spent: 0, took: Duration::ZERO, looks: 0, is_bent: false }
    }

    /// Whether a first probe, of two evaluations a variable or more, is worth its cost.
    pub(crate) fn pays(knowledge: &Knowledge, evaluator: &Evaluator<'_>) -> bool {
        let n = knowledge.dimension(evaluator);
        let is_terraced = evaluator.precision().flaw() == Some(Flaw::Stepped)
            && relative_error(evaluator) > HIDING;
        let has_blocks = knowledge.split.as_ref().is_some_and(|split| split.blocks.count() > 1);
        !(has_blocks || is_terraced && n <= TERRACED)
            && 2 * n as u64 <= evaluator.budget() / FIRST_COST_PARTS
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
        knowledge: &mut Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<bool, Stop> {
        let (start, allowance) = (evaluator.evaluations(), self.allowance(evaluator));
        let (began, is_exact) = (Instant::now(), evaluator.precision().flaw().is_none());
        let (layout, bounds) = (&mut knowledge.layout, knowledge.region.bounds(evaluator));
        let changed = findings.book("grouping", evaluator, |evaluator| {
            if self.is_bent {
                let (bend, nearby, precision) =
                    scale::near(&layout.variables(), bounds, evaluator, rng)?;
                merge_on((bend, precision), layout, (&nearby, allowance), evaluator, rng)
            } else if let Some(mix) = evaluator.merit::<Lagrangian>().map(|merit| merit.mix(rng)) {
                merge_on((mix, evaluator.precision()), layout, (bounds, allowance), evaluator, rng)
            } else if let Some(&scale) = evaluator.merit::<Scale>().filter(|_| is_exact) {
                merge_on(
                    (scale, scale.precision(evaluator.context_value())),
                    layout,
                    (bounds, allowance),
                    evaluator,
                    rng,
                )
            } else {
                layout.merge(evaluator, bounds, rng, allowance)
            }
        })?;
        findings.groups = layout.groups(evaluator.dimension());
        self.took = began.elapsed();
        self.ended = evaluator.evaluations();
        self.spent += self.ended - start;
        self.value = evaluator.context_value().abs();
        Ok(changed)
    }

    /// Looks for a rising function behind a large group. If there is one, probes afresh past it, and says
    /// so. The values may then be on another scale.
    pub(crate) fn look_behind(
        &mut self,
        knowledge: &mut Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<bool, Stop> {
        let group = knowledge.layout.largest();
        let is_suspect = group.len() >= SUSPECT.0.max(knowledge.dimension(evaluator) / SUSPECT.1);
        let is_plain = !(evaluator.merit::<Scale>().is_some() || knowledge.has_use_for_rows())
            && evaluator.precision().flaw().is_none();
        if !(is_suspect && is_plain)
            || self.is_bent
            || self.looks == LOOKS
            || !crate::trial::is_on("scale")
        {
            return Ok(false);
        }
        self.looks += 1;
        let bounds = knowledge.bounds(evaluator);
        match findings.book("grouping", evaluator, |e| scale::find(&group, bounds, e, rng))? {
            Finding::Nothing => return Ok(false),
            // A merit that watches constraints must stay.
            Finding::Scale(scale) if !evaluator.has_merit() => {
                evaluator.set_merit(scale, scale.apply(evaluator.context_value()));
                findings.remarks.push(format!(
                    "the objective adds up as {scale}, so the search worked on that"
                ));
            }
            _ => {
                self.is_bent = true;
                findings.remarks.push("the objective is a rising function of a sum, whose groups were found by short moves".to_owned());
            }
        }
        (knowledge.layout, self.spent) = (knowledge.layout.scattered(), 0);
        self.run(knowledge, evaluator, rng, findings).map(|_| true)
    }

    fn allowance(&self, evaluator: &Evaluator<'_>) -> u64 {
        (evaluator.budget() / BUDGET_PARTS).saturating_sub(self.spent)
    }
}

/// Merges a `layout` by probes of another `merit`, within some bounds and an allowance.
fn merge_on(
    (merit, precision): (impl Merit, Precision),
    layout: &mut Layout,
    (bounds, allowance): (&Bounds, u64),
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<bool, Stop> {
    let mut changed = false;
    aside(evaluator, |evaluator| {
        evaluator.stage(merit, u64::MAX, |evaluator| {
            evaluator.set_precision(precision);
            evaluator.evaluate_context()?;
            layout.merge(evaluator, bounds, rng, allowance).map(|merged| changed = merged)
        })
    })?;
    Ok(changed)
}
