//! DG2 (Omidvar, Yang, Mei, Li and Yao, 2017), Algorithms 1 to 3.
//!
//! Where the pseudocode is misprinted, this follows the authors' code: the first pass's comparisons
//! are not strict, and η₁ counts the pairs above the upper bound. A pair that meets both bounds,
//! as it can below 16 variables, is separable. A pair with a negative value takes its lower bound
//! from Eq. 4 instead of Eq. 3.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Rng, Stop, Structure};

use crate::interactions::pair_count;
use crate::probe::{Probe, Rectangle, gamma};
use crate::{Decomposition, Grouper, Interactions};

/// Tests every pair in n(n + 1)/2 + 1 evaluations, each against its own bounds on round-off.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dg2 {
    /// How much round-off to expect of the objective.
    pub complexity: Complexity,
}

/// How the floating-point operations in one evaluation, φ, grow with the number of variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Complexity {
    /// φ = n, the paper's choice.
    #[default]
    Linear,
    /// φ = n².
    Quadratic,
    /// φ = n³.
    Cubic,
}

impl Dg2 {
    /// The threshold of Eq. 7, ε, for every pair in order, at the cost of a decomposition. It takes
    /// 16 n² bytes.
    pub fn thresholds(&self, evaluator: &mut Evaluator<'_>) -> Result<Vec<f64>, Stop> {
        let mut pairs = Vec::new();
        let (judge, ..) = self.probe(evaluator, |values| pairs.push(values))?;
        let share = judge.share();
        Ok(pairs.into_iter().map(|values| judge.threshold(values, share)).collect())
    }

    /// Algorithm 2 and the first pass. Also gives the value at the lower corner, and with each
    /// variable alone moved.
    fn probe(
        &self,
        evaluator: &mut Evaluator<'_>,
        mut see: impl FnMut(Rectangle),
    ) -> Result<(Judge, f64, Vec<f64>), Stop> {
        let bounds = evaluator.bounds();
        let mut judge = Judge::new(bounds.dimension(), self.complexity);
        let mut probe = Probe::new(evaluator);
        let base = probe.evaluator.evaluate_context()?;
        let moved = probe.singles(|i| bounds.middle(i))?;
        for i in 0..bounds.dimension() {
            for (j, &both) in (i + 1..).zip(probe.doubles((i, bounds.middle(i)))?) {
                let values = Rectangle([base, moved[i], moved[j], both]);
                judge.first_pass(i, j, values);
                see(values);
            }
        }
        Ok((judge, base, moved))
    }
}

impl Grouper for Dg2 {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        let cost = pair_count(dimension + 1) + 1;
        cost..=cost
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        _: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let (judge, base, moved) = self.probe(evaluator, |_| {})?;
        Ok(judge.second_pass(|i, j, both| Rectangle([base, moved[i], moved[j], both])))
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn max_dimension(&self) -> Option<usize> {
        Some(Interactions::MAX_DIMENSION)
    }
}

/// Algorithm 3. It keeps a value only for the pairs that the first pass leaves open.
struct Judge {
    /// γ(2) and γ(√φ).
    gammas: (f64, f64),
    /// The pairs that are surely separable, η₀.
    separable: u64,
    interactions: Interactions,
    open: Vec<(u32, u32, f64)>,
    inconclusive: u64,
}

impl Judge {
    fn new(dimension: usize, complexity: Complexity) -> Self {
        let operations = (dimension as f64).powi(match complexity {
            Complexity::Linear => 1,
            Complexity::Quadratic => 2,
            Complexity::Cubic => 3,
        });
        Self {
            gammas: (gamma(2.0), gamma(operations.sqrt())),
            separable: 0,
            interactions: Interactions::new(dimension),
            open: Vec::new(),
            inconclusive: 0,
        }
    }

    /// The least and the greatest round-off to expect in the gap: e_inf and e_sup.
    fn round_off(&self, values: Rectangle) -> (f64, f64) {
        let [neither, first, second, both] = values.0;
        let sum = if values.0.iter().all(|&value| value >= 0.0) {
            (neither + both).max(first + second)
        } else {
            values.magnitude()
        };
        let largest = values.0.into_iter().map(f64::abs).fold(0.0, f64::max);
        (self.gammas.0 * sum, self.gammas.1 * largest)
    }

    fn first_pass(&mut self, i: usize, j: usize, values: Rectangle) {
        let (least, greatest) = self.round_off(values);
        match values.gap().map(f64::abs) {
            None => self.inconclusive += 1,
            Some(gap) if gap <= least => self.separable += 1,
            Some(gap) if gap >= greatest => self.interactions.insert(i, j),
            Some(_) => self.open.push((i as u32, j as u32, values.0[3])),
        }
    }

    /// The share of the settled pairs that interact.
    fn share(&self) -> f64 {
        let interacting = self.interactions.count();
        match interacting + self.separable {
            0 => 0.5,
            settled => interacting as f64 / settled as f64,
        }
    }

    /// Eq. 7: the threshold lies nearer to the bound that has settled more pairs.
    fn threshold(&self, values: Rectangle, share: f64) -> f64 {
        let (least, greatest) = self.round_off(values);
        least + share * (greatest - least)
    }

    fn second_pass(mut self, values: impl Fn(usize, usize, f64) -> Rectangle) -> Decomposition {
        let share = self.share();
        for &(i, j, both) in &self.open {
            let values = values(i as usize, j as usize, both);
            if values.gap().is_some_and(|gap| gap.abs() > self.threshold(values, share)) {
                self.interactions.insert(i as usize, j as usize);
            }
        }
        Decomposition { inconclusive: self.inconclusive, ..self.interactions.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn open_pairs_meet_the_weighted_threshold() {
        // At n = 400 and values near 1, the bounds are 2 and 10 units in the last place. Three
        // separable pairs and one that interacts put the threshold at 2 + (10 − 2)/4 = 4.
        let mut judge = Judge::new(400, Complexity::Linear);
        let rectangle = |both| Rectangle([1.0, 1.0, 1.0, both]);
        for (j, units) in (1..).zip([0.0, 1.0, 2.0, 11.0, 3.0, 5.0]) {
            judge.first_pass(0, j, rectangle(1.0 + units * f64::EPSILON));
        }
        assert_eq!((judge.separable, judge.open.len()), (3, 2));
        assert!((judge.threshold(rectangle(1.0), judge.share()) / f64::EPSILON - 4.0).abs() < 1e-9);
        let found = judge.second_pass(|_, _, both| rectangle(both));
        assert_eq!(found.groups.groups(), [[0, 4, 6]]);
    }
}
