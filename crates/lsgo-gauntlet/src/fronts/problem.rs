//! One problem with two objectives, and how far some values are from its front.

use std::f64::consts::TAU;

use lsgo::{Bounds, Objective, Rng, Shape, mix};

use super::bowls::Bowls;
use super::tables::Tables;
use super::{Features, Pair, Ranges, non_dominated};
use crate::Seeds;

/// The most discrete variables. The time to find their front grows with the cube.
const MOST_DISCRETE: usize = 30;
/// The least distance between the points that stand for the front, in shares of its ranges.
const SPACING: f64 = 0.003;
/// What is added before a root is taken, so that the ends of a front are smooth.
const CUSHION: f64 = 0.02;

/// One problem, with its budget.
#[derive(Clone, Debug)]
pub struct Instance {
    /// What it is like.
    pub features: Features,
    pub(super) seed: u64,
    pub(super) budget: u64,
    pub(super) bounds: Bounds,
    pub(super) shape: Shape,
    /// The real variables come first. Each part counts in shares of the ranges of its own front.
    bowls: Option<(Bowls, Ranges)>,
    tables: (Tables, Ranges),
    /// The root that is taken of each objective, which bends the front.
    power: f64,
    has_gaps: bool,
    /// The factor and the offset of the second objective. A negative factor has it maximised.
    units: Pair,
    /// The true front, in shares of its `ranges`.
    front: Vec<Vec<f64>>,
    ranges: Ranges,
}

impl Instance {
    fn seed(seeds: Seeds, index: usize) -> u64 {
        // Apart from those of the problems with one objective.
        mix(!(seeds as u64), index as u64)
    }

    /// The features of a problem, without the cost of building it.
    pub fn features(seeds: Seeds, index: usize) -> Features {
        Features::draw(&mut Rng::stream(Self::seed(seeds, index), 1))
    }

    /// The problem at `index` of a list.
    pub fn new(seeds: Seeds, index: usize) -> Self {
        let (features, seed) = (Self::features(seeds, index), Self::seed(seeds, index));
        let rng = &mut Rng::new(seed);
        let (fewest, most) = features.pick("size", &[(4.0, 10.0), (11.0, 40.0), (80.0, 200.0_f64)]);
        let size = (fewest * (most / fewest).powf(rng.uniform())).round() as usize;
        let discrete = features.pick("variables", &[0, size / 3, size, size]).min(MOST_DISCRETE);
        let reals = features.pick("variables", &[size, size - discrete, 0, 0]);

        let mut real_front = vec![[0.0; 2]];
        let bowls = (reals > 0).then(|| {
            let bowls = Bowls::draw(reals, &features, rng);
            let front = bowls.solutions.iter().map(|point| bowls.call(point, &mut [])).collect();
            real_front = non_dominated(front);
            (bowls, to_shares(&mut real_front))
        });
        let tables = Tables::draw(discrete, &features, rng);
        let mut discrete_front = tables.front();
        let tables = (tables, to_shares(&mut discrete_front));

        let has_gaps = features.has("constraints=gaps");
        let count = bowls.as_ref().map_or(0, |(bowls, _)| bowls.constraints())
            + tables.0.constraints()
            + usize::from(has_gaps);
        let equalities = if features.has("constraints=equality") { count } else { 0 };
        let unit = 10_f64.powf(rng.between(-7.0, 7.0)).copysign(rng.normal());
        let mut problem = Self {
            seed,
            budget: features.pick("budget", &[30, 100, 300, 1000]) * (reals + discrete) as u64,
            bounds: bounds(bowls.as_ref().map(|(bowls, _)| bowls), &tables.0),
            shape: Shape::new(Objective::Several(2), count - equalities, equalities)
                .expect("rows are short"),
            power: features.pick("front", &[1.0, 0.5, 0.3]),
            units: features.pick("units", &[[1.0, 0.0], [unit, 100.0 * unit]]),
            front: Vec::new(),
            ranges: tables.1,
            bowls,
            tables,
            has_gaps,
            features,
        };
        problem.set_front(&real_front, &discrete_front);
        problem
    }

    /// The front of a sum is among the sums of its parts' fronts.
    fn set_front(&mut self, real: &[Pair], discrete: &[Pair]) {
        let sums = real.iter().flat_map(|a| discrete.iter().map(|b| [a[0] + b[0], a[1] + b[1]]));
        let mut front = non_dominated(sums.map(|sum| self.bent(sum)).collect());
        front.retain(|pair| !self.has_gaps || gap(pair[0]) <= 0.0);
        self.ranges = to_shares(&mut front);
        front.dedup_by(|next, last| (next[0] - last[0]).hypot(next[1] - last[1]) < SPACING);
        self.front = front.into_iter().map(Vec::from).collect();
    }

    /// Under constraints a share may be negative.
    fn bent(&self, shares: Pair) -> Pair {
        let slope = self.power * CUSHION.powf(self.power - 1.0);
        let below = |share: f64| if share < 0.0 { share } else { 0.0 };
        shares.map(|share| (share - below(share) + CUSHION).powf(self.power) + slope * below(share))
    }

    pub(super) fn maximize(&self) -> [bool; 2] {
        [false, self.units[0] < 0.0]
    }

    /// Fills the row of a point.
    pub(super) fn call(&self, point: &[f64], row: &mut [f64]) {
        let (tables, ranges) = &self.tables;
        let (reals, wholes) = point.split_at(point.len() - tables.variables.len());
        let (load, excesses) = row[2..].split_at_mut(tables.constraints());
        let mut sum = ranges.shares(tables.call(wholes, load));
        if let Some((bowls, ranges)) = &self.bowls {
            let shares = ranges.shares(bowls.call(reals, excesses));
            sum = [sum[0] + shares[0], sum[1] + shares[1]];
        }
        let [first, second] = self.bent(sum);
        if self.has_gaps {
            row[2] = gap(first);
        }
        (row[0], row[1]) = (first, self.units[0] * second + self.units[1]);
    }

    /// The inverted generational distance of some `values`, in shares of the front's ranges.
    pub(super) fn distance(&self, values: &[Vec<f64>]) -> f64 {
        let [factor, offset] = self.units;
        let shares =
            |own: &Vec<f64>| self.ranges.shares([own[0], (own[1] - offset) / factor]).into();
        lsgo::igd(&values.iter().map(shares).collect::<Vec<_>>(), &self.front)
    }

    /// Changes when the problem does.
    pub(super) fn digest(&self) -> String {
        let mut row = vec![0.0; self.shape.width()];
        self.call(self.bounds.lower(), &mut row);
        let figures = format!("{} {} {row:.4?}", self.features, self.budget);
        format!("{:04x}", figures.bytes().map(u64::from).fold(0, mix) as u16)
    }
}

/// Positive on three or four stretches of the first objective.
fn gap(first: f64) -> f64 {
    (3.5 * TAU * first).sin() - 0.3
}

fn to_shares(front: &mut [Pair]) -> Ranges {
    let ranges = Ranges::of(front);
    front.iter_mut().for_each(|pair| *pair = ranges.shares(*pair));
    ranges
}

fn bounds(bowls: Option<&Bowls>, tables: &Tables) -> Bounds {
    let (mut lower, mut upper) =
        bowls.map(|bowls| (bowls.lower.clone(), bowls.upper.clone())).unwrap_or_default();
    let reals = lower.len();
    upper.extend(tables.variables.iter().map(|variable| (variable.loads.len() - 1) as f64));
    lower.resize(upper.len(), 0.0);
    let mut bounds = Bounds::new(lower, upper);
    for (i, variable) in (reals..).zip(&tables.variables) {
        let words = (0..variable.loads.len()).map(|value| format!("kind {value}"));
        bounds = bounds.and_then(|bounds| match variable.is_category {
            true => bounds.categories(i, words),
            false => bounds.integer([i]),
        });
    }
    bounds.expect("the bounds are in order")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solutions_are_feasible_and_nothing_near_them_is_beyond_the_front() {
        let (wanted, rng) =
            (Features::parse("variables=real,size=4-10").unwrap(), &mut Rng::new(1));
        let is_wanted = |&index: &usize| Instance::features(Seeds::Tuning, index).includes(&wanted);
        for problem in (0..).filter(is_wanted).take(20).map(|i| Instance::new(Seeds::Tuning, i)) {
            let (mut row, mut values) = (vec![0.0; problem.shape.width()], Vec::new());
            let [factor, offset] = problem.units;
            for solution in &problem.bowls.as_ref().unwrap().0.solutions {
                problem.bounds.check(solution).unwrap();
                problem.call(solution, &mut row);
                values.extend((problem.shape.violation(&row) < 1e-9).then(|| row.clone()));
                let near: Vec<f64> = solution.iter().map(|x| x + 0.05 * rng.normal()).collect();
                problem.call(&near, &mut row);
                let own = problem.ranges.shares([row[0], (row[1] - offset) / factor]);
                let beats = |known: &Vec<f64>| own[0] < known[0] - 1e-9 && own[1] < known[1] - 1e-9;
                assert!(problem.shape.violation(&row) > 0.0 || !problem.front.iter().any(beats));
            }
            assert!(problem.distance(&values) < 1e-9, "{}", problem.features);
        }
    }
}
