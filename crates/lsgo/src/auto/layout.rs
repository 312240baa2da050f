//! What is known of the problem's structure, and the parts that follow from it.

use lsgo_core::{Evaluator, Groups, Rng, Stop};

use super::probe::probe;

/// About how many variables a window onto a chain has. Windows overlap by half.
const WINDOW: usize = 32;

/// Variables that interact, in layers that each touch only the next.
type Layers = Vec<Vec<usize>>;

/// A partition of the variables that can move.
pub(super) struct Layout {
    components: Vec<Layers>,
}

/// What a part is to the problem. It decides which solvers work on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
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
    pub(super) fn unknown(evaluator: &Evaluator<'_>) -> Self {
        let mut free = free(evaluator, 0..evaluator.dimension());
        if free.is_empty() {
            free.push(0);
        }
        Self { components: vec![vec![free]] }
    }

    /// The user's groups.
    pub(super) fn given(evaluator: &Evaluator<'_>, groups: &Groups) -> Self {
        let sets = groups.groups().iter().map(Vec::as_slice).chain(groups.separable().chunks(1));
        let sets = sets.map(|set| free(evaluator, set.iter().copied()));
        let components: Vec<_> = sets.filter(|set| !set.is_empty()).map(|set| vec![set]).collect();
        if components.is_empty() { Self::unknown(evaluator) } else { Self { components } }
    }

    /// Every variable on its own, for [`merge`](Self::merge) to join up.
    pub(super) fn scattered(self) -> Self {
        let variables = self.components.into_iter().flatten().flatten();
        Self { components: variables.map(|variable| vec![vec![variable]]).collect() }
    }

    /// The least that [`merge`](Self::merge) costs; 0 if there is nothing to merge.
    pub(super) fn probing_cost(&self) -> u64 {
        if self.components.len() > 1 { 2 * self.components.len() as u64 } else { 0 }
    }

    /// Probes around the context and joins the components that interact. Says whether any did.
    pub(super) fn merge(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        allowance: u64,
    ) -> Result<bool, Stop> {
        let units: Vec<_> = self.components.iter().map(|layers| layers.concat()).collect();
        let found = probe(evaluator, rng, &units, allowance)?;
        let join = |layer: &Vec<usize>| layer.iter().flat_map(|&u| &units[u]).copied().collect();
        let merged = found.iter().map(|layers| match layers.concat()[..] {
            [unit] => std::mem::take(&mut self.components[unit]),
            _ => layers.iter().map(join).collect(),
        });
        self.components = merged.collect();
        Ok(self.components.len() < units.len())
    }

    pub(super) fn groups(&self, dimension: usize) -> Option<Groups> {
        Groups::new(dimension, self.components.iter().map(|layers| layers.concat()).collect()).ok()
    }

    /// The parts, each with its variables in ascending order. Neighbouring windows are adjacent.
    pub(super) fn parts(&self) -> Vec<(Role, Vec<usize>)> {
        let (mut parts, mut separable, mut whole) = (Vec::new(), Vec::new(), Vec::new());
        for layers in &self.components {
            let variables = layers.concat();
            whole.extend_from_slice(&variables);
            if variables.len() == 1 {
                separable.extend(variables);
                continue;
            }
            // Only thin layers tell which variables are near each other.
            let thin: Vec<_> =
                layers.iter().filter(|l| l.len() <= WINDOW / 2).flatten().copied().collect();
            let long = variables.len() > 2 * WINDOW && 2 * thin.len() > variables.len();
            parts.push((Role::Group, variables));
            for start in
                (0..thin.len().saturating_sub(WINDOW / 2)).step_by(WINDOW / 2).filter(|_| long)
            {
                parts.push((Role::Window, thin[start..thin.len().min(start + WINDOW)].to_vec()));
            }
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

fn free(evaluator: &Evaluator<'_>, variables: impl Iterator<Item = usize>) -> Vec<usize> {
    variables.filter(|&variable| evaluator.bounds().width(variable) > 0.0).collect()
}
