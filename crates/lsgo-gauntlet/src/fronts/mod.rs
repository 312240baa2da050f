//! Seeded problems with two objectives and known fronts, on which `auto` is scored beside NSGA-II.
//!
//! A `problem` is the sum of a part with real variables (`bowls`) and a discrete one (`tables`), as its
//! `features` say. A [`Trial`] is one run on it, and [`Scores`] are those of a list.

mod bowls;
mod features;
mod problem;
mod scores;
mod tables;
mod trial;

pub use features::Features;
pub use problem::Instance;
pub use scores::Scores;
pub use trial::Trial;

/// The problems in a baseline. More would narrow the intervals, and take longer.
pub const COUNT: usize = 300;

/// The values of the two objectives.
type Pair = [f64; 2];

/// Those of some `pairs` that no other dominates, by their first value.
fn non_dominated(mut pairs: Vec<Pair>) -> Vec<Pair> {
    pairs.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut lowest = f64::INFINITY;
    pairs.retain(|pair| (pair[1] < lowest).then(|| lowest = pair[1]).is_some());
    pairs
}

/// Turns values into shares of the ranges of a front.
#[derive(Clone, Copy, Debug)]
struct Ranges {
    ideal: Pair,
    span: Pair,
}

impl Ranges {
    /// The `front` is in order. If it is one point, its ranges count as 1.
    fn of(front: &[Pair]) -> Self {
        let (first, last) = (front[0], front[front.len() - 1]);
        let span = [last[0] - first[0], first[1] - last[1]];
        Self { ideal: [first[0], last[1]], span: span.map(|s| if s > 0.0 { s } else { 1.0 }) }
    }

    fn shares(&self, pair: Pair) -> Pair {
        [0, 1].map(|k| (pair[k] - self.ideal[k]) / self.span[k])
    }
}
