//! Finds one component after another, by halving the units that are left.
//!
//! That is recursive differential grouping (Sun, Kirley and Halgamuge, 2018), but all in batches,
//! and from the strongest unit to the weakest. It takes few evaluations, but each layer moves all
//! open units a few times, so its time grows with their square.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::Range;

use lsgo_core::Stop;

use super::prober::{BATCH_COORDINATES, Component, Excess, Prober};

/// The moves that pile up in one batch. More keep more workers busy, but each point grows with them.
const PILED_PER_BATCH: usize = 32;
/// A group whose layers have at most this many units is put in order from one of its ends. More
/// straightens wider bands, at a cost for each unit of half as many evaluations again.
const THIN: usize = 4;
/// Marks a unit for removal from a list.
const TAKEN: usize = usize::MAX;

/// What is still open when the allowance runs out becomes one component.
pub(super) fn components(mut prober: Prober<'_, '_>) -> Result<Vec<Component>, Stop> {
    let mut open = prober.weakest_first();
    let piled = prober.pile(&open, PILED_PER_BATCH)?;
    // A unit without a weaker partner adds to the pile what it does alone.
    let mut leads = vec![false; open.len()];
    for (&unit, pair) in open.iter().zip(piled.windows(2)) {
        leads[unit] = prober.excess(prober.alone[unit], pair[0], pair[1]).interacts();
    }
    let mut components = Vec::new();
    while let Some(seed) = open.pop() {
        let layers = if leads[seed] { prober.grow(seed, &mut open)? } else { vec![vec![seed]] };
        components.push(prober.straighten(layers)?);
    }
    Ok(components)
}

/// A run of the open units to test.
struct Question {
    range: Range<usize>,
    /// For a first half: where the whole ends, and its excess.
    whole: Option<(usize, Excess)>,
}

impl Prober<'_, '_> {
    /// Takes out of `open` all that is connected to `seed`, which is stronger than any in it.
    fn grow(&mut self, seed: usize, open: &mut Vec<usize>) -> Result<Component, Stop> {
        let mut layers = vec![vec![seed]];
        while !open.is_empty() {
            match self.take_partners(&layers[layers.len() - 1], open)? {
                partners if partners.is_empty() => break,
                partners => layers.push(partners),
            }
        }
        Ok(layers)
    }

    /// Layers that grew from the middle of a chain hold both its arms. This finds the links within
    /// and between the layers, and lays them out again from an end.
    fn straighten(&mut self, layers: Component) -> Result<Component, Stop> {
        let widest = layers.iter().map(Vec::len).max().unwrap_or(0);
        if !(2..=THIN).contains(&widest) || layers.len() <= THIN {
            return Ok(layers);
        }
        let mut pairs = Vec::new();
        for (depth, layer) in layers.iter().enumerate() {
            let next = layers.get(depth + 1).map_or(&[][..], Vec::as_slice);
            for (place, &unit) in layer.iter().enumerate() {
                pairs.extend(layer[..place].iter().chain(next).map(|&other| (unit, other)));
            }
        }
        self.changes.clear();
        for &(first, second) in &pairs {
            self.push(&[first], &[second]);
        }
        let values = self.evaluate()?.to_vec();
        let mut links: HashMap<usize, Vec<usize>> = HashMap::new();
        for ((first, second), both) in pairs.into_iter().zip(values) {
            if self.excess(self.alone[first], self.alone[second], both).interacts() {
                links.entry(first).or_default().push(second);
                links.entry(second).or_default().push(first);
            }
        }
        Ok(layers_from(layers[layers.len() - 1][0], &links, &layers.concat()))
    }

    /// Takes out of `open` the units that interact with `layer`, or all if the allowance runs out.
    fn take_partners(
        &mut self,
        layer: &[usize],
        open: &mut Vec<usize>,
    ) -> Result<Vec<usize>, Stop> {
        self.changes.clear();
        self.push(layer, &[]);
        let layer_value = self.evaluate()?[0];
        let mut questions = VecDeque::from([Question { range: 0..open.len(), whole: None }]);
        let mut places = Vec::new();
        while !questions.is_empty() {
            if !self.can_afford(1) {
                return Ok(std::mem::take(open));
            }
            fill_batch(&mut questions, self.batch);
            self.changes.clear();
            let mut coordinates = 0;
            for Question { range, .. } in &questions {
                self.push(&open[range.clone()], &[]);
                coordinates += 2 * self.push(&open[range.clone()], layer);
                if coordinates > BATCH_COORDINATES {
                    break;
                }
            }
            let values = self.evaluate()?.to_vec();
            for pair in values.chunks_exact(2) {
                let question = questions.pop_front().expect("each pair answers a question");
                let excess = self.excess(layer_value, pair[0], pair[1]);
                follow_up(question, excess, &mut questions, &mut places);
            }
        }
        places.sort_unstable();
        let partners = places.iter().map(|&place| open[place]).collect();
        for &place in &places {
            open[place] = TAKEN;
        }
        open.retain(|&unit| unit != TAKEN);
        Ok(partners)
    }
}

/// The `units` by their distance from `end`. Any that no link leads to start a stretch of their own.
fn layers_from(end: usize, links: &HashMap<usize, Vec<usize>>, units: &[usize]) -> Component {
    let (mut layers, mut seen) = (Vec::new(), HashSet::new());
    for &first in std::iter::once(&end).chain(units.iter().rev()) {
        let mut layer = Vec::from_iter(seen.insert(first).then_some(first));
        while !layer.is_empty() {
            let neighbours = layer.iter().filter_map(|unit| links.get(unit)).flatten();
            let next = neighbours.copied().filter(|&unit| seen.insert(unit)).collect();
            layers.push(std::mem::replace(&mut layer, next));
        }
    }
    layers
}

/// Cuts the `questions` finer, as far as a batch has room for their two points each.
fn fill_batch(questions: &mut VecDeque<Question>, batch: usize) {
    let ways = batch / (2 * questions.len());
    if ways <= 2 {
        return;
    }
    for Question { range, whole } in std::mem::take(questions) {
        let end = whole.map_or(range.end, |(end, _)| end);
        let length = (end - range.start).div_ceil(ways);
        let piece = |start: usize| Question { range: start..end.min(start + length), whole: None };
        questions.extend((range.start..end).step_by(length).map(piece));
    }
}

/// Notes the place of a partner, or asks what the answer leaves open. The second half of a run is
/// often settled by the first (Yang, Zhou, Li and Yao, 2021).
fn follow_up(
    Question { range, whole }: Question,
    excess: Excess,
    questions: &mut VecDeque<Question>,
    places: &mut Vec<usize>,
) {
    let halve = |range: Range<usize>, excess| Question {
        range: range.start..range.start + range.len() / 2,
        whole: Some((range.end, excess)),
    };
    if let Some((end, whole)) = whole {
        let rest = range.end..end;
        if !excess.interacts() && rest.len() > 1 {
            questions.push_back(halve(rest, whole));
        } else if !excess.interacts() || whole.less(excess).interacts() {
            questions.push_back(Question { range: rest, whole: None });
        }
    }
    match range.len() {
        _ if !excess.interacts() => {}
        1 => places.push(range.start),
        _ => questions.push_back(halve(range, excess)),
    }
}
