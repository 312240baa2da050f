//! Two objectives of real variables, whose front has a closed form.
//!
//! A point is rotated, and then bent along its first coordinate. In those coordinates each objective is a
//! bowl that adds up, and each constraint reads coordinates of its own. So one multiplier for each
//! constraint gives the least weighted sum, and those sums give the whole front.

use std::f64::consts::TAU;

use lsgo::Rng;

use super::{Features, Pair};

/// The weighted sums that are solved, and the logarithm of the largest ratio of their weights.
const SUMS: usize = 400;
const LARGEST_LOG_RATIO: f64 = 9.0;
/// The bisection for a multiplier starts from this, and takes so many steps.
const LARGEST_MULTIPLIER: f64 = 1e3;
const HALVINGS: usize = 60;

#[derive(Clone, Debug)]
pub(super) struct Bowls {
    /// Rotations of pairs of variables: the two, the sine and the cosine.
    turns: Vec<(usize, usize, f64, f64)>,
    coordinates: Vec<Coordinate>,
    constraints: Vec<Constraint>,
    /// The coordinates from this one on have the landscape's kinks or ripples.
    rough_from: usize,
    roughness: fn(f64) -> f64,
    /// A call fails where the last variable is above this.
    edge: f64,
    pub(super) lower: Vec<f64>,
    pub(super) upper: Vec<f64>,
    /// The points of the front.
    pub(super) solutions: Vec<Vec<f64>>,
}

#[derive(Clone, Debug)]
struct Coordinate {
    /// Its best value in each objective, and its weight there.
    best: Pair,
    weights: Pair,
    /// The height, the frequency and the phase of the wave by which it follows the first.
    wave: [f64; 3],
}

/// `Σ (slope u + curvature u²) − limit` over some coordinates.
#[derive(Clone, Debug)]
struct Constraint {
    slopes: Vec<(usize, f64)>,
    curvature: f64,
    limit: f64,
    is_equality: bool,
}

impl Constraint {
    fn excess(&self, u: &[f64]) -> f64 {
        let terms = self.slopes.iter().map(|&(j, slope)| (slope + self.curvature * u[j]) * u[j]);
        terms.sum::<f64>() - self.limit
    }
}

impl Bowls {
    /// There must be at least three variables.
    pub(super) fn draw(n: usize, features: &Features, rng: &mut Rng) -> Self {
        let rough_from = if features.has("landscape=smooth") { n } else { (2 * n / 3).max(2) };
        let trading = features.pick("trading", &[1, rough_from]);
        let (decades, winding) = (rng.between(0.5, 3.0), features.pick("set", &[0.0, 1.0]));
        let coordinate = |j: usize| {
            let weight = 10_f64.powf(-decades * rng.uniform()) * decades / n as f64;
            let weights = [(); 2].map(|()| weight * 10_f64.powf(rng.between(-0.5, 0.5)));
            let wave = [winding * rng.uniform(), rng.between(2.0, 6.0), TAU * rng.uniform()];
            match j {
                0 if trading == 1 => Coordinate { best: [0.0, 1.0], weights: [1.0; 2], wave },
                _ if j < trading => {
                    Coordinate { best: [0.0, rng.between(0.5, 1.5)], weights, wave }
                }
                _ => Coordinate { best: [0.0; 2], weights, wave },
            }
        };
        let mut bowls = Self {
            coordinates: (0..n).map(coordinate).collect(),
            turns: if features.has("axes=oblique") { turns(n, rng) } else { Vec::new() },
            constraints: Vec::new(),
            rough_from,
            roughness: if features.has("landscape=kinks") { f64::abs } else { ripples },
            edge: f64::INFINITY,
            lower: Vec::new(),
            upper: Vec::new(),
            solutions: Vec::new(),
        };
        bowls.constrain(features, rng);
        let log_ratio = |k: usize| LARGEST_LOG_RATIO * (2.0 * k as f64 / SUMS as f64 - 1.0);
        let solution = |k| bowls.point_at(bowls.least(1.0 / (1.0 + log_ratio(k).exp())));
        bowls.solutions = (0..=SUMS).map(solution).collect();
        bowls.enclose(features, rng);
        bowls
    }

    /// Adds constraints that cut off the middle of the Pareto set.
    fn constrain(&mut self, features: &Features, rng: &mut Rng) {
        let count = features.pick("constraints", &[0, 1 + rng.below(4), 1, 0]);
        let (count, middle) = (count.min(self.rough_from - 1), self.least(0.5));
        for first in 1..=count {
            let own = (first..self.rough_from).step_by(count);
            let is_equality = features.has("constraints=equality");
            let mut constraint = Constraint {
                slopes: own.map(|j| (j, rng.between(0.5, 1.0).copysign(rng.normal()))).collect(),
                curvature: if is_equality || rng.chance(0.5) { 0.0 } else { 0.2 },
                limit: 0.0,
                is_equality,
            };
            let mut inside = middle.clone();
            for &(j, slope) in &constraint.slopes {
                inside[j] -= 0.3 * (slope + 2.0 * constraint.curvature * middle[j]);
            }
            constraint.limit = constraint.excess(&inside);
            self.constraints.push(constraint);
        }
    }

    /// Lays the box, and any failing region, around the solutions.
    fn enclose(&mut self, features: &Features, rng: &mut Rng) {
        let is_position = features.has("trading=one") && self.turns.is_empty();
        for i in 0..self.coordinates.len() {
            let own = || self.solutions.iter().map(|point| point[i]);
            let (low, high) = (own().fold(f64::MAX, f64::min), own().fold(f64::MIN, f64::max));
            let mut margin = || if i == 0 && is_position { 0.0 } else { rng.between(0.5, 4.0) };
            self.lower.push(low - margin());
            self.upper.push(high + margin());
            self.edge = features.pick("values", &[f64::INFINITY, high + 0.1]);
        }
    }

    /// The coordinates of the least sum in which the second objective has this `share`.
    fn least(&self, share: f64) -> Vec<f64> {
        let at = |j: usize, slope: f64, curvature: f64| {
            let Coordinate { best, weights, .. } = self.coordinates[j];
            let [a, b] = [(1.0 - share) * weights[0], share * weights[1]];
            (a * best[0] + b * best[1] - slope / 2.0) / (a + b + curvature)
        };
        let mut u: Vec<f64> = (0..self.coordinates.len()).map(|j| at(j, 0.0, 0.0)).collect();
        for constraint in &self.constraints {
            let mut low = if constraint.is_equality { -LARGEST_MULTIPLIER } else { 0.0 };
            let mut high = LARGEST_MULTIPLIER;
            for _ in 0..HALVINGS {
                let multiplier = low.midpoint(high);
                for &(j, slope) in &constraint.slopes {
                    u[j] = at(j, multiplier * slope, multiplier * constraint.curvature);
                }
                *if constraint.excess(&u) > 0.0 { &mut low } else { &mut high } = multiplier;
            }
        }
        u
    }

    fn bend(&self, u: &mut [f64], sign: f64) {
        for j in 1..u.len() {
            let [height, frequency, phase] = self.coordinates[j].wave;
            if height > 0.0 {
                u[j] += sign * height * (frequency * u[0] + phase).sin();
            }
        }
    }

    fn point_at(&self, mut u: Vec<f64>) -> Vec<f64> {
        self.bend(&mut u, 1.0);
        for &(i, j, sin, cos) in self.turns.iter().rev() {
            (u[i], u[j]) = (cos * u[i] + sin * u[j], cos * u[j] - sin * u[i]);
        }
        u
    }

    pub(super) fn constraints(&self) -> usize {
        self.constraints.len()
    }

    /// The objectives at a point. It fills in each constraint's excess.
    pub(super) fn call(&self, point: &[f64], excesses: &mut [f64]) -> Pair {
        let mut u = point.to_vec();
        for &(i, j, sin, cos) in &self.turns {
            (u[i], u[j]) = (cos * u[i] - sin * u[j], cos * u[j] + sin * u[i]);
        }
        self.bend(&mut u, -1.0);
        excesses.iter_mut().zip(&self.constraints).for_each(|(excess, c)| *excess = c.excess(&u));
        let mut pair = [if point[u.len() - 1] > self.edge { f64::NAN } else { 0.0 }; 2];
        for (j, (u, Coordinate { best, weights, .. })) in
            u.iter().zip(&self.coordinates).enumerate()
        {
            let rough = if j < self.rough_from { 0.0 } else { (self.roughness)(*u) };
            (0..2).for_each(|k| pair[k] += weights[k] * ((u - best[k]).powi(2) + rough));
        }
        pair
    }
}

fn ripples(u: f64) -> f64 {
    1.0 - (2.0 * TAU * u).cos()
}

/// Enough rounds of random pairs that most variables enter most coordinates.
fn turns(n: usize, rng: &mut Rng) -> Vec<(usize, usize, f64, f64)> {
    let (mut order, mut turns) = (Vec::from_iter(0..n), Vec::new());
    for _ in 0..=n.ilog2() {
        rng.shuffle(&mut order);
        for pair in order.chunks_exact(2) {
            let (sin, cos) = (TAU * rng.uniform()).sin_cos();
            turns.push((pair[0], pair[1], sin, cos));
        }
    }
    turns
}
