//! How far out the differences are taken, in the frame's units.

use lsgo_core::Precision;

/// The width in roots of the error. Wider drowns the error better, and is bent more by whatever is
/// not a parabola.
const ROOTS_OF_ERROR: f64 = 20.0;
/// The least share of that width which is left when it proves bent.
const LEAST_BREADTH: f64 = 0.03;
/// The factors on that share after a step that was bent, and after one that was lost in the error.
const BREADTH_FACTORS: (f64, f64) = (0.5, 1.3);
/// The width as a share of recent steps: the first, the least and the most. Wider sees over larger
/// ripples, and cuts the corners of a curved valley.
const STEP_SHARES: (f64, f64, f64) = (0.03, 0.003, 1.0);
/// The factors on that share after smooth curvatures and after erratic ones.
const SHARE_FACTORS: (f64, f64) = (0.8, 1.2);
/// Curvatures are erratic if their logarithms scatter by more than this. Less also takes a curved
/// valley for ripples.
const ERRATIC: f64 = 0.5;
/// One short step lowers the recent steps' length to this share, and a failed one to this.
const STEP_MEMORY: (f64, f64) = (0.7, 0.3);

pub(super) struct Width {
    /// The share of the width that the error asks for.
    breadth: f64,
    share_of_step: f64,
    recent_step: f64,
}

impl Width {
    pub(super) fn new() -> Self {
        Self { breadth: 1.0, share_of_step: STEP_SHARES.0, recent_step: 0.0 }
    }

    /// The width that rises clear of the `error` of a `value`. Where the error grows with the value,
    /// it stops at the width that doubles it.
    pub(super) fn clear_of(&self, error: f64, value: f64, precision: Precision) -> f64 {
        let rise = ROOTS_OF_ERROR * ROOTS_OF_ERROR * error / 2.0;
        let growth = (precision.error(value.abs() + rise) - error) / error;
        self.breadth * ROOTS_OF_ERROR * (error / growth.max(1.0)).sqrt()
    }

    /// The width that sees over ripples.
    pub(super) fn over_ripples(&self) -> f64 {
        self.share_of_step * self.recent_step
    }

    /// Takes in the length of a step, and the `scatter` of the curvatures' logarithms before it.
    pub(super) fn record_step(&mut self, length: f64, scatter: f64) {
        let factor = if scatter > ERRATIC { SHARE_FACTORS.1 } else { SHARE_FACTORS.0 };
        self.share_of_step = (factor * self.share_of_step).clamp(STEP_SHARES.1, STEP_SHARES.2);
        let memory = if length > 0.0 { STEP_MEMORY.0 } else { STEP_MEMORY.1 };
        self.recent_step = length.max(memory * self.recent_step);
    }

    /// The slopes promised a gain that the line did not give.
    pub(super) fn narrow(&mut self) {
        self.breadth = (BREADTH_FACTORS.0 * self.breadth).max(LEAST_BREADTH);
    }

    /// The slopes were mostly error.
    pub(super) fn widen(&mut self) {
        self.breadth = (BREADTH_FACTORS.1 * self.breadth).min(1.0);
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Flaw;

    use super::*;

    #[test]
    fn a_relative_error_caps_the_width_where_the_value_doubles() {
        let width = |precision| Width::new().clear_of(4.0, 200.0, precision);
        assert_eq!(width(Precision::new(Flaw::Random, 4.0, 0.0)), 40.0);
        // 200 + 20²/2 is 400.
        assert!((width(Precision::new(Flaw::Random, 0.0, 0.02)) - 20.0).abs() < 1e-12);
    }
}
