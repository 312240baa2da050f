//! One iteration: measure the slopes, correct the frame, and search along Newton's direction.

use lsgo_core::{Bounds, Stop, Subproblem};

use super::frame::Frame;
use super::line_fit::{self, Landing};
use super::path::Path;
use super::stencil::Stencil;
use super::width::Width;
use crate::line_search::{Line, LineSearch};

/// The share of an interval over which the first curvatures are measured: wide enough to see the
/// trend rather than the ripples.
const FIRST_LENGTH: f64 = 0.02;
/// How much of a later curvature's logarithm is believed. More follows a changing shape sooner, and
/// ripples too.
const BELIEF: f64 = 0.3;
/// No curvature counts as less than this, or as further than e² from 1 in the scatter.
const LEAST_CURVATURE: f64 = 0.1;
const WIDEST_LOGARITHM: f64 = 2.0;
/// A direction along which a call has failed shrinks by this factor.
const AFTER_FAILURE: f64 = 0.7;
/// While steps are about as long as the frame proposes, it grows by this factor each iteration.
const FADING: f64 = 1.07;
/// The least guess of a length that counts as such a step, and the least of all.
const FULL_ENOUGH: f64 = 0.55;
const LEAST_GUESS: f64 = 0.03;
/// Holding a variable costs n², so an iteration holds at most this many over n², and this many.
const HOLDING_WORK: usize = 20_000_000;
const LEAST_HOLDS: usize = 8;
/// A step teaches nothing if held directions have more than this share of its square.
const MOSTLY_FREE: f64 = 0.1;
/// Slopes mean something when their squares are this many times what their errors alone would give.
const SIGNAL: f64 = 4.0;
/// Gains may be claimed up to this many errors beyond the fall of the value. More goes on for longer
/// under the error, and wastes more on a rippled floor.
const UNCONFIRMED: f64 = 2.0;
/// Single values guide the search if it promises this many errors, and then gains this many.
const VISIBLE: (f64, f64) = (100.0, 10.0);

pub(super) struct Descent {
    frame: Frame,
    width: Width,
    point: Vec<f64>,
    /// The guess for the next search: the geometric mean of 1 and the last length.
    guess: f64,
    surveyed: bool,
    pub(super) failures: u32,
    pub(super) gained: f64,
    /// By how much the claimed gains exceed the fall of the value.
    unconfirmed: f64,
    stencil: Stencil,
    pub(super) line_search: LineSearch,
    path: Path,
}

/// How far a stencil's measurements can be trusted.
struct Quality {
    /// What the errors alone add to the sum of the slopes' squares.
    noise: f64,
    /// The root mean square of the curvatures' logarithms.
    scatter: f64,
}

impl Descent {
    pub(super) fn new(bounds: &Bounds, dense: bool, inverse_hessian: Vec<f64>) -> Self {
        let usable = !bounds.has_whole() && inverse_hessian.len() == bounds.dimension().pow(2);
        let inherited = usable.then(|| Frame::factor_of(inverse_hessian)).flatten();
        // Whole variables are left where they are.
        let length = |i| if bounds.is_whole(i) { 0.0 } else { FIRST_LENGTH * bounds.width(i) };
        Self {
            surveyed: inherited.is_some(),
            frame: inherited.unwrap_or_else(|| {
                Frame::new((0..bounds.dimension()).map(length).collect(), dense)
            }),
            width: Width::new(),
            point: Vec::new(),
            guess: 1.0,
            failures: 0,
            gained: 0.0,
            unconfirmed: 0.0,
            stencil: Stencil::default(),
            line_search: LineSearch::default(),
            path: Path::default(),
        }
    }

    /// Goes to the subproblem's best point, if that is elsewhere.
    pub(super) fn follow(&mut self, f: &Subproblem<'_>) {
        if self.point != f.best_point() {
            f.best_point().clone_into(&mut self.point);
            self.frame.step.fill(0.0);
            (self.failures, self.guess) = (0, 1.0);
        }
    }

    pub(super) fn iterate(&mut self, f: &mut Subproblem<'_>) -> Result<(), Stop> {
        let (value, precision) = (f.best_value(), f.precision());
        let round_off = (4.0 * f64::EPSILON * value.abs()).max(f64::MIN_POSITIVE);
        let error = precision.error(value).max(round_off);
        let clear = self.width.clear_of(error, value, precision);
        let width = if self.surveyed { clear.max(self.width.over_ripples()) } else { 1.0 };
        let n = self.point.len();
        let holds =
            if self.frame.is_dense() { (HOLDING_WORK / (n * n)).max(LEAST_HOLDS) } else { n };
        lsgo_core::vectorised(
            #[inline(always)]
            || self.stencil.lay_out(&mut self.frame, (f.bounds(), &self.point), width, holds),
        );
        self.stencil.measure(f, &self.frame, (&self.point, value))?;
        let quality = lsgo_core::vectorised(
            #[inline(always)]
            || {
                let quality = self.rescale(error, width);
                self.learn(quality.noise);
                self.path.plan(&mut self.frame, (f.bounds(), &self.point), self.guess, holds);
                quality
            },
        );

        let (descent, steepness) = self.path.descent_and_speed(&self.frame);
        let reach = clear / steepness.sqrt();
        let landing = self.search(f, (value, error), descent, reach)?;
        match landing {
            Some(_) if steepness < SIGNAL * quality.noise => self.width.widen(),
            Some(landing) if landing.gain > 0.0 => {}
            _ => self.width.narrow(),
        }
        let landing = landing.unwrap_or(Landing { length: 0.0, value, gain: 0.0 });
        self.width.record_step(landing.length * steepness.sqrt(), quality.scatter);
        self.advance(f, value, landing);
        Ok(())
    }

    /// Stretches each direction by its curvature, and takes the slopes into the stretched frame.
    #[inline(always)]
    fn rescale(&mut self, error: f64, width: f64) -> Quality {
        let (mut noise, mut scatter) = (0.0, 0.0);
        let fading = if self.guess > FULL_ENOUGH { FADING } else { 1.0 };
        for (j, parabola) in self.stencil.parabolas.iter().enumerate() {
            let factor = if !self.surveyed {
                parabola.first_curvature(error, 1.0 / FIRST_LENGTH).sqrt().recip()
            } else if let Some(curvature) = parabola.later_curvature(error, width) {
                let logarithm = curvature.max(LEAST_CURVATURE).ln();
                scatter += logarithm.abs().min(WIDEST_LOGARITHM).powi(2);
                fading * curvature.abs().max(LEAST_CURVATURE).powf(-BELIEF / 2.0)
            } else {
                AFTER_FAILURE
            };
            let factor = if factor.is_normal() { factor } else { 1.0 };
            self.frame.slopes[j] = parabola.slope;
            self.frame.stretch(j, factor);
            if self.frame.holds[j].is_none() {
                noise += factor * factor * parabola.slope_variance(error);
            }
        }
        self.surveyed = true;
        Quality { noise, scatter: (scatter / self.point.len() as f64).sqrt() }
    }

    /// Learns from the last step, unless the change of the slopes along it is mostly error.
    #[inline(always)]
    fn learn(&mut self, noise: f64) {
        let (mut change, mut free, mut held) = (0.0, 0.0, 0.0);
        for (j, step) in self.frame.step.iter().enumerate() {
            if self.frame.holds[j].is_some() {
                held += step * step;
            } else {
                free += step * step;
                change += self.frame.change(j).powi(2);
            }
        }
        if change > SIGNAL * 2.0 * noise && held < MOSTLY_FREE * free {
            self.frame.learn();
        }
    }

    /// Searches the path, along which the value falls at the rate `descent`. Points up to a `reach`
    /// rise clear of the error. `None` if the path was not what the slopes promised.
    fn search(
        &mut self,
        f: &mut Subproblem<'_>,
        (value, error): (f64, f64),
        descent: f64,
        mut reach: f64,
    ) -> Result<Option<Landing>, Stop> {
        let walk =
            |bounds: &Bounds, length, point: &mut [f64]| self.path.walk(bounds, length, point);
        let line = Line { from: &self.point, walk };
        if self.guess * descent / 2.0 > VISIBLE.0 * error {
            let (length, lower) = self.line_search.run(f, &line, (value, None), self.guess)?;
            if value - lower > VISIBLE.1 * error {
                return Ok(Some(Landing { length, value: lower, gain: value - lower }));
            }
            reach = reach.min(self.guess);
        }
        if !reach.is_normal() {
            return Ok(Some(Landing { length: 0.0, value, gain: 0.0 }));
        }
        line_fit::fit(f, &mut self.line_search, &line, (value, error), reach)
    }

    fn advance(&mut self, f: &mut Subproblem<'_>, before: f64, landing: Landing) {
        let Landing { length, value, gain } = landing;
        for j in 0..self.point.len() {
            self.frame.step[j] = self.path.weight(&self.frame, j, length);
        }
        self.frame.last_slopes.clone_from(&self.frame.slopes);
        self.guess = 1.0;
        if length > 0.0 {
            self.path.walk(f.bounds(), length, &mut self.point);
            self.guess = length.sqrt().max(LEAST_GUESS);
        }
        // Ripples can fake a small gain time and again, so such claims must add up to a real one.
        let allowed = UNCONFIRMED * f.precision().error(before);
        // The error may have shrunk since the earlier ones were made.
        self.unconfirmed = self.unconfirmed.min(allowed);
        let room = allowed + (before - value) - self.unconfirmed;
        let gain = gain.min(room).max(0.0);
        self.unconfirmed = (self.unconfirmed + gain - (before - value)).max(0.0);
        self.failures = if gain > 0.0 { 0 } else { self.failures + 1 };
        self.gained += gain;
        // Its own point stands unless some other has plainly been better.
        if value <= f.best_value() + VISIBLE.1 * f.precision().error(value) {
            f.adopt(&self.point, value);
        }
        self.follow(f);
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Evaluator, Function};

    use super::*;

    #[test]
    fn claims_under_an_old_error_do_not_hide_a_real_gain() {
        let bounds = Bounds::uniform(2, -5.0, 5.0).unwrap();
        let bowl = Function::new(bounds.clone(), |x: &[f64]| x[0] * x[0] + 3.0 * x[1] * x[1]);
        let mut evaluator = Evaluator::new(&bowl, 100);
        evaluator.set_context(&[1.0, 1.0], 4.0);
        let f = &mut evaluator.subproblem(&[0, 1]);
        let mut descent = Descent::new(&bounds, true, Vec::new());
        descent.unconfirmed = 1e6;
        descent.follow(f);
        descent.iterate(f).unwrap();
        assert!(descent.gained > 3.9, "{}", descent.gained);
    }
}
