//! One number made of several objectives.

/// The weight of the other objectives beside one that is solved alone. It settles the variables that
/// this one does not read. More moves the end of the front inwards.
const OTHERS: f64 = 1e-5;
/// The weight of the sum beside a distance, so that no gain is worth nothing.
const AUGMENTATION: f64 = 1e-3;
/// The norm is of the power 2 to this. Higher reaches deeper into a concave front, and has a sharper crease.
const SQUARINGS: usize = 4;

pub(super) struct Aim {
    weights: Vec<f64>,
    /// The point from which the distance is taken; `None` for a sum.
    origin: Option<Vec<f64>>,
}

impl Aim {
    /// The sum of objectives that vary by these `sizes`.
    pub(super) fn sum(sizes: &[f64]) -> Self {
        Self { weights: sizes.iter().map(|size| 1.0 / size).collect(), origin: None }
    }

    pub(super) fn alone(objective: usize, sizes: &[f64]) -> Self {
        let weight = |(k, size): (usize, &f64)| if k == objective { 1.0 } else { OTHERS } / size;
        Self { weights: sizes.iter().enumerate().map(weight).collect(), origin: None }
    }

    /// Leads to where the diagonal through a `place` meets the front. A place is a point whose shares of
    /// the ranges add up to 1, without the last.
    pub(super) fn towards(place: &[f64], ideal: &[f64], span: &[f64]) -> Self {
        let shares = place.iter().copied().chain([1.0 - place.iter().sum::<f64>()]);
        let origin = shares.zip(ideal.iter().zip(span));
        let origin = origin.map(|(share, (ideal, span))| ideal + (share - 1.0) * span).collect();
        Self { origin: Some(origin), ..Self::sum(span) }
    }

    /// Its value for a row that begins with the objectives; +∞ if one is invalid.
    pub(super) fn of(&self, row: &[f64]) -> f64 {
        let pairs = row.iter().zip(&self.weights);
        let value = match &self.origin {
            None => pairs.map(|(value, weight)| value * weight).sum(),
            Some(origin) => {
                let offsets =
                    pairs.zip(origin).map(|((value, weight), from)| (value - from) * weight);
                let largest = offsets.clone().fold(f64::MIN_POSITIVE, f64::max);
                let power =
                    |offset: f64| (0..SQUARINGS).fold(offset.max(0.0) / largest, |x, _| x * x);
                let norm =
                    (0..SQUARINGS).fold(offsets.clone().map(power).sum(), |x: f64, _| x.sqrt());
                largest * norm + AUGMENTATION * offsets.sum::<f64>()
            }
        };
        if value.is_finite() { value } else { f64::INFINITY }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_distance_reaches_the_middle_of_a_concave_front_where_a_sum_finds_an_end() {
        let arc = (0..=90).map(|degrees| f64::from(degrees).to_radians());
        let front = Vec::from_iter(arc.map(|angle| [angle.cos(), 100.0 * angle.sin()]));
        let lowest = |aim: Aim| {
            (0..front.len()).min_by(|&a, &b| aim.of(&front[a]).total_cmp(&aim.of(&front[b])))
        };
        let span = [1.0, 100.0];
        assert_eq!(lowest(Aim::towards(&[0.5], &[0.0; 2], &span)), Some(45));
        assert!(matches!(lowest(Aim::sum(&span)), Some(0 | 90)));
        assert_eq!(lowest(Aim::alone(0, &span)), Some(90));
        assert_eq!(Aim::towards(&[0.5], &[0.0; 2], &span).of(&[f64::NAN, 1.0]), f64::INFINITY);
    }
}
