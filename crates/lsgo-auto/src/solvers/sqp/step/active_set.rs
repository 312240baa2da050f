//! Solves a step's program exactly, by an active-set method on its dual (after Goldfarb and Idnani,
//! 1983). The dual has only bounds: each multiplier lies between 0, or minus its price, and its price.
//!
//! A solution starts from the last one, so the several programs of an iteration cost little more
//! than the first. Time grows with the cube of the number of constraints that bind.

use super::program::{Matrices, Program, Solution};
use lsgo_numerics::Cholesky;
use lsgo_numerics::vector::{add_scaled, largest};

/// A constraint is met if it is missed by less than this share of what the step can do to it.
const TOLERANCE: f64 = 1e-11;
/// Newton steps on the same binding constraints, against round-off.
const REFINEMENTS: usize = 3;
/// One scan of all constraints nominates this many to bind.
const NOMINEES: usize = 24;

/// The constraints that bind: the program's own, and then the limits.
pub(super) struct ActiveSet<'a> {
    matrices: Matrices<'a>,
    binding: Vec<usize>,
    /// Of the matrix A·B⁻¹·Aᵀ, for the slopes A of the binding constraints and the curvature B.
    factor: Cholesky,
}

impl<'a> ActiveSet<'a> {
    pub(super) fn new(matrices: Matrices<'a>) -> Self {
        Self { matrices, binding: Vec::new(), factor: Cholesky::default() }
    }

    /// Starts from a guess at the `multipliers`. `None` if more than `capacity` constraints bind,
    /// or the alarm rings.
    pub(super) fn solve(
        &mut self,
        program: &Program,
        mut multipliers: Vec<f64>,
        capacity: usize,
    ) -> Option<Solution> {
        let (count, mut force) = (multipliers.len(), program.gradient.clone());
        let mut is_binding = vec![false; count];
        self.binding.iter().for_each(|&k| is_binding[k] = true);
        for (k, multiplier) in multipliers.iter_mut().enumerate() {
            let (least, most) = self.range(program, k);
            *multiplier = multiplier.clamp(least, most);
            self.add_slopes(&mut force, *multiplier, k);
            if !is_binding[k] && *multiplier != 0.0 && least < *multiplier && *multiplier < most {
                self.bind(k, program.gradient.len(), capacity)?;
            }
        }
        self.matrices.curvature.solve(&mut force);
        let mut solution = Solution { step: force.iter().map(|f| -f).collect(), multipliers };
        self.settle(program, &mut solution);

        // Round-off can make the method cycle, where the step is as good as it gets.
        let mut changes_left = 100 + 10 * solution.step.len();
        while changes_left > 0 {
            let size = largest(&solution.step);
            is_binding.fill(false);
            self.binding.iter().for_each(|&k| is_binding[k] = true);
            let misses = (0..count).filter(|&k| !is_binding[k]);
            let misses = misses.map(|k| (self.distance(program, &solution, k), k));
            let mut nominees: Vec<_> = misses.filter(|miss| miss.0 > TOLERANCE * size).collect();
            let before = changes_left;
            nominees.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            nominees.truncate(NOMINEES);
            while changes_left > 0 {
                nominees
                    .iter_mut()
                    .for_each(|(far, k)| *far = self.distance(program, &solution, *k));
                nominees.retain(|nominee| nominee.0 > TOLERANCE * size);
                nominees.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                let Some((_, k)) = nominees.pop() else { break };
                self.bind(k, solution.step.len(), capacity)?;
                self.settle(program, &mut solution);
                changes_left -= 1;
            }
            if changes_left == before {
                break;
            }
        }
        Some(solution)
    }

    /// Moves the binding constraints' multipliers until they hold with equality, and releases those
    /// whose multiplier reaches an end of its range on the way.
    fn settle(&mut self, program: &Program, solution: &mut Solution) {
        debug_assert!(self.binding.iter().all(|&k| k < solution.multipliers.len()));
        let mut refinements = 0;
        while refinements < REFINEMENTS {
            let size = largest(&solution.step);
            let mut change: Vec<f64> =
                self.binding.iter().map(|&k| self.residual(program, &solution.step, k)).collect();
            let met = |(r, &k): (&f64, &usize)| r.abs() <= 0.1 * TOLERANCE * size * self.norm(k);
            if change.iter().zip(&self.binding).all(met) {
                return;
            }
            self.factor.solve(&mut change);
            let (mut share, mut released) = (1.0, None);
            for (place, (&k, &change)) in self.binding.iter().zip(&change).enumerate() {
                let (least, most) = self.range(program, k);
                let end = if change < 0.0 { least } else { most };
                let reach = (end - solution.multipliers[k]) / change;
                if change != 0.0 && reach < share {
                    (share, released) = (reach.max(0.0), Some((place, end)));
                }
            }
            let mut force = vec![0.0; solution.step.len()];
            for (&k, change) in self.binding.iter().zip(&change) {
                solution.multipliers[k] += share * change;
                self.add_slopes(&mut force, share * change, k);
            }
            self.matrices.curvature.solve(&mut force);
            add_scaled(&mut solution.step, -1.0, &force);
            match released {
                Some((place, end)) => {
                    solution.multipliers[self.binding.remove(place)] = end;
                    self.factor.remove(place);
                }
                None => refinements += 1,
            }
        }
    }

    fn bind(&mut self, k: usize, variables: usize, capacity: usize) -> Option<()> {
        let mut response = vec![0.0; variables];
        self.add_slopes(&mut response, 1.0, k);
        self.matrices.curvature.solve(&mut response);
        self.binding.push(k);
        self.factor.push(self.binding.iter().map(|&other| self.slope(other, &response)).collect());
        (self.binding.len() <= capacity && !(self.matrices.alarm)()).then_some(())
    }

    /// How far the step is from where constraint `k` is content with its multiplier.
    fn distance(&self, program: &Program, solution: &Solution, k: usize) -> f64 {
        let ((least, most), multiplier) = (self.range(program, k), solution.multipliers[k]);
        match self.residual(program, &solution.step, k) {
            above if above > 0.0 && multiplier < most => above / self.norm(k),
            below if below < 0.0 && multiplier > least => -below / self.norm(k),
            _ => 0.0,
        }
    }

    /// The variable and the sign of `k`, if it is a limit.
    #[inline]
    fn limit(&self, k: usize) -> Option<(usize, f64)> {
        let place = k.checked_sub(self.matrices.norms.len())?;
        Some((place / 2, if place % 2 == 0 { 1.0 } else { -1.0 }))
    }

    fn range(&self, program: &Program, k: usize) -> (f64, f64) {
        match program.prices.get(k) {
            None => (0.0, f64::INFINITY),
            Some(_) if self.matrices.norms[k] == 0.0 => (0.0, 0.0),
            Some(&price) => (if k < self.matrices.inequalities { 0.0 } else { -price }, price),
        }
    }

    fn norm(&self, k: usize) -> f64 {
        self.matrices.norms.get(k).map_or(1.0, |&norm| norm)
    }

    fn residual(&self, program: &Program, step: &[f64], k: usize) -> f64 {
        match self.limit(k) {
            None => program.constants[k] + self.matrices.slopes.dot(k, step),
            Some((i, 1.0)) => step[i] - program.limits[i].1,
            Some((i, _)) => program.limits[i].0 - step[i],
        }
    }

    fn slope(&self, k: usize, along: &[f64]) -> f64 {
        self.limit(k)
            .map_or_else(|| self.matrices.slopes.dot(k, along), |(i, sign)| sign * along[i])
    }

    fn add_slopes(&self, sum: &mut [f64], factor: f64, k: usize) {
        match self.limit(k) {
            None => self.matrices.slopes.add_to(sum, factor, k),
            Some((i, sign)) => sum[i] += sign * factor,
        }
    }
}
