//! Finds all components at once, in about n log n evaluations that each change a few variables.
//!
//! The units' moves are piled up in some order. A unit's effect on top of the pile changes at each
//! depth where the pile takes in one of its partners, so halving the depths finds the first. All
//! units halve in step: one sweep of the context through the pile answers a question for each.
//!
//! Such a *pass* links each unit to one partner. Passes are repeated between the trees that those
//! links form, until none is left to join, as in Borůvka's algorithm for spanning trees.

use std::ops::RangeInclusive;

use lsgo_core::{Evaluator, Failure, Groups, Rng, Stop, Structure};

use super::allowance::Allowance;
use super::forest::{First, Forest};
use super::prober::{Excess, Prober};
use crate::{Decomposition, Grouper};

/// The depths that one batch spans, at least. More keep more threads busy, but each point grows
/// with them.
const REACH: usize = 8;
/// The orders of successive passes. With the weakest first, no partner drowns in round-off. With
/// the largest first, the smaller of two trees that interact at least doubles, which ends it soon.
const ORDERS: [First; 3] = [First::Weakest, First::Weakest, First::Largest];
/// How far from the centre [`Sweeps`] probes, as a share of each interval. At the centre itself,
/// interactions often vanish by symmetry.
const OFF_CENTRE: f64 = 0.2;

/// Finds the groups of a very large problem. It takes about as many evaluations as
/// [`Erdg`](crate::Erdg), but where evaluation is partial its time grows with n log n, not n².
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sweeps {}

impl Grouper for Sweeps {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        let (n, rounds) = (dimension as u64, u64::from(rounds(dimension)));
        2 * n + 1..=1 + n + ORDERS.len() as u64 * (rounds + 1) * n * (rounds + 2)
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let (bounds, dimension) = (evaluator.bounds(), evaluator.dimension());
        let (home, home_value) = (evaluator.context().to_vec(), evaluator.context_value());
        let near = |i| bounds.middle(i) + rng.between(-OFF_CENTRE, OFF_CENTRE) * bounds.width(i);
        evaluator.move_context((0..dimension).map(near).enumerate(), f64::INFINITY);
        let units: Vec<_> = (0..dimension).map(|variable| vec![variable]).collect();
        let spanned = evaluator.evaluate_context().and_then(|_| {
            let allowance = Allowance::unlimited(evaluator);
            let mut prober = Prober::new(evaluator, bounds, rng, &units, allowance, 1);
            prober.move_each().and_then(|_| span(prober))
        });
        evaluator.set_context(&home, home_value);

        let (forest, unsure) = spanned?.expect("the allowance is unlimited");
        let groups = forest.into_layers().iter().map(|layers| layers.concat()).collect();
        let groups = Groups::new(dimension, groups).map_err(Failure::from)?;
        Ok(Decomposition { inconclusive: unsure.len() as u64, ..groups.into() })
    }
}

/// The links between the units, and the units whose tests met an invalid value. `None` if the
/// allowance cannot pay for the first pass, or twice the allowance for all.
pub(super) fn span(mut prober: Prober<'_, '_>) -> Result<Option<(Forest, Vec<usize>)>, Stop> {
    let (weakest_first, reach) = (prober.weakest_first(), prober.batch.max(REACH));
    let to_finish = prober.allowance.doubled();
    let (mut forest, mut unsure) = (Forest::new(weakest_first.len()), Vec::new());
    for first in ORDERS.repeat(rounds(weakest_first.len()) as usize + 1) {
        let (order, starts) = forest.order(&weakest_first, first);
        if order.len() > 1 && starts.last() == Some(&0) {
            break;
        }
        let piled = prober.pile(&order, reach)?;
        let mut pass = Pass { prober: &mut prober, order, piled, reach, unsure: &mut unsure };
        let searches = pass.begin(&starts)?;
        let cost: u64 = searches.iter().map(|search| u64::from(rounds(search.high.depth))).sum();
        if cost > 0 && !pass.prober.can_afford(cost) {
            return Ok(None);
        }
        pass.prober.allowance = to_finish;
        let mut joined = false;
        for Search { unit, low, .. } in pass.narrow(searches)? {
            joined |= forest.link(unit, pass.order[low.depth]);
        }
        if !joined {
            break;
        }
    }
    unsure.sort_unstable();
    unsure.dedup();
    Ok(Some((forest, unsure)))
}

/// The halvings that tell so many places apart.
fn rounds(places: usize) -> u32 {
    places.next_power_of_two().ilog2()
}

/// The value with a unit moved on top of the pile's first `depth` units.
#[derive(Clone, Copy)]
struct OnTop {
    depth: usize,
    value: f64,
}

/// A unit that has a partner between two depths.
struct Search {
    unit: usize,
    low: OnTop,
    high: OnTop,
}

struct Pass<'s, 'a, 'p> {
    prober: &'s mut Prober<'a, 'p>,
    order: Vec<usize>,
    /// The pile's value at each depth.
    piled: Vec<f64>,
    reach: usize,
    unsure: &'s mut Vec<usize>,
}

impl Pass<'_, '_, '_> {
    /// The units that have a partner before the place where their own tree `starts`.
    fn begin(&mut self, starts: &[usize]) -> Result<Vec<Search>, Stop> {
        // The pile has answered for the first unit of each tree, and the first tree has none before it.
        let places = || (0..starts.len()).filter(|&place| starts[place] > 0);
        let open = places().filter(|&place| starts[place] < place);
        let questions = open.map(|place| (starts[place], self.order[place]));
        let mut answers = self.prober.sweep(&self.order, self.reach, questions)?.into_iter();
        let mut searches = Vec::new();
        for place in places() {
            let (unit, depth) = (self.order[place], starts[place]);
            let answer = if depth < place { answers.next() } else { None };
            let high = OnTop { depth, value: answer.unwrap_or(self.piled[place + 1]) };
            let low = OnTop { depth: 0, value: self.prober.alone[unit] };
            searches.extend(self.confirm(Search { unit, low, high }));
        }
        Ok(searches)
    }

    /// Halves the searches down to one partner each. They all cut at multiples of one stride, so
    /// that most questions share their depth with many others.
    fn narrow(&mut self, mut searches: Vec<Search>) -> Result<Vec<Search>, Stop> {
        for stride in (0..rounds(self.order.len())).rev().map(|power| 1 << power) {
            let cut = |s: &Search| Some(s.low.depth + stride).filter(|&cut| cut < s.high.depth);
            searches.sort_by_key(|search| search.low.depth);
            let questions = searches.iter().filter_map(|search| Some((cut(search)?, search.unit)));
            let mut answers = self.prober.sweep(&self.order, self.reach, questions)?.into_iter();
            let narrowed = searches.into_iter().filter_map(|search| {
                let Some(depth) = cut(&search) else { return Some(search) };
                let middle = OnTop { depth, value: answers.next()? };
                // An excess near the round-off may show in neither half, and then links nothing.
                self.confirm(Search { high: middle, ..search })
                    .or_else(|| self.confirm(Search { low: middle, ..search }))
            });
            searches = narrowed.collect();
        }
        Ok(searches)
    }

    /// The `search`, if its unit does interact with those between its depths.
    fn confirm(&mut self, search: Search) -> Option<Search> {
        let excess = self.excess(search.low, search.high);
        if !excess.is_valid() {
            self.unsure.push(search.unit);
        }
        (excess.is_valid() && excess.interacts()).then_some(search)
    }

    fn excess(&self, low: OnTop, high: OnTop) -> Excess {
        self.prober.excess_from(
            self.piled[low.depth],
            low.value,
            self.piled[high.depth],
            high.value,
        )
    }
}
