//! How exact each output is, from its scatter along a short line (after Moré and Wild, 2011).

use lsgo_core::{Changes, Evaluator, Rng, Stop};

use super::frame::Frame;
use crate::constrained::point::Point;
use crate::precision::Polynomials;
use crate::vector::norm;

/// The line is lengthened through these until every output changes along it.
const LENGTHS: [f64; 5] = [1e-12, 1e-7, 1e-5, 1e-3, 3e-2];
/// Where its points are. Rounding can look smooth at even places.
const PLACES: [f64; 6] = [0.0, 0.13, 0.38, 0.55, 0.82, 1.0];
/// Those of the parabola that is taken for the smooth part.
const COEFFICIENTS: usize = 3;
/// A scatter above this share of an output's size comes from a failure or a jump.
const IMPLAUSIBLE: f64 = 10.0;
/// Errors below this share are those of double precision.
const ROUND_OFF: f64 = 1e-12;
/// They are measured again once the value has shrunk by this factor.
const SHRUNK: f64 = 1e3;

/// The standard error of the objective's value, and then of each constraint.
#[derive(Clone, Debug)]
pub(super) struct Errors {
    outputs: Vec<f64>,
    /// The largest error as a share of its output's size and slope.
    pub(super) share: f64,
    /// The size of the value where they were measured.
    size: f64,
}

impl Errors {
    pub(super) fn measure(
        evaluator: &mut Evaluator<'_>,
        frame: &Frame<'_>,
        at: &Point,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        evaluator.set_context(&at.x, at.value);
        let base: Vec<f64> = [&[at.value], at.constraints()].concat();
        let mut errors =
            Self { outputs: vec![0.0; base.len()], share: f64::EPSILON, size: at.value.abs() };
        let mut open: Vec<usize> = (0..base.len()).filter(|&k| base[k].is_finite()).collect();
        for length in LENGTHS {
            let (mut places, mut rows) = (vec![0.0], vec![base.clone()]);
            evaluator.evaluate_rows(&line(frame, at, length, rng), |index, value, row| {
                if (value - at.value).abs() <= IMPLAUSIBLE * (1.0 + at.value.abs()) {
                    places.push(PLACES[index + 1]);
                    rows.push([&[value], &row[at.shape.constraints()]].concat());
                }
            })?;
            let parabolas = Polynomials::new(&places, COEFFICIENTS);
            open.retain(|&k| {
                let changes: Vec<f64> = rows.iter().map(|row| row[k] - base[k]).collect();
                let change = norm(&changes);
                if change == 0.0 || places.len() <= COEFFICIENTS {
                    return true;
                }
                let error = parabolas.scatter(changes);
                if error.is_finite() {
                    let slope = if change > 30.0 * error { change / length } else { 0.0 };
                    errors.outputs[k] = error;
                    errors.share = errors.share.max(error / (base[k].abs() + slope + 1e3 * error));
                }
                false
            });
            if open.is_empty() {
                break;
            }
        }
        Ok(errors)
    }

    /// Whether the value has shrunk so far that its error has too.
    pub(super) fn are_outgrown(&self, at: &Point) -> bool {
        SHRUNK * at.value.abs() < self.size
    }

    pub(super) fn are_round_off(&self) -> bool {
        self.share < ROUND_OFF
    }

    /// The error of the objective plus the constraints times `factors`.
    pub(super) fn of_sum(&self, at: &Point, factors: impl Iterator<Item = f64>) -> f64 {
        let squares =
            self.of_constraints().iter().zip(factors).map(|(e, factor)| (e * factor).powi(2));
        self.outputs[0].max(f64::EPSILON * at.value.abs()) + squares.sum::<f64>().sqrt()
    }

    pub(super) fn of_constraints(&self) -> &[f64] {
        &self.outputs[1..]
    }
}

/// The points of a line in a random direction that stays in the box.
fn line(frame: &Frame<'_>, at: &Point, length: f64, rng: &mut Rng) -> Changes {
    let mut end = |i: usize| {
        let ((down, up), step) = (frame.room(&at.x, i), length * rng.between(-1.0, 1.0));
        match (down..=up).contains(&step) {
            _ if frame.is_whole(i) => 0.0,
            true => step,
            false => -step,
        }
    };
    let (ends, mut line): (Vec<f64>, _) =
        ((0..frame.len()).map(&mut end).collect(), Changes::new());
    for place in &PLACES[1..] {
        line.push(ends.iter().enumerate().map(|(i, end)| frame.shifted(&at.x, i, place * end)));
    }
    line
}
