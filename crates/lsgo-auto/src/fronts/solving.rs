//! Minimising one aim: a run within the run, on the variables that are not held.

use std::cell::RefCell;

use lsgo_core::{
    Batch, Bounds, Changes, Evaluator, Failure, Findings, Groups, Objective, Rng, RowFunction,
    Shape, Stop,
};
use lsgo_optimizers::{Bfgs, Optimizer};

use super::aim::Aim;
use super::{FEW, SETTLED};
use crate::course;
use crate::settings::Auto;
use crate::solvers::surrogate;

/// The corrector keeps a whole matrix below this many variables, and otherwise so many steps and
/// gradients. The matrix forgets nothing, and takes time with the square of the variables.
const DENSE: usize = 300;
const PAIRS: usize = 20;
/// The corrector stops at a step that gains less than this, unless positions are held. A distance has
/// narrower valleys than a sum. Less leaves fewer anchors.
const LEAST_STEP_GAIN: f64 = 1e-6;
/// Anchors use the surrogate only in a run of up to this many evaluations. To it each anchor looks like a
/// short run, and more would spend minutes on fits.
const MOST_FITTED: u64 = 3000;
/// A search has stopped gaining when it gains less than this share of the objectives' ranges.
const LEAST_GAIN: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) enum Effort {
    /// All of `auto`, within an allowance of evaluations, until so many have brought no gain.
    Search { allowance: u64, patience: u64 },
    /// The same from a good guess. On a smooth problem BFGS alone will do, unless it is small and
    /// has held positions.
    Correct { allowance: u64, patience: u64 },
}

pub(super) struct Solved {
    pub(super) point: Vec<f64>,
    /// Its objectives; NaN if no point was valid.
    pub(super) values: Vec<f64>,
    /// By how much the aim has fallen from a warm start.
    pub(super) gain: f64,
}

/// What one aim hands on to the next.
pub(super) struct Solver {
    auto: Auto,
    free: Vec<usize>,
    bounds: Bounds,
    /// Among the free variables: the user's, or those that the last search found.
    groups: Option<Groups>,
    /// Whether, without those, to take each variable for separable.
    pub(super) seems_separable: bool,
    corrector: Option<Bfgs>,
}

impl Solver {
    pub(super) fn new(auto: Auto, held: &[usize], groups: Option<&Groups>, all: &Bounds) -> Self {
        let free: Vec<usize> = (0..all.dimension()).filter(|i| !held.contains(i)).collect();
        let renumbered = |block: &Vec<usize>| -> Vec<usize> {
            block.iter().filter_map(|i| free.binary_search(i).ok()).collect()
        };
        let groups = groups.and_then(|groups| {
            let blocks = groups.blocks().iter().map(renumbered).filter(|block| block.len() > 1);
            Groups::overlapping(free.len(), blocks.collect()).ok()
        });
        Self { auto, bounds: all.of(&free), free, groups, seems_separable: false, corrector: None }
    }

    pub(super) fn forget_curvature(&mut self) {
        self.corrector = None;
    }

    /// Lowers an `aim` under the constraints. The held variables are those of `from`, and if it is `warm`
    /// the others start there.
    pub(super) fn solve(
        &mut self,
        aim: &Aim,
        (from, warm): (&[f64], bool),
        effort: Effort,
        outer: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Solved, Stop> {
        let (Effort::Search { allowance, patience } | Effort::Correct { allowance, patience }) =
            effort;
        let (own, free, batch) = (outer.shape(), &self.free, outer.batch());
        let shape = Shape::new(Objective::Value, own.inequalities().len(), own.equalities().len());
        let shape = shape.expect("it is narrower than the run's");
        let unused = |_: &[f64], _: &mut [f64]| Err(Failure::message("its points are relayed"));
        let problem = RowFunction::new(self.bounds.clone(), shape, unused);

        outer.set_context(from, f64::INFINITY);
        let (is_held, is_short) = (free.len() < outer.dimension(), outer.budget() <= MOST_FITTED);
        let inherited = outer.inner_options();
        let state = RefCell::new((&mut *outer, Changes::new(), None));
        let relay = |context: &[f64], batch: Batch<'_>, rows: &mut [f64]| {
            let (outer, changes, stop) = &mut *state.borrow_mut();
            outer.move_context(free.iter().copied().zip(context.iter().copied()), f64::INFINITY);
            changes.clear();
            for (variables, coordinates) in (0..batch.len()).map(|index| batch.point(index)) {
                changes.push(variables.iter().map(|&i| free[i]).zip(coordinates.iter().copied()));
            }
            let read = |index: usize, total: f64, row: &[f64]| {
                let inner = &mut rows[index * shape.width()..][..shape.width()];
                inner[0] = if total.is_finite() { aim.of(row) } else { f64::NAN };
                inner[1..].copy_from_slice(&row[own.constraints()]);
            };
            outer.rows(changes, read).map(drop).inspect_err(|why| *stop = Some(why.clone()))
        };
        let mut options = inherited;
        options.relay = Some(&relay);
        options.patience = Some(patience);
        options.tolerance = warm.then_some(LEAST_GAIN);
        let mut inner = Evaluator::with_options(&problem, allowance.max(1), options);
        inner.set_batch(batch);

        let mut auto = self.auto;
        auto.model &= is_short || !surrogate::is_wanted(auto, &inner);
        let is_smooth = !own.is_constrained() && !self.bounds.has_whole() && self.auto.bfgs;
        let corrects =
            matches!(effort, Effort::Correct { .. }) && is_smooth && (free.len() > FEW || !is_held);
        let (mut findings, mut before) = (Findings::default(), f64::INFINITY);
        let singles = self.seems_separable.then(|| Groups::new(free.len(), Vec::new()).ok());
        let groups = self.groups.as_ref().or(singles.as_ref().and_then(Option::as_ref));
        let mut search = || {
            if warm {
                let start: Vec<f64> = free.iter().map(|&i| from[i]).collect();
                inner.set_context(&start, f64::INFINITY);
                before = inner.evaluate_context()?;
            }
            if corrects && before.is_finite() {
                let is_dense = !is_held && free.len() < DENSE;
                let fresh = || if is_dense { Bfgs::dense() } else { Bfgs::limited(PAIRS) };
                let least = if is_held { SETTLED } else { LEAST_STEP_GAIN };
                return correct(self.corrector.get_or_insert_with(fresh), least, &mut inner, rng);
            }
            course::search(auto, &mut inner, rng, groups, &mut findings)
        };
        let outcome = search();
        let (progress, mut point) = (inner.progress(), from.to_vec());
        free.iter().zip(progress.best_point).for_each(|(&i, &x)| point[i] = x);
        let gain = before - progress.best_value;
        drop(inner);
        if let Some(stop) = state.into_inner().2 {
            return Err(stop);
        }
        if let Err(stop @ (Stop::Failed(_) | Stop::Interrupted)) = outcome {
            return Err(stop);
        }
        self.groups = self.groups.take().or(findings.groups.filter(|_| !self.seems_separable));
        let mut values = super::rows_of(std::slice::from_ref(&point), outer)?.remove(0);
        values.truncate(own.objectives());
        Ok(Solved { point, values, gain })
    }
}

/// Descends with the curvature of earlier aims, until a step gains less than the `least`.
fn correct(
    bfgs: &mut Bfgs,
    least: f64,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    bfgs.set_batch(evaluator.batch());
    let all: Vec<usize> = (0..evaluator.dimension()).collect();
    let f = &mut evaluator.subproblem(&all);
    bfgs.forget_gradient();
    bfgs.enter(f, rng)?;
    loop {
        let before = f.best_value();
        bfgs.step(f, rng)?;
        if before - f.best_value() < least {
            return Ok(());
        }
    }
}
