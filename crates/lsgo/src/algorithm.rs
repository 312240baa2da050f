//! What a complete algorithm is given, and what it gives back.

use lsgo_core::{Bounds, Evaluator, Groups, Rng, Stop, Structure};

use crate::{Error, GroupingCache};

/// A complete method, from the first evaluation to the last. It holds only its settings, so one
/// value serves many runs.
pub trait Algorithm: Send + Sync {
    /// Refuses a task that it cannot do, before anything is allocated or spent.
    fn check(&self, _task: &Task<'_>) -> Result<(), Error> {
        Ok(())
    }

    /// Searches until the evaluator stops it, noting in `findings` what it learns on the way.
    fn run(
        &self,
        task: &Task<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop>;

    /// Whether it is white-box, and so is given [`Task::structure`].
    fn reads_structure(&self) -> bool {
        false
    }
}

/// What an algorithm knows before its first evaluation.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Task<'a> {
    /// The box.
    pub bounds: &'a Bounds,
    /// The evaluations allowed.
    pub budget: u64,
    /// Where the user wants the search to start. It has been evaluated, and is the context.
    pub x0: Option<&'a [f64]>,
    /// The groups, if the user knows them. They take the place of probing.
    pub groups: Option<&'a Groups>,
    /// The problem's own structure, if it has one and the algorithm
    /// [`reads_structure`](Algorithm::reads_structure).
    pub structure: Option<&'a Structure>,
    /// Decompositions that other runs on the same problem have made.
    pub cache: Option<&'a GroupingCache>,
}

/// What an algorithm learnt about the problem, besides its best point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The decomposition that it used last, if it found or was given one.
    pub groups: Option<Groups>,
    /// The standard deviation of the noise that it detected, as a share of the value.
    pub noise: Option<f64>,
    /// Where the budget went.
    pub efforts: Vec<Effort>,
}

/// The evaluations that went to one activity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// What they were for, such as `grouping`.
    pub activity: &'static str,
    /// How many there were.
    pub evaluations: u64,
}

impl Findings {
    /// Does some `work` and books its evaluations under `activity`, also when it is stopped.
    pub fn book<'p, T>(
        &mut self,
        activity: &'static str,
        evaluator: &mut Evaluator<'p>,
        work: impl FnOnce(&mut Evaluator<'p>) -> T,
    ) -> T {
        let before = evaluator.evaluations();
        let outcome = work(evaluator);
        let evaluations = evaluator.evaluations() - before;
        match self.efforts.iter_mut().find(|effort| effort.activity == activity) {
            Some(effort) => effort.evaluations += evaluations,
            None if evaluations > 0 => self.efforts.push(Effort { activity, evaluations }),
            None => {}
        }
        outcome
    }
}
