//! The step: a quadratic program, and the choice between its two solvers.

mod active_set;
mod interior;
mod program;

use super::curvature::Curvature;
use super::jacobian::Jacobian;
use active_set::ActiveSet;
use lsgo_numerics::vector::largest;
use program::Matrices;
pub(crate) use program::{Program, Solution};

/// With sparse matrices, the interior-point method is the faster once this many constraints bind.
const SPARSE_CAPACITY: usize = 300;
/// Matrices are sparse up to this many entries for each variable and constraint.
const SPARSE_ENTRIES: usize = 50;
/// The active set's factor takes 36 MB at this size.
const DENSE_CAPACITY: usize = 3000;

/// Solves the programs of one iteration, each from the solution of the last.
pub(super) struct Solver<'a> {
    matrices: Matrices<'a>,
    /// `None` once it has overflowed.
    active_set: Option<ActiveSet<'a>>,
    capacity: usize,
    /// About how long a step is.
    size: f64,
}

impl<'a> Solver<'a> {
    pub(super) fn new(
        inequalities: usize,
        jacobian: &'a Jacobian,
        curvature: &'a Curvature,
        size: f64,
        alarm: &'a dyn Fn() -> bool,
    ) -> Self {
        let (slopes, norms, variables) =
            (&jacobian.constraints, &*jacobian.norms, jacobian.gradient.len());
        let matrices = Matrices { curvature, slopes, norms, inequalities, alarm };
        let entries = matrices.curvature.entry_count() + matrices.slopes.entry_count();
        let sparse = entries <= SPARSE_ENTRIES * (variables + matrices.norms.len());
        let capacity = if sparse { SPARSE_CAPACITY } else { DENSE_CAPACITY };
        Self { matrices, active_set: Some(ActiveSet::new(matrices)), capacity, size }
    }

    /// The largest curvature along a variable.
    pub(super) fn stiffest(&self) -> f64 {
        largest(&self.matrices.curvature.diagonal())
    }

    /// The solution, from a `guess` at its multipliers. If the arithmetic fails or the
    /// alarm rings, the step is 0.
    pub(super) fn solve(&mut self, program: &Program, guess: Vec<f64>) -> Solution {
        let count = guess.len();
        debug_assert_eq!(count, program.constants.len() + 2 * program.limits.len());
        debug_assert!(program.limits.iter().all(|(down, up)| down <= up));
        let exact =
            self.active_set.as_mut().and_then(|set| set.solve(program, guess, self.capacity));
        let found = exact.or_else(|| {
            self.active_set = None;
            (!(self.matrices.alarm)())
                .then(|| interior::solve(self.matrices, program, self.size))?
        });
        let is_sound = |s: &Solution| s.step.iter().chain(&s.multipliers).all(|x| x.is_finite());
        let Some(mut solution) = found.filter(is_sound) else {
            return Solution {
                step: vec![0.0; program.limits.len()],
                multipliers: vec![0.0; count],
            };
        };
        let limited = solution.step.iter_mut().zip(&program.limits);
        limited.for_each(|(step, &(down, up))| *step = step.clamp(down, up));
        self.size = largest(&solution.step).max(1e-3 * self.size).max(f64::EPSILON);
        solution
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Rng;
    use lsgo_numerics::SparseRows;
    use lsgo_numerics::vector::dot;

    use super::*;

    /// The step towards (3, 3) with x + y ≤ 2 at some `price`, x − y = 1 and y ≥ 0.25, by both methods.
    fn steps(price: f64) -> [Vec<f64>; 2] {
        let slopes =
            SparseRows::from_columns(2, &[vec![(0, 1.0), (1, 1.0)], vec![(0, 1.0), (1, -1.0)]]);
        let (curvature, norms) = (Curvature::new(&[2], 1.0), [2_f64.sqrt(); 2]);
        let matrices = Matrices {
            curvature: &curvature,
            slopes: &slopes,
            norms: &norms,
            inequalities: 1,
            alarm: &|| false,
        };
        let program = Program {
            gradient: vec![-3.0; 2],
            constants: vec![-2.0, -1.0],
            prices: vec![price, 100.0],
            limits: vec![(-9.0, 9.0), (0.25, 9.0)],
        };
        let solutions = [
            ActiveSet::new(matrices).solve(&program, vec![0.0; 6], 9),
            interior::solve(matrices, &program, 1.0),
        ];
        solutions.map(|solution| {
            solution.unwrap().step.iter().map(|x| (1e4 * x).round() / 1e4).collect()
        })
    }

    #[test]
    fn both_methods_meet_the_constraints_unless_that_costs_more_than_their_price() {
        assert_eq!(steps(100.0), [[1.5, 0.5]; 2]);
        assert_eq!(steps(1.0), [[2.5, 1.5]; 2]);
    }

    #[test]
    fn both_methods_agree_on_random_programs_and_on_a_shortened_one() {
        for seed in 0..30 {
            let mut rng = Rng::new(seed);
            let (variables, count) = (2 + rng.below(6), 1 + rng.below(10));
            let mut draw = |count, low, high| -> Vec<f64> {
                (0..count).map(|_| rng.between(low, high)).collect()
            };
            let rows = Vec::from_iter((0..count).map(|_| draw(variables, -1.0, 1.0)));
            let column = |i: usize| (0..).zip(rows.iter().map(|row| row[i])).collect();
            let slopes =
                SparseRows::from_columns(count, &Vec::from_iter((0..variables).map(column)));
            let matrices = Matrices {
                curvature: &Curvature::new(&[variables], 1.0),
                slopes: &slopes,
                norms: &Vec::from_iter(rows.iter().map(|row| dot(row, row).sqrt())),
                inequalities: count - 1,
                alarm: &|| false,
            };
            let program = Program {
                gradient: draw(variables, -2.0, 2.0),
                constants: draw(count, -1.0, 0.5),
                prices: draw(count, 0.1, 5.0),
                limits: vec![(-1.0, 0.7); variables],
            };
            let (mut set, none) = (ActiveSet::new(matrices), vec![0.0; count + 2 * variables]);
            let exact = set.solve(&program, none, 99).unwrap();
            let is_near = |a: &Solution, b: &Solution| {
                a.step.iter().zip(&b.step).all(|(a, b)| (a - b).abs() < 1e-4)
            };
            assert!(is_near(&exact, &interior::solve(matrices, &program, 1.0).unwrap()), "{seed}");
            let half = set.solve(&program.scaled(0.5), exact.multipliers.clone(), 99).unwrap();
            assert!(is_near(&half, &exact.scaled(0.5)), "{seed}");
        }
    }
}
