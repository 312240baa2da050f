//! An iteration in one batch, for many workers: the line search, and beside it the gradient at the
//! step that is expected (after Byrd, Schnabel and Shultz, 1988).

use lsgo_core::{Stop, Subproblem};

use super::Bfgs;
use crate::vector::add_scaled;

/// A batch must leave room for this many points along the line, and has at most this many.
const LINE_POINTS: (usize, usize) = (5, 32);
/// They span this factor to either side of the expected length. Wider misses the lowest point less
/// often, and finds it less exactly.
const SPAN: f64 = 3.0;
/// Within this factor of that length, the gradient is interpolated. More saves rounds, and is less
/// true of a curved valley.
const NEAR: f64 = 2.0;

impl Bfgs {
    /// Whether a batch has room for a gradient and a line.
    pub(super) fn can_foresee(&self, f: &Subproblem<'_>) -> bool {
        self.line_search.batch > f.dimension() + LINE_POINTS.0
            && self.roughness == 1.0
            && !self.line_search.meets_kinks()
            && !(f.bounds().has_whole() || self.differences.rounds)
    }

    /// Moves to the lowest point along the direction, and says whether there was a lower one.
    pub(super) fn foresee(&mut self, f: &mut Subproblem<'_>) -> Result<bool, Stop> {
        let count = (self.line_search.batch - f.dimension() - 1).min(LINE_POINTS.1) / 2;
        let factor = |k: usize| SPAN.powf((k as f64 - count as f64) / count as f64);
        let bounds = f.bounds().clone();
        let at = |k: usize| {
            let (length, bounds) = (self.length * factor(k), &bounds);
            let moves = self.point.iter().zip(&self.direction).enumerate();
            moves.map(move |(i, (x, step))| (i, bounds.clamp(i, x + length * step)))
        };
        at(count).for_each(|(i, x)| f.move_base(i, x));
        self.last_point.clone_from(&self.point);
        self.last_gradient.clone_from(&self.differences.gradient);
        let noise = self.noise(f);
        let values = self.differences.measure_beside(f, noise, (0..=2 * count).map(at), count)?;
        let line = values.iter().enumerate().map(|(k, &value)| (self.length * factor(k), value));
        self.line_search.adopt([(0.0, self.value)].into_iter().chain(line));
        let (best, &value) = values
            .iter()
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(b.1))
            .expect("the line has points");

        if value >= self.value - f.precision().margin(value).max(8.0 * f64::EPSILON * value.abs()) {
            self.differences.gradient.clone_from(&self.last_gradient);
            return Ok(false);
        }
        let past_kink = self.is_careful.then(|| self.line_search.past_kink()).flatten();
        let (share, is_smooth) = (factor(best), past_kink.is_none() && values[count].is_finite());
        let (length, value) = past_kink.unwrap_or((self.length * share, value));
        self.foreseen = (1.0 / NEAR..=NEAR).contains(&share) && is_smooth;
        if self.foreseen {
            // The last gradient becomes the change up to the expected step.
            self.learn(f.base());
            add_scaled(&mut self.differences.gradient, share - 1.0, &self.last_gradient);
            self.last_point.clear();
        }
        add_scaled(&mut self.point, length, &self.direction);
        bounds.clamp_point(&mut self.point);
        (self.value, self.length, self.failures) = (value, length.sqrt(), 0);
        Ok(true)
    }
}
