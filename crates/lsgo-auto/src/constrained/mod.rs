//! `auto` on a problem with constraints.
//!
//! Local models come first: [`sqp`] descends from the start point, feasible or not. After that the
//! budget goes by [`turns`] to descents after [`kicks`], which look for better basins, and to the
//! plain search on a [`lagrangian`], which copes with kinks, noise and ripples.

mod blocks;
mod exploration;
mod kicks;
mod lagrangian;
mod point;
mod sqp;
mod survey;
mod turns;
mod walk;

use lsgo_core::{Evaluator, Findings, Groups, Rng, Stop};

use crate::outputs::sparse_constraints;
use crate::precision::Gauge;
use crate::settings::Auto;
use crate::unit::unit;
use exploration::{DESCENT, Exploration, spent};
pub use lagrangian::AugmentedLagrangian;
use point::{Point, free_variables};
use sqp::Sqp;
use survey::Survey;
use turns::{Activity, Turns};

/// The first descent has the run to itself until it ends, or has spent this share of the budget.
const FIRST_DESCENT: f64 = 0.6;
/// The best descent has it again for the last evaluations, this many for each variable.
const LAST_DESCENT: u64 = 60;

/// Searches until the evaluator stops it. A context with a valid value is the user's start point.
pub(crate) fn search(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
) -> Result<(), Stop> {
    let mut start = findings.book("start", evaluator, |evaluator| start(auto, evaluator, rng))?;
    let first_value = start.value;
    // It draws its own numbers, so that a problem which it does not suit goes on as it would have.
    let own_rng = &mut rng.clone();
    if auto.outputs
        && let Some(reached) = sparse_constraints::descend(evaluator, own_rng, &start.x, findings)?
    {
        let reached = findings.book("start", evaluator, |e| Point::evaluate(e, reached))?;
        start = if reached.is_valid() { reached } else { start };
    }
    let (blocks, start) = arrange(auto, evaluator, rng, groups, findings, start)?;
    if blocks.is_empty() {
        return Ok(());
    }
    let mut best = Sqp::new(evaluator.bounds(), &blocks, start);
    findings.book(DESCENT, evaluator, |evaluator| {
        while !best.is_over() && spent(evaluator) < FIRST_DESCENT {
            best.iterate(evaluator, rng, true)?;
        }
        Ok::<_, Stop>(())
    })?;
    if auto.noise {
        note_precision(evaluator, own_rng, findings, best.point(), first_value)?;
    }

    let mut search = Exploration::new(auto, blocks, best);
    let mut turns = Turns::new();
    loop {
        let (descending, before) = (!search.best.is_over(), evaluator.evaluations());
        let closing = evaluator.remaining() < LAST_DESCENT * evaluator.dimension() as u64;
        let activity = turns.next(|activity| match activity {
            Activity::Descend => descending,
            _ if descending && closing => false,
            Activity::Lagrangian => !descending,
            _ => !search.best.is_blind(),
        });
        let gained = search.take_turn(activity, evaluator, rng, findings)?;
        let cost = (evaluator.evaluations() - before).max(1) as f64 / evaluator.budget() as f64;
        turns.charge(activity, cost, gained);
    }
}

/// Finds the kind and the size of the objective's error `at` a point, for the user. Descents need
/// only a size, but one for each output, and measure those themselves.
fn note_precision(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    findings: &mut Findings,
    at: &Point,
    first_value: f64,
) -> Result<(), Stop> {
    evaluator.set_context(&at.x, f64::INFINITY);
    let measure = |evaluator: &mut Evaluator<'_>| {
        if !findings.book("noise checks", evaluator, Evaluator::evaluate_context)?.is_finite() {
            return Ok(());
        }
        Gauge::new(first_value, false).measure(evaluator, evaluator.bounds(), rng, findings)
    };
    Survey::run(evaluator, u64::MAX, measure).map(drop)
}

/// The valid point at which the plain search would start.
fn start(auto: Auto, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<Point, Stop> {
    loop {
        if !evaluator.context_value().is_finite() {
            // In bounds that stand for none, its second point is the one of a modest size.
            let bounds = evaluator.bounds();
            let vast = (0..bounds.dimension())
                .any(|i| unit(bounds, i, bounds.clamp(i, 0.0)) < bounds.width(i));
            Survey::run(evaluator, 1 + u64::from(vast), |evaluator| {
                crate::search::search(auto, evaluator, rng, None, &mut Findings::default())
            })?;
        }
        let point = Point::evaluate(evaluator, evaluator.best_point().to_vec())?;
        if point.is_valid() {
            return Ok(point);
        }
        evaluator.set_context(&point.x, f64::INFINITY);
    }
}

/// The blocks of variables that interact, and the point that finding them has reached.
fn arrange(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
    start: Point,
) -> Result<(Vec<Vec<usize>>, Point), Stop> {
    let free = free_variables(evaluator);
    if let Some(groups) = groups {
        findings.groups = Some(groups.clone());
        return Ok((blocks::given(groups, &free), start));
    }
    if !(auto.probing && blocks::is_worth_probing(evaluator, free.len())) {
        return Ok((Vec::from_iter((!free.is_empty()).then_some(free)), start));
    }
    let alone: Vec<_> = free.into_iter().map(|variable| vec![variable]).collect();
    let mut descent = Sqp::new(evaluator.bounds(), &alone, start);
    findings.book(DESCENT, evaluator, |evaluator| descent.iterate(evaluator, rng, true))?;
    let blocks = findings
        .book("grouping", evaluator, |evaluator| blocks::probe(evaluator, rng, &descent))?;
    findings.groups = Groups::new(evaluator.dimension(), blocks.clone()).ok();
    Ok((blocks, descent.point().clone()))
}
