//! What is known of the problem's structure, and the parts that follow from it.

use lsgo_core::{Evaluator, Groups, Rng, Stop};
use lsgo_grouping::connected_layers;

use crate::tuning::probing::WINDOW;

/// Variables that interact, in layers that each touch only the next.
type Layers = Vec<Vec<usize>>;

/// A partition of the variables that can move.
pub(crate) struct Layout {
    components: Vec<Layers>,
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
    /// All variables, in case the probes have missed something.
    Whole,
}

impl Layout {
    /// Nothing is known: all variables may interact. If none can move, the first stands in.
    pub(crate) fn unknown(evaluator: &Evaluator<'_>) -> Self {
        let mut free = free(evaluator, 0..evaluator.dimension());
        if free.is_empty() {
            free.push(0);
        }
        Self { components: vec![vec![free]] }
    }

    /// The user's groups.
    pub(crate) fn given(evaluator: &Evaluator<'_>, groups: &Groups) -> Self {
        let sets = groups.groups().iter().map(Vec::as_slice).chain(groups.separable().chunks(1));
        let sets = sets.map(|set| free(evaluator, set.iter().copied()));
        let components: Vec<_> = sets.filter(|set| !set.is_empty()).map(|set| vec![set]).collect();
        if components.is_empty() { Self::unknown(evaluator) } else { Self { components } }
    }

    /// Every variable on its own, for [`merge`](Self::merge) to join up.
    pub(crate) fn scattered(self) -> Self {
        let variables = self.components.into_iter().flatten().flatten();
        Self { components: variables.map(|variable| vec![vec![variable]]).collect() }
    }

    /// The least that [`merge`](Self::merge) costs; 0 if there is nothing to merge.
    pub(crate) fn probing_cost(&self) -> u64 {
        if self.components.len() > 1 { 2 * self.components.len() as u64 } else { 0 }
    }

    /// Probes around the context and joins the components that interact. Says whether any did.
    pub(crate) fn merge(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        allowance: u64,
    ) -> Result<bool, Stop> {
        let units: Vec<_> = self.components.iter().map(|layers| layers.concat()).collect();
        let found = connected_layers(evaluator, rng, &units, allowance)?;
        let join = |layer: &Vec<usize>| layer.iter().flat_map(|&u| &units[u]).copied().collect();
        let merged = found.iter().map(|layers| match layers.concat()[..] {
            [unit] => std::mem::take(&mut self.components[unit]),
            _ => layers.iter().map(join).collect(),
        });
        self.components = merged.collect();
        Ok(self.components.len() < units.len())
    }

    pub(crate) fn groups(&self, dimension: usize) -> Option<Groups> {
        Groups::new(dimension, self.components.iter().map(|layers| layers.concat()).collect()).ok()
    }

    /// The parts, each with its variables in ascending order. Neighbouring windows are adjacent.
    pub(crate) fn parts(&self) -> Vec<(Role, Vec<usize>)> {
        let (mut parts, mut separable, mut whole) = (Vec::new(), Vec::new(), Vec::new());
        for layers in &self.components {
            let variables = layers.concat();
            whole.extend_from_slice(&variables);
            if variables.len() == 1 {
                separable.extend(variables);
                continue;
            }
            parts.push((Role::Group, variables));
            parts.extend(windows(layers).into_iter().map(|window| (Role::Window, window)));
        }
        if !separable.is_empty() {
            parts.push((Role::Separable, separable));
        }
        if self.components.len() > 1 {
            parts.push((Role::Whole, whole));
        }
        parts.iter_mut().for_each(|(_, variables)| variables.sort_unstable());
        parts
    }
}

/// Stretches that overlap by half, if the group is long and thin.
fn windows(layers: &Layers) -> Vec<Vec<usize>> {
    let (size, half) = (layers.iter().map(Vec::len).sum::<usize>(), WINDOW / 2);
    // Only thin layers tell which variables are near each other.
    let thin: Vec<_> =
        layers.iter().filter(|layer| layer.len() <= half).flatten().copied().collect();
    if size <= 2 * WINDOW || 2 * thin.len() <= size {
        return Vec::new();
    }
    let starts = (0..thin.len() - half).step_by(half);
    starts.map(|start| thin[start..thin.len().min(start + WINDOW)].to_vec()).collect()
}

fn free(evaluator: &Evaluator<'_>, variables: impl Iterator<Item = usize>) -> Vec<usize> {
    variables.filter(|&variable| evaluator.bounds().width(variable) > 0.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loners_are_pooled_and_the_whole_comes_last() {
        let layout =
            Layout { components: vec![vec![vec![3]], vec![vec![2], vec![0]], vec![vec![1]]] };
        let expected = [
            (Role::Group, vec![0, 2]),
            (Role::Separable, vec![1, 3]),
            (Role::Whole, vec![0, 1, 2, 3]),
        ];
        assert_eq!(layout.parts(), expected);
    }

    #[test]
    fn only_a_long_thin_group_has_windows() {
        let chain = |length: usize| (0..length).map(|variable| vec![variable]).collect();
        let ends: Vec<_> = windows(&chain(70)).iter().map(|w| (w[0], w[w.len() - 1])).collect();
        assert_eq!(ends, [(0, 31), (16, 47), (32, 63), (48, 69)]);
        assert!(windows(&chain(64)).is_empty());
        assert!(windows(&vec![vec![0], (1..70).collect()]).is_empty());
    }
}
