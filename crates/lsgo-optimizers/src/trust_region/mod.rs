//! A trust region on a quadratic model that learns from every evaluation, after BOBYQA (Powell,
//! 2009).
//!
//! Departures:
//! - The region is an ellipsoid that follows the model's curvatures, and the Hessian's least change
//!   is measured in its axes. So an ill-conditioned valley costs little more than a round one.
//! - The model keeps from 2n to 6n points, and fits the far ones only loosely. It is fitted afresh after
//!   each evaluation, in time that grows with n³.
//! - The geometry is judged by how well the points fix the gradient.
//! - The first step goes to the lowest point of the parabolas along the axes, however far.

mod frame;
mod model;
mod square;
mod step;
mod survey;

use lsgo_core::{Rng, Stop, Subproblem};

use crate::Optimizer;
use crate::vector::dot;
use model::Model;
use step::Step;
use survey::Survey;

/// A step that gains under the first share of what the model expects is poor, and one that gains
/// over the second is good.
const RATIOS: (f64, f64) = (0.1, 0.7);
/// A poor step leaves this share of the radius, and any other at least this. Less converges sooner
/// in a round valley, and creeps along a curved one.
const KEPT: (f64, f64) = (0.6, 0.9);
/// After a good step the radius is this many times its length.
const GROWTH: f64 = 2.0;
/// The resolution falls by this factor at a time. Powell's 10 gets stuck among ripples.
const REFINEMENT: f64 = 2.0;
/// It has converged at this resolution.
const FINEST: f64 = 1e-15;
/// A step under the first share of the resolution is not worth an evaluation, and one under the
/// second calls for a finer resolution.
const SHORT: (f64, f64) = (0.02, 0.3);
/// The gradient must be known as well as from points this many radii away. Less is surer that a
/// poor step was too long, and spends more on finding out.
const POISED: f64 = 0.8;
/// It stops trying after this many steps a variable without a gain, for a bound may keep it from ever
/// knowing that much. Fewer shrinks the region around a model that is wrong.
const REPAIRS: usize = 2;
/// A step that only improves the model has this share of the radius.
const PROBE: f64 = 0.25;
/// A step reshapes the region by one part in n, and by at most this share. Faster follows a bend
/// sooner, and believes more of a wrong model.
const RESHAPING: f64 = 0.3;
/// A gain must be this many errors of a value. With less, the model ends up fitting the errors.
const VISIBLE: f64 = 30.0;
/// While the model sees no gain, the resolution falls by this factor more...
const HASTE: f64 = 4.0;
/// ...until the model changes by under this many errors of a value in the region.
const FLAT: f64 = 1e4;
/// A point that others have found more radii away than this is no use to the model.
const TOO_FAR: f64 = 100.0;

/// A descent that costs one evaluation a step, for up to some dozens of variables. It also follows
/// kinks and passes over small ripples. Once it has converged, it begins again at a random point.
pub struct TrustRegion {
    first_step: f64,
    stage: Stage,
    survey: Survey,
    model: Model,
    step: Step,
    /// The value at the model's centre.
    value: f64,
    /// Powell's Δ, and its floor ρ.
    radius: f64,
    resolution: f64,
    /// The steps that have only improved the model since the last gain or refinement.
    repairs: usize,
    direction: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// With the survey's step.
    Unsurveyed(f64),
    Trusting,
    /// The last step was poor or short.
    Doubting,
    /// The model sees nothing more to gain.
    Spent,
    Converged,
}

impl Default for TrustRegion {
    fn default() -> Self {
        Self::with_step(0.1)
    }
}

impl TrustRegion {
    /// The most variables for which it is possible: it then holds 100 MB, and a step takes seconds.
    const MAX_DIMENSION: usize = 1000;

    /// A search whose first radius is this share of each interval. The default is 0.1.
    pub fn with_step(first_step: f64) -> Self {
        Self {
            first_step,
            stage: Stage::Unsurveyed(first_step),
            survey: Survey::default(),
            model: Model::default(),
            step: Step::default(),
            value: f64::INFINITY,
            radius: first_step,
            resolution: first_step,
            repairs: 0,
            direction: Vec::new(),
        }
    }

    /// Whether the model sees no gain beyond the error of the values.
    pub fn has_converged(&self) -> bool {
        self.stage == Stage::Converged
    }

    fn begin(&mut self, step: f64, f: &mut Subproblem<'_>) -> Result<(), Stop> {
        self.value = self.survey.run(&mut self.model, self.value, step, f)?;
        (self.radius, self.resolution, self.stage) = (step, step, Stage::Trusting);
        self.direction.resize(f.dimension(), 0.0);
        Ok(())
    }

    /// Fits the model, and evaluates one point unless it has only shrunk the region.
    #[inline(always)]
    fn iterate(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.resolution < FINEST || !self.model.fit(self.radius) {
            self.stage = Stage::Converged;
            return Ok(());
        }
        if self.stage != Stage::Trusting {
            rng.fill_normal(&mut self.direction);
            let patient = self.repairs < REPAIRS * f.dimension();
            if self.model.least_known(&mut self.direction) > POISED && patient {
                self.repairs += 1;
                return self.improve_model(f);
            }
            if self.radius <= self.resolution {
                self.refine();
            }
        }
        self.descend(f)
    }

    fn descend(&mut self, f: &mut Subproblem<'_>) -> Result<(), Stop> {
        let model = &self.model;
        self.step.find(model, (&model.gradient, Some(&model.hessian)), self.radius, f.bounds());
        let (length, expected) = (self.step.length(), model.gain(&self.step.offset));
        let unseen =
            (VISIBLE * f.precision().error(self.value)).max(f64::EPSILON * self.value.abs());
        let visible = expected > unseen && self.step.point != model.centre;
        if !visible || length < SHORT.0 * self.resolution {
            self.stage = match self.stage {
                Stage::Spent if !visible && self.model.spread(self.radius) < FLAT * unseen => {
                    Stage::Converged
                }
                _ if !visible => Stage::Spent,
                _ => Stage::Doubting,
            };
            self.radius = self.resolution;
            if self.stage == Stage::Spent {
                self.radius /= HASTE;
                self.resolution = self.radius;
            }
            return Ok(());
        }
        let ratio = self.evaluate_step(f)? / expected;
        let radius = match ratio {
            _ if ratio > RATIOS.1 => (KEPT.1 * self.radius).max(GROWTH * length),
            _ if ratio > RATIOS.0 => (KEPT.1 * self.radius).max(length),
            _ => (KEPT.0 * self.radius).min(length),
        };
        self.radius = if radius > 1.5 * self.resolution { radius } else { self.resolution };
        let trusting = ratio > RATIOS.0 && length >= SHORT.1 * self.resolution;
        self.stage = if trusting { Stage::Trusting } else { Stage::Doubting };
        Ok(())
    }

    /// Evaluates a point along `direction`: downhill, unless the box leaves more room uphill.
    fn improve_model(&mut self, f: &mut Subproblem<'_>) -> Result<(), Stop> {
        let radius = (PROBE * self.radius).max(self.resolution);
        let downhill = dot(&self.direction, &self.model.gradient).signum();
        let mut reach = |sign: f64| {
            self.direction.iter_mut().for_each(|entry| *entry *= sign);
            self.step.find(&self.model, (&self.direction, None), radius, f.bounds());
            -dot(&self.direction, &self.step.offset) / radius
        };
        let first = reach(downhill);
        let reached = if first >= 0.5 {
            first
        } else {
            Some(reach(-1.0)).filter(|&other| other >= first).unwrap_or_else(|| reach(-1.0))
        };
        self.stage = Stage::Trusting;
        if !self.evaluate_step(f)?.is_finite() || reached < SHORT.1 {
            self.radius /= REFINEMENT;
            self.resolution = self.resolution.min(self.radius);
        }
        Ok(())
    }

    fn refine(&mut self) {
        self.resolution /= REFINEMENT;
        (self.radius, self.repairs) = (self.resolution, 0);
    }

    /// Teaches the model the step's point, and returns what it gained.
    fn evaluate_step(&mut self, f: &mut Subproblem<'_>) -> Result<f64, Stop> {
        let value = f.evaluate_point(&self.step.point)?;
        let gain = self.value - value;
        self.model.add_step(&self.step.point, -gain);
        if gain > 0.0 {
            self.repairs = 0;
        }
        self.value = self.value.min(value);
        self.model.reshape(self.radius, (1.0 / f.dimension() as f64).min(RESHAPING));
        Ok(gain)
    }
}

impl Optimizer for TrustRegion {
    fn max_dimension(&self) -> Option<usize> {
        Some(Self::MAX_DIMENSION)
    }

    fn enter(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        crate::optimizer::start_from_best(f)?;
        if self.model.centre.is_empty() {
            f.best_point().clone_into(&mut self.model.centre);
        } else if self.model.centre != f.best_point() {
            let (distance, share) = self.model.distance(f.best_point(), f.bounds());
            if self.has_converged() || distance > TOO_FAR * self.radius {
                self.stage = Stage::Unsurveyed(share.clamp(FINEST.sqrt(), self.first_step));
                f.best_point().clone_into(&mut self.model.centre);
            } else {
                // Other variables may have moved, so the old centre's value is out of date.
                let old = f.evaluate_point(&self.model.centre)?;
                self.model.move_to(f.best_point(), old - f.best_value());
                self.radius = self.radius.max(distance);
            }
        }
        self.value = f.best_value();
        Ok(())
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.has_converged() || !self.value.is_finite() {
            f.bounds().sample(rng, &mut self.model.centre);
            self.value = f.evaluate_point(&self.model.centre)?;
            self.stage = Stage::Unsurveyed(self.first_step);
            return Ok(());
        }
        if let Stage::Unsurveyed(step) = self.stage {
            return self.begin(step, f);
        }
        let start = f.requests();
        while f.requests() == start && !self.has_converged() {
            lsgo_core::vectorised(
                #[inline(always)]
                || self.iterate(f, rng),
            )?;
        }
        if f.requests() == start {
            f.evaluate_point(&self.model.centre)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;

    /// The best point and value when the first descent from the centre ends, and its cost.
    fn descend(bounds: Bounds, function: impl Fn(&[f64]) -> f64 + Sync) -> (Vec<f64>, f64, u64) {
        let (variables, centre): (Vec<_>, _) = ((0..bounds.dimension()).collect(), bounds.centre());
        let problem = Function::new(bounds, function);
        let mut evaluator = Evaluator::new(&problem, 5000);
        evaluator.set_context(&centre, f64::INFINITY);
        let (f, rng) = (&mut evaluator.subproblem(&variables), &mut Rng::new(1));
        let mut region = TrustRegion::default();
        region.enter(f, rng).unwrap();
        while !region.has_converged() && f.best_value().abs() > 1e-10 {
            region.step(f, rng).unwrap();
        }
        (f.best_point().to_vec(), f.best_value(), f.evaluations())
    }

    fn cube(dimension: usize) -> Bounds {
        Bounds::uniform(dimension, -5.0, 5.0).unwrap()
    }

    #[test]
    fn separable_parabolas_and_slopes_take_two_points_each_and_one_for_all() {
        let (point, _, cost) = descend(cube(3), |x| (x[0] - 3.0).powi(2) + x[1] - x[2] + 10.0);
        assert_eq!((point, cost), (vec![3.0, -5.0, 5.0], 1 + 6 + 1));
    }

    #[test]
    fn a_narrow_turned_valley_costs_a_few_times_its_coefficients() {
        // The model has 20 coefficients, and the condition number is over 1e8.
        let term = |x: &[f64], k: usize| {
            100_f64.powi(k as i32) * (x[..=k].iter().sum::<f64>() - 1.0).powi(2)
        };
        let (_, value, cost) = descend(cube(5), |x| (0..5).map(|k| term(x, k)).sum());
        assert!(value < 1e-10 && cost < 300, "{value} after {cost}");
    }

    #[test]
    fn it_follows_a_kink_past_a_fixed_variable_and_invalid_points() {
        let bounds = Bounds::new(vec![-5.0, 2.0, -5.0], vec![5.0, 2.0, 5.0]).unwrap();
        let ridge = |x: &[f64]| 10.0 * (x[0] - 2.0 * x[2]).abs() + (x[0] + x[2] - 3.0).powi(2);
        let (_, value, _) = descend(bounds, |x| if x[0] > 2.5 { f64::NAN } else { ridge(x) });
        assert!(value < 1e-8, "{value}");
    }

    #[test]
    fn it_does_not_go_on_improving_its_model_at_a_bound_on_the_way() {
        for seed in 0..30 {
            let (mut rng, mut rows) = (Rng::new(seed), [[0.0; 6]; 6]);
            rng.fill_normal(rows.as_flattened_mut());
            let least = [(); 6].map(|()| rng.between(3.0, 4.9));
            let valley = |x: &[f64]| {
                let term = |k: usize| (dot(&rows[k], x) - dot(&rows[k], &least)).powi(2);
                (0..6).map(|k| 10_f64.powi(k as i32) * term(k)).sum()
            };
            let (_, value, cost) = descend(cube(6), valley);
            assert!(value < 1e-10 && cost < 1500, "seed {seed}: {value} after {cost}");
        }
    }

    #[test]
    fn it_converges_on_a_bound() {
        let (point, value, cost) =
            descend(cube(2), |x| (x[0] - 7.0).powi(2) + (x[0] - 2.0 * x[1]).powi(2));
        assert!(point[0] == 5.0 && value < 4.0 + 1e-12 && cost < 150, "{value} after {cost}");
    }
}
