//! How many digits of the outputs mean something.

use lsgo_core::{Evaluator, Findings, Flaw, Rng, Stop, looks_like_failure};

use crate::precision::Polynomials;

/// The outputs whose digits are counted.
const SAMPLE: usize = 200;
/// How far the point of the test is from the context, as a share of each variable's size.
const NUDGE: f64 = 1e-3;
/// Where on the line the outputs are taken. Even spacing would let rounding look smooth.
const PLACES: [f64; 6] = [0.0, 0.17, 0.39, 0.53, 0.74, 0.89];
/// The lengths of the line, in nudges.
const LENGTHS: [f64; 4] = [1.0, 3e-2, 1e-3, 3e-5];
/// Up to this many times the rounding, scatter is the round-off that any arithmetic has.
const ROUND_OFF: f64 = 30.0;
/// The largest error that is believed. More is a jump, or an output that passes through 0.
const WORST: f64 = 1e-2;
/// A smaller error may be that of exact outputs whose parts cancel.
const WORTH_A_NOTE: f64 = 1e-11;
/// The calls at a point that fails.
const TRIES: usize = 2;
/// Fewer digits than this are taken for round numbers, such as counts, and not for rounding.
const FEWEST_DIGITS: usize = 3;

/// The error of an output, as a share of its size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    /// From all causes.
    pub(super) error: f64,
    /// The part that differs from call to call.
    pub(super) jitter: f64,
    /// Whether rounding explains all of it.
    is_rounding: bool,
}

impl Precision {
    /// Evaluates a point twice, and if `thorough`, a short line through it. The point is near the
    /// context, whose own outputs may be round numbers.
    pub(super) fn measure(
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        thorough: bool,
    ) -> Result<Self, Stop> {
        let (bounds, start) = (evaluator.bounds(), evaluator.context().to_vec());
        let nudge = |(i, &x): (usize, &f64)| {
            let size = if x == 0.0 { 1.0 } else { x.abs() };
            let nudge = NUDGE * size.min(bounds.width(i)) * rng.between(-1.0, 1.0);
            let nudge = if bounds.clamp(i, x + nudge) == x + nudge { nudge } else { -nudge };
            if bounds.is_whole(i) { 0.0 } else { nudge }
        };
        let direction: Vec<_> = start.iter().enumerate().map(nudge).collect();
        let mut row_at = |place: f64| {
            let point = start.iter().zip(&direction).map(|(x, nudge)| x + place * nudge);
            let (mut point, mut row) = (Vec::from_iter(point), Vec::new());
            bounds.clamp_point(&mut point);
            for _ in 0..TRIES {
                let value = evaluator.evaluate_row(&point, &mut row)?;
                if !looks_like_failure(value, evaluator.context_value()) {
                    return Ok(row);
                }
            }
            Ok::<_, Stop>(vec![f64::NAN; row.len()])
        };
        let (first, again) = (row_at(1.0)?, row_at(1.0)?);
        let changes: Vec<_> =
            first.iter().zip(&again).map(|(first, again)| first - again).collect();
        let jitter = share(&changes, &first);
        let (mut error, mut roughness) = (rounding(&first).max(jitter), f64::INFINITY);
        // These weights leave next to nothing of a smooth output, and of errors their usual size.
        let polynomials = Polynomials::new(&PLACES, PLACES.len());
        // An error stays as the line gets shorter, and a sharp bend fades.
        for length in LENGTHS.into_iter().filter(|_| thorough) {
            let mut scatter = vec![0.0; first.len()];
            for (place, weight) in PLACES.into_iter().zip(polynomials.highest()).skip(1) {
                let changes = row_at(1.0 - length * place)?
                    .into_iter()
                    .zip(&first)
                    .map(|(now, first)| now - first);
                scatter.iter_mut().zip(changes).for_each(|(sum, change)| *sum += weight * change);
            }
            let shorter = share(&scatter, &first);
            // Where nothing changes any more, the point itself is rounded.
            if shorter == 0.0 || shorter > roughness / ROUND_OFF {
                break;
            }
            roughness = shorter;
            if roughness <= ROUND_OFF * error {
                break;
            }
        }
        if roughness.is_finite() && roughness > ROUND_OFF * error {
            error = roughness.min(WORST);
        }
        Ok(Self { error, jitter, is_rounding: error == rounding(&first) })
    }

    /// Tells the user of an error beyond round-off.
    pub(super) fn note(self, findings: &mut Findings) {
        let flaw = match self.is_rounding {
            true => Flaw::Stepped,
            false if self.jitter > 0.0 => Flaw::Random,
            false => Flaw::Rough,
        };
        if self.error > WORTH_A_NOTE {
            findings.precision = lsgo_core::Precision::new(flaw, 0.0, self.error);
            findings.noise = (flaw == Flaw::Random).then_some(self.error);
        }
    }
}

/// The root mean square of the `errors`, over that of the `outputs`, where both are known.
fn share(errors: &[f64], outputs: &[f64]) -> f64 {
    let pairs = errors.iter().zip(outputs).filter(|(error, _)| error.is_finite());
    let (error, size) =
        pairs.fold((0.0, 0.0), |(e, s), (error, output)| (e + error * error, s + output * output));
    if error > 0.0 { (error / size).sqrt().min(1.0) } else { 0.0 }
}

/// What printing, or single precision, has cut from a row.
fn rounding(row: &[f64]) -> f64 {
    let sample = || row.iter().filter(|x| x.is_normal()).step_by(row.len().div_ceil(SAMPLE));
    let digits = |x: &f64| {
        format!("{x:e}").bytes().take_while(|&c| c != b'e').filter(u8::is_ascii_digit).count()
    };
    let digits = sample().map(digits).max().unwrap_or(0);
    if digits < FEWEST_DIGITS {
        return f64::EPSILON;
    }
    let is_single = sample().all(|&x| f64::from(x as f32) == x);
    let binary = if is_single { f32::EPSILON.into() } else { f64::EPSILON };
    10_f64.powi(-(digits as i32)).max(binary)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_shows_how_it_was_rounded() {
        assert_eq!(rounding(&[0.0, 1.5, -123.456, f64::NAN]), 1e-6);
        assert_eq!(rounding(&[f64::from(0.1_f32)]), f64::from(f32::EPSILON));
        assert_eq!([rounding(&[0.1 + 0.2]), rounding(&[3.0, 12.0])], [f64::EPSILON; 2]);
        assert_eq!(share(&[0.0, 0.005, f64::NAN], &[3.0, 4.0, 1.0]), 0.001);
    }
}
