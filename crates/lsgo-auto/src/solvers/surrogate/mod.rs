//! The surrogate: one local model of every output, fitted to the run's history.
//!
//! It needs no sweep of differences and no rounds, so it serves short budgets, past points, wide
//! batches and workers that never wait. `search` chooses the points, from a `model` that `kriging`
//! fits in a `frame`. A fit takes far longer than a cheap objective, so only short runs have it.

mod frame;
mod kriging;
mod model;
mod search;
mod stream;

use lsgo_core::{Changes, Evaluated, Evaluator, Flaw, Objective, Proposer, Rng, Stop};

use super::{Report, Site, Solver, Solvers, Traits};
use crate::knowledge::Knowledge;
use crate::knowledge::layout::Role;
use crate::knowledge::point::{CONFIRMATIONS, Point};
use crate::knowledge::precision::relative_error;
use crate::settings::Auto;
use crate::trial;
use frame::Frame;
use search::{COLD_PROBE, FINE_PROBE, Search, WARM_PROBE};
pub(crate) use stream::stream;

pub(crate) const NAME: &str = "surrogate";

/// A run is short with up to so many evaluations a variable. On longer ones the other solvers end as low,
/// without the time of fits...
const SHORT: u64 = 25;
/// ...as they do past so many evaluations, unless those are at most so many a variable.
const MOST_BUDGET: (u64, u64) = (2000, 3);
/// With up to so many evaluations a variable, and so many in all, a pattern costs more than it saves.
const VERY_SHORT: (u64, u64) = (6, 120);
/// So it does for residuals of up to this many variables.
const SMALL_FIT: usize = 20;
/// It goes first for at most so many evaluations a variable, and so many in all, or as many rounds as a
/// run has at least. Longer learns more slowly than BFGS where the Hessian is badly conditioned.
const LEAD: (u64, u64) = (4, 1000);
/// With more evaluations a variable than this, BFGS and the quadratic model end a plain descent lower.
const PLAIN_DESCENT: u64 = 10;
/// It goes on to the end if a lead of so many evaluations a variable would leave the others fewer than so
/// many sweeps.
const WHOLE_RUN: u64 = 10;
const LEAST_SWEEPS: u64 = 2;
/// Noise is heavy if it hides this many times a variable's share of the value. A population then has
/// the first so many evaluations a variable.
const HEAVY: (f64, u64) = (2.0, 20);
/// With more variables its window holds too few of them to be worth its time.
const MOST_VARIABLES: usize = 5000;
/// A batch takes at most one part in this many of the budget, so that there are several fits.
const FEWEST_ROUNDS: u64 = 8;

const SHARES: &[(Role, f64, f64)] =
    &[(Role::Group, 0.2, 0.0), (Role::Whole, 0.2, 0.0), (Role::Rows, 0.2, 0.0)];

/// Whether to keep a history for it: in a short run, or one with a past.
pub(crate) fn is_wanted(auto: Auto, evaluator: &Evaluator<'_>) -> bool {
    let n = evaluator.dimension();
    let most = SHORT * n as u64;
    let is_short = evaluator.budget() <= most.min(MOST_BUDGET.0.max(MOST_BUDGET.1 * n as u64));
    auto.model && trial::is_on(NAME) && n <= MOST_VARIABLES && (is_short || has_past(evaluator))
}

/// Whether there are enough past points to tell most slopes.
fn has_past(evaluator: &Evaluator<'_>) -> bool {
    evaluator.past().nth(evaluator.dimension() / 2).is_some()
}

/// Whether it goes even before the search for a pattern.
pub(crate) fn cannot_wait(knowledge: &Knowledge, evaluator: &Evaluator<'_>) -> bool {
    let most = (VERY_SHORT.0 * knowledge.dimension(evaluator) as u64).min(VERY_SHORT.1);
    evaluator.budget() <= most || has_past(evaluator)
}

/// Whether it goes before the solvers that take differences. A sparse pattern makes those cheap.
pub(crate) fn goes_first(knowledge: &Knowledge, evaluator: &Evaluator<'_>) -> bool {
    let is_fit = matches!(evaluator.shape().objective(), Objective::Residuals(_));
    let is_small = is_fit && knowledge.dimension(evaluator) <= SMALL_FIT;
    let can_converge = evaluator.budget() > PLAIN_DESCENT * knowledge.dimension(evaluator) as u64;
    if can_converge && is_plain_descent(knowledge, evaluator) {
        return false;
    }
    (knowledge.split.is_none() || is_small) && !is_drowned(knowledge, evaluator)
}

/// Whether the task is to go down from the user's start, on exact values of real variables.
fn is_plain_descent(knowledge: &Knowledge, evaluator: &Evaluator<'_>) -> bool {
    let is_plain = evaluator.shape().is_plain() && !evaluator.bounds().has_whole();
    let is_exact = evaluator.precision().flaw().is_none();
    knowledge.warm && is_plain && is_exact && evaluator.batch() == 1 && !has_past(evaluator)
}

/// Whether noise hides what a few variables do, so that the run had better begin with a population.
pub(crate) fn is_drowned(knowledge: &Knowledge, evaluator: &Evaluator<'_>) -> bool {
    let n = knowledge.dimension(evaluator) as u64;
    evaluator.precision().flaw() == Some(Flaw::Random)
        && n as f64 * relative_error(evaluator) > HEAVY.0
        && evaluator.evaluations() < HEAVY.1 * n
}

/// Whether the rest of the budget is too little for a sweep of differences and the step after it.
pub(crate) fn goes_last(knowledge: &Knowledge, evaluator: &Evaluator<'_>) -> bool {
    let sweep = (knowledge.dimension(evaluator) as u64 + 2).min(LEAD.1);
    let is_exact = !evaluator.precision().can_flatter();
    knowledge.split.is_none() && is_exact && evaluator.remaining() <= sweep
}

/// Has the whole problem to itself for a while, if there is a history.
pub(crate) fn lead(
    knowledge: &Knowledge,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let Some(mut search) = begin(knowledge, evaluator, rng) else { return Ok(()) };
    let n = knowledge.dimension(evaluator) as u64;
    let length = |each: u64| (each * n).min(LEAD.1).max(FEWEST_ROUNDS * evaluator.batch() as u64);
    let is_all = evaluator.remaining() <= length(WHOLE_RUN) + LEAST_SWEEPS * n.min(LEAD.1);
    let until = if is_all { u64::MAX } else { evaluator.requests() + length(LEAD.0) };
    descend(&mut search, until, evaluator)
}

fn begin(knowledge: &Knowledge, evaluator: &Evaluator<'_>, rng: &mut Rng) -> Option<Search> {
    let bounds = knowledge.bounds(evaluator);
    let frame = Frame::new(&knowledge.layout.variables(), bounds, bounds);
    let probe = match knowledge.warm {
        _ if is_plain_descent(knowledge, evaluator) => FINE_PROBE,
        true => WARM_PROBE,
        false => COLD_PROBE,
    };
    Search::new(frame, (probe, knowledge.auto.outputs), evaluator, rng)
}

/// Searches `until` a count of requests or a stall, and moves the context to what it has found.
fn descend(search: &mut Search, until: u64, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
    while ask(search, evaluator)? && evaluator.requests() < until && !search.has_stalled() {}
    if evaluator.remaining() == reserve(search, evaluator) && evaluator.remaining() > 0 {
        let point = Point::confirm(evaluator, search.centre.point.clone())?;
        evaluator.recommend_row(&point.x, point.value, &point.row);
        evaluator.set_context(&point.x, point.value);
        return Ok(());
    }
    if search.centre.point != evaluator.context() {
        let value = evaluator.evaluate_point(&search.centre.point)?;
        let is_better = evaluator.progress().best_point == search.centre.point;
        if value < evaluator.context_value() || is_better && value.is_finite() {
            evaluator.set_context(&search.centre.point, value);
        }
    }
    Ok(())
}

/// The last evaluations of a run, which take the luck out of a feasible answer.
fn reserve(search: &Search, evaluator: &Evaluator<'_>) -> u64 {
    let is_feasible = evaluator.violation(&search.centre.row) <= evaluator.constraint_tolerance();
    let is_random = evaluator.precision().flaw() == Some(Flaw::Random);
    if is_random && is_feasible { CONFIRMATIONS as u64 } else { 0 }
}

/// Evaluates one batch. Says whether there was a new point for it.
fn ask(search: &mut Search, evaluator: &mut Evaluator<'_>) -> Result<bool, Stop> {
    let most = (evaluator.budget() / FEWEST_ROUNDS).clamp(1, evaluator.batch() as u64);
    let width = match evaluator.remaining().checked_sub(reserve(search, evaluator)) {
        Some(0) if evaluator.remaining() > 0 => return Ok(false),
        left => most.min(left.unwrap_or(most)).max(1),
    };
    let points: Vec<_> = (0..width).map_while(|_| search.propose(evaluator)).collect();
    let mut changes = Changes::new();
    points.iter().for_each(|point| changes.push(point.iter().copied().enumerate()));
    evaluator.rows(&changes, |place, total, row| {
        search.hear(&Evaluated { point: points[place].clone(), total, row: row.to_vec() });
    })?;
    Ok(!points.is_empty())
}

/// The history is of whole points, so it suits only a part that has all the variables.
pub(super) fn enlist(site: &Site<'_>, evaluator: &Evaluator<'_>, solvers: &mut Solvers) {
    let is_whole = site.sizing.part == site.sizing.problem;
    if is_whole && site.is_in(SHARES) && evaluator.history().next().is_some() {
        solvers.push(Box::new(Surrogate::default()));
    }
}

#[derive(Default)]
struct Surrogate {
    search: Option<Search>,
    spent: u64,
}

impl Solver for Surrogate {
    fn traits(&self) -> &'static Traits {
        &const { Traits::named(NAME) }
    }

    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let suits = self.spent < LEAD.1 && evaluator.history().next().is_some();
        suits.then(|| site.descent_share(SHARES))
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        self.search.take_if(|search| search.has_stalled());
        self.search = self.search.take().or_else(|| begin(site.knowledge, evaluator, rng));
        self.spent += site.length.max(1);
        if let Some(search) = &mut self.search {
            search.recentre(evaluator);
            descend(search, site.until, evaluator)?;
        }
        Ok(Report::default())
    }

    fn rescale(&mut self) {
        self.search = None;
    }
}
