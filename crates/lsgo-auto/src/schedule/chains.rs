//! What a chain's windows owe to their group, and what the group's moves tell them.

use std::ops::Range;

use lsgo_core::Bounds;

use super::tournament::Tournament;
use crate::layout::Role;
use crate::part::Part;
use crate::tuning::schedule::{GROUP_LEARNING, GROUP_SHARE};

#[derive(Default)]
pub(super) struct Chains {
    /// For each window, the place of its group; for any other part, its own.
    owners: Vec<usize>,
    /// The evaluations by which each group is behind its share of what its windows have had.
    owed: Tournament,
    /// Where the variables of a group with windows stood before its last turn.
    before: Vec<f64>,
}

impl Chains {
    pub(super) fn new(parts: &[Part]) -> Self {
        let mut owners = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            owners.push(if part.role == Role::Window { owners[index - 1] } else { index });
        }
        Self { owners, owed: Tournament::new(parts.iter().map(|_| 0.0)), before: Vec::new() }
    }

    /// The group that is furthest behind its share, if any is.
    pub(super) fn owed_group(&self) -> Option<usize> {
        let (group, owed) = self.owed.winner();
        (owed > 0.0).then_some(group)
    }

    /// Books a part's descent of some `cost` between a group and its windows.
    pub(super) fn book(&mut self, parts: &[Part], index: usize, cost: f64, budget: u64) {
        let group = self.owners[index];
        let (owed, size) = (self.owed.score(group), parts[group].variables.len());
        let share = budget as f64 / (GROUP_LEARNING * (size as f64).powi(2));
        let owed = match index == group {
            true => (owed.max(0.0) - cost).min(owed),
            false => owed + cost * share.clamp(GROUP_SHARE.0, GROUP_SHARE.1),
        };
        self.owed.set(group, owed);
    }

    /// The places of a part's windows.
    pub(super) fn windows_of(&self, part: usize) -> Range<usize> {
        let count = self.owners[part + 1..].iter().take_while(|&&owner| owner == part).count();
        part + 1..part + 1 + count
    }

    /// Notes where some `variables` stand.
    pub(super) fn mark(&mut self, variables: &[usize], context: &[f64]) {
        self.before.resize(context.len(), 0.0);
        variables.iter().for_each(|&i| self.before[i] = context[i]);
    }

    /// The square of how far they have moved since then, in shares of their intervals.
    pub(super) fn moved(&self, variables: &[usize], bounds: &Bounds, context: &[f64]) -> f64 {
        variables.iter().map(|&i| ((context[i] - self.before[i]) / bounds.width(i)).powi(2)).sum()
    }
}
