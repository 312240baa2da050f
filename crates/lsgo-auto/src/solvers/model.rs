//! The trust region on a quadratic model, for small parts. It needs the fewest evaluations and by far
//! the most time for each, so it has an allowance.

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_optimizers::TrustRegion;

use super::{Report, Site, Sizing, Solver, Solvers, Traits, descend};
use crate::knowledge::layout::Role;
use crate::knowledge::precision::relative_error;

/// There is none from this error on, as a share of the value, and no quadratic model.
pub(crate) const MOST_ERROR: f64 = 1e-4;
/// The most variables of a part. With more, BFGS gets as far, and further past kinks and steps.
const MOST_VARIABLES: usize = 4;
/// Its first step as a share of each interval, from our start point and from the user's. Longer
/// passes over more ripples, and sees less of the valley that the start lies in.
const COLD_STEP: f64 = 0.1;
const WARM_STEP: f64 = 0.01;
/// It hands over to conjugate differences after a turn that gains under this many errors. More
/// leaves them a longer way on which to learn, at several times the model's cost...
const LEAST_GAIN: f64 = 1e5;
/// ...so the budget must leave this many times the part's size times the problem's.
const LEARNING: usize = 15;
/// A part may spend this many evaluations a variable on it, over the cube of its size times that
/// of the problem. That keeps its time to about two seconds a run...
const WORK: f64 = 2e7;
/// ...and fewer than the first number are not worth beginning, nor more than the second needed.
const ALLOWANCE: (f64, f64) = (100.0, 400.0);

const SHARES: &[(Role, f64, f64)] = &[(Role::Group, 0.3, 0.05), (Role::Whole, 0.1, 0.0)];

/// Whether a part of this `size` is small enough for it.
pub(crate) fn suits(size: usize) -> bool {
    size <= MOST_VARIABLES
}

/// It cannot tell a slope from the steps of an integer.
pub(super) fn enlist(site: &Site<'_>, evaluator: &Evaluator<'_>, solvers: &mut Solvers) {
    let are_real = || !site.variables.iter().any(|&i| evaluator.bounds().is_whole(i));
    if site.knowledge.auto.model
        && site.is_in(SHARES)
        && suits(site.sizing.part)
        && allowance(site.sizing) > 0
        && are_real()
    {
        solvers.push(Box::new(Model::default()));
    }
}

#[derive(Default)]
struct Model {
    region: Option<Box<TrustRegion>>,
    spent: u64,
    /// Whether it has left the rest of the way down to conjugate differences.
    handed_over: bool,
    /// Where it last converged, as it has nothing to add until the best point moves.
    rest: Vec<f64>,
}

impl Solver for Model {
    fn traits(&self) -> &'static Traits {
        &const { Traits { opens: true, ..Traits::named("quadratic model") } }
    }

    /// It asks for one point at a time, so among many workers it runs only beside other parts.
    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let suits = self.spent < allowance(site.sizing)
            && !self.handed_over
            && evaluator.batch() == 1
            && relative_error(evaluator) < MOST_ERROR
            && !site.variables.iter().map(|&i| &evaluator.context()[i]).eq(&self.rest);
        suits.then(|| site.descent_share(SHARES))
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let (f, step) = (
            &mut site.subproblem(evaluator),
            if site.knowledge.warm { WARM_STEP } else { COLD_STEP },
        );
        let region = self.region.get_or_insert_with(|| Box::new(TrustRegion::with_step(step)));
        let (start, before) = (f.requests(), f.best_value());
        descend(&mut **region, TrustRegion::has_converged, site.until, f, rng)?;
        self.spent += f.requests() - start;
        if region.has_converged() {
            f.best_point().clone_into(&mut self.rest);
        }
        // Conjugate differences can go on below the error of the values, but only along directions
        // that they have learnt well above it.
        let learning = (LEARNING * site.sizing.part * site.sizing.problem) as u64;
        self.handed_over |= f.precision().flaw().is_some()
            && before - f.best_value() < LEAST_GAIN * f.precision().error(before)
            && f.remaining() > learning;
        let converged = region.has_converged() && f.precision().flaw().is_none();
        Ok(Report { converged, ..Report::default() })
    }

    fn rescale(&mut self) {
        (self.region, self.rest) = (None, Vec::new());
    }
}

/// The evaluations that it may spend on one part; 0 if they would be too few to converge.
fn allowance(Sizing { part, problem }: Sizing) -> u64 {
    let per_variable = WORK / (part as f64).powi(3) / problem as f64;
    if per_variable < ALLOWANCE.0 {
        0
    } else {
        (per_variable.min(ALLOWANCE.1) * part as f64) as u64
    }
}
