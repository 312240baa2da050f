//! Newton's method as a solver under constraints that each read few variables.
//!
//! All independent blocks descend in the same evaluations, and each keeps its own best end.

use std::rc::Rc;

use lsgo_core::{Evaluator, Rng, Stop};

use super::descent::SAME;
use super::iteration::Newton;
use super::lagrangian::descend_constrained;
use crate::knowledge::blocks::Blocks;
use crate::knowledge::layout::Role;
use crate::knowledge::point::Point;
use crate::solvers::archive::Archive;
use crate::solvers::{Report, Site, Solver, Solvers, Traits};

const SHARES: &[(Role, f64, f64)] = &[(Role::Rows, 1.0, 4.0)];
/// Later descents start up to these shares of each interval from the best point, in turn.
const SCATTERS: [f64; 3] = [0.25, 0.01, 1.0];
/// The first descents have the run to themselves until this many in a row have found nothing, and
/// twice as many as have gained. One that fails counts twice.
const PATIENCE: u32 = 5;
/// The share of the remaining budget that one descent may take.
const SHARE: f64 = 0.9;

pub(in crate::solvers) fn enlist(site: &Site<'_>, _: &Evaluator<'_>, solvers: &mut Solvers) {
    if site.is_in(SHARES) && site.knowledge.is_constrained && site.knowledge.split.is_some() {
        solvers.push(Box::new(Descents::default()));
    }
}

#[derive(Default)]
struct Descents {
    /// The best end of each block, and the row that they are believed to have together.
    best: Option<Point>,
    count: usize,
    gains: u32,
    in_vain: u32,
}

impl Solver for Descents {
    fn traits(&self) -> &'static Traits {
        &const { Traits { opens: true, averages: true, fading: 0.5, ..Traits::named("Newton steps") } }
    }

    fn share(&mut self, site: &Site<'_>, _: &Evaluator<'_>) -> Option<f64> {
        (!self.is_worn() || site.aim == crate::solvers::Aim::Explore).then(|| site.share(SHARES))
    }

    /// While its restarts find better basins, polishing the present ones is a waste.
    fn is_urgent(&self, _: &Site<'_>) -> bool {
        self.gains > 1 && !self.is_worn()
    }

    /// One whole descent, with multipliers of its own.
    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let (context, value) = (evaluator.context().to_vec(), evaluator.context_value());
        let (bounds, record) = (site.knowledge.bounds(evaluator), evaluator.feasible_total());
        let scatter = SCATTERS[self.count.saturating_sub(1) % SCATTERS.len()];
        let scattered = |(i, &x): (usize, &f64)| {
            let reach = scatter * bounds.width(i);
            bounds.snap(i, rng.between(bounds.clamp(i, x - reach), bounds.clamp(i, x + reach)))
        };
        let start =
            self.best.as_ref().map(|best| best.x.iter().enumerate().map(scattered).collect());
        let start = Point::evaluate(evaluator, start.unwrap_or_else(|| context.clone()))?;
        let (is_solved, has_gained) =
            if start.is_valid() { self.descend(start, site, evaluator)? } else { (false, false) };
        self.count += 1;
        self.gains += u32::from(is_solved && has_gained);
        self.in_vain =
            if is_solved && has_gained { 0 } else { self.in_vain + 1 + u32::from(!is_solved) };

        evaluator.set_context(&context, value);
        let has_new_merit = evaluator.feasible_total() < record;
        if has_new_merit {
            let answer = evaluator.progress().best_point.to_vec();
            let value = evaluator.evaluate_point(&answer)?;
            evaluator.set_context(
                if value.is_finite() { &answer } else { &context },
                value.min(f64::MAX),
            );
        }
        let gain =
            Some(record.min(value) - evaluator.feasible_total()).filter(|gain| gain.is_finite());
        Ok(Report { lead: gain.or(Some(0.0)), gain, has_new_merit, ..Report::default() })
    }
}

impl Descents {
    fn is_worn(&self) -> bool {
        self.in_vain >= PATIENCE.max(2 * self.gains)
    }

    /// Says whether the descent ended at a solution, and whether a block ended clearly better than before.
    fn descend(
        &mut self,
        start: Point,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(bool, bool), Stop> {
        let split = site.knowledge.split.as_ref().expect("it was enlisted with one");
        let blocks = Rc::new(Blocks::new(&split.pattern, site.knowledge, evaluator));
        let Some(mut newton) = Newton::new(Rc::clone(&blocks), split, evaluator) else {
            return Ok((false, false));
        };
        let mut reached = Archive::new(Rc::clone(&blocks), split);
        reached.take_in(&start.x, &start.row);
        (0..blocks.count())
            .for_each(|b| newton.begin(b, &Vec::from_iter(reached.coordinates(b)), &start.row));
        let end = evaluator.evaluations() + (SHARE * evaluator.remaining() as f64) as u64;
        let is_solved = descend_constrained(newton, end, &mut reached, evaluator)?;

        let (best, tolerances, mut any) =
            (self.best.get_or_insert(start), evaluator.constraint_tolerances(), false);
        let rank = |block, row: &[f64], handicap| blocks.rank(block, row, tolerances, handicap);
        for block in 0..blocks.count() {
            if rank(block, &reached.row, SAME) < rank(block, &best.row, 0.0) {
                blocks.variables[blocks.variables_of(block)]
                    .iter()
                    .for_each(|&i| best.x[i] = reached.point[i]);
                blocks.outputs[blocks.outputs_of(block)]
                    .iter()
                    .for_each(|&k| best.row[k] = reached.row[k]);
                any = true;
            }
        }
        // Only a point that has been evaluated can be the answer.
        if any && best.x != reached.point {
            evaluator.evaluate_point(&best.x)?;
        }
        Ok((is_solved, any))
    }
}
