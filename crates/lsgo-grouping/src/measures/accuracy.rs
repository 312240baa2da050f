//! The accuracies ρ₁, ρ₂ and ρ₃ of Omidvar, Yang, Mei, Li and Yao (2017).

use std::collections::HashMap;

use lsgo_core::Structure;
use lsgo_core::terms::Marks;

use super::{labels, percent};
use crate::Decomposition;
use crate::interactions::pair_count;

/// The shares of the pairs of variables that a method got right, in percent. A share of no pairs
/// is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// Of the pairs that interact directly, ρ₁.
    pub interacting: Option<f64>,
    /// Of the pairs that do not, ρ₂.
    pub independent: Option<f64>,
    /// Of all pairs, ρ₃.
    pub overall: Option<f64>,
}

impl Accuracy {
    /// Compares the direct interactions that were `found` with the `truth`. A method that has no
    /// matrix claims every pair within each of its groups.
    ///
    /// # Panics
    /// If the two have different dimensions.
    pub fn of(found: &Decomposition, truth: &Structure) -> Self {
        assert_eq!(found.groups.dimension(), truth.dimension());
        let (labels, groups) = (labels(&found.groups), found.groups.groups());
        let (mut real, mut hits) = (0, 0);
        let mut tally = vec![0; groups.len()];
        for_each_class(truth, |members, neighbours| {
            real += members.len() as u64 * (neighbours.len() as u64 - 1);
            if let Some(matrix) = &found.interactions {
                let row = |&i| neighbours.iter().filter(|&&j| matrix.contains(i, j)).count() as u64;
                hits += members.iter().map(row).sum::<u64>();
            } else {
                let around = || neighbours.iter().filter_map(|&j| labels[j]);
                around().for_each(|label| tally[label] += 1);
                hits += members.iter().filter_map(|&i| Some(tally[labels[i]?] - 1)).sum::<u64>();
                around().for_each(|label| tally[label] = 0);
            }
        });
        // Each pair has been met from both of its ends.
        let (real, hits, all) = (real / 2, hits / 2, pair_count(truth.dimension()));
        let claimed = match &found.interactions {
            Some(matrix) => matrix.count(),
            None => groups.iter().map(|group| pair_count(group.len())).sum(),
        };
        let rejections = all - real - (claimed - hits);
        Self {
            interacting: percent(hits, real),
            independent: percent(rejections, all - real),
            overall: percent(hits + rejections, all),
        }
    }
}

/// Visits the variables that are in the same cliques together, with all the members of those
/// cliques. So a block costs its size and not the square of it.
fn for_each_class(truth: &Structure, mut visit: impl FnMut(&[usize], &[usize])) {
    let mut memberships = vec![Vec::new(); truth.dimension()];
    for (index, clique) in truth.cliques().iter().enumerate() {
        clique.iter().for_each(|&variable| memberships[variable].push(index));
    }
    let mut classes = HashMap::<_, Vec<usize>>::new();
    for (variable, cliques) in memberships.into_iter().enumerate() {
        classes.entry(cliques).or_default().push(variable);
    }
    let mut neighbours = Marks::new(truth.dimension());
    for (cliques, members) in classes.iter().filter(|(cliques, _)| !cliques.is_empty()) {
        neighbours.clear();
        for &variable in cliques.iter().flat_map(|&index| &truth.cliques()[index]) {
            neighbours.insert(variable);
        }
        visit(members, neighbours.members());
    }
}
