//! Basin hopping over any descent: kick a minimum, and descend from there (Wales and Doye, 1997).
//!
//! The minimum that is kicked may be a little worse than the best, so that a walk can leave a basin
//! which no single kick improves.

mod descents;
mod kicks;

use lsgo_core::{Evaluator, Rng, Stop};

use super::{Report, Site, Solver, Solvers, Terrain, Traits};
use crate::knowledge::layout::Role::{self, Group, Rows, Whole, Window};
use descents::QuasiNewtonDescent;
use kicks::Kick;

const SHAKE_SHARES: &[(Role, f64, f64)] =
    &[(Group, 0.0, 0.2), (Window, 0.0, 1.0), (Whole, 0.0, 0.1), (Rows, 0.0, 0.25)];
const FRESH_SHARES: &[(Role, f64, f64)] =
    &[(Group, 0.0, 0.2), (Whole, 0.0, 0.1), (Rows, 0.0, 0.15)];
const RELOCATION_SHARES: &[(Role, f64, f64)] = &[(Group, 0.0, 0.7), (Rows, 0.0, 1.5)];
/// On smooth terrain the share of fresh starts is multiplied by this over the square of the part's
/// size, as the price of a descent grows about so, within this range. More finds narrow basins sooner,
/// and leaves less for a trend that restarts would follow.
const SMOOTH_WORK: f64 = 15_000.0;
const SMOOTH_FACTORS: (f64, f64) = (5.0, 150.0);
/// On rugged terrain that of shakes is multiplied by this. More suits minima that follow no trend.
const RUGGED_FACTOR: f64 = 3.0;
/// A descent has settled when its pace is under these shares of its first gain or of a near miss, over
/// its patience squared. More leaves more of a descent undone, and spares evaluations.
const SETTLED: (f64, f64) = (1e-4, 0.5);
/// The first temperature, as a share of what a near miss loses. More roams further, and settles later.
const WARMTH: f64 = 0.7;
/// A near miss is one that this share of the last so many hops come closer than.
const NEAR_MISSES: (f64, usize) = (0.25, 64);

pub(super) fn enlist(site: &Site<'_>, _: &Evaluator<'_>, solvers: &mut Solvers) {
    if site.role != Rows {
        enlist_over(site, QuasiNewtonDescent::default, solvers);
    }
}

/// Adds each kind of hop that suits the part, with a `descent` of its own.
pub(super) fn enlist_over<D: Descent + 'static>(
    site: &Site<'_>,
    descent: impl Fn() -> D,
    solvers: &mut Solvers,
) {
    for kick in [Kick::Shake, Kick::Fresh, Kick::Relocate] {
        if site.knowledge.auto.hopping && site.is_in(shares(kick)) {
            solvers.push(Box::new(Hops {
                kick,
                descent: descent(),
                hop: None,
                walk: Walk::default(),
            }));
        }
    }
}

fn shares(kick: Kick) -> &'static [(Role, f64, f64)] {
    match kick {
        Kick::Shake => SHAKE_SHARES,
        Kick::Fresh => FRESH_SHARES,
        Kick::Relocate => RELOCATION_SHARES,
    }
}

/// A local search that can be started anywhere. Points are the part's coordinates.
pub(super) trait Descent {
    /// The value to beat, on the scale of its own.
    fn record(&self, evaluator: &Evaluator<'_>) -> f64 {
        evaluator.context_value()
    }

    /// The variables, by their places in the part, that belong together with one of them.
    fn tied_to(&self, _place: usize, _site: &Site<'_>, _rng: &mut Rng) -> Option<Vec<usize>> {
        None
    }

    /// Its next iteration starts at `point`, which may be `nearby` the last one that it kept.
    fn restart(
        &mut self,
        point: Vec<f64>,
        nearby: bool,
        site: &Site<'_>,
        evaluator: &Evaluator<'_>,
        rng: &mut Rng,
    );

    /// Leaves the context alone, unless it has beaten that. Other variables may have moved before an
    /// iteration that `is_first_of_turn`.
    fn iterate(
        &mut self,
        is_first_of_turn: bool,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Iteration, Stop>;

    /// Gives the point at which it has ended, and makes that the context if it `is_record`. Says too
    /// whether that has changed the merit.
    fn keep(
        &mut self,
        is_record: bool,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> (Vec<f64>, bool);

    /// A hop is over.
    fn leave(&mut self, _site: &Site<'_>) {}
}

#[derive(Clone, Copy)]
pub(super) struct Iteration {
    pub(super) value: f64,
    pub(super) gain: f64,
    /// Whether the value can be had with all constraints met.
    pub(super) is_feasible: bool,
    pub(super) is_over: bool,
}

struct Hops<D> {
    kick: Kick,
    descent: D,
    hop: Option<Hop>,
    walk: Walk,
}

/// Other parts shift all values between turns, so a hop and a walk count theirs from the record.
#[derive(Clone, Copy)]
struct Hop {
    /// How far above the record it may end, for the walk to go there.
    bar: f64,
    /// It is given up when its pace would need more iterations than this to get under the bar.
    patience: f64,
    /// The recent gain of an iteration, and the first.
    pace: f64,
    first_gain: Option<f64>,
}

#[derive(Default)]
struct Walk {
    /// Where the next kick starts, and how far above the record that is.
    point: Vec<f64>,
    excess: f64,
    /// The best point, as it was when the walk last saw it.
    anchor: Vec<f64>,
    losses: Vec<f64>,
}

impl Walk {
    /// What a hop that nearly succeeds loses; 0 until one has failed.
    fn near_miss(&self) -> f64 {
        let mut losses = self.losses.clone();
        losses.sort_by(f64::total_cmp);
        losses.get((NEAR_MISSES.0 * losses.len() as f64) as usize).map_or(0.0, |&loss| loss)
    }
}

impl<D: Descent> Hops<D> {
    fn begin(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Hop, Stop> {
        let (walk, best) = (&mut self.walk, site.variables.iter().map(|&i| evaluator.context()[i]));
        if !best.clone().eq(walk.anchor.iter().copied()) {
            walk.anchor = best.collect();
            (walk.point, walk.excess) = (walk.anchor.clone(), 0.0);
        }
        let start = self.kick.apply(&walk.point, &self.descent, site, evaluator, rng)?;
        self.descent.restart(start, self.kick == Kick::Relocate, site, evaluator, rng);
        let left = evaluator.remaining() as f64 / evaluator.budget() as f64;
        let is_warm = self.kick == Kick::Relocate && crate::trial::is_on("walk");
        let temperature = if is_warm { WARMTH * walk.near_miss() * left } else { 0.0 };
        let bar = walk.excess - temperature * (1.0 - rng.uniform()).ln();
        Ok(Hop { bar, patience: self.kick.patience(site, rng), pace: 0.0, first_gain: None })
    }

    /// Takes in the end of a `hop`, at `last`.
    fn end(
        &mut self,
        hop: Hop,
        last: Iteration,
        record: f64,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> Report {
        let excess = if last.is_feasible { last.value - record } else { f64::INFINITY };
        // Within its pace of the walk, it has probably come back to the same basin.
        let (loss, doubt) = (excess - self.walk.excess, hop.pace + 1e-9 * last.value.abs());
        if loss > doubt && loss.is_finite() {
            self.walk.losses.truncate(NEAR_MISSES.1 - 1);
            self.walk.losses.insert(0, loss);
        }
        let mut report = Report {
            lead: Some(if loss.abs() > doubt { -loss } else { 0.0 }),
            ..Report::default()
        };
        if excess < hop.bar {
            let is_record = excess < -evaluator.precision().margin(record);
            (self.walk.point, report.has_new_merit) = self.descent.keep(is_record, site, evaluator);
            self.walk.excess = excess.max(0.0);
            report.gain = Some(-excess).filter(|gain| is_record && gain.is_finite());
        }
        self.descent.leave(site);
        report
    }
}

impl<D: Descent> Solver for Hops<D> {
    fn traits(&self) -> &'static Traits {
        // Most hops fail even where hopping pays.
        &const {
            Traits { mends: true, fading: 0.95, most_credit: 8.0, ..Traits::named("basin hopping") }
        }
    }

    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let share = site.share(shares(self.kick));
        // Where minima are far apart, a kick seldom leaves the basin.
        match (self.kick, site.terrain) {
            (Kick::Fresh, _) if site.role == Rows => Some(share),
            (Kick::Fresh, Terrain::Smooth) if !descents::is_imprecise(evaluator) => {
                // A descent leaves integers wherever they settle.
                let are_real = !site.all.iter().any(|&i| evaluator.bounds().is_whole(i));
                let factor =
                    if are_real { SMOOTH_WORK / (site.sizing.part as f64).powi(2) } else { 0.0 };
                Some(share * factor.clamp(SMOOTH_FACTORS.0, SMOOTH_FACTORS.1))
            }
            (Kick::Fresh, _) => None,
            (Kick::Relocate, _) if site.role != Rows && site.terrain != Terrain::Rugged => None,
            (_, Terrain::Rugged) => Some(share * RUGGED_FACTOR),
            _ => Some(share),
        }
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let mut hop = match self.hop.take() {
            Some(hop) => hop,
            None => self.begin(site, evaluator, rng)?,
        };
        let record = self.descent.record(evaluator);
        let near_miss = if site.role == Rows { self.walk.near_miss() } else { 0.0 };
        let mut is_first = true;
        loop {
            let last = self.descent.iterate(std::mem::take(&mut is_first), site, evaluator, rng)?;
            hop.pace = last.gain.max(self.kick.memory(site) * hop.pace);
            let first_gain = *hop.first_gain.get_or_insert(last.gain);
            let negligible = (SETTLED.0 * first_gain).max(SETTLED.1 * near_miss);
            let has_settled = hop.pace * hop.patience * hop.patience <= negligible;
            let is_hopeless = hop.patience * hop.pace < last.value - record - hop.bar;
            // One that has moved the context leaves the rest to the local solvers.
            let is_taken = self.descent.record(evaluator) < record && site.role != Rows;
            if last.is_over || has_settled || is_hopeless || is_taken {
                return Ok(self.end(hop, last, record, site, evaluator));
            }
            if evaluator.requests() >= site.until && last.value >= record {
                self.hop = Some(hop);
                return Ok(Report::default());
            }
        }
    }

    fn rescale(&mut self) {
        (self.hop, self.walk) = (None, Walk::default());
    }
}
