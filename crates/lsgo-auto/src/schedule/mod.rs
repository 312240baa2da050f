//! Which part goes next: the one that bids the most gain for an evaluation.

mod abreast;
mod balance;
mod chains;
mod idling;
mod rota;
mod tournament;

use std::collections::HashMap;

use lsgo_core::{Bounds, Evaluator, Findings, Rng, Stop};

use crate::averaging::Averaging;
use crate::layout::{Layout, Role};
use crate::part::{Aim, Part, Terrain, Turn};
use crate::precision::relative_error;
use crate::region::Region;
use crate::settings::Auto;
use crate::tuning::schedule::{CHAINS_SLOWER, MOVED_SHARE, NEIGHBOUR_SHARE, STALE_BID};
use balance::{Balance, exploring_ratio, heaviness};
use chains::Chains;
use idling::{Idling, is_worth_polishing};
use rota::Rota;
use tournament::Tournament;

pub(crate) struct Schedule {
    auto: Auto,
    parts: Vec<Part>,
    descent_bids: Tournament,
    /// Upper bounds, mostly: such a bid falls with the value, and is looked at again when it wins.
    exploring_bids: Tournament,
    balance: Balance,
    idling: Idling,
    averaging: Averaging,
    /// The evaluations by which averaging is behind its share of the exploring.
    owed_to_averaging: f64,
    chains: Chains,
    rota: Rota,
    /// The variables of the last visit, if it was not to one part.
    visited: Vec<usize>,
}

/// Why a turn was given.
#[derive(Clone, Copy)]
struct Occasion {
    aim: Aim,
    /// Whether the best bid to descend rested on real gains.
    gaining: bool,
    /// The share of the exploring that went to averaging.
    averaged: f64,
}

impl Occasion {
    /// A descent that only looks for what the error may hide is exploring too.
    fn is_speculative(self) -> bool {
        self.aim == Aim::Explore || !self.gaining
    }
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
            idling: Idling::default(),
            averaging: Averaging::new(step),
            owed_to_averaging: 0.0,
            chains: Chains::default(),
            rota: Rota::default(),
            visited: Vec::new(),
        }
    }

    /// Drops all that the solvers have learnt.
    pub(crate) fn forget(&mut self) {
        self.parts.clear();
        self.averaging.forget();
    }

    /// Takes on the parts of `layout`. Those that it had before keep what they have learnt, and the
    /// new ones share the gains of those that go, which are their first guess at a prize. A pool
    /// that has only lost some variables to new groups also keeps count of what it explored in vain.
    pub(crate) fn arrange(&mut self, layout: &Layout, evaluator: &Evaluator<'_>) {
        let (auto, exact) = (self.auto, evaluator.precision().flaw().is_none());
        let key = |part: &Part| (part.role, part.variables.clone());
        let mut old: HashMap<_, _> = self.parts.drain(..).map(|part| (key(&part), part)).collect();
        let parts =
            layout.parts().into_iter().filter(|part| auto.windows || part.0 != Role::Window);
        let parts: Vec<_> = parts.map(|key| old.remove(&key).ok_or(key)).collect();
        let legacy = old.values().map(Part::gained).sum::<f64>();
        let heirs: usize = parts
            .iter()
            .filter_map(|part| part.as_ref().err())
            .filter(|key| matches!(key.0, Role::Group | Role::Separable))
            .map(|key| key.1.len())
            .sum();
        let begin = |(role, variables): (Role, Vec<usize>)| {
            let share = (variables.len() as f64 / heirs as f64).min(1.0);
            let is_pool = matches!(role, Role::Separable | Role::Whole);
            let forerunners = is_pool.then(|| old.values().filter(|part| part.role == role));
            let in_vain = forerunners.map_or(0.0, |parts| parts.map(Part::fruitless).sum());
            Part::new(auto, role, variables, exact).inheriting(share * legacy, in_vain)
        };
        self.parts = parts.into_iter().map(|part| part.unwrap_or_else(begin)).collect();
        self.descent_bids = Tournament::new(self.parts.iter().map(Part::descent_bid));
        self.exploring_bids = Tournament::new(self.parts.iter().map(|_| f64::INFINITY));
        self.idling = Idling::new(self.parts.len());
        self.chains = Chains::new(&self.parts);
        // A part on its own cannot starve, and a chain's windows owe their group its turns.
        let may_starve = |&index: &usize| {
            self.parts[index].role == Role::Group
                && self.parts.len() > 1
                && self.chains.windows_of(index).is_empty()
        };
        self.rota = Rota::new((0..self.parts.len()).filter(may_starve));
    }

    /// Whether all variables are one group, whose first descent goes on.
    pub(crate) fn is_opening(&self, evaluator: &Evaluator<'_>) -> bool {
        matches!(&self.parts[..], [only] if only.is_opening(evaluator))
    }

    /// Gives a turn to one part, or to enough to fill a batch, and returns their variables.
    pub(crate) fn visit(
        &mut self,
        region: &Region<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<&[usize], Stop> {
        let (value, dimension) = (evaluator.context_value(), evaluator.dimension());
        let averaged = if self.auto.cmaes {
            self.averaging.share() * heaviness(relative_error(evaluator))
        } else {
            0.0
        };
        let (descender, descent_bid) = self.descent_bids.winner();
        let (explorer, exploring_bid) = self.best_explorer(value, dimension);
        let gaining = self.parts[descender].is_gaining(value);
        // The parts' bids fall only with their own turns, so averaging's turns are charged here.
        let outbids = descent_bid > (1.0 - averaged) * exploring_bid || self.is_opening(evaluator);
        // Many workers mean a slow objective, beside which there is no time to save.
        let idle = self.auto.batch <= 1
            && self.idling.is_due(region.bounds(), evaluator, findings)?
            && !is_worth_polishing(descent_bid, evaluator);
        let (index, aim) = if idle {
            (self.idling.next(), Aim::Explore)
        } else if let Some(group) = self.rota.call(|i| self.parts[i].is_unfinished(evaluator)) {
            self.parts[group].resume_descent();
            (group, Aim::Descend)
        } else if outbids || (gaining && self.balance.owes_descent()) {
            (self.chains.owed_group().unwrap_or(descender), Aim::Descend)
        } else {
            (explorer, Aim::Explore)
        };
        self.parts[index].thrift.idle = idle;

        let start = evaluator.requests();
        let occasion = Occasion { aim, gaining, averaged };
        if occasion.is_speculative() && averaged > 0.0 && self.owed_to_averaging > 0.0 {
            findings.book("noisy search", evaluator, |e| {
                self.averaging.visit(e, region.bounds(), rng)
            })?;
            let cost = (evaluator.requests() - start) as f64;
            self.balance.record(
                aim,
                cost,
                gaining,
                exploring_ratio(Terrain::Unknown, f64::INFINITY),
            );
            self.owed_to_averaging -= (1.0 - averaged) * cost;
            self.visited.clear();
            self.visited.extend(0..dimension);
            return Ok(&self.visited);
        }

        let batch = self.auto.batch;
        let company = if batch > 1 {
            abreast::company(&self.parts, index, (aim, batch), evaluator)
        } else {
            Vec::new()
        };
        if company.len() < 2 {
            if !self.chains.windows_of(index).is_empty() {
                self.chains.mark(&self.parts[index].variables, evaluator.context());
            }
            let turn = self.parts[index].visit(aim, batch, region, evaluator, rng, findings)?;
            self.settle(index, turn, occasion, evaluator);
            self.wake_windows(index, turn, region.bounds(), evaluator.context());
            if idle {
                self.idling.record(index, turn.work);
            }
            return Ok(&self.parts[index].variables);
        }
        let parts = self.parts.iter_mut().enumerate().filter(|(index, _)| company.contains(index));
        let parts = parts.map(|(_, part)| part).collect();
        let turns = findings.book("parts side by side", evaluator, |evaluator| {
            abreast::visit(parts, (aim, batch), region, evaluator, rng)
        })?;
        self.visited.clear();
        for (index, turn) in company.into_iter().zip(turns) {
            self.settle(index, turn, occasion, evaluator);
            self.visited.extend_from_slice(&self.parts[index].variables);
        }
        Ok(&self.visited)
    }

    /// Takes a part's turn into the bids and the shares.
    fn settle(&mut self, index: usize, turn: Turn, occasion: Occasion, evaluator: &Evaluator<'_>) {
        let (Occasion { aim, gaining, averaged }, part) = (occasion, &self.parts[index]);
        let (value, dimension) = (evaluator.context_value(), evaluator.dimension());
        let slower = if part.role == Role::Window { CHAINS_SLOWER } else { 1.0 };
        let age = evaluator.requests() as f64 / dimension as f64 / slower;
        self.balance.record(aim, turn.cost, gaining, exploring_ratio(part.terrain(), age));
        self.chains.follow_front(index, turn.gain, part.fair_share(value, dimension));
        self.exploring_bids.set(index, self.exploring_bid(index, value, dimension));
        self.descent_bids.set(index, part.descent_bid());
        self.rota.book(index, turn.cost);
        if part.role == Role::Window {
            self.wake_neighbours(index, NEIGHBOUR_SHARE * (turn.gain / turn.cost));
        }
        if aim == Aim::Descend {
            self.chains.book(&self.parts, index, turn.cost, evaluator.budget());
        }
        if occasion.is_speculative() {
            self.owed_to_averaging += averaged * turn.cost;
        }
    }

    fn exploring_bid(&self, index: usize, value: f64, dimension: usize) -> f64 {
        self.chains.favour(index) * self.parts[index].exploring_bid(value, dimension)
    }

    fn best_explorer(&mut self, value: f64, dimension: usize) -> (usize, f64) {
        loop {
            let (index, stale) = self.exploring_bids.winner();
            let bid = self.exploring_bid(index, value, dimension);
            self.exploring_bids.set(index, bid);
            if bid >= STALE_BID * stale {
                return (index, bid);
            }
        }
    }

    /// Where a `group` has gained by moving only a stretch, the window there can go on for less.
    fn wake_windows(&mut self, group: usize, turn: Turn, bounds: &Bounds, context: &[f64]) {
        let windows = self.chains.windows_of(group);
        if windows.is_empty() || turn.gain == 0.0 {
            return;
        }
        let whole = self.chains.moved(&self.parts[group].variables, bounds, context);
        for index in windows {
            let share = self.chains.moved(&self.parts[index].variables, bounds, context) / whole;
            self.wake(index, MOVED_SHARE * share * turn.gain / turn.cost);
        }
    }

    /// A gain in one window may open the way in the next.
    fn wake_neighbours(&mut self, window: usize, rate: f64) {
        for index in [window - 1, window + 1] {
            if self.parts.get(index).is_some_and(|part| part.role == Role::Window) {
                self.wake(index, rate);
            }
        }
    }

    fn wake(&mut self, window: usize, rate: f64) {
        self.parts[window].raise_descent_bid(rate);
        self.descent_bids.set(window, self.parts[window].descent_bid());
    }
}
