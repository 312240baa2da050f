//! Contribution-based cooperative coevolution for overlapping groups, CBCCO (Jia, Mei and Zhang,
//! 2022), as in the authors' code, which also is given the groups.
//!
//! Departures:
//! - It runs lsgo's CMA-ES, which restarts once it has converged.
//! - The code knows only a chain of groups. Here a shared variable goes to the best of all its groups.
//! - Separable variables, which the paper's problems lack, form groups of 100.
//! - Groups whose matrices would not fit in memory together are cut.

use lsgo_core::{Evaluator, Groups, Rng, Stop};
use lsgo_optimizers::{Cmaes, Optimizer};

/// The first standard deviation, as a share of each interval.
const FIRST_STEP: f64 = 1.0 / 3.0;
/// The weight of the latest gain in a contribution.
const RECENCY: f64 = 0.5;
/// A group gets a further generation if the largest contribution is less than this times its own.
const AWARD_RATIO: f64 = 2.0;
const SEPARABLE_SIZE: usize = 100;
/// The most entries in all covariance matrices together.
const ROOM: usize = 1 << 22;

/// Optimises each group without its shared variables for a while, gives those to the group that
/// gained most, and then favours the groups that go on gaining.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cbcco {
    /// The generations of each group before the shared variables are given out.
    pub test_generations: usize,
}

impl Default for Cbcco {
    fn default() -> Self {
        Self { test_generations: 100 }
    }
}

struct Member {
    /// Those that it optimises.
    variables: Vec<usize>,
    shared: Vec<usize>,
    search: Cmaes,
    contribution: f64,
}

impl Cbcco {
    /// Searches from the evaluator's context until the evaluator stops it.
    pub fn search(
        &self,
        groups: &Groups,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut members = members(groups);
        if !evaluator.context_value().is_finite() {
            evaluator.evaluate_context()?;
        }
        for _ in 0..self.test_generations {
            for member in members.iter_mut().filter(|member| !member.variables.is_empty()) {
                member.contribution += member.generation(evaluator, rng)?;
            }
        }
        give_out(&mut members, groups.dimension());
        for member in &mut members {
            member.search.widen(&evaluator.subproblem(&member.variables));
        }
        loop {
            members.iter_mut().try_for_each(|member| member.compete(evaluator, rng))?;
            let most = members.iter().map(|member| member.contribution).fold(0.0, f64::max);
            let earns = |member: &Member| most < AWARD_RATIO * member.contribution;
            if !members.iter().all(earns) {
                let mut awarded = members.iter_mut().filter(|member| earns(member));
                awarded.try_for_each(|member| member.compete(evaluator, rng))?;
            }
        }
    }
}

impl Member {
    /// How much one generation lowers the context's value.
    fn generation(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<f64, Stop> {
        let before = evaluator.context_value();
        let f = &mut evaluator.subproblem(&self.variables);
        self.search.step(f, rng)?;
        Ok(Some(before - f.best_value()).filter(|gain| gain.is_finite()).unwrap_or(0.0))
    }

    fn compete(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.contribution += RECENCY * (self.generation(evaluator, rng)? - self.contribution);
        Ok(())
    }
}

fn members(groups: &Groups) -> Vec<Member> {
    let lists = groups.blocks().iter().map(Vec::as_slice);
    let lists = lists.chain(groups.separable().chunks(SEPARABLE_SIZE));
    let fits = lists.clone().map(|list| list.len().pow(2)).sum::<usize>() <= ROOM;
    let size = if fits { usize::MAX } else { (ROOM / groups.dimension()).max(2) };
    let all_shared = groups.shared();
    let member = |list: &[usize]| {
        let (shared, variables): (Vec<_>, Vec<_>) =
            list.iter().partition(|variable| all_shared.binary_search(variable).is_ok());
        let search = Cmaes::full().with_step(FIRST_STEP).with_population(2 * variables.len());
        // The paper's CMA-ES follows the path in groups of any size.
        Member { variables, shared, search: search.with_two_point(false), contribution: 0.0 }
    };
    lists.flat_map(|list| list.chunks(size)).map(member).collect()
}

/// Each shared variable goes to its group of the largest contribution, or the last of equal ones.
fn give_out(members: &mut Vec<Member>, dimension: usize) {
    let mut order = Vec::from_iter(members.iter_mut());
    order.sort_by(|a, b| a.contribution.total_cmp(&b.contribution));
    let mut is_free = vec![true; dimension];
    for Member { variables, shared, .. } in order.into_iter().rev() {
        variables.extend(shared.drain(..).filter(|&i| std::mem::take(&mut is_free[i])));
    }
    members.retain(|member| !member.variables.is_empty());
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Function};

    use super::*;

    fn chain() -> Groups {
        Groups::overlapping(8, vec![vec![0, 1, 2], vec![2, 3, 4], vec![2, 4], vec![4, 5, 6]])
            .unwrap()
    }

    #[test]
    fn a_shared_variable_goes_to_the_group_that_gained_most() {
        let mut members = members(&chain());
        members.iter_mut().zip([5.0, 3.0, 0.0, 1.0]).for_each(|(m, gain)| m.contribution = gain);
        give_out(&mut members, 8);
        let variables = Vec::from_iter(members.iter().map(|member| &member.variables[..]));
        assert_eq!(variables, [&[0, 1, 2][..], &[3, 4], &[5, 6], &[7]]);
    }

    #[test]
    fn overlapping_valleys_of_unequal_weight_are_solved() {
        let valley = |x: &[f64]| {
            (x[0] + x[1] + x[2] - 3.0).powi(2) + x.iter().map(|x| (x - 1.0).powi(2)).sum::<f64>()
        };
        let sum =
            |x: &[f64]| valley(&x[..3]) + 1e4 * valley(&x[2..5]) + valley(&x[4..7]) + x[7] * x[7];
        let problem = Function::new(Bounds::uniform(8, -5.0, 5.0).unwrap(), sum);
        let mut evaluator = Evaluator::new(&problem, 20_000);
        let stop =
            Cbcco { test_generations: 10 }.search(&chain(), &mut evaluator, &mut Rng::new(1));
        assert!(matches!(stop, Err(Stop::Budget)));
        assert!(evaluator.best_value() < 1e-10, "{}", evaluator.best_value());
    }
}
