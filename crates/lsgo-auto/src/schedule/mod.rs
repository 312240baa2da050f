//! Which part goes next: the one that bids the most gain for an evaluation.

mod abreast;
mod balance;
mod chains;
mod idling;
mod tournament;

use std::collections::HashMap;
use std::rc::Rc;

use lsgo_core::{Bounds, Evaluator, Findings, Rng, Stop};

use crate::averaging::Averaging;
use crate::knowledge::Knowledge;
use crate::knowledge::layout::Role;
use crate::knowledge::precision::relative_error;
use crate::part::{Part, Turn};
use crate::solvers::{Aim, Terrain, surrogate};
use crate::trial;
use balance::{Balance, exploring_ratio, heaviness};
use chains::Chains;
use idling::{Idling, is_worth_polishing};
use tournament::Tournament;

/// Beside windows it takes this many times longer, since a front must travel the whole chain.
const CHAINS_SLOWER: f64 = 10.0;
/// The share of a window's gain that its neighbours then bid. More follows a moving front
/// sooner, and wastes more turns behind it.
const NEIGHBOUR_SHARE: f64 = 0.5;
/// A window bids its group's gain times its share of that move, times this. More finds a front
/// sooner, and wakes more windows of a stiff chain in vain.
const MOVED_SHARE: f64 = 3.0;
/// Under heavy noise, averaging gets this share of the exploring. More leaves less for the parts.
const AVERAGED: f64 = 0.5;
/// A stale bid to explore still wins if this share of it is left. More is fairer, and slower.
const STALE_BID: f64 = 0.5;

/// The parts on the total are credited with this share of what the rows have gained, as a first guess at
/// a prize, without and with constraints. More leaves less for the hops that heed those.
const LENT: (f64, f64) = (1.0, 0.15);

pub(crate) struct Schedule {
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
    /// A schedule without parts, from the user's start point if `warm`.
    pub(crate) fn new(warm: bool) -> Self {
        Self {
            parts: Vec::new(),
            descent_bids: Tournament::default(),
            exploring_bids: Tournament::default(),
            balance: Balance::default(),
            idling: Idling::default(),
            averaging: Averaging::new(warm),
            owed_to_averaging: 0.0,
            chains: Chains::default(),
            visited: Vec::new(),
        }
    }

    /// Drops all that the solvers have learnt.
    pub(crate) fn forget(&mut self) {
        self.parts.clear();
        self.averaging.forget();
    }

    /// The region has grown.
    pub(crate) fn rescale(&mut self) {
        self.parts.iter_mut().for_each(Part::rescale);
        self.averaging.forget();
    }

    /// Takes on the parts that are known. Those that it had before keep what they have learnt, and the
    /// new ones share the gains of those that go, which are their first guess at a prize. A pool
    /// that has only lost some variables to new groups also keeps count of what it explored in vain.
    pub(crate) fn arrange(&mut self, knowledge: &Knowledge, evaluator: &Evaluator<'_>) {
        let key = |part: &Part| (part.role, part.variables.clone());
        let mut old: HashMap<_, _> = self.parts.drain(..).map(|part| (key(&part), part)).collect();
        let parts = knowledge.parts().into_iter();
        let parts: Vec<_> = parts.map(|key| old.remove(&key).ok_or(key)).collect();
        let legacy = old.values().map(|part| part.exploring.gained).sum::<f64>();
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
            let in_vain =
                forerunners.map_or(0.0, |parts| parts.map(|part| part.exploring.fruitless).sum());
            let mut part = Part::new(role, variables, knowledge, evaluator);
            (part.exploring.gained, part.exploring.fruitless) = (share * legacy, in_vain);
            part
        };
        self.parts = parts.into_iter().map(|part| part.unwrap_or_else(begin)).collect();
        self.descent_bids = Tournament::new(self.parts.iter().map(Part::descent_bid));
        self.exploring_bids = Tournament::new(self.parts.iter().map(|_| f64::INFINITY));
        self.idling = Idling::new(self.parts.len());
        self.chains = Chains::new(&self.parts);
    }

    /// Whether a first descent on all variables goes on.
    pub(crate) fn is_opening(&self, evaluator: &Evaluator<'_>) -> bool {
        let first = &self.parts[0];
        (self.parts.len() == 1 || first.role == Role::Rows) && first.is_opening(evaluator)
    }

    /// Gives a turn to one part, or to enough to fill a batch, and returns their variables.
    pub(crate) fn visit(
        &mut self,
        knowledge: &Rc<Knowledge>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<&[usize], Stop> {
        let (index, occasion) = self.choose(knowledge, evaluator, findings)?;
        let (aim, bounds) = (occasion.aim, knowledge.bounds(evaluator));
        self.visited.clear();
        let is_owed = occasion.is_speculative() && self.owed_to_averaging > 0.0;
        if occasion.averaged > 0.0 && (is_owed || surrogate::is_drowned(knowledge, evaluator)) {
            self.average(occasion, knowledge, evaluator, rng, findings)?;
            return Ok(&self.visited);
        }
        let company = abreast::company(&self.parts, index, aim, evaluator);
        if company.len() > 1 {
            // The parts leave the list for their turns, the last first so that the places hold.
            let mut parts: Vec<_> =
                company.iter().rev().map(|&index| self.parts.remove(index)).collect();
            parts.reverse();
            let work = |e: &mut Evaluator<'_>| abreast::visit(parts, aim, knowledge, e, rng);
            let (parts, turns): (Vec<_>, Vec<_>) =
                findings.book("parts side by side", evaluator, work)?.into_iter().unzip();
            company.iter().zip(parts).for_each(|(&index, part)| self.parts.insert(index, part));
            for (index, turn) in company.into_iter().zip(turns) {
                self.settle(index, turn, occasion, knowledge, evaluator);
                self.visited.extend_from_slice(&self.parts[index].variables);
            }
            return Ok(&self.visited);
        }
        if !self.chains.windows_of(index).is_empty() {
            self.chains.mark(&self.parts[index].variables, evaluator.context());
        }
        let turn = self.parts[index].visit(aim, knowledge, evaluator, rng, findings)?;
        self.settle(index, turn, occasion, knowledge, evaluator);
        self.wake_windows(index, turn, bounds, evaluator.context());
        if self.parts[index].thrift.idle {
            self.idling.record(index, turn.work);
        }
        Ok(&self.parts[index].variables)
    }

    /// The place of the part that goes next, and why.
    fn choose(
        &mut self,
        knowledge: &Knowledge,
        evaluator: &mut Evaluator<'_>,
        findings: &mut Findings,
    ) -> Result<(usize, Occasion), Stop> {
        let value = evaluator.context_value();
        let averages = knowledge.auto.cmaes
            && !knowledge.has_blocks()
            && knowledge.has_order
            && evaluator.precision().can_flatter()
            && trial::is_on("averaging");
        let averaged = if averages { AVERAGED * heaviness(relative_error(evaluator)) } else { 0.0 };
        let (descender, descent_bid) = self.descent_bids.winner();
        let (explorer, exploring_bid) = self.best_explorer(value);
        let gaining = self.parts[descender].is_gaining(value);
        // The parts' bids fall only with their own turns, so averaging's turns are charged here.
        let outbids = descent_bid > (1.0 - averaged) * exploring_bid;
        // Many workers mean a slow objective, beside which there is no time to save.
        let idle = evaluator.batch() == 1
            && trial::is_on("idling")
            && self.idling.is_due(knowledge.bounds(evaluator), evaluator, findings)?
            && !is_worth_polishing(descent_bid, evaluator);
        let (index, aim) = if idle {
            (self.idling.next(), Aim::Explore)
        } else if self.is_opening(evaluator) {
            (0, Aim::Descend)
        } else if outbids || (gaining && self.balance.owes_descent()) {
            (self.chains.owed_group().unwrap_or(descender), Aim::Descend)
        } else {
            (explorer, Aim::Explore)
        };
        self.parts[index].thrift.idle = idle;
        Ok((index, Occasion { aim, gaining, averaged }))
    }

    /// A turn of the search for heavy noise, in place of a part's.
    fn average(
        &mut self,
        Occasion { aim, gaining, averaged }: Occasion,
        knowledge: &Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let start = evaluator.requests();
        let bounds = knowledge.bounds(evaluator);
        self.visited = knowledge.ordered(evaluator);
        findings.book("noisy search", evaluator, |e| {
            self.averaging.visit(&self.visited, bounds, e, rng)
        })?;
        let cost = (evaluator.requests() - start) as f64;
        log::trace!(
            "{} evaluations: noisy search for {cost}; now {:e}",
            evaluator.evaluations(),
            evaluator.context_value()
        );
        self.balance.record(aim, cost, gaining, exploring_ratio(Terrain::Unknown, f64::INFINITY));
        self.owed_to_averaging -= (1.0 - averaged) * cost;
        Ok(())
    }

    /// Takes a part's turn into the bids and the shares.
    fn settle(
        &mut self,
        index: usize,
        turn: Turn,
        occasion: Occasion,
        knowledge: &Knowledge,
        evaluator: &Evaluator<'_>,
    ) {
        let (Occasion { aim, gaining, averaged }, part) = (occasion, &self.parts[index]);
        let (value, dimension) = (evaluator.context_value(), knowledge.dimension(evaluator));
        let slower = if part.role == Role::Window { CHAINS_SLOWER } else { 1.0 };
        let age = evaluator.requests() as f64 / dimension as f64 / slower;
        self.balance.record(aim, turn.cost, gaining, exploring_ratio(part.terrain(), age));
        self.chains.follow_front(index, turn.gain, part.fair_share(value));
        self.exploring_bids.set(index, self.exploring_bid(index, value));
        self.descent_bids.set(index, part.descent_bid());
        if part.role == Role::Window {
            self.wake_neighbours(index, NEIGHBOUR_SHARE * (turn.gain / turn.cost));
        }
        if aim == Aim::Descend {
            self.chains.book(&self.parts, index, turn.cost, evaluator.budget());
        }
        if occasion.is_speculative() {
            self.owed_to_averaging += averaged * turn.cost;
        }
        if self.parts[0].role == Role::Rows && turn.gain > 0.0 {
            self.share_with_rows(index, turn, aim, knowledge.is_constrained);
        }
    }

    /// What the rows gain suggests a prize to the other parts and the reverse, and a basin that those find is a new way
    /// down for the rows.
    fn share_with_rows(&mut self, index: usize, turn: Turn, aim: Aim, is_constrained: bool) {
        if index == 0 {
            let lent = turn.gain * if is_constrained { LENT.1 } else { LENT.0 };
            let size = self.parts[0].variables.len() as f64;
            for (index, part) in self.parts.iter_mut().enumerate().skip(1) {
                part.exploring.gained += lent * part.variables.len() as f64 / size;
                self.exploring_bids.set(index, f64::INFINITY);
            }
        } else {
            self.parts[0].exploring.gained += turn.gain;
            self.exploring_bids.set(0, f64::INFINITY);
            if aim == Aim::Explore {
                self.wake(0, turn.gain / turn.cost);
            }
        }
    }

    fn exploring_bid(&self, index: usize, value: f64) -> f64 {
        self.chains.favour(index) * self.parts[index].exploring_bid(value)
    }

    fn best_explorer(&mut self, value: f64) -> (usize, f64) {
        loop {
            let (index, stale) = self.exploring_bids.winner();
            let bid = self.exploring_bid(index, value);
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

    fn wake(&mut self, index: usize, rate: f64) {
        self.parts[index].raise_descent_bid(rate);
        self.descent_bids.set(index, self.parts[index].descent_bid());
    }
}
