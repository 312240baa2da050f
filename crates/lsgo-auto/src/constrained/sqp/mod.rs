//! Sequential quadratic programming on measured slopes.
//!
//! An iteration measures the [`jacobian`], learns [`curvature`] from how it changed, solves for a
//! [`step`], and follows that in a [`line_search`] on the merit f + Σ weightₖ · missₖ (Han, 1977;
//! Powell, 1978). The [`differences`] suit the outputs' measured [`errors`].

mod anderson;
mod cholesky;
mod curvature;
mod differences;
mod errors;
mod frame;
mod jacobian;
mod line_search;
mod penalties;
mod restoration;
mod sparse_rows;
mod step;

use lsgo_core::{Bounds, Evaluator, Rank, Rng, Stop};

use super::point::Point;
use crate::vector::{add_scaled, largest};
use curvature::Curvature;
use differences::Differences;
use errors::Errors;
pub(super) use frame::Frame;
pub(super) use jacobian::Jacobian;
use line_search::{LineSearch, Trial};
use penalties::Penalties;
use step::{Program, Solver};

/// The move limit of the first step, in units. It grows with the steps and does not shrink with
/// them: limits that bind turn a Newton step into a poor one.
const FIRST_LIMIT: f64 = 0.2;
/// The least move limit after a stall.
const LEAST_LIMIT: f64 = 0.01;
/// An update may scale the curvature down to this share, or less if the step had to be stretched.
const SHRINK: f64 = 0.5;
/// An iteration stalls if it gains less than this many errors, or takes less than this share of its
/// step.
const LEAST_GAIN: f64 = 10.0;
const LEAST_LENGTH: f64 = 1e-3;
/// A descent ends after this many stalls, unless it gains this many errors in between.
const STALLS: u32 = 4;
const CLEAR_GAIN: f64 = 1e3;
/// Errors above round-off are measured again after this many iterations.
const ERROR_LIFE: u64 = 8;
/// Feasibility is restored for one part in this many of the evaluations.
const RESTORATION_PARTS: u64 = 30;
/// Blocks that have not sufficed after this many iterations, and this many for each variable of the
/// largest, have probably missed an interaction.
const BLOCK_PATIENCE: (u64, u64) = (100, 10);

/// After this many iterations, whole variables are held once a step leaves them all where they are.
const WHOLE_ITERATIONS: u64 = 5;

/// One descent. Whole variables have differences of 1, and move until the steps get too short.
#[derive(Clone)]
pub(super) struct Sqp<'p> {
    frame: Frame<'p>,
    block_sizes: Vec<usize>,
    point: Point,
    /// `None` where they are to be measured again.
    errors: Option<Errors>,
    differences: Differences,
    /// `None` where it is to be guessed again.
    curvature: Option<Curvature>,
    jacobian: Option<Jacobian>,
    /// The step since those slopes, unless the next ones cannot be compared with them.
    last_step: Option<Vec<f64>>,
    multipliers: Vec<f64>,
    penalties: Penalties,
    move_limit: f64,
    /// The largest move of the last step that was taken.
    reach: f64,
    /// The share of its step that the last iteration took, and what that gained.
    length: f64,
    gain: f64,
    stalls: u32,
    iterations: u64,
    next_restoration: u64,
}

impl<'p> Sqp<'p> {
    /// A descent from a valid `point`. It moves the variables of `blocks`, and takes those of
    /// different blocks not to interact.
    pub(super) fn new(bounds: &'p Bounds, blocks: &[Vec<usize>], mut point: Point) -> Self {
        let frame = Frame::new(bounds, blocks.concat(), &point.x);
        point.x = frame.moved(&point.x, &vec![0.0; frame.len()]);
        Self {
            block_sizes: blocks.iter().map(Vec::len).collect(),
            errors: None,
            differences: Differences::default(),
            curvature: None,
            jacobian: None,
            last_step: None,
            multipliers: vec![0.0; point.constraints().len() + 2 * frame.len()],
            penalties: Penalties::new(point.constraints().len()),
            move_limit: FIRST_LIMIT,
            reach: 1.0,
            length: 1.0,
            gain: f64::INFINITY,
            stalls: 0,
            iterations: 0,
            next_restoration: 0,
            frame,
            point,
        }
    }

    /// Spares measuring the errors, if `other` has found none but round-off.
    pub(super) fn after(self, other: &Self) -> Self {
        Self { errors: other.errors.clone().filter(Errors::are_round_off), ..self }
    }

    /// Starts again with the whole variables held where they are, if any could move.
    pub(super) fn hold_whole_variables(&mut self) {
        if self.frame.whole().next().is_some() {
            let (bounds, mut variables) = (self.frame.bounds, self.frame.variables.iter().copied());
            let real = |&size: &usize| {
                variables.by_ref().take(size).filter(|&i| !bounds.is_whole(i)).collect()
            };
            let blocks: Vec<Vec<usize>> = self
                .block_sizes
                .iter()
                .map(real)
                .filter(|block: &Vec<usize>| !block.is_empty())
                .collect();
            let penalties = self.penalties.clone();
            *self = Self {
                penalties,
                gain: self.gain,
                ..Self::new(bounds, &blocks, self.point.clone())
            };
        }
    }

    /// Starts with the curvature that `other` has learnt nearby, if it moves the same variables.
    pub(super) fn borrow_curvature(&mut self, other: &Self) {
        if self.frame.variables == other.frame.variables {
            self.curvature.clone_from(&other.curvature);
        }
    }

    pub(super) fn point(&self) -> &Point {
        &self.point
    }

    pub(super) fn frame(&self) -> &Frame<'p> {
        &self.frame
    }

    /// The last slopes.
    pub(super) fn jacobian(&self) -> Option<&Jacobian> {
        self.jacobian.as_ref()
    }

    /// The size of the objective's slope; never 0 after an iteration.
    pub(super) fn slope(&self) -> f64 {
        self.penalties.slope()
    }

    /// The constraints' multipliers in the last step.
    pub(super) fn multipliers(&self) -> &[f64] {
        &self.multipliers[..self.point.constraints().len()]
    }

    /// What the last iteration took off the merit.
    pub(super) fn gain(&self) -> f64 {
        self.gain
    }

    pub(super) fn is_over(&self) -> bool {
        self.stalls >= STALLS || self.frame.len() == 0
    }

    /// Whether it has ended because there are more slopes than can be kept.
    pub(super) fn is_blind(&self) -> bool {
        self.stalls >= STALLS && self.jacobian.is_none()
    }

    /// The value that `point` would have at most, if it were moved onto the constraints.
    pub(super) fn merit(&self, point: &Point) -> f64 {
        self.penalties.merit(point)
    }

    /// Where the descent stands. It counts as feasible if its models can make it so.
    pub(super) fn rank(&self, tolerance: f64) -> Rank {
        let astray = self.penalties.unmet || self.jacobian.is_none();
        Rank::new(
            self.merit(&self.point),
            if astray { self.point.violation() } else { 0.0 },
            tolerance,
        )
    }

    /// One iteration. If the descent is `leading`, it also keeps a feasible point near its own.
    pub(super) fn iterate(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        leading: bool,
    ) -> Result<(), Stop> {
        self.iterations += 1;
        let errors = match self.errors.take().filter(|errors| !errors.are_outgrown(&self.point)) {
            Some(errors)
                if errors.are_round_off() || !self.iterations.is_multiple_of(ERROR_LIFE) =>
            {
                errors
            }
            _ => Errors::measure(evaluator, &self.frame, &self.point, rng)?,
        };
        let stencil = self.differences.stencil(&self.frame, &self.point, &errors);
        let Some(jacobian) = Jacobian::measure(evaluator, &self.frame, &self.point, &stencil)?
        else {
            (self.stalls, self.gain) = (STALLS, 0.0);
            return Ok(());
        };
        let curvature = self.learn(&jacobian);
        let program = self.program(&jacobian, &errors, evaluator.constraint_tolerance());
        let mut solver =
            Solver::new(&self.point, &jacobian, &curvature, self.reach.min(self.move_limit));
        let solution = solver.solve(&program, std::mem::take(&mut self.multipliers));
        self.penalties.follow(&self.point, &jacobian, &program, &solution);

        let weights = &self.penalties.weights;
        let binding = weights
            .iter()
            .zip(&solution.multipliers)
            .map(|(&w, &m)| if m == 0.0 { 0.0 } else { w });
        let error = errors.of_sum(&self.point, binding);
        let mut search = LineSearch {
            frame: &self.frame,
            from: &self.point,
            jacobian: &jacobian,
            program: &program,
            solution: &solution,
            solver,
            weights,
            curvature: curvature.along(&solution.step),
            error,
        };
        let trial = search.run(evaluator)?;
        let start = evaluator.evaluations();
        let ending = trial.is_none() || evaluator.remaining() < 4 * self.frame.len() as u64;
        if leading && !self.penalties.unmet && (ending || start >= self.next_restoration) {
            let reached = trial.as_ref().map_or(&self.point, |trial| &trial.point).clone();
            let slopes = (&*jacobian.norms, &*program.prices);
            restoration::restore(evaluator, &self.frame, &mut search.solver, slopes, reached)?;
            self.next_restoration = start + RESTORATION_PARTS * (evaluator.evaluations() - start);
        }

        let biased =
            !errors.are_round_off() && differences::is_biased(&stencil, &curvature, &solution.step);
        let multipliers = &solution.multipliers[..weights.len()];
        self.differences.adapt(
            &self.point,
            &errors,
            (&jacobian, &curvature),
            multipliers,
            self.reach,
        );
        self.multipliers = solution.multipliers;
        (self.jacobian, self.curvature, self.errors) =
            (Some(jacobian), Some(curvature), Some(errors));
        self.advance(trial);
        let stalled = self.gain <= LEAST_GAIN * error || self.length < LEAST_LENGTH;
        let is_unmoved = |step: &Vec<f64>| self.frame.whole().all(|i| step[i] == 0.0);
        if self.frame.whole().next().is_some() {
            if stalled
                || self.iterations > WHOLE_ITERATIONS
                    && self.last_step.as_ref().is_none_or(is_unmoved)
            {
                self.hold_whole_variables();
            }
        } else if stalled {
            self.stall();
        } else if biased {
            (self.differences.central, self.last_step) = (true, None);
        } else if self.gain > CLEAR_GAIN * error {
            self.stalls = 0;
        }
        Ok(())
    }

    /// Moves towards the constraints by the shortest way, whatever that does to the objective.
    pub(super) fn approach(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let errors = Errors::measure(evaluator, &self.frame, &self.point, rng)?;
        let stencil = self.differences.stencil(&self.frame, &self.point, &errors);
        if let Some(jacobian) = Jacobian::measure(evaluator, &self.frame, &self.point, &stencil)? {
            // With a curvature of 1, these prices buy a step of any length.
            let prices: Vec<f64> =
                jacobian.norms.iter().map(|norm| 1e6 / norm.max(1e-200)).collect();
            let curvature = Curvature::new(&self.block_sizes, 1.0);
            let mut solver = Solver::new(&self.point, &jacobian, &curvature, FIRST_LIMIT);
            let (slopes, from) = ((&*jacobian.norms, &*prices), self.point.clone());
            self.point = restoration::restore(evaluator, &self.frame, &mut solver, slopes, from)?;
        }
        Ok(())
    }

    /// The curvature, with what the new slopes tell of it.
    fn learn(&mut self, jacobian: &Jacobian) -> Curvature {
        let Some(mut curvature) = self.curvature.take() else {
            let slope = largest(&jacobian.gradient);
            let diagonal =
                if (1e-100..1e100).contains(&slope) { slope } else { 1.0 } / self.move_limit;
            return Curvature::new(&self.block_sizes, diagonal);
        };
        let widest = self.block_sizes.iter().max().map_or(0, |&size| size as u64);
        if self.stalls > 2 || self.iterations > BLOCK_PATIENCE.0 + BLOCK_PATIENCE.1 * widest {
            curvature.merge();
        }
        if let (Some(old), Some(step)) = (&self.jacobian, &self.last_step) {
            let [mut change, before] =
                [jacobian, old].map(|slopes| slopes.of_lagrangian(self.multipliers()));
            add_scaled(&mut change, -1.0, &before);
            if old.unknown.is_empty() && jacobian.unknown.is_empty() {
                curvature.update(step, &change, SHRINK.min(1.0 / self.length));
            }
        }
        curvature
    }

    fn program(&mut self, jacobian: &Jacobian, errors: &Errors, tolerance: f64) -> Program {
        let mut constants = self.point.constraints().to_vec();
        let inequalities = constants.iter_mut().take(self.point.shape.inequalities().len());
        // An inequality is kept from its edge by the error that the tolerance does not cover.
        for (constant, error) in inequalities.zip(errors.of_constraints()) {
            *constant = constant.max(-f64::MAX) + (2.0 * error - tolerance).max(0.0);
        }
        let limit = |i: usize| {
            let (down, up) = self.frame.room(&self.point.x, i);
            (down.max(-self.move_limit), up.min(self.move_limit))
        };
        let mut limits: Vec<_> = (0..self.frame.len()).map(limit).collect();
        jacobian.unknown.iter().for_each(|&i| limits[i] = (0.0, 0.0));
        let prices = self.penalties.prices(jacobian);
        Program { gradient: jacobian.gradient.clone(), constants, prices, limits }
    }

    fn advance(&mut self, trial: Option<Trial>) {
        (self.gain, self.length, self.last_step) = (0.0, 0.0, None);
        if let Some(trial) = trial {
            let step = self.frame.step(&self.point.x, &trial.point.x);
            self.reach = largest(&step);
            if trial.length >= 1.0 {
                self.move_limit = self.move_limit.max(2.0 * self.reach);
            }
            (self.gain, self.length, self.last_step) = (trial.gain, trial.length, Some(step));
            self.point = trial.point;
        }
    }

    /// Blames the slopes and the curvature in turn.
    fn stall(&mut self) {
        self.stalls += 1;
        self.last_step = None;
        self.errors.take_if(|_| self.stalls < STALLS);
        self.penalties.insist();
        if self.differences.central {
            self.curvature = None;
            self.move_limit = (10.0 * self.reach).clamp(LEAST_LIMIT, FIRST_LIMIT);
        }
        self.differences.central = !self.differences.central;
    }
}
