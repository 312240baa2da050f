//! Where values fall along an axis, and where its ticks go.
//!
//! Plotters' own logarithmic axis has no place for 0, which is where a solved problem ends.

/// Values that span more than this factor get a logarithmic axis.
const LOGARITHMIC_SPAN: f64 = 50.0;
/// A negative value within this share of the highest one is drawn as 0.
const ROUNDING: f64 = 1e-12;
const MOST_TICKS: f64 = 8.0;

/// An axis, along which places run from 0 to 1.
#[derive(Debug)]
pub(super) struct Axis {
    logarithmic: bool,
    /// The ends; on a logarithmic axis, their exponents.
    ends: (f64, f64),
    /// The place and the label of each tick.
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis for the finite ones of some values: logarithmic if that suits them.
    pub(super) fn fitting(values: &[f64]) -> Self {
        let (low, high) = range(values.iter().copied());
        let (least, _) = range(values.iter().copied().filter(|&value| value > 0.0));
        if low >= 0.0 && high > least * LOGARITHMIC_SPAN {
            Self::logarithmic(least, high, low == 0.0)
        } else {
            Self::linear(values, 0.04)
        }
    }

    /// The same for best values. A run that reaches 0 gets a logarithmic axis however few steps it
    /// took, and also if rounding carried it a little below.
    pub(super) fn converging(values: &[f64]) -> Self {
        let (low, high) = range(values.iter().copied());
        let (least, _) = range(values.iter().copied().filter(|&value| value > 0.0));
        if high > 0.0 && (-ROUNDING * high..=0.0).contains(&low) {
            Self::logarithmic(least.min((high / LOGARITHMIC_SPAN).max(5e-324)), high, true)
        } else {
            Self::fitting(values)
        }
    }

    /// A linear axis, with a `margin` at both ends as a share of its length.
    pub(super) fn linear(values: &[f64], margin: f64) -> Self {
        // The clamp keeps differences finite.
        let (low, high) = match range(values.iter().map(|value| value.clamp(-1e307, 1e307))) {
            (low, high) if low > high => (0.0, 1.0),
            (low, high) if high - low > (1e-12 * high.abs()).max(1e-300) => (low, high),
            (value, _) if value.abs() < 1e-290 => (-1.0, 1.0),
            (value, _) => (value - value.abs() / 10.0, value + value.abs() / 10.0),
        };
        let ends = (low - margin * (high - low), high + margin * (high - low));
        let step = round_up((ends.1 - ends.0) / MOST_TICKS);
        let multiples =
            (ends.0 / step - 1e-9).ceil() as i64..=(ends.1 / step + 1e-9).floor() as i64;
        let mut axis = Self { logarithmic: false, ends, ticks: Vec::new() };
        let size = low.abs().max(high.abs());
        let values = multiples.map(|multiple| multiple as f64 * step);
        axis.ticks = values.map(|value| (axis.place(value), label(value, step, size))).collect();
        axis
    }

    /// With `zero`, the lowest tick stands for 0.
    fn logarithmic(least: f64, high: f64, zero: bool) -> Self {
        let (low, high) = (least.log10(), high.log10());
        let step = round_up(((high - low) / MOST_TICKS).max(1.0));
        let margin = 0.04 * (high - low);
        let first = ((low - margin) / step).ceil();
        let bottom = if zero { (first * step).min(low) - 0.7 * step } else { low - margin };
        let mut axis = Self { logarithmic: true, ends: (bottom, high + margin), ticks: Vec::new() };
        axis.ticks.extend(zero.then(|| (0.0, "0".to_owned())));
        for multiple in first as i64..=(axis.ends.1 / step).floor() as i64 {
            let exponent = multiple as f64 * step;
            axis.ticks.push((axis.share(exponent), format!("1e{exponent}")));
        }
        axis
    }

    pub(super) fn place(&self, value: f64) -> f64 {
        self.share(if self.logarithmic { value.max(0.0).log10() } else { value })
    }

    fn share(&self, position: f64) -> f64 {
        ((position - self.ends.0) / (self.ends.1 - self.ends.0)).clamp(0.0, 1.0)
    }
}

fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = values.filter(|value| value.is_finite());
    finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| (low.min(v), high.max(v)))
}

/// The next of 1, 2, 5, 10, 20 and so on.
fn round_up(size: f64) -> f64 {
    let power = 10_f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= size).unwrap_or(10.0) * power
}

/// A tick's value, with the digits that its `step` needs on an axis that reaches `size`.
fn label(value: f64, step: f64, size: f64) -> String {
    let exponent = |value: f64| (value.abs().log10() + 1e-9).floor();
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-2..=1e5).contains(&size) {
        format!("{value:.*}", -exponent(step) as usize)
    } else {
        let digits = (exponent(value) - exponent(step)) as usize + 1;
        format!("{:e}", crate::text::rounded(value, digits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> String {
        axis.ticks.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        assert_eq!(labels(&Axis::linear(&[0.0, 3e6], 0.0)), "0 5e5 1e6 1.5e6 2e6 2.5e6 3e6");
        assert_eq!(labels(&Axis::fitting(&[20.9, 21.5])), "20.9 21.0 21.1 21.2 21.3 21.4 21.5");
        assert_eq!(labels(&Axis::fitting(&[-300.0, 1e3])), "-200 0 200 400 600 800 1000");
        assert_eq!(
            labels(&Axis::fitting(&[0.0, 1e-20, 1e10])),
            "0 1e-20 1e-15 1e-10 1e-5 1e0 1e5 1e10"
        );
    }

    #[test]
    fn a_run_that_reaches_zero_keeps_a_logarithmic_axis() {
        assert_eq!(labels(&Axis::converging(&[120.0, 30.0, 0.0])), "0 1e1 1e2");
        let axis = Axis::converging(&[100.0, 1e-2, -4e-16]);
        assert_eq!((&*labels(&axis), axis.place(-4e-16)), ("0 1e-2 1e-1 1e0 1e1 1e2", 0.0));
        assert!(!Axis::converging(&[100.0, 0.0, -1.0]).logarithmic);
    }

    #[test]
    fn any_values_get_an_axis() {
        let odd = [0.0, 5e-324, 1.0, 1.0 + 1e-15, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY];
        for (a, b) in odd.iter().flat_map(|&a| odd.map(|b| (a, b))) {
            let axis = Axis::fitting(&[a, b]);
            assert!((2..=11).contains(&axis.ticks.len()), "{a} {b} {axis:?}");
            assert!(!a.is_finite() || (0.0..=1.0).contains(&axis.place(a)), "{a} {b}");
        }
    }
}
