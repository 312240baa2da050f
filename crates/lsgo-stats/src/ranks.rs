//! Ranks, and the competition's points for them.

/// The points for the first ten places in the CEC competitions on large-scale optimisation.
const POINTS: [f64; 10] = [25.0, 18.0, 15.0, 12.0, 10.0, 8.0, 6.0, 4.0, 2.0, 1.0];

/// The rank of each value, from 1 for the lowest. Equal values share the mean of their ranks.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    Ranking::of(values).ranks
}

/// The competition's points for each value: 25 for the lowest, then 18, 15, 12, 10, 8, 6, 4, 2 and
/// 1. Equal values share the points of their places evenly.
pub fn points(values: &[f64]) -> Vec<f64> {
    share(values, |place| POINTS.get(place).copied().unwrap_or(0.0), |_| {})
}

/// Ranks, with what the tests need to correct for ties.
pub(crate) struct Ranking {
    pub(crate) ranks: Vec<f64>,
    /// The sum of t³ − t over each set of t equal values.
    pub(crate) ties: f64,
}

impl Ranking {
    pub(crate) fn of(values: &[f64]) -> Self {
        let mut ties = 0.0;
        let ranks = share(values, |place| (place + 1) as f64, |t| ties += t.powi(3) - t);
        Self { ranks, ties }
    }
}

/// A value as it is ordered: NaN comes last.
pub(crate) fn ordinal(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { value }
}

/// Gives each value the mean `prize` of the places, counted from 0, that it and its equals take.
/// `tied` hears the size of each set of equals.
fn share(values: &[f64], prize: impl Fn(usize) -> f64, mut tied: impl FnMut(f64)) -> Vec<f64> {
    let value = |index: usize| ordinal(values[index]);
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
    let (mut shares, mut place) = (vec![0.0; values.len()], 0);
    for equals in order.chunk_by(|&a, &b| value(a) == value(b)) {
        let total: f64 = (place..place + equals.len()).map(&prize).sum();
        equals.iter().for_each(|&index| shares[index] = total / equals.len() as f64);
        tied(equals.len() as f64);
        place += equals.len();
    }
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nan_ranks_last_and_zeros_tie() {
        assert_eq!(ranks(&[f64::NAN, 0.0, f64::INFINITY, -0.0, -1.0]), [4.5, 2.5, 4.5, 2.5, 1.0]);
    }

    #[test]
    fn points_end_after_ten_places_and_are_shared() {
        let places: Vec<f64> = (0..12).map(f64::from).collect();
        assert_eq!(points(&places), [25., 18., 15., 12., 10., 8., 6., 4., 2., 1., 0., 0.]);
        assert_eq!(points(&[3.0, 0.0, 0.0]), [15.0, 21.5, 21.5]);
    }
}
