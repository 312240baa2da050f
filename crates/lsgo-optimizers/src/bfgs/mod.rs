//! BFGS on finite differences, in a box, with a dense or a limited memory (Nocedal and Wright,
//! 2006).
//!
//! Departures:
//! - It starts from the inverse of the curvatures along the axes, not from the identity.
//! - The dense matrix is inflated until its steps overshoot. Old curvatures then fade, which on a
//!   rippled or ill-conditioned objective saves more than half of the iterations.
//! - Its first steps can be kept apart from a guess at the other directions, which grows by itself.
//! - A variable that presses on its bound is left out of the step, and the line is bent into the box.
//! - The line search compares values alone, in batches.
//! - With room in a batch, the next gradient is measured beside the line search.
//! - After a failed search it turns to central differences and wider steps before it gives up.

mod differences;
mod foresight;
mod guess;
mod metric;
mod pairs;
mod rounding;

use lsgo_core::{Bounds, Rng, Stop, Subproblem};

use crate::Optimizer;
use crate::line_search::{Line, LineSearch};
use differences::Differences;
use metric::{Memory, Metric};

/// It has converged after this many failed searches in a row.
const PATIENCE: u32 = 3;
/// While steps are about as long as the matrix proposes, it grows by this factor each iteration.
const FADING: f64 = 1.15;
/// The least `length` that counts as such a step.
const FULL_ENOUGH: f64 = 0.55;
/// The most that it grows by in one step. More reaches a flat floor sooner, and trusts that step more.
const MAX_GROWTH: f64 = 100.0;

/// Up to this many variables, the points that a line search can spare count beside a gradient's.
const SPARING: usize = 150;

/// A quasi-Newton descent from the subproblem's best point. An iteration costs about n + 5
/// evaluations.
pub struct Bfgs {
    metric: Metric,
    differences: Differences,
    line_search: LineSearch,
    point: Vec<f64>,
    value: f64,
    /// Whether `point` is its own, rather than the subproblem's best.
    roaming: bool,
    /// The point and gradient of the last iteration; empty if there is none to learn from.
    last_point: Vec<f64>,
    last_gradient: Vec<f64>,
    /// The gradient without the variables that press on a bound.
    slope: Vec<f64>,
    direction: Vec<f64>,
    /// The guess for the next search: the geometric mean of 1 and the last length.
    length: f64,
    /// Whether the gradient at `point` is known from the last batch.
    foreseen: bool,
    failures: u32,
    /// How many times its own round-off the error of a value is taken to be.
    roughness: f64,
    /// Whether it is [`careful`](Self::careful).
    is_careful: bool,
    /// Whether the last rounded step moved an integer.
    has_moved: bool,
}

impl Bfgs {
    /// The most variables for which [`dense`](Self::dense) is practical: it then holds 200 MB.
    pub const MAX_DENSE_DIMENSION: usize = 5000;

    /// Keeps the whole inverse Hessian, in memory that grows with n².
    pub fn dense() -> Self {
        Self::dense_after(0)
    }

    /// The same, but for its first `steps` it scales the directions that they have not measured apart
    /// from those that they have. That finds a flat floor between steep walls far sooner, and takes
    /// 2n numbers a step until then.
    pub fn dense_after(steps: usize) -> Self {
        Self::with_memory(Memory::Dense { after: steps })
    }

    /// Keeps only the last few `pairs` of steps and gradients: L-BFGS.
    pub fn limited(pairs: usize) -> Self {
        Self::with_memory(Memory::Limited { pairs: pairs.max(1) })
    }

    fn with_memory(memory: Memory) -> Self {
        Self {
            metric: Metric::new(memory),
            differences: Differences::default(),
            line_search: LineSearch::default(),
            point: Vec::new(),
            value: f64::INFINITY,
            roaming: false,
            last_point: Vec::new(),
            last_gradient: Vec::new(),
            slope: Vec::new(),
            direction: Vec::new(),
            length: 1.0,
            foreseen: false,
            failures: 0,
            roughness: 1.0,
            is_careful: false,
            has_moved: false,
        }
    }

    /// Widens its differences for the round-off of the point too, which outweighs that of a value near 0
    /// (Gill, Murray and Wright, 1981), rounds its steps to integers by its model, spares points in its
    /// line searches, and steps past kinks.
    #[doc(hidden)]
    pub fn careful(self) -> Self {
        Self { is_careful: true, ..self }
    }

    /// From the next visit on, descends from `point`, however much worse than the best it is.
    pub fn restart_at(&mut self, point: &[f64]) {
        point.clone_into(&mut self.point);
        (self.roaming, self.foreseen) = (true, false);
        self.differences.whole_stay = false;
        self.failures = 0;
        self.roughness = 1.0;
        self.last_point.clear();
        self.metric.forget();
        self.metric.forget_start();
        self.metric.keeps_room = true;
    }

    /// Keeps the curvature for a similar function, whose gradient cannot be compared with the last.
    #[doc(hidden)]
    pub fn forget_gradient(&mut self) {
        self.last_point.clear();
        (self.length, self.foreseen) = (1.0, false);
    }

    /// Lets its line searches ask for this many `points` at a time, to need fewer rounds.
    pub fn set_batch(&mut self, points: usize) {
        self.line_search.batch = points;
    }

    /// The value where the descent now stands.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Where that is.
    #[doc(hidden)]
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// Whether the last iteration failed to lower the value.
    pub fn has_failed(&self) -> bool {
        self.failures > 0
    }

    /// The inverse Hessian, row-major; empty if it has no whole one.
    pub(crate) fn inverse_hessian(&self) -> Vec<f64> {
        self.metric.to_matrix()
    }

    /// Whether the last few iterations have all failed to lower the value.
    pub fn has_converged(&self) -> bool {
        self.failures >= PATIENCE
    }

    fn measure_gradient(&mut self, f: &mut Subproblem<'_>) -> Result<(), Stop> {
        self.differences.rounds = self.can_round(f.bounds());
        if self.differences.rounds {
            self.point.iter_mut().enumerate().for_each(|(i, x)| *x = f.bounds().nearest(i, *x));
        } else if f.bounds().has_whole() {
            self.point.iter_mut().enumerate().for_each(|(i, x)| *x = f.bounds().snap(i, *x));
        }
        f.set_base(&self.point);
        if !self.metric.has_begun() {
            self.differences.survey(f, self.value)?;
            self.metric.begin(&self.differences.curvature, f.bounds());
            self.last_point.clear();
            return Ok(());
        }
        self.differences.measure(f, self.value, self.noise(f), self.roughness > 1.0)?;
        if !self.last_point.is_empty() {
            self.learn(f.base());
        }
        self.last_point.clone_from(&self.point);
        self.last_gradient.clone_from(&self.differences.gradient);
        Ok(())
    }

    fn noise(&self, f: &Subproblem<'_>) -> f64 {
        // A wide difference would straddle a kink.
        let widens = self.is_careful && !self.line_search.meets_kinks();
        let pairs = self.differences.gradient.iter().zip(&self.point).filter(|_| widens);
        let size = pairs.map(|(slope, x)| (slope * x).abs()).fold(self.value.abs(), f64::max);
        let round_off = self.roughness * f64::EPSILON * size;
        round_off.max(f.precision().error(self.value))
    }

    /// Learns from the gradient at `point`. The last point and gradient become their changes.
    fn learn(&mut self, point: &[f64]) {
        let gradient = &self.differences.gradient;
        for (i, (x, g)) in self.last_point.iter_mut().zip(&mut self.last_gradient).enumerate() {
            *x = point[i] - *x;
            *g = if *x == 0.0 && !(self.differences.rounds && self.slope[i] != 0.0) {
                0.0
            } else {
                gradient[i] - *g
            };
        }
        let growth = if self.length > FULL_ENOUGH { FADING } else { 1.0 };
        lsgo_core::vectorised(
            #[inline(always)]
            || self.metric.learn(&self.last_point, &self.last_gradient, growth),
        );
    }

    fn choose_direction(&mut self, bounds: &Bounds) {
        let gradient = &self.differences.gradient;
        let pressing = |i: usize| {
            let bound = if gradient[i] > 0.0 { bounds.lower()[i] } else { bounds.upper()[i] };
            self.point[i] == bound || (self.differences.whole_stay && bounds.is_whole(i))
        };
        self.slope.clear();
        self.slope.extend((0..gradient.len()).map(|i| if pressing(i) { 0.0 } else { gradient[i] }));
        self.direction.resize(gradient.len(), 0.0);
        lsgo_core::vectorised(
            #[inline(always)]
            || self.metric.apply(&self.slope, &mut self.direction),
        );
        for (i, step) in self.direction.iter_mut().enumerate() {
            *step = if pressing(i) || !step.is_finite() { 0.0 } else { -*step };
        }
        if self.differences.rounds {
            self.round_direction(
                &Vec::from_iter((0..gradient.len()).map(|i| !pressing(i))),
                bounds,
            );
        }
    }

    /// The slope along the direction, if the line search should go by it.
    fn slope_to_spare_points(&self) -> Option<f64> {
        let spares = self.is_careful && self.line_search.batch <= 1 && self.point.len() <= SPARING;
        let slope = crate::vector::dot(&self.slope, &self.direction);
        (spares && self.failures == 0 && slope < 0.0).then_some(slope)
    }

    fn fail(&mut self, bounds: &Bounds) {
        // Whole variables move with the others until that fails, and the others then go on alone.
        if bounds.has_whole() && !self.differences.rounds {
            self.differences.whole_stay ^= true;
            self.metric.forget();
        }
        self.failures += 1;
        self.length = 1.0;
        self.last_point.clear();
        self.roughness = if self.roughness < 1e8 { 1e5 * self.roughness } else { 1.0 };
        if self.failures % PATIENCE == PATIENCE - 1 {
            self.metric.forget();
        }
        if self.failures.is_multiple_of(2 * PATIENCE) {
            self.metric.forget_start();
        }
    }
}

impl Optimizer for Bfgs {
    fn max_dimension(&self) -> Option<usize> {
        self.metric.is_dense().then_some(Self::MAX_DENSE_DIMENSION)
    }

    fn enter(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        if !self.roaming && self.point != f.best_point() {
            f.best_point().clone_into(&mut self.point);
            (self.failures, self.foreseen) = (0, false);
        }
        let known = !self.roaming && f.best_value().is_finite();
        self.value = if known { f.best_value() } else { f.evaluate_point(&self.point)? };
        Ok(())
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if !self.value.is_finite() {
            f.bounds().sample(rng, &mut self.point);
            self.value = f.evaluate_point(&self.point)?;
            return Ok(());
        }
        let foreseen = std::mem::take(&mut self.foreseen);
        if !foreseen {
            self.measure_gradient(f)?;
        }
        self.choose_direction(f.bounds());
        // Where an interpolated gradient has led nowhere, the next iteration measures it.
        if self.can_foresee(f) && (self.foresee(f)? || foreseen) {
            return Ok(());
        }
        let walk = |bounds: &Bounds, length, point: &mut [f64]| {
            crate::vector::add_scaled(point, length, &self.direction);
            bounds.clamp_point(point);
        };
        let line = Line { from: &self.point, walk };
        let start = (self.value, self.slope_to_spare_points());
        let lowest = self.line_search.run(f, &line, start, self.length)?;
        let has_gained = self.is_careful && lowest.0 > 0.0;
        let past_kink = has_gained.then(|| self.line_search.past_kink()).flatten();
        let (length, value) = past_kink.unwrap_or(lowest);
        if length > 0.0 {
            walk(f.bounds(), length, &mut self.point);
        }
        if self.value - value > 8.0 * f64::EPSILON * value.abs() {
            self.failures = 0;
            self.length = length.sqrt();
            self.roughness = (0.7 * self.roughness).max(1.0);
        } else {
            self.fail(f.bounds());
        }
        self.value = value;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Evaluator, Function};

    use super::*;

    #[test]
    fn a_guess_of_its_own_finds_the_floor_beside_one_stiff_direction_far_sooner() {
        let mut across = [0.0; 40];
        Rng::new(1).fill_normal(&mut across);
        let discus = |x: &[f64]| {
            let z = x.iter().zip(&across).map(|(x, weight)| weight * (x - 1.0)).sum::<f64>();
            1e5 * z * z + x.iter().map(|x| (x - 1.0).cosh() - 1.0).sum::<f64>()
        };
        let problem = Function::new(Bounds::uniform(40, -5.0, 5.0).unwrap(), discus);
        let [apart, whole] = [Bfgs::dense_after(80), Bfgs::dense()].map(|mut bfgs| {
            let mut evaluator = Evaluator::new(&problem, 1500);
            bfgs.run(&mut evaluator.subproblem(&Vec::from_iter(0..40)), &mut Rng::new(1));
            evaluator.best_value()
        });
        assert!(apart < 1e-3 * whole, "{apart} against {whole}");
    }
}
