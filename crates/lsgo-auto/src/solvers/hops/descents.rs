//! BFGS from a point of its own.

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_optimizers::{Bfgs, ConjugateBfgs, Optimizer};

use super::{Descent, Iteration};
use crate::knowledge::precision::relative_error;
use crate::solvers::Site;
use crate::solvers::quasi_newton::{CONJUGATE_FROM, useful_batch};

/// The largest problem whose parts keep a hop's buffers for the next.
const KEEPING_BUFFERS: usize = 300;

#[derive(Default)]
pub(super) enum QuasiNewtonDescent {
    #[default]
    None,
    Axes(Box<Bfgs>),
    /// With its point and value, since this one goes by the subproblem's best.
    Conjugate(Box<ConjugateBfgs>, Vec<f64>, f64),
}

pub(super) fn is_imprecise(evaluator: &Evaluator<'_>) -> bool {
    relative_error(evaluator) > CONJUGATE_FROM
}

impl Descent for QuasiNewtonDescent {
    fn restart(
        &mut self,
        point: Vec<f64>,
        _: bool,
        site: &Site<'_>,
        evaluator: &Evaluator<'_>,
        _: &mut Rng,
    ) {
        *self = match std::mem::take(self) {
            _ if is_imprecise(evaluator) && site.sizing.has_dense_conjugate() => {
                Self::Conjugate(Box::new(ConjugateBfgs::dense()), point, f64::INFINITY)
            }
            ended => {
                let mut bfgs =
                    if let Self::Axes(bfgs) = ended { bfgs } else { Box::new(site.sizing.bfgs()) };
                bfgs.restart_at(&point);
                Self::Axes(bfgs)
            }
        };
    }

    fn iterate(
        &mut self,
        is_first_of_turn: bool,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Iteration, Stop> {
        let (batch, f) =
            (useful_batch(site.sizing.part, evaluator), &mut site.subproblem(evaluator));
        let (before, value, is_over) = match self {
            Self::None => unreachable!("a descent is restarted first"),
            Self::Axes(bfgs) => {
                bfgs.set_batch(batch);
                if is_first_of_turn {
                    bfgs.enter(f, rng)?;
                }
                let before = bfgs.value();
                bfgs.step(f, rng)?;
                (before, bfgs.value(), bfgs.has_converged())
            }
            Self::Conjugate(bfgs, point, value) => {
                let (best, record) = (f.best_point().to_vec(), f.best_value());
                let before = if is_first_of_turn { f.evaluate_point(point)? } else { *value };
                f.adopt(point, before);
                bfgs.set_batch(batch);
                let entered = if is_first_of_turn { bfgs.enter(f, rng) } else { Ok(()) };
                let stepped = entered.and_then(|()| bfgs.step(f, rng));
                (*point, *value) = (f.best_point().to_vec(), f.best_value());
                if *value >= record - f.precision().margin(record) {
                    f.adopt(&best, record);
                }
                stepped?;
                (before, *value, bfgs.has_converged())
            }
        };
        let gain = if value < before { (before - value).min(f64::MAX) } else { 0.0 };
        Ok(Iteration { value, gain, is_feasible: true, is_over: is_over || !value.is_finite() })
    }

    fn keep(&mut self, _: bool, _: &Site<'_>, _: &mut Evaluator<'_>) -> (Vec<f64>, bool) {
        match self {
            Self::None => unreachable!("a descent is restarted first"),
            Self::Axes(bfgs) => (bfgs.point().to_vec(), false),
            Self::Conjugate(_, point, _) => (point.clone(), false),
        }
    }

    fn leave(&mut self, site: &Site<'_>) {
        if site.sizing.problem > KEEPING_BUFFERS {
            *self = Self::None;
        }
    }
}
