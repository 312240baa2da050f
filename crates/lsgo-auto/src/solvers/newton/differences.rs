//! Derivatives of all outputs at once, by moving whole colours (Curtis, Powell and Reid, 1974).

use lsgo_core::{Changes, Evaluator, Pattern, Stop};

use lsgo_numerics::differences::{RETREAT, derivatives};

use super::model::Model;
use crate::knowledge::blocks::Blocks;

/// A move that fails is made again this often.
const RETRIES: usize = 2;
/// Up to this many colours, their pairs are cheap enough to move to both sides.
const FEW_COLOURS: usize = 6;
/// A batch ends once it moves this many coordinates: 64 MB.
const BATCH_COORDINATES: usize = 1 << 22;

/// The differences of some of the outputs.
pub(super) struct Differences {
    colours: Vec<Colour>,
    /// For each variable: its first and its second move, or 0 if it makes none.
    pub(super) moves: [Vec<f64>; 2],
}

struct Colour {
    variables: Vec<usize>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    output: u32,
    variable: u32,
    /// Its place in the pattern.
    index: u32,
}

/// For each entry of the pattern, how its output changed in the first and the second move.
pub(super) type Responses = [Vec<f64>; 2];

impl Differences {
    pub(super) fn new(pattern: &Pattern, covers: impl Fn(usize) -> bool) -> Self {
        let colours = pattern.only(&covers).colours().into_iter();
        let mut colours: Vec<_> =
            colours.map(|variables| Colour { variables, entries: Vec::new() }).collect();
        let mut colour_of = vec![0; pattern.dimension()];
        for (index, colour) in colours.iter().enumerate() {
            colour.variables.iter().for_each(|&variable| colour_of[variable] = index);
        }
        for output in (0..pattern.outputs()).filter(|&output| covers(output)) {
            for (index, &variable) in pattern.span(output).zip(pattern.reads(output)) {
                let entry = Entry { output: output as u32, variable, index: index as u32 };
                colours[colour_of[variable as usize]].entries.push(entry);
            }
        }
        let still = vec![0.0; if colours.is_empty() { 0 } else { pattern.dimension() }];
        Self { colours, moves: [still.clone(), still] }
    }

    /// The evaluations of one move of every variable.
    pub(super) fn colours(&self) -> u64 {
        self.colours.len() as u64
    }

    /// Plans moves of these `widths`, 0 for none, to both sides where `is_central` and the box allow.
    pub(super) fn plan(
        &mut self,
        blocks: &Blocks,
        point: &[f64],
        widths: &[f64],
        is_central: &[bool],
    ) {
        debug_assert!(widths.len() == point.len() && is_central.len() == point.len());
        for place in 0..self.moves[0].len() {
            let (x, longest) = (
                point[place],
                if blocks.is_whole[place] { 1.0 } else { blocks.width(place) / 4.0 },
            );
            let [first, second] = blocks.moves(place, x, widths[place].min(longest));
            self.moves[0][place] = blocks.clamp(place, x + first) - x;
            self.moves[1][place] =
                if is_central[place] { blocks.clamp(place, x + second) - x } else { 0.0 };
        }
    }

    /// Makes the planned moves from the context, and sets the model's slopes. Puts the second
    /// derivatives in `responses[1]`, and marks the variables that `had_effect`.
    pub(super) fn measure(
        &mut self,
        blocks: &Blocks,
        model: &mut Model,
        responses: &mut Responses,
        had_effect: &mut [bool],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let moves_any = |&(side, colour): &(usize, usize)| {
            self.colours[colour].variables.iter().any(|&place| self.moves[side][place] != 0.0)
        };
        let all = (0..2).flat_map(|side| (0..self.colours.len()).map(move |colour| (side, colour)));
        let mut due: Vec<_> = all.filter(moves_any).collect();
        for retry in 0..=RETRIES {
            let mut failed = Vec::new();
            let point = |test: usize| self.moved(blocks, model, due[test].0, due[test].1);
            in_batches(evaluator, due.len(), point, |test, row| {
                let (side, colour) = due[test];
                for entry in self.colours[colour]
                    .entries
                    .iter()
                    .filter(|entry| self.moves[side][entry.variable as usize] != 0.0)
                {
                    let output = entry.output as usize;
                    let (now, before) = (row[blocks.outputs[output]], model.outputs[output]);
                    responses[side][entry.index as usize] = now - before;
                    if !now.is_finite() {
                        failed.push((side, colour, entry.variable as usize));
                    }
                }
            })?;
            if retry == RETRIES {
                break;
            }
            failed.sort_unstable();
            failed.dedup();
            for &(side, _, place) in &failed {
                let (x, factor) =
                    (model.point[place], if blocks.is_whole[place] { -1.0 } else { RETREAT });
                let [step, _] = blocks.moves(place, x, factor * self.moves[side][place]);
                self.moves[side][place] = (x + step) - x;
            }
            due = failed.into_iter().map(|(side, colour, _)| (side, colour)).collect();
            due.dedup();
        }
        for entry in self.colours.iter().flat_map(|colour| &colour.entries) {
            let (place, index) = (entry.variable as usize, entry.index as usize);
            if self.moves[0][place] != 0.0 {
                let sides = [0, 1].map(|side| (self.moves[side][place], responses[side][index]));
                (model.slopes[index], responses[1][index]) = derivatives(sides);
                had_effect[place] |= responses[0][index] != 0.0;
            }
        }
        Ok(())
    }

    /// The evaluations for each pair of colours. The second, on the far side, cancels the leading
    /// error, which would swamp the soft directions of a long chain.
    fn sides(&self) -> usize {
        if self.colours.len() <= FEW_COLOURS { 2 } else { 1 }
    }

    /// The most evaluations that [`measure_pairs`](Self::measure_pairs) takes.
    pub(super) fn pairs(&self) -> u64 {
        self.sides() as u64 * self.colours() * self.colours().saturating_sub(1) / 2
    }

    /// After [`measure`](Self::measure): the mixed second derivatives of the `wanted` outputs, from
    /// moving each pair of colours together.
    pub(super) fn measure_pairs(
        &self,
        blocks: &Blocks,
        model: &mut Model,
        responses: &Responses,
        wanted: &[bool],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        // For each output, its entry in the later colour of a pair.
        let mut partners: Vec<Option<Entry>> = vec![None; wanted.len()];
        let mut found = Vec::new();
        for (later, Colour { entries, .. }) in self.colours.iter().enumerate() {
            for &entry in entries.iter().filter(|entry| wanted[entry.output as usize]) {
                partners[entry.output as usize] = Some(entry);
            }
            let pairs = |earlier: usize| {
                let entries = self.colours[earlier].entries.iter();
                entries.filter_map(|&one| Some([one, partners[one.output as usize]?]))
            };
            let due = (0..later).filter(|&earlier| pairs(earlier).next().is_some());
            let due: Vec<_> = due
                .flat_map(|earlier| (0..self.sides()).map(move |side| (earlier, side)))
                .collect();
            let point = |test: usize| {
                let (earlier, side) = due[test];
                self.moved(blocks, model, side, later)
                    .chain(self.moved(blocks, model, side, earlier))
            };
            in_batches(evaluator, due.len(), point, |test, row| {
                let (earlier, side) = due[test];
                let measure =
                    |pair| (pair, side, self.mixed(pair, side, row, blocks, model, responses));
                found.extend(pairs(earlier).map(measure));
            })?;
            for ([one, other], side, mixed) in found.drain(..).filter(|found| found.2.is_finite()) {
                let (span, curvature) = (
                    blocks.pattern.span(one.output as usize),
                    &mut model.curvatures[one.output as usize],
                );
                let [i, j] = [one, other].map(|entry| entry.index as usize - span.start);
                let mean = if side == 0 {
                    mixed
                } else {
                    mixed.midpoint(curvature.entry(span.len(), i, j))
                };
                curvature.set(span.len(), (i, j), mean);
            }
            entries.iter().for_each(|entry| partners[entry.output as usize] = None);
        }
        Ok(())
    }

    /// What a `pair` of one output's entries did together in a `row`, beyond what each does alone,
    /// over the product of their moves. NaN if the call failed.
    fn mixed(
        &self,
        pair: [Entry; 2],
        side: usize,
        row: &[f64],
        blocks: &Blocks,
        model: &Model,
        responses: &Responses,
    ) -> f64 {
        let output = pair[0].output as usize;
        let (now, before) = (row[blocks.outputs[output]], model.outputs[output]);
        let moves = pair.map(|entry| self.moves[side][entry.variable as usize]);
        let alone = |k: usize| {
            let index = pair[k].index as usize;
            match side {
                0 => responses[0][index],
                _ => moves[k] * (model.slopes[index] + responses[1][index] * moves[k] / 2.0),
            }
        };
        let mixed = (now - before - alone(0) - alone(1)) / (moves[0] * moves[1]);
        if !now.is_finite() { f64::NAN } else { mixed }
    }

    /// A colour's variables after their move to one `side`, as changes of the problem's.
    fn moved<'a>(
        &'a self,
        blocks: &'a Blocks,
        model: &'a Model,
        side: usize,
        colour: usize,
    ) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let moving = self.colours[colour]
            .variables
            .iter()
            .filter(move |&&place| self.moves[side][place] != 0.0);
        moving.map(move |&place| {
            (
                blocks.variables[place],
                blocks.clamp(place, model.point[place] + self.moves[side][place]),
            )
        })
    }
}

/// Evaluates `count` points in batches of bounded memory, and shows `read` the row of each.
fn in_batches<P: Iterator<Item = (usize, f64)>>(
    evaluator: &mut Evaluator<'_>,
    count: usize,
    point: impl Fn(usize) -> P,
    mut read: impl FnMut(usize, &[f64]),
) -> Result<(), Stop> {
    let (mut changes, mut next) = (Changes::new(), 0);
    while next < count {
        let (first, mut coordinates) = (next, 0);
        changes.clear();
        while next < count && coordinates < BATCH_COORDINATES {
            changes.push(point(next).inspect(|_| coordinates += 1));
            next += 1;
        }
        evaluator.rows(&changes, |place, _, row| read(first + place, row))?;
    }
    Ok(())
}
