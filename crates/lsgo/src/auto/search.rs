//! The course of a run of `auto`.

use lsgo_core::{Evaluator, Groups, Rng, Stop};

use super::layout::Layout;
use super::schedule::Schedule;
use super::{Auto, noise};
use crate::Findings;

/// Probing may take this share of the budget...
const PROBING_SHARE: u64 = 8;
/// ...and is not begun unless its least cost is under this share.
const LEAST_PROBING_SHARE: u64 = 25;
/// Probes are repeated whenever they are cheap, and sooner once the value has shrunk by this
/// factor, and the round-off with it.
const PROBE_AGAIN: f64 = 1e-3;

/// Searches until the evaluator stops it. A context with a valid value is the user's start point.
pub(super) fn search(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
) -> Result<(), Stop> {
    let started = evaluator.context_value().is_finite();
    findings.book("start", evaluator, |evaluator| find_footing(evaluator, rng))?;
    check_for_noise(auto, evaluator, rng, findings, if started { 0.05 } else { 0.2 })?;

    let mut layout = Layout::unknown(evaluator);
    let mut probing = Probing { value: evaluator.context_value().abs(), ended: 0, spent: 0 };
    if let Some(groups) = groups {
        layout = Layout::given(evaluator, groups);
        findings.groups = Some(groups.clone());
    } else if auto.probing
        && 2 * evaluator.dimension() as u64 <= evaluator.budget() / LEAST_PROBING_SHARE
    {
        layout = layout.scattered();
        probing.run(&mut layout, evaluator, rng, findings)?;
    }
    let centre = evaluator.bounds().centre();
    findings.book("start", evaluator, |evaluator| evaluator.evaluate_point(&centre))?;
    let (best, value) = (evaluator.best_point().to_vec(), evaluator.best_value());
    evaluator.set_context(&best, value);

    let mut schedule = Schedule::default();
    schedule.arrange(auto, &layout);
    let mut next_check = 2 * evaluator.evaluations();
    loop {
        schedule.visit(evaluator, rng, findings)?;
        if evaluator.evaluations() >= next_check {
            next_check = evaluator.evaluations() + evaluator.evaluations() / 4 + 100;
            check_for_noise(auto, evaluator, rng, findings, 0.01)?;
            if groups.is_none()
                && probing.is_due(&layout, evaluator)
                && probing.run(&mut layout, evaluator, rng, findings)?
            {
                schedule.arrange(auto, &layout);
            }
        }
    }
}

/// Gives the context a valid value. Unless it has one, it moves to a random point near the centre:
/// the centre itself is often a point of symmetry, where interactions vanish.
fn find_footing(evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
    let bounds = evaluator.bounds();
    let (mut point, mut reach) = (bounds.centre(), 0.2);
    while !evaluator.context_value().is_finite() {
        // If valid points are rare, some boxes are off centre, where a whole region may be valid.
        let middle = if reach > 0.2 { rng.between(reach - 0.5, 0.5 - reach) } else { 0.0 };
        for (i, x) in point.iter_mut().enumerate() {
            *x = bounds.middle(i) + (middle + rng.between(-reach, reach)) * bounds.width(i);
        }
        evaluator.set_context(&point, f64::INFINITY);
        evaluator.evaluate_context()?;
        reach = rng.between(0.21, 0.6).min(0.5);
    }
    Ok(())
}

/// Returns only if the context's value repeats. Otherwise the rest of the run is a noisy search.
fn check_for_noise(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    findings: &mut Findings,
    step: f64,
) -> Result<(), Stop> {
    if auto.noise {
        findings.noise = findings.book("noise checks", evaluator, noise::detect)?;
    }
    if findings.noise.is_none() {
        return Ok(());
    }
    findings.groups = None;
    findings.book("noisy search", evaluator, |evaluator| noise::search(evaluator, rng, step))
}

/// When to probe, and for how long.
struct Probing {
    /// The size of the value at the last probe.
    value: f64,
    /// The run's evaluations when the last probe ended.
    ended: u64,
    spent: u64,
}

impl Probing {
    fn allowance(&self, evaluator: &Evaluator<'_>) -> u64 {
        (evaluator.budget() / PROBING_SHARE).saturating_sub(self.spent)
    }

    fn is_due(&self, layout: &Layout, evaluator: &Evaluator<'_>) -> bool {
        let shrunk = evaluator.context_value().abs() < PROBE_AGAIN * self.value;
        let affordable = (evaluator.evaluations() - self.ended) / if shrunk { 8 } else { 100 };
        (1..=affordable.min(self.allowance(evaluator) / 4)).contains(&layout.probing_cost())
    }

    /// Says whether the layout changed.
    fn run(
        &mut self,
        layout: &mut Layout,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<bool, Stop> {
        let (start, allowance) = (evaluator.evaluations(), self.allowance(evaluator));
        let changed = findings.book("grouping", evaluator, |e| layout.merge(e, rng, allowance))?;
        findings.groups = layout.groups(evaluator.dimension());
        self.ended = evaluator.evaluations();
        self.spent += self.ended - start;
        self.value = evaluator.context_value().abs();
        Ok(changed)
    }
}
