//! SQP as a solver of the rows: the descent from the best point, and those of the hops.

use std::cell::RefCell;
use std::rc::Rc;

use lsgo_core::{Evaluator, Rng, Stop};

use super::Sqp;
use crate::constraints::Lagrangian;
use crate::knowledge::layout::Role;
use crate::knowledge::point::Point;
use crate::solvers::hops::{self, Descent, Iteration};
use crate::solvers::{Report, Site, Solver, Solvers, Traits, aside};

const SHARES: &[(Role, f64, f64)] = &[(Role::Rows, 1.0, 1.0)];
/// A constraint that reads at most this many variables shows that they belong together.
const MAX_TIED: usize = 4;

pub(in crate::solvers) fn enlist(site: &Site<'_>, _: &Evaluator<'_>, solvers: &mut Solvers) {
    if site.is_in(SHARES) && site.knowledge.is_constrained {
        let leader = Leader::default();
        solvers.push(Box::new(leader.clone()));
        let descent = || Hop { leader: leader.clone(), basin: None, start: None, descent: None };
        hops::enlist_over(site, descent, solvers);
    }
}

/// The descent that stands at the context, which a hop may replace.
#[derive(Clone, Default)]
struct Leader(Rc<RefCell<Option<Sqp>>>);

/// Makes a descent's point the context, with its multipliers if they are sound or there are no others.
/// Says whether the merit has changed.
fn publish(sqp: &mut Sqp, evaluator: &mut Evaluator<'_>) -> bool {
    let old = evaluator.merit::<Lagrangian>().expect("constraints have bound");
    match sqp.take_lagrangian(old.origin.is_empty()) {
        Some(lagrangian) => {
            lagrangian.install(sqp.point(), evaluator);
            true
        }
        None => {
            let value = old.at(sqp.point().value, &sqp.point().row);
            if value < evaluator.context_value() {
                evaluator.set_context(&sqp.point().x, value);
            }
            false
        }
    }
}

impl Solver for Leader {
    fn traits(&self) -> &'static Traits {
        &const { Traits { opens: true, averages: true, ..Traits::named("SQP") } }
    }

    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let is_done =
            |sqp: &Sqp| sqp.is_blind() || sqp.is_over() && sqp.left_at == evaluator.context();
        (!self.0.borrow().as_ref().is_some_and(is_done)).then(|| site.share(SHARES))
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let (leader, groups) = (&mut *self.0.borrow_mut(), site.knowledge.layout.groups_in_order());
        if leader
            .as_ref()
            .is_none_or(|sqp| sqp.left_at != evaluator.context() || sqp.groups != groups.len())
        {
            let start = Point::evaluate(evaluator, evaluator.context().to_vec())?;
            if !start.is_valid() {
                return Ok(Report::default());
            }
            let mut sqp = Sqp::new(&groups, start, site.knowledge.bounds(evaluator), evaluator);
            leader.iter().for_each(|old| sqp.learn_from(old, true));
            *leader = Some(sqp);
        }
        let sqp = leader.as_mut().expect("it was put there above");
        let record = evaluator.feasible_total();
        let gain = aside(evaluator, |evaluator| {
            let mut gain = 0.0;
            while !sqp.is_over() && (gain == 0.0 || evaluator.requests() < site.until) {
                sqp.iterate(evaluator, rng, true)?;
                gain += sqp.gain;
            }
            Ok::<_, Stop>(gain)
        })?;
        // A descent that only wins back what it lost on a new start has gained nothing.
        let is_exact = !evaluator.precision().can_flatter();
        let lowest = sqp.merit().min(evaluator.feasible_total());
        let gain = if is_exact { gain.min(record - lowest) } else { gain };
        // Nor should its multipliers then upset the other solvers.
        let has_multipliers = evaluator.merit::<Lagrangian>().is_some_and(|m| !m.origin.is_empty());
        let is_idle = has_multipliers && is_exact && record < f64::MAX && gain <= 0.0;
        let has_new_merit = !is_idle && publish(sqp, evaluator);
        evaluator.context().clone_into(&mut sqp.left_at);
        let gain = Some(gain).filter(|_| has_new_merit);
        Ok(Report { gain, has_new_merit, converged: sqp.is_over(), ..Report::default() })
    }
}

struct Hop {
    leader: Leader,
    /// The last descent that the walk went to.
    basin: Option<Sqp>,
    /// The next one's start, whether that is near the basin, and whether it holds the integers.
    start: Option<(Vec<f64>, bool, bool)>,
    descent: Option<Sqp>,
}

impl Descent for Hop {
    fn record(&self, evaluator: &Evaluator<'_>) -> f64 {
        let leader = self.leader.0.borrow();
        let own = leader.as_ref().filter(|sqp| sqp.is_feasible(evaluator)).map(Sqp::merit);
        let answer = if evaluator.precision().can_flatter() {
            None
        } else {
            Some(evaluator.feasible_total())
        };
        own.into_iter().chain(answer).fold(f64::MAX, f64::min)
    }

    /// Those of the narrowest constraint that ties it to others.
    fn tied_to(&self, place: usize, site: &Site<'_>, rng: &mut Rng) -> Option<Vec<usize>> {
        let leader = self.leader.0.borrow();
        let (sqp, variable) = (leader.as_ref()?, site.variables[place]);
        let jacobian = sqp.jacobian.as_ref()?;
        let of = |&i: &u32| sqp.frame.variables[i as usize];
        let ties = (0..jacobian.norms.len()).map(|k| jacobian.reads(k));
        let ties = ties.filter(|read| {
            (2..=MAX_TIED).contains(&read.len()) && read.iter().any(|i| of(i) == variable)
        });
        let narrowest = ties.min_by_key(|read| (read.len(), rng.bits()))?;
        narrowest.iter().map(|i| site.variables.binary_search(&of(i)).ok()).collect()
    }

    fn restart(
        &mut self,
        point: Vec<f64>,
        nearby: bool,
        site: &Site<'_>,
        evaluator: &Evaluator<'_>,
        rng: &mut Rng,
    ) {
        let mut x = evaluator.context().to_vec();
        site.variables.iter().zip(point).for_each(|(&i, coordinate)| x[i] = coordinate);
        // Otherwise the descent might only undo what a kick has done to the integers.
        self.start = Some((x, nearby, evaluator.bounds().has_whole() && rng.chance(0.5)));
    }

    fn iterate(
        &mut self,
        _: bool,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Iteration, Stop> {
        if let Some((x, nearby, holds_integers)) = self.start.take() {
            let (start, leader) = (Point::evaluate(evaluator, x)?, self.leader.0.borrow());
            if !start.is_valid() || leader.as_ref().is_some_and(Sqp::is_blind) {
                return Ok(Iteration {
                    value: f64::INFINITY,
                    gain: 0.0,
                    is_feasible: false,
                    is_over: true,
                });
            }
            let groups = site.knowledge.layout.groups_in_order();
            let sqp = self.descent.insert(Sqp::new(
                &groups,
                start,
                site.knowledge.bounds(evaluator),
                evaluator,
            ));
            if holds_integers {
                sqp.hold_integers();
            }
            self.basin
                .iter()
                .chain(leader.as_ref())
                .take(1)
                .for_each(|old| sqp.learn_from(old, nearby));
        }
        let record = self.record(evaluator);
        let sqp = self.descent.as_mut().expect("a descent is restarted first");
        let mut gain = 0.0;
        // One that has just begun to hold its integers goes on with the others.
        while !sqp.is_over() && (gain == 0.0 || sqp.jacobian.is_none()) {
            let is_leading = sqp.is_feasible(evaluator) && sqp.merit() < record;
            aside(evaluator, |evaluator| sqp.iterate(evaluator, rng, is_leading))?;
            gain += sqp.gain.max(f64::MIN_POSITIVE);
        }
        Ok(Iteration {
            value: sqp.merit(),
            gain,
            is_feasible: sqp.is_feasible(evaluator),
            is_over: sqp.is_over(),
        })
    }

    fn keep(
        &mut self,
        is_record: bool,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> (Vec<f64>, bool) {
        let sqp = self.basin.insert(self.descent.take().expect("it has ended"));
        let point = site.variables.iter().map(|&i| sqp.point().x[i]).collect();
        if !is_record {
            return (point, false);
        }
        if let Some(lagrangian) = sqp.take_lagrangian(true) {
            lagrangian.install(sqp.point(), evaluator);
        }
        publish(sqp, evaluator);
        evaluator.context().clone_into(&mut sqp.left_at);
        self.leader.0.replace(Some(sqp.clone()));
        (point, true)
    }
}
