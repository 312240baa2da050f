//! Which part goes next: the one that bids the most gain for an evaluation.

use std::collections::HashMap;

use lsgo_core::{Evaluator, Findings, Rng, Stop};

use crate::averaging::Averaging;
use crate::layout::{Layout, Role};
use crate::part::{Aim, Part};
use crate::precision::relative_error;
use crate::region::Region;
use crate::settings::Auto;
use crate::tournament::Tournament;
use crate::tuning::averaging::{HEAVY, LIGHT, MOST_SHARE};
use crate::tuning::schedule::{
    EXPLORING_PER_DESCENT, GROUP_LEARNING, GROUP_SHARE, NEIGHBOUR_SHARE, STALE_BID,
};

pub(crate) struct Schedule {
    auto: Auto,
    parts: Vec<Part>,
    descent_bids: Tournament,
    /// Upper bounds, mostly: such a bid falls with the value, and is looked at again when it wins.
    exploring_bids: Tournament,
    balance: Balance,
    averaging: Averaging,
    /// The evaluations by which averaging is behind its share of the exploring.
    owed_to_averaging: f64,
    /// For each window, the place of its group; for any other part, its own.
    owners: Vec<usize>,
    /// The evaluations by which each group is behind its share of what its windows have had.
    owed_to_groups: Tournament,
    /// All variables.
    everything: Vec<usize>,
}

impl Schedule {
    /// A schedule without parts. Averaging will begin with this `step`.
    pub(crate) fn new(auto: Auto, step: f64) -> Self {
        Self {
            auto,
            parts: Vec::new(),
            descent_bids: Tournament::default(),
            exploring_bids: Tournament::default(),
            balance: Balance::default(),
            averaging: Averaging::new(step),
            owed_to_averaging: 0.0,
            owners: Vec::new(),
            owed_to_groups: Tournament::default(),
            everything: Vec::new(),
        }
    }

    /// Drops all that the solvers have learnt.
    pub(crate) fn forget(&mut self) {
        self.parts.clear();
        self.averaging.forget();
    }

    /// Takes on the parts of `layout`. Those that it had before keep what they have learnt.
    pub(crate) fn arrange(&mut self, layout: &Layout, evaluator: &Evaluator<'_>) {
        let (auto, exact) = (self.auto, evaluator.precision().flaw().is_none());
        let key = |part: &Part| (part.role, part.variables.clone());
        let mut old: HashMap<_, _> = self.parts.drain(..).map(|part| (key(&part), part)).collect();
        let parts =
            layout.parts().into_iter().filter(|part| auto.windows || part.0 != Role::Window);
        self.parts = parts
            .map(|key| old.remove(&key).unwrap_or_else(|| Part::new(auto, key.0, key.1, exact)))
            .collect();
        self.descent_bids = Tournament::new(self.parts.iter().map(Part::descent_bid));
        self.exploring_bids = Tournament::new(self.parts.iter().map(|_| f64::INFINITY));
        self.owed_to_groups = Tournament::new(self.parts.iter().map(|_| 0.0));
        self.owners.clear();
        for (index, part) in self.parts.iter().enumerate() {
            self.owners.push(if part.role == Role::Window {
                self.owners[index - 1]
            } else {
                index
            });
        }
    }

    /// Gives one part a turn, and returns its variables.
    pub(crate) fn visit(
        &mut self,
        region: &Region<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<&[usize], Stop> {
        let (value, dimension) = (evaluator.context_value(), evaluator.dimension());
        let averaged =
            if self.auto.cmaes { averaging_share(relative_error(evaluator)) } else { 0.0 };
        let (descender, descent_bid) = self.descent_bids.winner();
        let (explorer, exploring_bid) = self.best_explorer(value, dimension);
        let (group, owed) = self.owed_to_groups.winner();
        let gaining = self.parts[descender].is_gaining(value);
        // The parts' bids fall only with their own turns, so averaging's turns are charged here.
        let outbids = descent_bid > (1.0 - averaged) * exploring_bid;
        let (index, aim) = match outbids || (gaining && self.balance.owes_descent()) {
            true if owed > 0.0 => (group, Aim::Descend),
            true => (descender, Aim::Descend),
            false => (explorer, Aim::Explore),
        };

        let start = evaluator.requests();
        // A descent that only looks for what the error may hide is exploring too.
        let speculative = aim == Aim::Explore || !gaining;
        if speculative && averaged > 0.0 && self.owed_to_averaging > 0.0 {
            findings.book("noisy search", evaluator, |e| {
                self.averaging.visit(e, region.bounds(), rng)
            })?;
            let cost = (evaluator.requests() - start) as f64;
            self.balance.record(aim, cost, gaining);
            self.owed_to_averaging -= (1.0 - averaged) * cost;
            self.everything.extend(self.everything.len()..dimension);
            return Ok(&self.everything);
        }

        let part = &mut self.parts[index];
        let rate = part.visit(aim, region, evaluator, rng, findings)?;
        let cost = (evaluator.requests() - start) as f64;
        self.balance.record(aim, cost, gaining);
        self.exploring_bids.set(index, part.exploring_bid(evaluator.context_value(), dimension));
        self.descent_bids.set(index, part.descent_bid());
        if part.role == Role::Window {
            self.wake_neighbours(index, NEIGHBOUR_SHARE * rate);
        }
        if aim == Aim::Descend {
            self.share_with_group(index, cost, evaluator.budget());
        }
        if speculative {
            self.owed_to_averaging += averaged * cost;
        }
        Ok(&self.parts[index].variables)
    }

    /// Books a descent of some `cost` between a group and its windows.
    fn share_with_group(&mut self, index: usize, cost: f64, budget: u64) {
        let group = self.owners[index];
        let (owed, size) = (self.owed_to_groups.score(group), self.parts[group].variables.len());
        let share = budget as f64 / (GROUP_LEARNING * (size as f64).powi(2));
        let owed = match index == group {
            true => (owed.max(0.0) - cost).min(owed),
            false => owed + cost * share.clamp(GROUP_SHARE.0, GROUP_SHARE.1),
        };
        self.owed_to_groups.set(group, owed);
    }

    fn best_explorer(&mut self, value: f64, dimension: usize) -> (usize, f64) {
        loop {
            let (index, stale) = self.exploring_bids.winner();
            let bid = self.parts[index].exploring_bid(value, dimension);
            self.exploring_bids.set(index, bid);
            if bid >= STALE_BID * stale {
                return (index, bid);
            }
        }
    }

    /// A gain in one window may open the way in the next.
    fn wake_neighbours(&mut self, window: usize, rate: f64) {
        for index in [window - 1, window + 1] {
            if let Some(part) = self.parts.get_mut(index).filter(|part| part.role == Role::Window) {
                part.raise_descent_bid(rate);
                self.descent_bids.set(index, part.descent_bid());
            }
        }
    }
}

/// The share of the exploring that goes to averaging, when the error is this share of the value.
fn averaging_share(relative_error: f64) -> f64 {
    let along = (relative_error / LIGHT).ln() / (HEAVY / LIGHT).ln();
    MOST_SHARE * along.clamp(0.0, 1.0).powi(2)
}

/// Keeps a share of the evaluations for descent, while it gains.
#[derive(Default)]
struct Balance {
    /// The evaluations by which exploring is ahead of its share.
    excess: f64,
}

impl Balance {
    fn owes_descent(&self) -> bool {
        self.excess > 0.0
    }

    /// Descent saves up no more than its last turn has earned.
    fn record(&mut self, aim: Aim, cost: f64, gaining: bool) {
        self.excess = match aim {
            Aim::Explore if gaining => self.excess + cost,
            Aim::Explore => 0.0,
            Aim::Descend => (self.excess.max(0.0) - EXPLORING_PER_DESCENT * cost).min(self.excess),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn averaging_takes_over_by_degrees() {
        let shares = [0.0, 1e-9, 1e-5, 1e-2, 1.0].map(|error| averaging_share(error) / MOST_SHARE);
        assert_eq!(shares.map(|share| (100.0 * share).round()), [0.0, 0.0, 25.0, 100.0, 100.0]);
    }

    #[test]
    fn a_descent_buys_half_its_cost_of_exploring_and_cannot_save_up() {
        let mut balance = Balance::default();
        balance.record(Aim::Descend, 100.0, true);
        balance.record(Aim::Descend, 100.0, true);
        balance.record(Aim::Explore, 50.0, true);
        assert!(!balance.owes_descent());
        balance.record(Aim::Explore, 1.0, true);
        assert!(balance.owes_descent());
        balance.record(Aim::Explore, 1000.0, false);
        assert!(!balance.owes_descent());
    }
}
