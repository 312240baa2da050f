//! Finds which variables interact, within an allowance.
//!
//! Two sets interact if moving both changes the value by more or less than moving each. Sets are
//! halved to find the members, as in recursive differential grouping (Sun, Kirley and Halgamuge,
//! 2018), but all in batches, and from the strongest variable to the weakest: the variables that
//! are moved along with one are then too weak to drown it in round-off.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::Range;

use lsgo_core::{Bounds, Changes, Evaluator, Flaw, Precision, Rng, Stop};

/// An interaction below this share of the weaker side's own effect is not worth a merger.
const NEGLIGIBLE: f64 = 1e-9;
/// A batch is closed once its points set this many coordinates.
const BATCH_COORDINATES: usize = 1 << 21;
/// The moves that pile up in one batch. More keep more workers busy, but each point grows with them.
const PILED_PER_BATCH: usize = 32;
/// The least and the most that a variable moves, as shares of its interval. Longer moves stand out
/// better from the round-off, and shorter ones see more of the neighbourhood alone.
const MOVE: (f64, f64) = (0.05, 0.15);
/// The same for values whose error is over this share of them.
const COARSE_MOVE: (f64, f64) = (0.2, 0.4);
const COARSE: f64 = 1e-9;
/// An excess of this many times its error is an interaction. Fewer find weaker ones, and join
/// groups by chance, which cannot be undone.
const SIGNIFICANT: f64 = 5.0;
/// The steps of a value with so many digits grow tenfold at each power of ten, so a measured error
/// is taken this many times.
const STEP_GROWTH: f64 = 4.0;
/// A group whose layers have at most this many units is put in order from one of its ends. More
/// straightens wider bands, at a cost for each unit of half as many evaluations again.
const THIN: usize = 4;
/// Marks a unit for removal from a list.
const TAKEN: usize = usize::MAX;
/// Finding one group moves every open unit a few times. So when there are more of them than this...
const CROWD: usize = 8192;
/// ...the partners of this many seeds are first set apart together, and then sorted among themselves.
const SEEDS_AT_ONCE: usize = 128;

/// Units that interact, in layers: each interacts directly with the one before.
type Component = Vec<Vec<usize>>;

/// Sorts `units`, which are sets of variables known to belong together, into components of their
/// indices, by probing around the context with moves that suit `bounds`. A component is a list of layers, each of which interacts
/// directly with the one before. What is still open after `allowance` evaluations becomes one
/// component.
///
/// With room for a `batch` of more than four points at a time, it cuts sets into more than halves.
pub fn connected_layers(
    evaluator: &mut Evaluator<'_>,
    bounds: &Bounds,
    rng: &mut Rng,
    units: &[Vec<usize>],
    allowance: u64,
    batch: usize,
) -> Result<Vec<Component>, Stop> {
    let deadline = evaluator.evaluations() + allowance;
    let (base, base_value) = (evaluator.context().to_vec(), evaluator.context_value());
    let precision = evaluator.precision();
    let coarse = precision.error(base_value) > COARSE * base_value.abs();
    let (shortest, longest) = if coarse { COARSE_MOVE } else { MOVE };
    let mut step = |(variable, &x): (usize, &f64)| {
        let step = rng.between(shortest, longest) * bounds.width(variable);
        let step = if bounds.is_whole(variable) { step.ceil() } else { step };
        bounds.clamp(variable, if x < bounds.middle(variable) { x + step } else { x - step })
    };
    let moved = base.iter().enumerate().map(&mut step).collect();
    let rounding = ((base.len() as f64).sqrt() + 2.0) * f64::EPSILON / 2.0;
    let changes = Changes::new();
    let mut prober = Prober {
        evaluator,
        units,
        moved,
        base_value,
        rounding,
        precision,
        deadline,
        batch,
        changes,
    };

    let alone = prober.move_each()?;
    let mut open: Vec<usize> = (0..units.len()).collect();
    let effect = |unit: usize| (alone[unit] - base_value).abs();
    let weakest_first = |&a: &usize, &b: &usize| effect(a).total_cmp(&effect(b)).then(a.cmp(&b));
    open.sort_by(weakest_first);
    let leads = prober.find_leaders(&open, &alone)?;
    prober.evaluator.set_context(&base, base_value);

    let mut components = Vec::new();
    while !open.is_empty() {
        let mut closed = if open.len() > CROWD {
            let seeds = open.split_off(open.len() - SEEDS_AT_ONCE);
            prober.grow(seeds, &leads, &mut open)?.concat()
        } else {
            std::mem::take(&mut open)
        };
        closed.sort_by(weakest_first);
        while let Some(seed) = closed.pop() {
            let layers = prober.grow(vec![seed], &leads, &mut closed)?;
            components.push(prober.straighten(layers, &alone)?);
        }
    }
    Ok(components)
}

struct Prober<'a, 'p> {
    evaluator: &'a mut Evaluator<'p>,
    units: &'a [Vec<usize>],
    /// Where each variable goes when it is moved.
    moved: Vec<f64>,
    base_value: f64,
    /// The relative error that a value may carry (Sun, Omidvar, Kirley and Li, 2018).
    rounding: f64,
    precision: Precision,
    deadline: u64,
    batch: usize,
    changes: Changes,
}

/// How far two moves are from adding up.
#[derive(Clone, Copy)]
struct Excess {
    size: f64,
    tolerance: f64,
}

impl Excess {
    /// A probe without a valid value proves no independence.
    fn interacts(self) -> bool {
        !self.size.is_finite() || self.size.abs() > self.tolerance
    }

    fn less(self, part: Self) -> Self {
        Self { size: self.size - part.size, tolerance: self.tolerance + part.tolerance }
    }
}

/// A run of the open units to test.
struct Question {
    range: Range<usize>,
    /// For a first half: where the whole ends, and its excess.
    whole: Option<(usize, Excess)>,
}

impl Prober<'_, '_> {
    fn push(&mut self, first: &[usize], second: &[usize]) {
        let variables = first.iter().chain(second).flat_map(|&unit| &self.units[unit]);
        self.changes.push(variables.map(|&variable| (variable, self.moved[variable])));
    }

    fn excess(&self, first: f64, second: f64, both: f64) -> Excess {
        let base = self.base_value;
        let rounding = self.rounding * (base.abs() + first.abs() + second.abs() + both.abs());
        let weaker = (first - base).abs().min((second - base).abs());
        let errors = [base, first, second, both].map(|value| self.precision.error(value));
        let growth = if self.precision.flaw() == Some(Flaw::Stepped) { STEP_GROWTH } else { 1.0 };
        let error = SIGNIFICANT * growth * errors.into_iter().fold(0.0, f64::hypot);
        let tolerance = rounding + error + NEGLIGIBLE * weaker;
        Excess { size: (both - second) - (first - base), tolerance }
    }

    /// The value with each unit moved alone.
    fn move_each(&mut self) -> Result<Vec<f64>, Stop> {
        self.changes.clear();
        (0..self.units.len()).for_each(|unit| self.push(&[unit], &[]));
        Ok(self.evaluator.evaluate_changes(&self.changes)?.to_vec())
    }

    /// Which units interact with some weaker one, for one evaluation each: the moves pile up from
    /// the weakest on, and each should add what it did alone. Leaves the context moved.
    fn find_leaders(&mut self, order: &[usize], alone: &[f64]) -> Result<Vec<bool>, Stop> {
        let (mut leads, mut weaker) = (vec![false; order.len()], self.base_value);
        for chunk in order.chunks(PILED_PER_BATCH) {
            self.changes.clear();
            (1..=chunk.len()).for_each(|count| self.push(&chunk[..count], &[]));
            let values = self.evaluator.evaluate_changes(&self.changes)?.to_vec();
            for (&unit, both) in chunk.iter().zip(values) {
                leads[unit] = self.excess(alone[unit], weaker, both).interacts();
                weaker = both;
            }
            let variables = chunk.iter().flat_map(|&unit| &self.units[unit]);
            self.evaluator.move_context(variables.map(|&i| (i, self.moved[i])), weaker);
        }
        Ok(leads)
    }

    /// Takes out of `open` all that is connected to `seeds`, which are stronger than any in it.
    fn grow(
        &mut self,
        seeds: Vec<usize>,
        leads: &[bool],
        open: &mut Vec<usize>,
    ) -> Result<Component, Stop> {
        let connected = seeds.iter().any(|&seed| leads[seed]);
        let mut layers = vec![seeds];
        while connected && !open.is_empty() {
            match self.take_partners(&layers[layers.len() - 1], open)? {
                partners if partners.is_empty() => break,
                partners => layers.push(partners),
            }
        }
        Ok(layers)
    }

    /// Layers that grew from the middle of a chain hold both its arms. This finds the links within
    /// and between the layers, and lays them out again from an end.
    fn straighten(&mut self, layers: Component, alone: &[f64]) -> Result<Component, Stop> {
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
        pairs.iter().for_each(|&(first, second)| self.push(&[first], &[second]));
        let values = self.evaluator.evaluate_changes(&self.changes)?.to_vec();
        let mut links: HashMap<usize, Vec<usize>> = HashMap::new();
        for ((first, second), both) in pairs.into_iter().zip(values) {
            if self.excess(alone[first], alone[second], both).interacts() {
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
        let layer_value = self.evaluator.evaluate_changes(&self.changes)?[0];
        let mut questions = VecDeque::from([Question { range: 0..open.len(), whole: None }]);
        let mut places = Vec::new();
        while !questions.is_empty() {
            if self.evaluator.evaluations() >= self.deadline {
                return Ok(std::mem::take(open));
            }
            fill_batch(&mut questions, self.batch);
            self.changes.clear();
            let mut coordinates = 0;
            for Question { range, .. } in &questions {
                self.push(&open[range.clone()], &[]);
                self.push(&open[range.clone()], layer);
                coordinates += 2 * self.changes.batch().point(self.changes.len() - 1).0.len();
                if coordinates > BATCH_COORDINATES {
                    break;
                }
            }
            let values = self.evaluator.evaluate_changes(&self.changes)?.to_vec();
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
