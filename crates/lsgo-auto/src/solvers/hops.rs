//! Basin hopping: kick the best point, and descend from there with BFGS.

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{Bfgs, ConjugateBfgs, Optimizer};

use super::{Sizing, Task};
use crate::tuning::hops::{
    CAUGHT_UP, FRESH, PATIENCE, PATIENCE_IF_SMOOTH, Patience, REACH_EXPONENTS,
};
use crate::tuning::local::CONJUGATE_FROM;
use crate::tuning::sizes::KEEPING_BUFFERS;

#[derive(Default)]
pub(super) struct Hops {
    descent: Option<Box<Descent>>,
    /// The last one, whose buffers the next takes over.
    ended: Option<Box<Descent>>,
    /// The start of a hop, or the best point while one is under way.
    point: Vec<f64>,
}

struct Descent {
    descender: Descender,
    /// The recent gain of an iteration.
    pace: f64,
    patience: Patience,
    /// What the first iteration gained.
    first_gain: Option<f64>,
}

/// A BFGS that descends from a point of its own.
enum Descender {
    Axes(Bfgs),
    /// With the point, since this one goes by the subproblem's best.
    Conjugate(ConjugateBfgs, Vec<f64>),
}

impl Hops {
    pub(super) fn visit(
        &mut self,
        Task { sizing, batch, until, smooth }: Task,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        let mut descent = self.descent.take().unwrap_or_else(|| self.begin(sizing, smooth, f, rng));
        match &mut descent.descender {
            Descender::Axes(bfgs) => bfgs.set_batch(batch),
            Descender::Conjugate(bfgs, _) => bfgs.set_batch(batch),
        }
        f.best_point().clone_into(&mut self.point);
        let rival = f.best_value();
        let lead = descent.go_on(rival, until, f, rng);
        if let Descender::Conjugate(_, point) = &mut descent.descender {
            f.best_point().clone_into(point);
            if f.best_value() >= rival - f.precision().margin(rival) {
                f.adopt(&self.point, rival);
            }
        }
        if matches!(lead, Ok(None)) {
            self.descent = Some(descent);
        } else if sizing.problem <= KEEPING_BUFFERS {
            self.ended = Some(descent);
        }
        lead
    }

    fn begin(
        &mut self,
        sizing: Sizing,
        smooth: bool,
        f: &Subproblem<'_>,
        rng: &mut Rng,
    ) -> Box<Descent> {
        kick(&mut self.point, f, rng);
        // Where minima are far apart, a kick seldom leaves the basin.
        if smooth && rng.uniform() < FRESH {
            f.bounds().sample(rng, &mut self.point);
        }
        let value = f.best_value();
        let imprecise = f.precision().error(value) > CONJUGATE_FROM * value.abs();
        let descender = if imprecise && sizing.has_dense_conjugate() {
            Descender::Conjugate(ConjugateBfgs::dense(), self.point.clone())
        } else {
            let mut bfgs = match self.ended.take().map(|ended| ended.descender) {
                Some(Descender::Axes(bfgs)) => bfgs,
                _ => sizing.bfgs(),
            };
            bfgs.restart_at(&self.point);
            Descender::Axes(bfgs)
        };
        let patience = if smooth { PATIENCE_IF_SMOOTH } else { PATIENCE };
        Box::new(Descent { descender, pace: 0.0, patience, first_gain: None })
    }
}

impl Descent {
    /// Descends until the turn is over, or until it is ahead of the `rival` value or hopeless, and
    /// then returns its lead.
    fn go_on(
        &mut self,
        rival: f64,
        until: u64,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        let mut value = self.descender.enter(f, rng)?;
        loop {
            let (lower, converged) = self.descender.step(f, rng)?;
            let (gain, lead) = (value - lower, rival - lower);
            value = lower;
            self.pace = gain.max(self.patience.memory * self.pace);
            let first_gain = *self.first_gain.get_or_insert(gain);
            // One that gets ahead is the new best point, and the local solvers take it from there.
            let behind = -lead > (CAUGHT_UP * first_gain).max(f.precision().error(rival));
            if !behind || converged || self.patience.iterations * self.pace < -lead {
                return Ok(Some(lead));
            }
            if f.requests() >= until {
                return Ok(None);
            }
        }
    }
}

impl Descender {
    /// Begins a visit, and returns the value where it stands.
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<f64, Stop> {
        match self {
            Self::Axes(bfgs) => bfgs.enter(f, rng).map(|()| bfgs.value()),
            Self::Conjugate(bfgs, point) => {
                let value = f.evaluate_point(point)?;
                f.adopt(point, value);
                bfgs.enter(f, rng).map(|()| value)
            }
        }
    }

    /// The value after an iteration, and whether it has converged.
    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(f64, bool), Stop> {
        match self {
            Self::Axes(bfgs) => bfgs.step(f, rng).map(|()| (bfgs.value(), bfgs.has_converged())),
            Self::Conjugate(bfgs, _) => {
                bfgs.step(f, rng).map(|()| (f.best_value(), bfgs.has_converged()))
            }
        }
    }
}

/// Writes the best point with a run of its variables moved, which in a chain are neighbours. Both
/// the length of the run and the size of the moves are log-uniform, from a nudge to a fresh start.
fn kick(point: &mut Vec<f64>, f: &Subproblem<'_>, rng: &mut Rng) {
    let (n, bounds) = (f.dimension(), f.bounds());
    f.best_point().clone_into(point);
    let count = ((2.0 * n as f64).powf(rng.uniform()).round() as usize).min(n);
    let (first, reach) =
        (rng.below(n), 10_f64.powf(rng.between(REACH_EXPONENTS.0, REACH_EXPONENTS.1)));
    for i in (first..first + count).map(|i| i % n) {
        let reach = (reach * bounds.width(i)).max(if bounds.is_whole(i) { 1.0 } else { 0.0 });
        point[i] =
            rng.between(bounds.clamp(i, point[i] - reach), bounds.clamp(i, point[i] + reach));
    }
}
