//! Which point comes next, at any moment: a step of the model, or a probe that teaches it a slope.
//!
//! Probes take the variables in turn, so those that are pending never ask the same thing. They lie
//! around the latest pending step, where the search is about to be.

use lsgo_core::{Evaluated, Evaluator, Proposer, Rng, looks_like_failure};
use lsgo_numerics::vector::dot;

use super::frame::Frame;
use super::model::{Model, Step};

/// A fit takes the nearest points: so many a variable and so many more, up to a limit. More know the
/// curvature better, in a time that grows with their cube.
const WINDOW: (usize, usize, usize) = (3, 20, 300);
/// There are about this many steps for each sweep of probes. More use a slope sooner, and cost fits.
const STEPS_PER_SWEEP: usize = 4;
/// The first probes move by this share of an interval, from our start point and from the user's, and
/// from that where nothing speaks against a plain descent. Longer ones see past more valleys.
pub(super) const COLD_PROBE: f64 = 0.3;
pub(super) const WARM_PROBE: f64 = 0.1;
pub(super) const FINE_PROBE: f64 = 0.02;
/// Later ones tend to this share of what a step moves a variable. More sees over noise and ripples,
/// and mistakes more curvature for slope.
const PROBE_OF_STEP: f64 = 0.35;
/// They go this share of the way there in a sweep. Faster polishes sooner, and settles in a worse valley.
const PROBE_RATE: f64 = 0.25;
/// They stay this many times above the move that noise hides, and under this share of an interval.
const PROBE_OF_BLUR: f64 = 3.0;
const LONGEST_PROBE: f64 = 0.3;
/// With probes this short it has converged.
const SHORTEST_PROBE: f64 = 1e-9;
/// It has stalled after so many points a variable, and so many more, without a gain.
const PATIENCE: (usize, usize) = (2, 20);
/// A step that gains this share of its promise divides the damping by this.
const GOOD: f64 = 0.5;
const EASING: f64 = 4.0;
/// The last part in this many of the budget, up to so many evaluations, is for becoming feasible.
const CLOSING: (u64, u64) = (8, 12);
/// The probes that may turn out to be old points before any new one will do.
const TRIES: usize = 50;

struct Pending {
    point: Vec<f64>,
    /// Where it was made from.
    origin: Evaluated,
    /// `None` for a probe.
    step: Option<Step>,
}

pub(super) struct Search {
    frame: Frame,
    model: Model,
    rng: Rng,
    /// The best point by the model's merit.
    pub(super) centre: Evaluated,
    pending: Vec<Pending>,
    /// The places of the variables that are still to be probed in this sweep.
    sweep: Vec<usize>,
    probe: f64,
    /// Since the last fit: the probes handed out, and the answers that have come.
    probed: usize,
    heard: usize,
    /// Whether the last step went so well that the next need not wait for probes.
    is_striding: bool,
    has_failed: bool,
    fruitless: usize,
}

impl Search {
    /// `None` if no variable can move, or the history has no valid point in the frame's room.
    pub(super) fn new(
        frame: Frame,
        (probe, reads_parts): (f64, bool),
        evaluator: &Evaluator<'_>,
        rng: &mut Rng,
    ) -> Option<Self> {
        let usable = |e: &&Evaluated| e.total.is_finite() && frame.room.check(&e.point).is_ok();
        let at_context = |e: &&Evaluated| e.point == evaluator.context();
        let mut entries = evaluator.history().rev().filter(usable).peekable();
        let centre = entries.peek().copied().filter(|_| frame.len() > 0)?;
        let centre = entries.find(at_context).unwrap_or(centre).clone();
        let known = evaluator.history().count();
        let mut search = Self {
            model: Model::new(evaluator.shape(), frame.len(), probe, reads_parts),
            rng: Rng::new(rng.bits()),
            centre,
            pending: Vec::new(),
            sweep: Vec::new(),
            probe,
            probed: 0,
            heard: known - 1,
            is_striding: known > frame.len(),
            has_failed: false,
            fruitless: 0,
            frame,
        };
        if evaluator.history().all(|entry| evaluator.violation(&entry.row) == 0.0) {
            search.recentre(evaluator);
        }
        Some(search)
    }

    /// Whether it has converged, or has long gained nothing.
    pub(super) fn has_stalled(&self) -> bool {
        self.probe < SHORTEST_PROBE || self.fruitless > PATIENCE.0 * self.frame.len() + PATIENCE.1
    }

    /// Goes on with long probes, which may find another valley.
    pub(super) fn widen(&mut self) {
        (self.probe, self.fruitless) = (self.rng.between(0.1, 1.0) * LONGEST_PROBE, 0);
        self.model.damping = 0.0;
    }

    fn is_valid(&self, entry: &Evaluated) -> bool {
        entry.total.is_finite() && !looks_like_failure(entry.total, self.centre.total)
    }

    /// Takes the best point of the history, since the merit changes and others add points.
    pub(super) fn recentre(&mut self, evaluator: &Evaluator<'_>) {
        let mut best = (self.model.merit(&self.centre), None);
        for entry in evaluator.history().filter(|entry| entry.total.is_finite()) {
            let merit = self.model.merit(entry);
            if merit < best.0 && self.frame.room.check(&entry.point).is_ok() {
                best = (merit, Some(entry));
            }
        }
        best.1.into_iter().for_each(|entry| self.centre = entry.clone());
    }

    /// The probes between two steps.
    fn round(&self, evaluator: &Evaluator<'_>) -> usize {
        self.frame
            .len()
            .min(evaluator.budget() as usize / 2)
            .min(WINDOW.2)
            .div_ceil(STEPS_PER_SWEEP)
    }

    fn is_new(&self, point: &[f64], evaluator: &Evaluator<'_>) -> bool {
        let pending = self.pending.iter().map(|pending| &pending.point);
        !evaluator.history().map(|entry| &entry.point).chain(pending).any(|old| old == point)
    }

    fn step(&mut self, restores: bool, evaluator: &Evaluator<'_>) -> Option<Step> {
        let (n, share) = (self.frame.len(), self.heard as f64 / self.frame.len() as f64);
        (self.probed, self.heard, self.is_striding) = (0, 0, false);
        let distance = |entry: &Evaluated| {
            let offset = self.frame.offset(&self.centre.point, &entry.point);
            dot(&offset, &offset)
        };
        let size = (WINDOW.0 * n + WINDOW.1).min(WINDOW.2);
        let valid = evaluator.history().rev().filter(|entry| self.is_valid(entry));
        let mut near: Vec<_> = valid.map(|entry| (distance(entry), entry)).collect();
        near.retain(|(distance, _)| distance.is_normal());
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let near: Vec<_> = near.into_iter().take(size).map(|(_, entry)| entry).collect();
        near.first()?;
        let step = self.model.step((&self.centre, &near), restores, &self.frame, evaluator);
        self.recentre(evaluator);
        let step = step?;
        self.frame.weigh(&self.model.effects, share.min(0.5));
        if !restores {
            let wanted = PROBE_OF_STEP * step.length / (n.min(near.len()) as f64).sqrt();
            let change = (wanted.max(PROBE_OF_BLUR * self.model.blur()) / self.probe).max(0.01);
            self.probe =
                (self.probe * change.powf((PROBE_RATE * share).min(0.5))).min(LONGEST_PROBE);
        }
        self.is_new(&step.point, evaluator).then_some(step)
    }

    /// Moves the next variable, or several where the budget is too short for single ones or noise hides them.
    fn probe(&mut self, evaluator: &Evaluator<'_>) -> Option<Vec<f64>> {
        let n = self.frame.len();
        let hurried = (3 * n).div_ceil(2 * evaluator.budget() as usize);
        let audible = (self.model.blur() / LONGEST_PROBE).powi(2) as usize;
        let together = hurried.max(audible).min(n);
        let ahead = self.pending.iter().rev().find(|pending| pending.step.is_some());
        let ahead = ahead.filter(|_| !self.has_failed);
        let base = ahead.map_or(&self.centre.point, |pending| &pending.point);
        for attempt in 0..2 * TRIES {
            let mut point = base.clone();
            for _ in 0..together + attempt / 8 {
                if self.sweep.is_empty() {
                    self.sweep.extend(0..n);
                    self.rng.shuffle(&mut self.sweep);
                }
                let place = self.sweep.pop()?;
                let (i, is_up) = (self.frame.variables[place], self.rng.chance(0.5));
                let size = self.probe * self.rng.between(0.7, 1.3 + attempt as f64);
                self.frame.nudge(&mut point, place, if is_up { size } else { -size });
                if self.frame.room.is_category(i) || attempt >= TRIES {
                    let (lower, upper) = (self.frame.room.lower()[i], self.frame.room.upper()[i]);
                    point[i] = self.frame.settle(i, self.rng.between(lower, upper));
                }
            }
            if self.is_new(&point, evaluator) {
                return Some(point);
            }
        }
        None
    }

    /// Adapts the damping to what a `step` has gained.
    fn judge(&mut self, step: &Step, gain: f64) {
        let is_good = gain > 0.0 && gain > GOOD * step.promise;
        self.has_failed = gain <= 0.0;
        if is_good {
            self.model.damping = step.damping / EASING;
        } else if self.has_failed {
            self.model.damping = step.halving;
        }
        // A total has more to give only if the damping held the step back. Residuals renew the gradient.
        let was_held = step.halving < 3.0 * step.damping;
        self.is_striding = is_good && (was_held || self.model.fits_residuals());
    }
}

impl Proposer for Search {
    fn propose(&mut self, evaluator: &Evaluator<'_>) -> Option<Vec<f64>> {
        let left = evaluator.remaining().saturating_sub(self.pending.len() as u64);
        let closing = (evaluator.budget() / CLOSING.0).clamp(2, CLOSING.1);
        let restores = left <= closing
            && evaluator.violation(&self.centre.row) > evaluator.constraint_tolerance();
        let is_urgent = self.is_striding || left <= 2 || restores && !self.has_failed;
        let is_informed = self.heard > 0 || self.model.has_fitted();
        let is_due = is_informed && (is_urgent || self.probed >= self.round(evaluator));
        let origin = self.centre.clone();
        let step = is_due.then(|| self.step(restores, evaluator)).flatten();
        let point = match &step {
            Some(step) => step.point.clone(),
            None => {
                self.probed += 1;
                self.probe(evaluator)?
            }
        };
        self.pending.push(Pending { point: point.clone(), origin, step });
        Some(point)
    }

    fn hear(&mut self, entry: &Evaluated) {
        let Some(place) = self.pending.iter().position(|p| p.point == entry.point) else { return };
        let Pending { origin, step, .. } = self.pending.remove(place);
        let merit = if self.is_valid(entry) { self.model.merit(entry) } else { f64::INFINITY };
        match step {
            Some(step) => self.judge(&step, self.model.merit(&origin) - merit),
            // On a plateau only a longer probe sees anything.
            None if entry.total == origin.total => {
                let growth = 1.0 + 2.0 / self.frame.len() as f64;
                self.probe = (growth * self.probe).min(LONGEST_PROBE);
            }
            None => {}
        }
        let best = self.model.merit(&self.centre);
        self.fruitless = if merit < best { 0 } else { self.fruitless + 1 };
        self.heard += 1;
        if merit < best {
            self.centre = entry.clone();
        }
    }
}
