//! VGDE's way out of a local minimum (Wei, Wang and Zong, 2014): Eq. 1, and Algorithms 2 and 3.
//!
//! Departures, where the paper's form cannot run:
//! - B is the inverse Hessian that its update defines, so the direction is −Bg. It starts as the
//!   identity, and a step along which the slope falls does not update it.
//! - Wide differences need not vanish at a minimum, so a descent also ends when Armijo's rule finds
//!   no step, or after a number of iterations.
//! - The auxiliary function is flat at its centre and falls for ever, so its descent starts within
//!   one difference of the centre. All steps are clipped to the box.
//! - The result is the best point that was seen, wherever the descents end.

use std::f64::consts::FRAC_PI_2;

use lsgo_core::{Changes, Rng, Stop, Subproblem, vectorised};

use crate::vector::{add_scaled, dot, squared_distance};

/// The most times that Armijo's rule shortens a step.
const MAX_BACKTRACKS: usize = 60;

/// Descends to a local minimum by a quasi-Newton method, and then descends an auxiliary function
/// that leads away from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Escape {
    /// How much the auxiliary function favours points below the minimum, r.
    pub weight: f64,
    /// Another round follows only if the auxiliary descent ends this far below the start, ε.
    pub tolerance: f64,
    /// A descent ends at a gradient of this length.
    pub gradient_tolerance: f64,
    /// The width of a finite difference, Δx.
    pub difference: f64,
    /// What Armijo's rule multiplies a step by, δ.
    pub backtrack: f64,
    /// The share of the predicted gain that a step must bring, σ.
    pub sufficient_gain: f64,
    /// The most iterations of one descent.
    pub iterations: usize,
}

impl Default for Escape {
    fn default() -> Self {
        Self {
            weight: 100.0,
            tolerance: 1e-7,
            gradient_tolerance: 1e-5,
            difference: 0.1,
            backtrack: 0.5,
            sufficient_gain: 0.1,
            iterations: 100,
        }
    }
}

impl Escape {
    /// Algorithm 3, from the subproblem's best point. Its memory grows with the square of the
    /// subproblem's dimension.
    pub fn run(&self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let mut descent = Descent::default();
        while f.best_value().is_finite() {
            let before = f.best_value();
            f.best_point().clone_into(&mut descent.point);
            descent.run(self, &Surface::Objective, before, f)?;

            let (centre, floor) = (f.best_point().to_vec(), f.best_value());
            for (i, x) in descent.point.iter_mut().enumerate() {
                *x = f.bounds().clamp(i, centre[i] + self.difference * rng.between(-1.0, 1.0));
            }
            let value = f.evaluate_point(&descent.point)?;
            descent.run(
                self,
                &Surface::Auxiliary { centre, floor, weight: self.weight },
                value,
                f,
            )?;
            // Line 4 asks where that descent ended, which is seldom below the minimum.
            if before - descent.value <= self.tolerance {
                break;
            }
        }
        Ok(())
    }
}

/// What a descent goes down.
enum Surface {
    Objective,
    /// Eq. 1, around a local minimum `centre` of value `floor`.
    Auxiliary {
        centre: Vec<f64>,
        floor: f64,
        weight: f64,
    },
}

impl Surface {
    /// The height at a point where the objective has this `value`.
    fn height(&self, point: &[f64], value: f64) -> f64 {
        let Self::Auxiliary { centre, floor, weight } = self else {
            return value;
        };
        let depth = (value - floor).min(0.0);
        -squared_distance(point, centre) * (weight * (depth * depth).atan() + FRAC_PI_2)
    }
}

/// Algorithm 2.
#[derive(Default)]
struct Descent {
    point: Vec<f64>,
    /// The objective at the point, and the surface there.
    value: f64,
    height: f64,
    gradient: Vec<f64>,
    /// B, row-major.
    inverse_hessian: Vec<f64>,
    /// The last step s, the change y that it made to the gradient, and By.
    step: Vec<f64>,
    change: Vec<f64>,
    product: Vec<f64>,
    trial: Vec<f64>,
    probes: Changes,
}

impl Descent {
    /// Starts at `self.point`, where the objective has this `value`.
    fn run(
        &mut self,
        settings: &Escape,
        surface: &Surface,
        value: f64,
        f: &mut Subproblem<'_>,
    ) -> Result<(), Stop> {
        let n = f.dimension();
        (self.value, self.height) = (value, surface.height(&self.point, value));
        self.inverse_hessian.clear();
        self.inverse_hessian.extend((0..n * n).map(|at| f64::from(u8::from(at % (n + 1) == 0))));
        self.measure_gradient(settings.difference, surface, f)?;
        for _ in 0..settings.iterations {
            let flat = dot(&self.gradient, &self.gradient).sqrt() <= settings.gradient_tolerance;
            if flat || !self.take_armijo_step(settings, surface, f)? {
                break;
            }
            self.change.clone_from(&self.gradient);
            self.measure_gradient(settings.difference, surface, f)?;
            self.change.iter_mut().zip(&self.gradient).for_each(|(y, g)| *y = g - *y);
            self.update();
        }
        Ok(())
    }

    /// Forward differences, or backward ones where there is more room behind than a difference ahead.
    fn measure_gradient(
        &mut self,
        difference: f64,
        surface: &Surface,
        f: &mut Subproblem<'_>,
    ) -> Result<(), Stop> {
        f.set_base(&self.point);
        self.probes.clear();
        for (i, &x) in self.point.iter().enumerate() {
            let [ahead, behind] = [difference, -difference].map(|by| f.bounds().clamp(i, x + by));
            let forward = ahead == x + difference || ahead - x >= x - behind;
            self.probes.push([(i, if forward { ahead } else { behind })]);
        }
        f.evaluate_changes(&self.probes)?.clone_into(&mut self.gradient);
        for (i, slope) in self.gradient.iter_mut().enumerate() {
            let probe = self.probes.batch().point(i).1[0];
            let x = std::mem::replace(&mut self.point[i], probe);
            let rise = (surface.height(&self.point, *slope) - self.height) / (probe - x);
            *slope = if rise.is_finite() { rise } else { 0.0 };
            self.point[i] = x;
        }
        Ok(())
    }

    /// Whether there was a step to take.
    fn take_armijo_step(
        &mut self,
        settings: &Escape,
        surface: &Surface,
        f: &mut Subproblem<'_>,
    ) -> Result<bool, Stop> {
        multiply(&self.inverse_hessian, &self.gradient, &mut self.product);
        for backtracks in 0..=MAX_BACKTRACKS {
            self.trial.clone_from(&self.point);
            add_scaled(&mut self.trial, -settings.backtrack.powi(backtracks as i32), &self.product);
            f.bounds().clamp_point(&mut self.trial);
            self.step.clear();
            self.step.extend(self.trial.iter().zip(&self.point).map(|(to, from)| to - from));
            let predicted = dot(&self.gradient, &self.step);
            if predicted < 0.0 {
                let value = f.evaluate_point(&self.trial)?;
                let height = surface.height(&self.trial, value);
                let enough = self.height + settings.sufficient_gain * predicted;
                if height <= enough && height < self.height {
                    std::mem::swap(&mut self.point, &mut self.trial);
                    (self.value, self.height) = (value, height);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// B ← B + (βssᵀ − Bysᵀ − syᵀB)/sᵀy, with β = 1 + yᵀBy/sᵀy.
    fn update(&mut self) {
        let Self { inverse_hessian, step, change, product, .. } = self;
        multiply(inverse_hessian, change, product);
        let curvature = dot(step, change);
        let beta = 1.0 + dot(change, product) / curvature;
        if curvature > 0.0 && beta.is_finite() {
            vectorised(
                #[inline(always)]
                || {
                    for (i, row) in inverse_hessian.chunks_exact_mut(step.len()).enumerate() {
                        add_scaled(row, (beta * step[i] - product[i]) / curvature, step);
                        add_scaled(row, -step[i] / curvature, product);
                    }
                },
            );
        }
    }
}

fn multiply(matrix: &[f64], vector: &[f64], product: &mut Vec<f64>) {
    product.clear();
    product.extend(matrix.chunks_exact(vector.len()).map(|row| dot(row, vector)));
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;

    #[test]
    fn the_auxiliary_function_is_equation_1() {
        let surface = Surface::Auxiliary { centre: vec![1.0, 1.0], floor: 7.0, weight: 100.0 };
        assert_eq!(surface.height(&[4.0, 5.0], 9.0), -25.0 * PI / 2.0);
        // arctan((6 − 7)²) = π/4.
        assert!((surface.height(&[4.0, 5.0], 6.0) + 25.0 * 25.5 * PI).abs() < 1e-12);
    }

    #[test]
    fn the_update_is_the_papers() {
        let (step, change) = (vec![1.0, 0.0], vec![2.0, 1.0]);
        let inverse_hessian = vec![1.0, 0.0, 0.0, 1.0];
        let mut descent = Descent { step, change, inverse_hessian, ..Descent::default() };
        descent.update();
        // sᵀy = 2 and β = 3.5; then By = s.
        assert_eq!(descent.inverse_hessian, [0.75, -0.5, -0.5, 1.0]);
    }

    #[test]
    fn armijo_takes_the_first_step_that_gains_enough() {
        let problem =
            Function::new(Bounds::uniform(1, -99.0, 99.0).unwrap(), |x| 2.0 * x[0] * x[0]);
        let mut evaluator = Evaluator::new(&problem, 100);
        let settings = Escape { iterations: 1, difference: 0.125, ..Escape::default() };
        let mut descent = Descent { point: vec![1.0], ..Descent::default() };
        descent.run(&settings, &Surface::Objective, 2.0, &mut evaluator.subproblem(&[0])).unwrap();
        // g = (2 × 1.125² − 2)/0.125 = 4.25. Steps of 1 and 1/2 overshoot, and 1/4 does not.
        assert_eq!((descent.point[0], evaluator.evaluations()), (1.0 - 4.25 / 4.0, 5));
    }

    #[test]
    fn a_gain_of_the_first_descent_alone_brings_no_second_round() {
        let problem = Function::new(Bounds::uniform(1, -9.0, 9.0).unwrap(), |x| x[0].powi(2));
        let mut evaluator = Evaluator::new(&problem, 10_000);
        evaluator.set_context(&[8.0], 64.0);
        let escape = Escape { iterations: 1, backtrack: 0.01, ..Escape::default() };
        escape.run(&mut evaluator.subproblem(&[0]), &mut Rng::new(1)).unwrap();
        assert!(evaluator.best_value() < 64.0);
        assert!(evaluator.evaluations() < 50, "{}", evaluator.evaluations());
    }

    #[test]
    fn it_leaves_a_valley_for_a_deeper_one() {
        let valleys = |x: &[f64]| x[0].abs().min((x[0].abs() - 4.0).abs() - 2.0);
        let problem = Function::new(Bounds::uniform(1, -9.0, 9.0).unwrap(), valleys);
        let mut evaluator = Evaluator::new(&problem, 10_000);
        evaluator.evaluate_context().unwrap();
        Escape::default().run(&mut evaluator.subproblem(&[0]), &mut Rng::new(1)).unwrap();
        assert!(evaluator.best_value() < -1.9, "{}", evaluator.best_value());
    }
}
