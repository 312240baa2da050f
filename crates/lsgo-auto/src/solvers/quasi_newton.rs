//! The two forms of BFGS on one part, and the choice between them.

use std::cell::RefCell;
use std::rc::Rc;

use lsgo_core::{Evaluator, Flaw, Rng, Stop, Subproblem};
use lsgo_optimizers::{Bfgs, ConjugateBfgs};

use super::sampling::Sampling;
use super::{Report, Site, Solver, Solvers, Traits, descend};
use crate::knowledge::layout::Role::{self, Group, Separable, Whole, Window};
use crate::knowledge::precision::relative_error;

/// On exact values it is only a second chance, and not worth its time on more than this many.
const CONJUGATE_IF_EXACT: usize = 300;
/// From this error on, as a share of the value, differences go along conjugate directions. They
/// cost twice as much as those along the axes, and bear an error that is larger by the condition.
pub(crate) const CONJUGATE_FROM: f64 = 1e-14;
/// Up to this error the axes go first, and hand over when they fail, or when a turn gains under
/// this many errors, as it does once the error times the condition shows...
const SLIGHT: f64 = 1e-9;
const AXES_GAIN: f64 = 1e7;
/// ...until the error has fallen to this share. Sooner forgets more of what either has learnt.
const RETRY_AXES: f64 = 0.1;
/// They also join in on exact values after a turn that gains under that many round-offs, or once
/// BFGS has spent this many times the square of the part's size, which is far more than a mild
/// valley takes. Sooner costs the mild ones more.
const CREEPING: u64 = 20;

/// Conjugate differences get this many turns in one, since they cost twice as much and lose a
/// step's lesson whenever another solver has moved the point.
const CONJUGATE_TURNS: u64 = 3;
/// In a shared batch the axes get this many, since a turn ends with rounds that few points share. A
/// window does not, as its front moves on.
const BATCH_TURNS: u64 = 3;

/// A batch has at most a gradient and this many points along the line. More would keep workers busy
/// with points that add nothing.
const LINE_POINTS: usize = 10;

/// The two forms share these.
const SHARES: &[(Role, f64, f64)] =
    &[(Separable, 0.3, 0.2), (Group, 0.3, 0.02), (Window, 1.0, 0.05), (Whole, 0.1, 0.1)];

pub(super) fn enlist(site: &Site<'_>, _: &Evaluator<'_>, solvers: &mut Solvers) {
    if site.knowledge.auto.bfgs && site.is_in(SHARES) {
        let both = Rc::new(RefCell::new(QuasiNewton::default()));
        solvers.push(Box::new(Axes(Rc::clone(&both))));
        solvers.push(Box::new(Conjugate(both, Sampling::SINGLE)));
    }
}

/// The points that BFGS has a use for at a time, on so many `variables`.
pub(super) fn useful_batch(variables: usize, evaluator: &Evaluator<'_>) -> usize {
    evaluator.batch().min(variables + LINE_POINTS)
}

struct Axes(Rc<RefCell<QuasiNewton>>);

impl Solver for Axes {
    fn traits(&self) -> &'static Traits {
        &const { Traits { opens: true, ..Traits::named("BFGS") } }
    }

    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let both = &mut *self.0.borrow_mut();
        both.adapt(site, evaluator);
        match both.differences {
            Differences::Conjugate if both.handed_over_at.is_some() => None,
            Differences::Conjugate => Some(0.0),
            _ if site.role == Separable => Some(0.0),
            Differences::Both => Some(site.descent_share(SHARES) / 2.0),
            _ => Some(site.descent_share(SHARES)),
        }
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let batch = useful_batch(site.sizing.part, evaluator);
        let is_shared = evaluator.batch() < site.knowledge.auto.batch;
        let more =
            if is_shared && site.role != Window { (BATCH_TURNS - 1) * site.length } else { 0 };
        let site = &Site { until: site.until + more, ..*site };
        self.0.borrow_mut().along_axes(site, batch, &mut site.subproblem(evaluator), rng)
    }
}

struct Conjugate(Rc<RefCell<QuasiNewton>>, Sampling);

impl Solver for Conjugate {
    fn traits(&self) -> &'static Traits {
        &const { Traits { opens: true, averages: true, ..Traits::named("conjugate BFGS") } }
    }

    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let both = &mut *self.0.borrow_mut();
        both.adapt(site, evaluator);
        match both.differences {
            Differences::AxesFirst => None,
            Differences::Axes => Some(0.0),
            Differences::Both => Some(site.descent_share(SHARES) / 2.0),
            Differences::Conjugate => Some(site.descent_share(SHARES)),
        }
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let length = site.sizing.turns(CONJUGATE_TURNS, evaluator.budget());
        let mut work = |evaluator: &mut Evaluator<'_>, samples: u64| {
            let (site, batch) = (
                &Site { until: evaluator.requests() + samples * length, ..*site },
                useful_batch(site.sizing.part, evaluator),
            );
            self.0.borrow_mut().along_conjugates(site, batch, &mut site.subproblem(evaluator), rng)
        };
        match evaluator.precision().flaw() {
            Some(Flaw::Random) => self.1.around(evaluator, work),
            _ => work(evaluator, 1),
        }
    }

    fn rescale(&mut self) {
        self.0.borrow_mut().conjugate = None;
    }
}

/// Along which directions BFGS can take its differences.
#[derive(Clone, Copy, Default, PartialEq)]
enum Differences {
    /// Values are exact, so the cheaper axes do.
    #[default]
    Axes,
    /// The error is slight, so they do until they fail.
    AxesFirst,
    /// The error is too large for them.
    Conjugate,
    /// The axes have stalled, or the part is too large to learn better directions.
    Both,
}

#[derive(Default)]
struct QuasiNewton {
    differences: Differences,
    axes: Option<Box<Bfgs>>,
    conjugate: Option<Box<ConjugateBfgs>>,
    /// Whether the axes have learnt from values that they took for exact.
    took_as_exact: bool,
    /// The evaluations that they have spent there since they last converged.
    descent_cost: u64,
    /// Whether their last turn there led nowhere, or they only creep.
    has_stalled: bool,
    /// Whether they have gone first under a slight error.
    went_first: bool,
    /// The error at which they handed over to conjugate differences, if they have.
    handed_over_at: Option<f64>,
    relay: Relay,
}

/// On exact values the axes first fail where their differences straddle a kink or a narrow valley.
/// Differences along the directions that they have learnt by then do not.
#[derive(Clone, Copy, Default, PartialEq)]
enum Relay {
    #[default]
    Axes,
    Conjugate,
    /// Both have failed, and the axes try what else they can.
    Over,
}

impl QuasiNewton {
    /// Chooses the differences for the error at the context.
    fn adapt(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) {
        let (share, sizing) = (relative_error(evaluator), site.sizing);
        let error = evaluator.precision().error(evaluator.context_value());
        // A window that has come to rest has a new way to go when a front reaches it.
        if site.role == Window && site.expected_gain > AXES_GAIN * error {
            self.handed_over_at = None;
        }
        // A matrix that has taken the values for exact has learnt their error.
        let axes_may_bear = share < SLIGHT
            && site.role != Separable
            && !self.took_as_exact
            && self.handed_over_at.is_none_or(|then| error < RETRY_AXES * then);
        let second_chance = self.has_stalled && sizing.part <= CONJUGATE_IF_EXACT;
        self.differences = match (share > CONJUGATE_FROM, sizing.has_dense_conjugate()) {
            (true, true) if axes_may_bear => Differences::AxesFirst,
            (true, true) => Differences::Conjugate,
            (true, false) => Differences::Both,
            (false, true) if self.relay == Relay::Conjugate => Differences::Conjugate,
            (false, true) if second_chance => Differences::Both,
            (false, _) => Differences::Axes,
        };
    }

    fn along_axes(
        &mut self,
        site: &Site<'_>,
        batch: usize,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let bfgs = self.axes.get_or_insert_with(|| Box::new(site.sizing.bfgs()));
        bfgs.set_batch(batch);
        let (start, before) = (f.requests(), f.best_value());
        if self.differences == Differences::AxesFirst {
            self.went_first = true;
            descend(&mut **bfgs, Bfgs::has_failed, site.until, f, rng)?;
            let error = f.precision().error(f.best_value());
            if bfgs.has_failed() || before - f.best_value() < AXES_GAIN * error {
                self.handed_over_at = Some(error);
                self.conjugate = Some(Box::new(ConjugateBfgs::after(bfgs)));
            }
            return Ok(Report::default());
        }
        let can_relay = self.relay == Relay::Axes
            && self.differences == Differences::Axes
            && site.sizing.part <= CONJUGATE_IF_EXACT
            && site.sizing.has_dense_conjugate()
            && site.role != Window
            && !f.bounds().has_whole();
        let is_over = if can_relay { Bfgs::has_failed } else { Bfgs::has_converged };
        descend(&mut **bfgs, is_over, site.until, f, rng)?;
        self.took_as_exact = true;
        if can_relay && bfgs.has_failed() {
            self.relay = Relay::Conjugate;
            self.conjugate = Some(Box::new(ConjugateBfgs::after(bfgs)));
            return Ok(Report::default());
        }
        self.descent_cost =
            if bfgs.has_converged() { 0 } else { self.descent_cost + f.requests() - start };
        self.has_stalled = bfgs.has_converged()
            || before - f.best_value() < AXES_GAIN * f64::EPSILON * before.abs()
            || self.descent_cost > CREEPING * (site.sizing.part as u64).pow(2);
        Ok(Report { converged: bfgs.has_converged(), ..Report::default() })
    }

    fn along_conjugates(
        &mut self,
        site: &Site<'_>,
        batch: usize,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let make = || match &self.axes {
            Some(bfgs) if self.went_first => Box::new(ConjugateBfgs::after(bfgs)),
            _ => Box::new(site.sizing.conjugate(site.role == Separable)),
        };
        let bfgs = self.conjugate.get_or_insert_with(make);
        bfgs.set_batch(batch);
        descend(&mut **bfgs, ConjugateBfgs::has_converged, site.until, f, rng)?;
        if self.relay == Relay::Conjugate && bfgs.has_converged() {
            (self.relay, self.has_stalled) = (Relay::Over, true);
        }
        Ok(Report {
            gain: Some(bfgs.gained()),
            converged: bfgs.has_converged(),
            ..Report::default()
        })
    }
}
