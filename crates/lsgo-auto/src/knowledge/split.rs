//! Which output reads which variable, and the independent blocks that follow.
//!
//! The pattern is only a belief. When a solver sees that it is wrong, it is found again.

use std::cell::Cell;
use std::rc::Rc;

use lsgo_core::{Bounds, Evaluator, Findings, Groups, Objective, Pattern, Rng, Stop};
use lsgo_grouping::Outputs;

use super::Knowledge;
use super::blocks::Blocks;
use super::errors::Errors;
use super::point::Point;
use crate::solvers::newton;

/// Residuals of up to this many variables count as dense. A pattern would save less than it costs.
const SMALL_FIT: usize = 12;
/// Under constraints it saves too little with fewer variables than this.
const LEAST_CONSTRAINED: usize = 30;
/// The shares of the remaining budget that the first look and a later check may take. Higher
/// resolves wider outputs, and leaves less to use them with.
const FIRST_SHARE: f64 = 0.75;
const CHECK_SHARE: f64 = 0.3;
/// The pattern is checked whenever the run has grown by this factor. Lower learns of new links
/// sooner, and pays for more checks that find none.
const CHECK_GROWTH: u64 = 4;
/// After this many surprises that no new link explains, only the total is trusted.
const MOST_UNEXPLAINED: u32 = 4;
/// The tests move each variable by up to these shares of its interval: usually, and where steps or an
/// error hide such moves. Longer ones also find links that hold only far away.
const SHORT_MOVES: f64 = 0.05;
const LONG_MOVES: f64 = 0.45;
/// An error hides short moves from this share of the outputs on.
const HIDING: f64 = 1e-4;
/// A total has changed if it is off by this many errors.
const CHANGED: f64 = 10.0;
/// How far the test of linearity moves each variable, as a share of its interval.
const REACH: f64 = 0.02;
/// An output is linear if its second difference is below this share of its first.
const LINEAR: f64 = 1e-6;

pub(crate) struct Split {
    pub(crate) pattern: Pattern,
    pub(crate) blocks: Rc<Blocks>,
    pub(crate) errors: Rc<Errors>,
    /// Under constraints, whether each output is linear.
    pub(crate) is_linear: Vec<bool>,
    pub(crate) doubt: Cell<Doubt>,
}

/// What a solver has seen since the last turn.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Doubt {
    #[default]
    None,
    /// A descent has ended, perhaps only because a link is missing.
    Settled,
    /// An output was other than the pattern foretold.
    Surprised,
}

/// Keeps the [`Split`] up to date.
#[derive(Default)]
pub(crate) struct Splitting {
    /// The surprises in a row after which no new link was found.
    unexplained: u32,
    /// The count of evaluations at which the pattern is next checked.
    next_check: u64,
    /// Whether the outputs have proved to be of no use without constraints.
    is_useless: bool,
    /// Whether its tests need long moves.
    is_coarse: bool,
}

impl Splitting {
    /// Finds the split at the context, if the outputs offer anything that their total does not.
    pub(crate) fn begin(
        &mut self,
        knowledge: &mut Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let (shape, n, earlier) =
            (evaluator.shape(), evaluator.dimension(), knowledge.split.take());
        let may_pay = match knowledge.is_constrained {
            true => n >= LEAST_CONSTRAINED && !self.is_useless,
            false => shape.objective() != Objective::Value,
        };
        if !(may_pay && knowledge.auto.outputs) {
            return Ok(());
        }
        let (bounds, value) = (knowledge.bounds(evaluator), evaluator.context_value());
        let measured = findings.book("pattern", evaluator, |evaluator| {
            let at = Point::evaluate(evaluator, evaluator.context().to_vec())?;
            let is_linear = match knowledge.is_constrained {
                true => linearity(&at, bounds, evaluator, rng)?,
                false => Vec::new(),
            };
            // An output that reads all variables is no loss only if it is linear, and so measured once.
            if !at.is_valid() || shape.objective() == Objective::Value && !is_linear[0] {
                return Ok(None);
            }
            let errors = Errors::measure(&at, shape.parts(), bounds, evaluator, rng)?;
            let is_small_fit =
                matches!(shape.objective(), Objective::Residuals(_)) && n <= SMALL_FIT;
            let share = if knowledge.is_constrained { CHECK_SHARE } else { FIRST_SHARE };
            let pattern = match earlier {
                Some(earlier) => Some(earlier.pattern),
                None if is_small_fit => Some(Pattern::new(n, (0..shape.width()).map(|_| 0..n))),
                None => {
                    self.is_coarse = errors.relative > HIDING;
                    self.find_surely((&at, &errors), share, knowledge, evaluator, rng)?
                }
            };
            Ok::<_, Stop>(pattern.map(|pattern| (pattern, Rc::new(errors), is_linear)))
        });
        evaluator.move_context([], value);
        if let Some((pattern, errors, is_linear)) = measured? {
            findings.precision = errors.precision().unwrap_or(findings.precision);
            self.adopt(pattern, (errors, is_linear), knowledge, evaluator, findings);
            self.is_useless = knowledge.split.is_none();
        }
        Ok(())
    }

    fn adopt(
        &mut self,
        pattern: Pattern,
        (errors, is_linear): (Rc<Errors>, Vec<bool>),
        knowledge: &mut Knowledge,
        evaluator: &Evaluator<'_>,
        findings: &mut Findings,
    ) {
        let blocks = Rc::new(Blocks::new(&pattern, knowledge, evaluator));
        let members = |block| blocks.variables[blocks.variables_of(block)].to_vec();
        let groups = Groups::new(pattern.dimension(), (0..blocks.count()).map(members).collect());
        let has_blocks = blocks.count() > 1 && !knowledge.is_constrained;
        let split = Split { pattern, blocks, errors, is_linear, doubt: Cell::default() };
        knowledge.split = (has_blocks || newton::suits(&split, evaluator)).then_some(split);
        if knowledge.split.is_some() && knowledge.given.is_none() {
            findings.groups = groups.ok();
        }
        self.next_check = CHECK_GROWTH * evaluator.evaluations();
    }

    /// Checks the pattern if it is time to, and says whether the solvers must begin afresh.
    pub(crate) fn follow(
        &mut self,
        knowledge: &mut Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<bool, Stop> {
        let Some(split) = knowledge.split.as_ref().filter(|_| !knowledge.is_constrained) else {
            return Ok(false);
        };
        let (doubt, n, old) = (split.doubt.take(), evaluator.dimension(), &split.pattern);
        if doubt == Doubt::None && evaluator.evaluations() < self.next_check {
            return Ok(false);
        }
        let mut grown = None;
        if old.entries() < n * old.outputs() {
            let bounds = knowledge.bounds(evaluator);
            let found = findings
                .book("pattern", evaluator, |e| self.find(false, CHECK_SHARE, bounds, e, rng))?;
            // An output may seem to read everything only because it was too dear to resolve.
            let is_sure = CHECK_SHARE * evaluator.remaining() as f64 >= n as f64;
            let found = found.map(|found| found.only(|k| is_sure || found.reads(k).len() < n));
            grown =
                found.map(|found| old.union(&found)).filter(|both| both.entries() > old.entries());
        }
        self.next_check = CHECK_GROWTH * evaluator.evaluations();
        if let Some(pattern) = grown {
            let errors = Rc::clone(&split.errors);
            self.unexplained = 0;
            self.adopt(pattern, (errors, Vec::new()), knowledge, evaluator, findings);
            return Ok(true);
        }
        self.unexplained += u32::from(doubt == Doubt::Surprised);
        Ok(knowledge.split.take_if(|_| self.unexplained >= MOST_UNEXPLAINED).is_some())
    }

    /// A pattern that has overlooked no variable, if there is one.
    fn find_surely(
        &mut self,
        (at, errors): (&Point, &Errors),
        share: f64,
        knowledge: &Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Pattern>, Stop> {
        let (bounds, margin) =
            (knowledge.bounds(evaluator), CHANGED * errors.of_sum(at, std::iter::empty()));
        while let Some(pattern) = self.find(true, share, bounds, evaluator, rng)? {
            let (mut unread, mut far) = (knowledge.layout.variables(), at.x.clone());
            let mut is_read = vec![false; at.x.len()];
            let heeded = if knowledge.is_constrained { 0..at.row.len() } else { at.shape.parts() };
            heeded.flat_map(|k| pattern.variables(k)).for_each(|i| is_read[i] = true);
            unread.retain(|&i| !is_read[i]);
            unread.iter().for_each(|&i| far[i] = rng.between(bounds.lower()[i], bounds.upper()[i]));
            if unread.is_empty()
                || (Point::evaluate(evaluator, far)?.value - at.value).abs() <= margin
            {
                return Ok(Some(pattern));
            }
            if std::mem::replace(&mut self.is_coarse, true) {
                break;
            }
        }
        Ok(None)
    }

    /// Later points are no round numbers, and a contact may hold only right there, so only the first
    /// look is `nearby`.
    fn find(
        &self,
        nearby: bool,
        share: f64,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Pattern>, Stop> {
        let mut outputs = Outputs::default();
        (outputs.nearby, outputs.allowance) =
            (nearby, (share * evaluator.remaining() as f64) as u64);
        let reach = if self.is_coarse { LONG_MOVES } else { SHORT_MOVES };
        outputs.pattern_within(Some(bounds), reach, evaluator, rng)
    }
}

/// For each output, whether it is linear along a random line from a point.
fn linearity(
    at: &Point,
    bounds: &Bounds,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Vec<bool>, Stop> {
    let step = |(i, &x): (usize, &f64)| {
        let reach = if bounds.is_whole(i) { 0.0 } else { REACH * bounds.width(i) };
        rng.between(bounds.clamp(i, x - reach), bounds.clamp(i, x + reach))
    };
    let far = Point::evaluate(evaluator, at.x.iter().enumerate().map(step).collect())?;
    let middle = at.x.iter().zip(&far.x).map(|(near, far)| near.midpoint(*far)).collect();
    let middle = Point::evaluate(evaluator, middle)?;
    let triples = at.row.iter().zip(&middle.row).zip(&far.row);
    Ok(triples.map(|((a, b), c)| (a - 2.0 * b + c).abs() <= LINEAR * (c - a).abs()).collect())
}
