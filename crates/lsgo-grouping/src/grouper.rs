//! What every decomposition method offers.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Failure, Groups, Pattern, Rng, Stop, Structure};

use crate::Interactions;

/// A method that decomposes a problem once. It holds only its settings.
pub trait Grouper: Send + Sync {
    /// The fewest and the most evaluations that it takes at this number of variables.
    fn cost(&self, dimension: usize) -> RangeInclusive<u64>;

    /// Does the work of [`decompose`](Self::decompose), once [`check`](Self::check) has passed. It
    /// leaves the evaluator's context where it was.
    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        structure: Option<&Structure>,
    ) -> Result<Decomposition, Stop>;

    /// Whether it draws no random numbers, so that every seed gives the same groups.
    fn is_deterministic(&self) -> bool {
        false
    }

    /// Whether it is white-box: it needs the problem's own [`Structure`].
    fn reads_structure(&self) -> bool {
        false
    }

    /// The most variables that it can take, if its memory grows with their square.
    fn max_dimension(&self) -> Option<usize> {
        None
    }

    /// Refuses what it is sure not to finish, before anything is allocated or spent.
    fn check(
        &self,
        dimension: usize,
        budget: u64,
        structure: Option<&Structure>,
    ) -> Result<(), Refusal> {
        let needed = *self.cost(dimension).start();
        match self.max_dimension() {
            Some(limit) if dimension > limit => Err(Refusal::Size { dimension, limit }),
            _ if self.reads_structure() && structure.is_none() => Err(Refusal::BlackBox),
            _ if needed > budget => Err(Refusal::Budget { dimension, needed, budget }),
            _ => Ok(()),
        }
    }

    /// Finds the groups. Only a method that [`reads_structure`](Self::reads_structure) looks at
    /// `structure`. A [`Refusal`] comes back as [`Stop::Failed`], with nothing spent.
    fn decompose(
        &self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        structure: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let checked = self.check(evaluator.dimension(), evaluator.remaining(), structure);
        checked.map_err(Failure::from)?;
        self.find(evaluator, rng, structure)
    }
}

/// What a [`Grouper`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decomposition {
    /// The variables that interact, directly or through others.
    pub groups: Groups,
    /// The pairs that interact directly, if the method tells them apart.
    pub interactions: Option<Interactions>,
    /// Which output reads which variable, if the method looks at the outputs.
    pub pattern: Option<Pattern>,
    /// The tests that met NaN or an infinite value. Each was taken as no interaction.
    pub inconclusive: u64,
}

impl From<Groups> for Decomposition {
    fn from(groups: Groups) -> Self {
        Self { groups, interactions: None, pattern: None, inconclusive: 0 }
    }
}

/// The groups are the connected components.
impl From<Interactions> for Decomposition {
    fn from(interactions: Interactions) -> Self {
        Self {
            groups: interactions.groups(),
            interactions: Some(interactions),
            pattern: None,
            inconclusive: 0,
        }
    }
}

/// Why a [`Grouper`] will not start.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Refusal {
    #[error(
        "this grouping tests pairs of variables and takes at most {limit}, not {dimension} ({} \
         pairs); `erdg` needs only about n log n evaluations",
        crate::interactions::pair_count(*dimension)
    )]
    Size { dimension: usize, limit: usize },
    #[error(
        "this grouping needs at least {needed} evaluations for {dimension} variables, but the \
         budget leaves {budget}; `erdg` is the cheapest that probes, and `random` needs none"
    )]
    Budget { dimension: usize, needed: u64, budget: u64 },
    #[error(
        "this grouping reads a formula or a benchmark's terms, and the objective is a black box; \
         give it as a formula, or probe it with `erdg` or `dg2`"
    )]
    BlackBox,
}
