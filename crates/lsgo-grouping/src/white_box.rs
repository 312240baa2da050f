//! Groups read from a problem's own structure: the ideal grouping of Omidvar, Yang, Mei, Li and Yao
//! (2017), and the automatic variable grouping, AVG, of Wei, Wang and Zong (2014).
//!
//! AVG's rules are applied where the structure is made: to a formula's tree, not to its text. A
//! benchmark gives the variables of each of its terms instead.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Failure, Groups, Rng, Stop, Structure};

use crate::components::Components;
use crate::{Decomposition, Grouper, Interactions, Refusal};

/// Takes the groups from a [`Structure`], without an evaluation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WhiteBox {}

impl Grouper for WhiteBox {
    fn cost(&self, _: usize) -> RangeInclusive<u64> {
        0..=0
    }

    fn find(
        &self,
        _: &mut Evaluator<'_>,
        _: &mut Rng,
        structure: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let structure = structure.ok_or_else(|| Failure::from(Refusal::BlackBox))?;
        let interactions = (structure.dimension() <= Interactions::MAX_DIMENSION).then(|| {
            let mut interactions = Interactions::new(structure.dimension());
            structure.cliques().iter().for_each(|clique| interactions.insert_clique(clique));
            interactions
        });
        Ok(Decomposition { interactions, ..true_groups(structure).into() })
    }

    fn is_deterministic(&self) -> bool {
        true
    }

    fn reads_structure(&self) -> bool {
        true
    }
}

/// The groups of a structure: its cliques, joined where they overlap.
pub fn true_groups(structure: &Structure) -> Groups {
    let mut components = Components::new(structure.dimension());
    structure.cliques().iter().for_each(|clique| components.join_all(clique));
    components.into_groups()
}
