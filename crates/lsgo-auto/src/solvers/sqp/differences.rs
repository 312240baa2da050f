//! How long the differences are: short enough for the curvature, and long enough for the errors.

use super::curvature::Curvature;
use super::frame::Frame;
use super::jacobian::{Jacobian, Stencil};
use crate::knowledge::errors::Errors;
use crate::knowledge::point::Point;
use lsgo_numerics::vector::{dot, norm};

/// A central difference is this share of the cube root of its blur. Less suits sharper curves.
const CENTRAL_SHARE: f64 = 0.3;
/// No difference is longer than this many units.
const LONGEST: f64 = 0.1;
/// Nor is any blur less than this, where an output is 0 and so has no round-off.
const LEAST_BLUR: f64 = 1e-24;
/// Forward differences are given up when their bias is this share of the step, in squared length.
const TOLERATED_BIAS: f64 = 0.1;

#[derive(Clone, Debug, Default)]
pub(super) struct Differences {
    /// For each variable, the outputs' error over their slope and curvature. Empty until known.
    blurs: Vec<f64>,
    pub(super) central: bool,
}

impl Differences {
    pub(super) fn stencil(&self, frame: &Frame, x: &[f64], errors: &Errors) -> Stencil {
        let step = |i: usize| {
            if frame.is_integer(i) {
                return 1.0 / frame.units[i];
            }
            let spacing = f64::EPSILON * x[frame.variables[i]].abs() / frame.units[i];
            let blur = self.blurs.get(i).unwrap_or(&errors.share).max(spacing).max(LEAST_BLUR);
            LONGEST.min(if self.central { CENTRAL_SHARE * blur.cbrt() } else { blur.sqrt() })
        };
        Stencil { steps: (0..frame.len()).map(step).collect(), central: self.central }
    }

    /// Suits the lengths to the Lagrangian, and to each constraint within `reach` of binding.
    pub(super) fn adapt(
        &mut self,
        at: &Point,
        errors: &Errors,
        (jacobian, curvature): (&Jacobian, &Curvature),
        multipliers: &[f64],
        reach: f64,
    ) {
        let pulls: Vec<f64> = multipliers.iter().zip(&jacobian.norms).map(|(m, n)| m * n).collect();
        let slope = norm(&jacobian.gradient) + norm(&pulls);
        let error = errors.of_sum(at, multipliers.iter().copied());
        let constraints = at.constraints().iter().zip(&jacobian.norms).zip(errors.of_outputs());
        let near = constraints.filter(|&((&c, &norm), _)| c > -reach * norm && norm > 0.0);
        let least = near.map(|((c, norm), error)| error / (norm + c.abs())).fold(0.0, f64::max);
        self.blurs =
            curvature.diagonal().iter().map(|bend| least.max(error / (slope + bend))).collect();
    }
}

/// Whether the curvature along forward differences bends `step` by much.
pub(super) fn is_biased(stencil: &Stencil, curvature: &Curvature, step: &[f64]) -> bool {
    let bias: Vec<f64> =
        curvature.diagonal().iter().zip(&stencil.steps).map(|(b, h)| b * h).collect();
    let mut shift = bias.clone();
    curvature.solve(&mut shift);
    !stencil.central && dot(&bias, &shift) > TOLERATED_BIAS * curvature.along(step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forward_differences_are_biased_once_the_step_is_nearly_as_short_as_they_are() {
        let curvature = Curvature::new(&[2], 5.0);
        let biased = |central, step| {
            is_biased(&Stencil { steps: vec![1e-3; 2], central }, &curvature, &[step; 2])
        };
        assert_eq!(
            [biased(false, 1e-2), biased(false, 2e-3), biased(true, 2e-3)],
            [false, true, false]
        );
    }
}
