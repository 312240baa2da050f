//! What is known of the problem's structure, and the parts that follow from it.

mod chain;

use lsgo_core::{Bounds, Evaluator, Groups, Rng, Stop};
use lsgo_grouping::connected_layers;

use crate::knowledge::precision::relative_error;
use chain::{Layers, is_thin, windows};

/// An error over this share of the value may hide whole blocks from the probes. The groups of up
/// to this many variables, and the separable ones, are then also searched together.
pub(super) const HIDING: f64 = 1e-4;
const FRAGMENT: usize = 10;
/// That pool is renewed when it would shrink to this share. Sooner forgets what it has learnt.
const POOL_SHRUNK: f64 = 0.7;

/// A partition of the variables that can move.
pub(crate) struct Layout {
    components: Vec<Layers>,
    /// The variables whose partners a heavy error may have hidden.
    unsure: Vec<usize>,
    /// Those that have had no effect, ascending. They are in no component.
    pub(crate) inert: Vec<usize>,
    /// The user's groups, if they overlap. Each is a window onto its component.
    blocks: Vec<Vec<usize>>,
}

/// What a part is to the problem. It decides which solvers work on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// The variables that interact with no other.
    Separable,
    /// Variables that interact.
    Group,
    /// A stretch of a long, thin group.
    Window,
    /// All variables, or all that are unsure, in case the probes have missed something.
    Whole,
    /// All variables, for the solvers that read the outputs one by one.
    Rows,
}

impl Layout {
    fn of(components: Vec<Layers>) -> Self {
        Self { components, unsure: Vec::new(), inert: Vec::new(), blocks: Vec::new() }
    }

    /// Nothing is known: all variables may interact. If none can move, the first stands in.
    pub(crate) fn unknown(evaluator: &Evaluator<'_>) -> Self {
        let mut free = free(evaluator, 0..evaluator.dimension());
        if free.is_empty() {
            free.push(0);
        }
        Self::of(vec![vec![free]])
    }

    /// The user's groups.
    pub(crate) fn given(evaluator: &Evaluator<'_>, groups: &Groups) -> Self {
        let sets = groups.groups().iter().map(Vec::as_slice).chain(groups.separable().chunks(1));
        let sets = sets.map(|set| free(evaluator, set.iter().copied()));
        let components: Vec<_> = sets.filter(|set| !set.is_empty()).map(|set| vec![set]).collect();
        let blocks = groups.blocks().iter().filter(|_| groups.overlap());
        let blocks = blocks
            .map(|block| free(evaluator, block.iter().copied()))
            .filter(|block| !block.is_empty());
        match components.is_empty() {
            true => Self::unknown(evaluator),
            false => Self { blocks: blocks.collect(), ..Self::of(components) },
        }
    }

    /// Every variable on its own, for [`merge`](Self::merge) to join up.
    pub(crate) fn scattered(&self) -> Self {
        let variables = self.variables().into_iter();
        Self {
            inert: self.inert.clone(),
            ..Self::of(variables.map(|variable| vec![vec![variable]]).collect())
        }
    }

    /// Takes the `inert` variables out of the one component of an unknown layout.
    pub(crate) fn set_aside(&mut self, inert: Vec<usize>) {
        debug_assert!(self.components.len() == 1 && inert.is_sorted());
        self.components[0][0].retain(|variable| inert.binary_search(variable).is_err());
        self.inert = inert;
    }

    /// Brings them back: each on its own if they are to be `probed`, and else with all the others.
    pub(crate) fn take_back(&mut self, probed: bool) {
        if probed {
            self.components.extend(self.inert.drain(..).map(|variable| vec![vec![variable]]));
        } else {
            self.components[0][0].append(&mut self.inert);
            self.components[0][0].sort_unstable();
        }
    }

    /// The least that [`merge`](Self::merge) costs; 0 if there is nothing to merge.
    pub(crate) fn probing_cost(&self) -> u64 {
        if self.components.len() > 1 { 2 * self.components.len() as u64 } else { 0 }
    }

    /// Probes around the context and joins the components that interact. Says whether any did.
    pub(crate) fn merge(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        bounds: &Bounds,
        rng: &mut Rng,
        allowance: u64,
    ) -> Result<bool, Stop> {
        let batch = evaluator.batch();
        let units: Vec<_> = self.components.iter().map(|layers| layers.concat()).collect();
        let found = connected_layers(evaluator, bounds, rng, &units, allowance, batch)?;
        let mut old = std::mem::take(&mut self.components);
        for layers in found {
            let take = |&unit: &usize| std::mem::take(&mut old[unit]);
            let mut pieces: Vec<_> = layers.iter().flatten().map(take).collect();
            self.components.push(if pieces.len() == 1 {
                pieces.remove(0)
            } else if chain::is_cut_chain(&pieces) {
                chain::mend(pieces, |ends| {
                    let meetings =
                        connected_layers(evaluator, bounds, rng, ends, allowance, batch)?;
                    Ok(meetings.iter().map(|layers| layers.concat()).collect())
                })?
            } else {
                layers
                    .iter()
                    .map(|layer| layer.iter().flat_map(|&u| &units[u]).copied().collect())
                    .collect()
            });
        }
        if relative_error(evaluator) > HIDING {
            self.pool_fragments();
        }
        Ok(self.components.len() < units.len())
    }

    /// The pool stays as it is until it would be much smaller, since its solvers then start afresh.
    fn pool_fragments(&mut self) {
        let components = self.components.iter().map(|layers| layers.concat());
        let mut unsure: Vec<_> = components.filter(|c| c.len() <= FRAGMENT).flatten().collect();
        if self.unsure.is_empty() || (unsure.len() as f64) < POOL_SHRUNK * self.unsure.len() as f64
        {
            unsure.sort_unstable();
            self.unsure = unsure;
        }
    }

    /// The variables that can move, ascending.
    pub(crate) fn variables(&self) -> Vec<usize> {
        let mut variables: Vec<_> = self.components.iter().flatten().flatten().copied().collect();
        variables.sort_unstable();
        variables
    }

    /// The variables of the largest group.
    pub(crate) fn largest(&self) -> Vec<usize> {
        let size = |layers: &&Layers| layers.iter().map(Vec::len).sum::<usize>();
        self.components.iter().max_by_key(size).map_or_else(Vec::new, |layers| layers.concat())
    }

    /// The groups, with each separable variable as one.
    pub(crate) fn groups_in_order(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<_> = self.components.iter().map(|layers| layers.concat()).collect();
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort_unstable();
        groups
    }

    pub(crate) fn groups(&self, dimension: usize) -> Option<Groups> {
        Groups::new(dimension, self.components.iter().map(|layers| layers.concat()).collect()).ok()
    }

    /// The parts. In a chain with windows, a part's variables are in the chain's order, and otherwise ascending. A
    /// group's windows follow it, in their order.
    pub(crate) fn parts(&self) -> Vec<(Role, Vec<usize>)> {
        let (mut parts, mut separable, mut whole) = (Vec::new(), Vec::new(), Vec::new());
        for layers in &self.components {
            let mut variables = layers.concat();
            whole.extend_from_slice(&variables);
            if variables.len() == 1 {
                separable.extend(variables);
                continue;
            }
            let windows = windows(layers);
            if windows.is_empty() || !is_thin(layers) {
                variables.sort_unstable();
            }
            let is_within = |block: &&Vec<usize>| {
                block.len() < variables.len() && variables.contains(&block[0])
            };
            let given: Vec<_> = self.blocks.iter().filter(is_within).cloned().collect();
            parts.push((Role::Group, variables));
            parts.extend(windows.into_iter().chain(given).map(|window| (Role::Window, window)));
        }
        separable.sort_unstable();
        whole.sort_unstable();
        if !separable.is_empty() {
            parts.push((Role::Separable, separable));
        }
        if (2..whole.len()).contains(&self.unsure.len()) {
            parts.push((Role::Whole, self.unsure.clone()));
        }
        if self.components.len() > 1 {
            parts.push((Role::Whole, whole));
        }
        parts
    }
}

fn free(evaluator: &Evaluator<'_>, variables: impl Iterator<Item = usize>) -> Vec<usize> {
    variables.filter(|&variable| evaluator.bounds().width(variable) > 0.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loners_are_pooled_and_the_whole_comes_last() {
        let layout = Layout::of(vec![vec![vec![3]], vec![vec![2], vec![0]], vec![vec![1]]]);
        let expected = [
            (Role::Group, vec![0, 2]),
            (Role::Separable, vec![1, 3]),
            (Role::Whole, vec![0, 1, 2, 3]),
        ];
        assert_eq!(layout.parts(), expected);
    }
}
