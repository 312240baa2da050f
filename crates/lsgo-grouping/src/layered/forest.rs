//! Enough of the links between units to connect each component.

use std::cmp::Reverse;

use lsgo_core::terms::Incidence;
use petgraph::unionfind::UnionFind;

use super::prober::Component;

pub(super) struct Forest {
    trees: UnionFind<usize>,
    /// Each link in both directions.
    links: Vec<(usize, usize)>,
}

/// Which trees come first in an order of the units.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum First {
    Weakest,
    Largest,
}

impl Forest {
    pub(super) fn new(units: usize) -> Self {
        Self { trees: UnionFind::new(units), links: Vec::new() }
    }

    /// Says whether the link joins two trees. Otherwise it is not kept.
    pub(super) fn link(&mut self, first: usize, second: usize) -> bool {
        let joins = self.trees.union(first, second);
        if joins {
            self.links.extend([(first, second), (second, first)]);
        }
        joins
    }

    /// The units tree by tree, and for each the place where its tree begins. A tree is as strong as
    /// its last unit in `weakest_first`.
    pub(super) fn order(&self, weakest_first: &[usize], first: First) -> (Vec<usize>, Vec<usize>) {
        let roots = self.trees.clone().into_labeling();
        let mut keys = vec![(Reverse(0), 0); roots.len()];
        for (rank, &unit) in weakest_first.iter().enumerate() {
            let (Reverse(size), strength) = &mut keys[roots[unit]];
            *size += usize::from(first == First::Largest);
            *strength = rank;
        }
        let (mut order, mut starts) = (weakest_first.to_vec(), Vec::new());
        order.sort_by_cached_key(|&unit| keys[roots[unit]]);
        for tree in order.chunk_by(|&a, &b| roots[a] == roots[b]) {
            starts.resize(starts.len() + tree.len(), starts.len());
        }
        (order, starts)
    }

    /// Each tree by the distance from one end of its longest path, so that a chain is in order.
    pub(super) fn into_layers(self) -> Vec<Component> {
        let count = self.trees.len();
        let links = Incidence::new(count, self.links);
        let (mut outward, mut back) = (vec![false; count], vec![false; count]);
        let mut components = Vec::new();
        for unit in 0..count {
            if let Some(farthest) = layers_from(unit, &links, &mut outward).pop() {
                components.push(layers_from(farthest[0], &links, &mut back));
            }
        }
        components
    }
}

/// The units that are not yet `seen`, by their distance from `first`.
fn layers_from(first: usize, links: &Incidence<usize>, seen: &mut [bool]) -> Component {
    let mut is_new = |&unit: &usize| !std::mem::replace(&mut seen[unit], true);
    let (mut layers, mut layer) = (Vec::new(), Vec::from_iter(Some(first).filter(&mut is_new)));
    while !layer.is_empty() {
        let next = layer.iter().flat_map(|&unit| links.of(unit)).copied().filter(&mut is_new);
        let next = next.collect();
        layers.push(std::mem::replace(&mut layer, next));
    }
    layers
}
