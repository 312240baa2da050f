//! The part of the box in which the search works.
//!
//! Every solver takes its steps as shares of an interval, and people write ±1e30 for "no bound". So
//! an interval that is far wider than anything that the start point's neighbourhood suggests is cut
//! down, and grows again when the search comes near its end.

use lsgo_core::{Bounds, Changes, Evaluator, Rng, Stop};

use crate::tuning::region::{
    EDGE, FAR, GROWTH, JOINT_TEST_FROM, NEAR, REACH_IN_SCALES, TOO_WIDE, ZOOMS,
};

pub(crate) struct Region<'p> {
    outer: &'p Bounds,
    /// How far each variable may go from where the region was last centred; empty if none is cut.
    reaches: Vec<f64>,
    /// The region, and then ever wider boxes around it; empty if nothing is cut.
    boxes: Vec<Bounds>,
}

/// The search for the distance over which one variable doubles the value.
struct Scale {
    variable: usize,
    /// It lies between these, and `trial` is tried next.
    low: f64,
    high: f64,
    trial: f64,
    has_risen: bool,
}

impl<'p> Region<'p> {
    pub(crate) fn uncut(bounds: &'p Bounds) -> Self {
        Self { outer: bounds, reaches: Vec::new(), boxes: Vec::new() }
    }

    /// The region around the context.
    pub(crate) fn measure(evaluator: &mut Evaluator<'p>) -> Result<Self, Stop> {
        let (outer, mut region) = (evaluator.bounds(), Self::uncut(evaluator.bounds()));
        let scale = |(variable, &x): (usize, &f64)| Scale::new(variable, x, outer);
        let mut scales: Vec<_> = evaluator.context().iter().enumerate().filter_map(scale).collect();
        if scales.len() >= JOINT_TEST_FROM && !any_may_be_cut(&scales, evaluator)? {
            return Ok(region);
        }
        while scales.iter().any(Scale::is_open) {
            let mut changes = Changes::new();
            for &Scale { variable, trial, .. } in scales.iter().filter(|scale| scale.is_open()) {
                let x = evaluator.context()[variable];
                changes.push([(variable, outer.clamp(variable, x + trial))]);
                changes.push([(variable, outer.clamp(variable, x - trial))]);
            }
            let doubled = doubled(evaluator);
            let values = evaluator.evaluate_changes(&changes)?.chunks_exact(2);
            for (scale, sides) in scales.iter_mut().filter(|scale| scale.is_open()).zip(values) {
                scale.record(sides[0].max(sides[1]) > doubled);
            }
        }
        let cut = |scale: &&Scale| scale.has_risen || scale.is_boundless(outer);
        for scale in scales.iter().filter(cut) {
            region.reaches.resize(outer.dimension(), f64::INFINITY);
            region.reaches[scale.variable] = REACH_IN_SCALES * scale.high;
        }
        region.centre_on(evaluator.context());
        Ok(region)
    }

    pub(crate) fn is_cut(&self) -> bool {
        !self.reaches.is_empty()
    }

    pub(crate) fn bounds(&self) -> &Bounds {
        self.boxes.first().unwrap_or(self.outer)
    }

    /// The box for a global search's attempt of this number. Every other one looks further out.
    pub(crate) fn bounds_of_attempt(&self, attempt: usize) -> &Bounds {
        let zoom = if attempt.is_multiple_of(2) { 0 } else { 1 + attempt / 2 % ZOOMS.len() };
        self.boxes.get(zoom).unwrap_or(self.outer)
    }

    /// Grows if one of the `moved` variables has come near a cut end, and says whether it did.
    pub(crate) fn follow(&mut self, context: &[f64], moved: &[usize]) -> bool {
        let Some(bounds) = self.boxes.first() else { return false };
        let mut grown = false;
        for &i in moved {
            let (x, edge) = (context[i], EDGE * bounds.width(i));
            let low = x < bounds.lower()[i] + edge && bounds.lower()[i] > self.outer.lower()[i];
            let high = x > bounds.upper()[i] - edge && bounds.upper()[i] < self.outer.upper()[i];
            if low || high {
                self.reaches[i] = GROWTH * self.reaches[i].max((x - bounds.middle(i)).abs());
                grown = true;
            }
        }
        if grown {
            self.centre_on(context);
        }
        grown
    }

    fn centre_on(&mut self, centre: &[f64]) {
        let zooms = std::iter::once(1.0).chain(ZOOMS).filter(|_| self.is_cut());
        let ends = |reach_factor: f64| {
            let end = |i: usize| self.outer.snap(i, centre[i] + reach_factor * self.reaches[i]);
            (0..centre.len()).map(end).collect()
        };
        let integers = || (0..centre.len()).filter(|&i| self.outer.is_whole(i));
        let boxed = |zoom: f64| {
            let bounds = Bounds::new(ends(-zoom), ends(zoom)).and_then(|b| b.integer(integers()));
            bounds.expect("it lies inside the problem's box")
        };
        self.boxes = zooms.map(boxed).collect();
    }
}

/// A point of about unit size in the variables whose bounds stand for none, if there are any.
pub(crate) fn modest_point(evaluator: &Evaluator<'_>, rng: &mut Rng) -> Option<Vec<f64>> {
    let (bounds, mut point, mut any) = (evaluator.bounds(), evaluator.context().to_vec(), false);
    for (i, x) in point.iter_mut().enumerate() {
        let nearest = bounds.clamp(i, 0.0);
        let unit = nearest.abs().max(1.0);
        if bounds.width(i) > TOO_WIDE * FAR * unit {
            let (low, high) = (bounds.clamp(i, nearest - unit), bounds.clamp(i, nearest + unit));
            (*x, any) = (rng.between(low, high), true);
        }
    }
    any.then_some(point)
}

/// The value that is as far above the context's as that is from 0.
fn doubled(evaluator: &Evaluator<'_>) -> f64 {
    evaluator.context_value() + evaluator.context_value().abs()
}

/// Clears an ordinary box in two evaluations, which move all the suspects at once.
fn any_may_be_cut(scales: &[Scale], evaluator: &mut Evaluator<'_>) -> Result<bool, Stop> {
    let (bounds, context, mut changes) = (evaluator.bounds(), evaluator.context(), Changes::new());
    if scales.iter().any(|scale| scale.is_boundless(bounds)) {
        return Ok(true);
    }
    for side in [1.0, -1.0] {
        let to = |i: usize, distance: f64| (i, bounds.clamp(i, context[i] + side * distance));
        changes.push(scales.iter().map(|scale| to(scale.variable, scale.high)));
    }
    let doubled = doubled(evaluator);
    Ok(evaluator.evaluate_changes(&changes)?.iter().any(|&value| value > doubled))
}

impl Scale {
    /// `None` if the interval suits the size of `x`.
    fn new(variable: usize, x: f64, bounds: &Bounds) -> Option<Self> {
        let width = bounds.width(variable);
        // A start at 0 says nothing of the variable's size.
        let unit = bounds.is_whole(variable) || (x == 0.0 && width <= TOO_WIDE);
        let low = x.abs().max(if unit { 1.0 } else { NEAR * width.min(1.0) });
        let high = (width / TOO_WIDE).min(FAR * x.abs().max(1.0));
        let trial = x.abs().max(1.0).min(high);
        (low < high).then_some(Self { variable, low, high, trial, has_risen: false })
    }

    fn is_open(&self) -> bool {
        self.trial > 0.0
    }

    /// Whether the interval is so wide that it can only mean "no bound".
    fn is_boundless(&self, bounds: &Bounds) -> bool {
        self.high < bounds.width(self.variable) / TOO_WIDE
    }

    /// Halves the range of the logarithm, down to a factor that the reach makes up for.
    fn record(&mut self, risen: bool) {
        *if risen { &mut self.high } else { &mut self.low } = self.trial;
        self.has_risen |= risen;
        self.trial = if self.high > REACH_IN_SCALES * self.low {
            self.low.sqrt() * self.high.sqrt()
        } else if !self.has_risen && self.low < self.high {
            self.high
        } else {
            0.0
        };
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Function;

    use super::*;

    #[test]
    fn only_an_interval_that_is_far_too_wide_is_cut_and_it_grows_on_demand() {
        let bounds = Bounds::new(vec![-1e30, -5.0, 0.0], vec![1e30, 5.0, 1e30]).unwrap();
        let problem = Function::new(bounds, |x| x[0] * x[0] + x[1] * x[1]);
        let mut evaluator = Evaluator::new(&problem, 100);
        evaluator.set_context(&[2.0, 0.0, 3.0], 4.0);
        let mut region = Region::measure(&mut evaluator).unwrap();
        // The first doubles the value within its own size. The last has no effect at all.
        assert_eq!(region.bounds().lower(), [-18.0, -5.0, 0.0]);
        assert_eq!(region.bounds().upper(), [22.0, 5.0, 3.0 + 10.0 * 3.0 * FAR]);

        assert!(!region.follow(&[10.0, 5.0, 0.0], &[0, 1, 2]));
        assert!(region.follow(&[21.0, 5.0, 0.0], &[0]));
        assert_eq!(region.bounds().upper()[0], 21.0 + GROWTH * 20.0);
        assert!(region.bounds_of_attempt(1).width(0) > region.bounds_of_attempt(2).width(0));
    }
}
