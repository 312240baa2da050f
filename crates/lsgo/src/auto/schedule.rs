//! Which part goes next.

use std::collections::HashMap;

use lsgo_core::{Evaluator, Rng, Stop};

use super::Auto;
use super::layout::{Layout, Role};
use super::part::{Lane, Part};
use crate::Findings;

/// While any part still gains, exploring gets at most this many evaluations for each of descent's.
/// Without that, a large constant in the objective would make every gain look too small to chase.
const EXPLORING_PER_DESCENT: f64 = 4.0;

/// Sends each visit to the part with the highest expected gain per evaluation.
#[derive(Default)]
pub(super) struct Schedule {
    parts: Vec<Part>,
    rates: Tournament,
    /// Upper bounds, mostly: a hope falls with the value, and is looked at again when it wins.
    hopes: Tournament,
    /// How far exploring is ahead of its share.
    debt: f64,
}

impl Schedule {
    /// Takes on the parts of `layout`. Those that it had before keep what they have learnt.
    pub(super) fn arrange(&mut self, auto: Auto, layout: &Layout) {
        let key = |part: &Part| (part.role, part.variables.clone());
        let mut old: HashMap<_, _> = self.parts.drain(..).map(|part| (key(&part), part)).collect();
        let parts =
            layout.parts().into_iter().filter(|part| auto.windows || part.0 != Role::Window);
        self.parts = parts
            .map(|key| old.remove(&key).unwrap_or_else(|| Part::new(auto, key.0, key.1)))
            .collect();
        self.rates = Tournament::new(self.parts.iter().map(|part| part.rate));
        self.hopes = Tournament::new(self.parts.iter().map(|_| f64::INFINITY));
    }

    pub(super) fn visit(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let (value, dimension) = (evaluator.context_value(), evaluator.dimension());
        let (descender, rate) = self.rates.winner();
        let (explorer, hope) = loop {
            let (index, bound) = self.hopes.winner();
            let hope = self.parts[index].hope(value, dimension);
            self.hopes.set(index, hope);
            if hope >= bound / 2.0 {
                break (index, hope);
            }
        };
        let gaining = rate > f64::EPSILON * value.abs();
        let (index, lane) = if rate > hope || (gaining && self.debt > 0.0) {
            (descender, Lane::Descend)
        } else {
            (explorer, Lane::Explore)
        };

        let start = evaluator.evaluations();
        let measured = self.parts[index].visit(lane, evaluator, rng, findings)?;
        let cost = (evaluator.evaluations() - start) as f64;
        self.debt = match lane {
            Lane::Explore if gaining => self.debt + cost,
            Lane::Explore => 0.0,
            Lane::Descend => (self.debt.max(0.0) - EXPLORING_PER_DESCENT * cost).min(self.debt),
        };
        self.hopes.set(index, self.parts[index].hope(evaluator.context_value(), dimension));
        self.rates.set(index, self.parts[index].rate);
        if self.parts[index].role == Role::Window {
            for neighbour in [index - 1, index + 1] {
                if let Some(part) = self.parts.get_mut(neighbour).filter(|p| p.role == Role::Window)
                {
                    part.rouse(measured / 2.0);
                    self.rates.set(neighbour, part.rate);
                }
            }
        }
        Ok(())
    }
}

/// The largest of some changing numbers, in logarithmic time and without allocating.
#[derive(Default)]
struct Tournament {
    /// Entry k is the winner of entries 2k and 2k + 1. The second half are the players.
    tree: Vec<(usize, f64)>,
}

impl Tournament {
    fn new(scores: impl ExactSizeIterator<Item = f64>) -> Self {
        let mut tournament = Self { tree: vec![(0, f64::NEG_INFINITY); 2 * scores.len()] };
        scores.enumerate().for_each(|(player, score)| tournament.set(player, score));
        tournament
    }

    fn winner(&self) -> (usize, f64) {
        self.tree[1]
    }

    fn set(&mut self, player: usize, score: f64) {
        let mut entry = self.tree.len() / 2 + player;
        self.tree[entry] = (player, score);
        while entry > 1 {
            entry /= 2;
            let (left, right) = (self.tree[2 * entry], self.tree[2 * entry + 1]);
            self.tree[entry] = if right.1 > left.1 { right } else { left };
        }
    }
}
