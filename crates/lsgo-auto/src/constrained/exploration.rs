//! A run after its first descent: one turn of each activity.

use lsgo_core::{Evaluator, Findings, Rank, Rng, Stop};

use super::kicks;
use super::lagrangian::AugmentedLagrangian;
use super::point::Point;
use super::sqp::Sqp;
use super::turns::Activity;
use super::walk::Walk;
use crate::settings::Auto;

/// The iterations of the best descent in one turn.
const ITERATIONS_PER_TURN: usize = 10;
/// A hop is given up when its pace would need more iterations than its patience to get ahead. That
/// is log-uniform in these ranges. Less tries more basins, and misses those with slow descents.
const RELOCATION_PATIENCE: (f64, f64) = (2.0, 4.0);
const PATIENCE: (f64, f64) = (3.0, 300.0);
/// A hop has settled when its pace is under these shares of its first gain or of a near miss, over
/// its patience squared. More leaves more of a descent undone, and spares evaluations.
const SETTLED: (f64, f64) = (1e-4, 0.5);
/// The first round on the Lagrangian has this many evaluations for each variable, and each later
/// one this factor more, up to one part in this many of the budget.
const FIRST_ROUND: u64 = 100;
const ROUND_GROWTH: f64 = 1.5;
const ROUND_PARTS: u64 = 12;

pub(super) const DESCENT: &str = "quadratic steps";

/// The share of the budget that is gone.
pub(super) fn spent(evaluator: &Evaluator<'_>) -> f64 {
    evaluator.evaluations() as f64 / evaluator.budget() as f64
}

pub(super) struct Exploration<'p> {
    auto: Auto,
    blocks: Vec<Vec<usize>>,
    /// The descent that has got furthest.
    pub(super) best: Sqp<'p>,
    walk: Walk<'p>,
    /// `None` until its first round, and after a hop has left it behind.
    lagrangian: Option<AugmentedLagrangian>,
    /// The evaluations of its next round.
    round: u64,
}

impl<'p> Exploration<'p> {
    pub(super) fn new(auto: Auto, blocks: Vec<Vec<usize>>, best: Sqp<'p>) -> Self {
        let round = FIRST_ROUND * best.point().x.len().max(10) as u64;
        Self { auto, blocks, walk: Walk::new(best.clone()), best, lagrangian: None, round }
    }

    /// Says whether the turn found a lower basin.
    pub(super) fn take_turn(
        &mut self,
        activity: Activity,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<bool, Stop> {
        match activity {
            Activity::Descend => findings
                .book(DESCENT, evaluator, |evaluator| self.descend(evaluator, rng))
                .map(|()| false),
            Activity::Lagrangian => self.search_lagrangian(evaluator, rng, findings),
            kick => findings.book("basin hopping", evaluator, |evaluator| {
                let (guide, from) = (&self.walk.descent, self.walk.descent.point());
                let (start, patience) = match kick {
                    Activity::Relocate => {
                        (kicks::relocate(evaluator, rng, guide, from)?, RELOCATION_PATIENCE)
                    }
                    Activity::Shake => (kicks::shake(evaluator, rng, from)?, PATIENCE),
                    _ => (kicks::restart(evaluator, rng, from)?, PATIENCE),
                };
                let patience = patience.0 * (patience.1 / patience.0).powf(rng.uniform());
                let hop = self.hop(evaluator, rng, start, patience, kick == Activity::Relocate)?;
                self.lagrangian.take_if(|_| hop == Hop::Record);
                Ok(hop != Hop::Vain)
            }),
        }
    }

    fn descend(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let is_walking_here = self.walk.descent.point().x == self.best.point().x;
        for _ in 0..ITERATIONS_PER_TURN {
            if !self.best.is_over() {
                self.best.iterate(evaluator, rng, true)?;
            }
        }
        if is_walking_here {
            self.walk.descent = self.best.clone();
        }
        Ok(())
    }

    /// A round of the plain search, and a descent from where it ends.
    fn search_lagrangian(
        &mut self,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<bool, Stop> {
        let groups = findings.groups.clone();
        let (auto, evaluations) =
            (self.auto, self.round.min(evaluator.budget() / ROUND_PARTS).max(FIRST_ROUND));
        let plain = |evaluator: &mut Evaluator<'p>, rng: &mut Rng, findings: &mut Findings| {
            crate::search::search(auto, evaluator, rng, groups.as_ref(), findings)
        };
        self.round = (evaluations as f64 * ROUND_GROWTH) as u64;
        let tolerance = evaluator.constraint_tolerance();
        let standing = |evaluator: &Evaluator<'_>| evaluator.progress().best_value.to_bits();
        let before = standing(evaluator);
        // What the plain search learns of a Lagrangian is no finding about the problem.
        let scratch = &mut Findings::default();
        findings.book("augmented Lagrangian", evaluator, |evaluator| {
            let mut lagrangian =
                match self.lagrangian.take().or_else(|| AugmentedLagrangian::after(&self.best)) {
                    Some(lagrangian) => lagrangian,
                    None => {
                        AugmentedLagrangian::survey(evaluator, rng, scratch, evaluations, plain)?
                    }
                };
            lagrangian.round(evaluator, rng, scratch, evaluations, plain)?;
            let start = Point::evaluate(evaluator, lagrangian.point().to_vec())?;
            self.lagrangian = Some(lagrangian);
            let was_astray = !self.best.rank(tolerance).is_feasible();
            let hop = self.hop(evaluator, rng, start, PATIENCE.0, false)?;
            Ok(hop == Hop::Record || was_astray && standing(evaluator) != before)
        })
    }

    /// Descends from `start` until that settles or falls behind. One that `is_nearby` starts with
    /// the curvature of the walk's basin.
    fn hop(
        &mut self,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        start: Point,
        patience: f64,
        is_nearby: bool,
    ) -> Result<Hop, Stop> {
        if !start.is_valid() {
            return Ok(Hop::Vain);
        }
        let tolerance = evaluator.constraint_tolerance();
        let record = self.best.rank(tolerance);
        let bar = if record.is_feasible() {
            self.walk.bar(rng, 1.0 - spent(evaluator))
        } else {
            f64::INFINITY
        };
        let mut descent = Sqp::new(evaluator.bounds(), &self.blocks, start).after(&self.best);
        // Otherwise the descent might only undo what a kick has done to them.
        if evaluator.bounds().has_whole() && rng.chance(0.5) {
            descent.hold_whole_variables();
        }
        if is_nearby {
            descent.borrow_curvature(&self.walk.descent);
        }
        let (mut pace, mut first_gain, mut merit) = (0.0, None, descent.point().value);
        while !descent.is_over() {
            descent.iterate(evaluator, rng, descent.rank(tolerance) < record)?;
            (pace, merit) = (descent.gain().max(pace / 2.0), descent.merit(descent.point()));
            let first_gain = *first_gain.get_or_insert(pace);
            let negligible = (SETTLED.0 * first_gain).max(SETTLED.1 * self.walk.near_miss());
            let settled = pace * patience * patience <= negligible;
            // One that has just begun to hold its whole variables goes on with the others.
            if descent.jacobian().is_some() && (settled || patience * pace < merit - bar) {
                break;
            }
        }
        // Within its pace of the walk's merit, it has probably come back to the same basin.
        let (rank, margin) = (descent.rank(tolerance), 10.0 * pace + 1e-9 * merit.abs());
        let is_lower = merit < self.walk.merit() - margin;
        if rank.is_feasible() && merit > self.walk.merit() + pace + 1e-9 * merit.abs() {
            self.walk.note_loss(merit);
        }
        if rank < record || rank < Rank::new(bar, 0.0, tolerance) && record.is_feasible() {
            self.walk.descent = descent.clone();
        }
        if rank < record {
            let is_clear = merit < self.best.merit(self.best.point()) - 1e-12 * merit.abs()
                || !record.is_feasible();
            self.best = descent;
            return Ok(if is_clear { Hop::Record } else { Hop::Vain });
        }
        Ok(if is_lower && rank.is_feasible() { Hop::Downhill } else { Hop::Vain })
    }
}

/// How a hop ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hop {
    /// Ahead of every other descent.
    Record,
    /// Below the basin from which it started.
    Downhill,
    Vain,
}
