//! Which part goes next: the one that bids the most gain for an evaluation.

use std::collections::HashMap;

use lsgo_core::{Evaluator, Findings, Rng, Stop};

use crate::layout::{Layout, Role};
use crate::part::{Aim, Part};
use crate::settings::Auto;
use crate::tournament::Tournament;
use crate::tuning::schedule::{EXPLORING_PER_DESCENT, NEIGHBOUR_SHARE, STALE_BID};

#[derive(Default)]
pub(crate) struct Schedule {
    parts: Vec<Part>,
    descent_bids: Tournament,
    /// Upper bounds, mostly: such a bid falls with the value, and is looked at again when it wins.
    exploring_bids: Tournament,
    balance: Balance,
}

impl Schedule {
    /// Takes on the parts of `layout`. Those that it had before keep what they have learnt.
    pub(crate) fn arrange(&mut self, auto: Auto, layout: &Layout) {
        let key = |part: &Part| (part.role, part.variables.clone());
        let mut old: HashMap<_, _> = self.parts.drain(..).map(|part| (key(&part), part)).collect();
        let parts =
            layout.parts().into_iter().filter(|part| auto.windows || part.0 != Role::Window);
        self.parts = parts
            .map(|key| old.remove(&key).unwrap_or_else(|| Part::new(auto, key.0, key.1)))
            .collect();
        self.descent_bids = Tournament::new(self.parts.iter().map(Part::descent_bid));
        self.exploring_bids = Tournament::new(self.parts.iter().map(|_| f64::INFINITY));
    }

    /// Gives one part a turn.
    pub(crate) fn visit(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let (value, dimension) = (evaluator.context_value(), evaluator.dimension());
        let (descender, descent_bid) = self.descent_bids.winner();
        let (explorer, exploring_bid) = self.best_explorer(value, dimension);
        let gaining = descent_bid > f64::EPSILON * value.abs();
        let (index, aim) =
            if descent_bid > exploring_bid || (gaining && self.balance.owes_descent()) {
                (descender, Aim::Descend)
            } else {
                (explorer, Aim::Explore)
            };

        let (part, start) = (&mut self.parts[index], evaluator.evaluations());
        let rate = part.visit(aim, evaluator, rng, findings)?;
        self.balance.record(aim, (evaluator.evaluations() - start) as f64, gaining);
        self.exploring_bids.set(index, part.exploring_bid(evaluator.context_value(), dimension));
        self.descent_bids.set(index, part.descent_bid());
        if part.role == Role::Window {
            self.wake_neighbours(index, NEIGHBOUR_SHARE * rate);
        }
        Ok(())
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
    fn a_descent_buys_four_times_its_cost_of_exploring_and_cannot_save_up() {
        let mut balance = Balance::default();
        balance.record(Aim::Descend, 100.0, true);
        balance.record(Aim::Descend, 100.0, true);
        balance.record(Aim::Explore, 400.0, true);
        assert!(!balance.owes_descent());
        balance.record(Aim::Explore, 1.0, true);
        assert!(balance.owes_descent());
        balance.record(Aim::Explore, 1000.0, false);
        assert!(!balance.owes_descent());
    }
}
