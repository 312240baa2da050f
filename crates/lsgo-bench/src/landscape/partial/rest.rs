//! The rest's share of a partial evaluation.

use lsgo_core::Batch;
use lsgo_core::terms::{ExactSum, Marks};

use super::Swaps;
use crate::definition::Base;
use crate::kernels::{CHANNELS, Inputs, PACK, largest};
use crate::landscape::rest::{Rest, RestTerms};
use crate::landscape::slots::{NONE, subtract};

pub(super) struct RestCache<'a> {
    rest: &'a Rest,
    context: RestTerms,
    /// At the context, unless the rest is additive: its value, and the sum of each channel.
    value: f64,
    sums: [ExactSum; CHANNELS],
    /// The sums without the terms that the rows touch.
    others: [ExactSum; CHANNELS],
    touched: Marks,
    /// For each touched slot, its place in a row of terms.
    place_of: Vec<u32>,
    undo: Vec<(usize, f64)>,
    stage: Stage,
    /// Where rows are read into `stage.z` and `stage.previous`.
    patches: [Patches; 2],
    channels: [Swaps; CHANNELS],
    /// What points swap unless the rest is additive: one value each.
    values: Swaps,
}

/// The terms that are about to be computed, point after point.
#[derive(Default)]
struct Stage {
    slots: Vec<usize>,
    z: Vec<f64>,
    previous: Vec<f64>,
    constants: [Vec<f64>; 2],
}

/// How a row of coordinates goes into a row of inputs.
#[derive(Default)]
struct Patches {
    /// A column of the coordinates, and its place among the inputs.
    moves: Vec<(usize, usize)>,
    shifts: Vec<f64>,
}

impl<'a> RestCache<'a> {
    /// Also adds the rest's terms, or its value, to `sum`.
    pub(super) fn new(rest: &'a Rest, point: &[f64], sum: &mut ExactSum) -> Self {
        let (mut context, mut sums) = (RestTerms::new(rest), <[ExactSum; CHANNELS]>::default());
        context.compute(rest, point);
        for (sum, terms) in sums.iter_mut().zip(&context.terms) {
            sum.swap(&[], terms);
        }
        let value = context.value(rest);
        if rest.is_additive() {
            sum.swap(&[], &context.terms[0]);
        } else {
            sum.add(value);
        }
        Self {
            rest,
            context,
            value,
            sums,
            others: Default::default(),
            touched: Marks::new(rest.slots.len()),
            place_of: vec![NONE; rest.slots.len()],
            undo: Vec::new(),
            stage: Stage::default(),
            patches: Default::default(),
            channels: Default::default(),
            values: Swaps::default(),
        }
    }

    /// What the last [`rows`](Self::rows) or [`changes`](Self::changes) swap.
    pub(super) fn swaps(&self) -> &Swaps {
        if self.rest.is_additive() { &self.channels[0] } else { &self.values }
    }

    /// Stages the terms that read `variables` for `rows` points, and takes them out of `sum`.
    pub(super) fn plan_rows(&mut self, variables: &[usize], rows: usize, sum: &mut ExactSum) {
        let rest = self.rest;
        self.clear();
        self.touched.clear();
        self.patches.iter_mut().for_each(Patches::clear);
        for (column, &variable) in variables.iter().enumerate() {
            let slot = rest.slot_of[variable] as usize;
            let Some(&shift) = rest.slots.shifts.get(slot) else { continue };
            let readers = [slot, rest.after(slot)].into_iter().zip(&mut self.patches);
            for (reader, patches) in readers.take(1 + usize::from(rest.kernel.base.is_chain())) {
                if self.touched.insert(reader) {
                    self.place_of[reader] = self.touched.members().len() as u32 - 1;
                }
                patches.moves.push((column, self.place_of[reader] as usize));
                patches.shifts.push(shift);
            }
        }
        let touched = self.touched.members();
        if touched.is_empty() {
            return;
        }
        self.stage.push(rest, touched, self.context.shifted());
        self.stage.complete(rest, rows);
        let take_out = |sum: &mut ExactSum, terms: &[f64], old: &mut Vec<f64>| {
            old.extend(touched.iter().map(|&slot| terms[slot]));
            sum.swap(old, &[]);
        };
        if rest.is_additive() {
            return take_out(sum, &self.context.terms[0], &mut self.channels[0].old);
        }
        sum.remove(self.value);
        for channel in (0..rest.kernel.channels()).filter(|_| !rest.is_scanned()) {
            let others = &mut self.others[channel];
            others.clone_from(&self.sums[channel]);
            take_out(others, &self.context.terms[channel], &mut self.channels[channel].old);
        }
    }

    pub(super) fn rows(&mut self, rows: &[f64], width: usize) {
        let (count, touched) = (rows.len() / width, self.touched.members().len());
        if touched == 0 {
            return;
        }
        self.patches[0].apply(rows, width, &mut self.stage.z, touched);
        self.patches[1].apply(rows, width, &mut self.stage.previous, touched);
        for channel in &mut self.channels[..self.rest.kernel.channels()] {
            channel.lay_out_rows(count, touched);
        }
        self.compute(count * touched);
        self.combine(true);
    }

    pub(super) fn changes(&mut self, batch: Batch<'_>) {
        let rest = self.rest;
        self.clear();
        if rest.size == 0 {
            return;
        }
        let (shifted, is_chain) = (self.context.shifted(), rest.kernel.base.is_chain());
        for (variables, coordinates) in (0..batch.len()).map(|point| batch.point(point)) {
            self.touched.clear();
            self.undo.clear();
            for (&variable, coordinate) in variables.iter().zip(coordinates) {
                let slot = rest.slot_of[variable] as usize;
                let Some(z) = shifted.get_mut(slot) else { continue };
                self.undo.push((slot, std::mem::replace(z, coordinate - rest.slots.shifts[slot])));
                self.touched.insert(slot);
                if is_chain {
                    self.touched.insert(rest.after(slot));
                }
            }
            self.stage.push(rest, self.touched.members(), shifted);
            self.channels[0].ends.push(self.stage.slots.len());
            self.undo.iter().rev().for_each(|&(slot, z)| shifted[slot] = z);
        }
        let [first, others @ ..] = &mut self.channels;
        for channel in &mut others[..rest.kernel.channels() - 1] {
            channel.ends.clone_from(&first.ends);
        }
        let channels = self.channels.iter_mut().zip(&self.context.terms);
        for (channel, terms) in channels.take(rest.kernel.channels()) {
            let terms = &terms[..];
            channel.old.extend(self.stage.slots.iter().map(|&slot| terms[slot]));
        }
        self.stage.complete(rest, 1);
        self.compute(self.stage.slots.len());
        self.combine(false);
    }

    /// Makes the batch's one point the context.
    pub(super) fn follow(&mut self, point: Batch<'_>, sum: &mut ExactSum) {
        self.changes(point);
        self.swaps().commit(sum);
        for (&slot, &z) in self.stage.slots.iter().zip(&self.stage.z) {
            self.context.shifted()[slot] = z;
        }
        for (index, channel) in self.channels.iter().enumerate().take(self.rest.kernel.channels()) {
            for (&slot, &term) in self.stage.slots.iter().zip(&channel.new) {
                self.context.terms[index][slot] = term;
            }
            if self.rest.kernel.channels() > 1 {
                channel.commit(&mut self.sums[index]);
            }
        }
        if let Some(&value) = self.values.new.first() {
            self.value = value;
        }
    }

    fn clear(&mut self) {
        self.stage.clear();
        self.channels.iter_mut().chain([&mut self.values]).for_each(Swaps::clear);
    }

    /// Computes the first `length` staged terms.
    fn compute(&mut self, length: usize) {
        let length = length.next_multiple_of(PACK);
        for channel in &mut self.channels[..self.rest.kernel.channels()] {
            channel.new.resize(length, 0.0);
        }
        let Stage { z, previous, constants: [first, second], .. } = &self.stage;
        let inputs = Inputs { z: &z[..length], previous, constants: [first, second] };
        self.rest.kernel.terms(inputs, self.channels.each_mut().map(|swaps| &mut swaps.new[..]));
    }

    /// Turns each point's terms into its value, unless the rest is additive.
    fn combine(&mut self, are_rows: bool) {
        if self.rest.is_additive() {
            return;
        }
        self.values.clear();
        // Rows all keep the same terms, so the largest of those is looked for once.
        let mut largest_kept = None;
        for point in 0..self.channels[0].ends.len() {
            let range = self.channels[0].range(point);
            if !range.is_empty() {
                let value = match self.rest.kernel.base {
                    Base::Schwefel => self.scan_with(point, |term| term),
                    Base::Largest => {
                        let known = largest_kept.filter(|_| are_rows);
                        let kept = known.unwrap_or_else(|| self.largest_kept(point));
                        largest_kept = Some(kept);
                        largest(&[kept, largest(&self.channels[0].new[range])])
                    }
                    _ => self.value_from_sums(point, are_rows),
                };
                self.values.old.extend((!are_rows).then_some(self.value));
                self.values.new.push(value);
            }
            self.values.ends.push(self.values.new.len());
        }
    }

    fn value_from_sums(&mut self, point: usize, are_rows: bool) -> f64 {
        let sums = if are_rows { &mut self.others } else { &mut self.sums };
        let mut totals = [0.0; CHANNELS];
        for channel in 0..self.rest.kernel.channels() {
            let [old, new] = self.channels[channel].of(point);
            totals[channel] = sums[channel].total_with(old, new);
        }
        self.rest.kernel.finish(totals, self.rest.size)
    }

    /// The largest term that a point leaves alone.
    fn largest_kept(&mut self, point: usize) -> f64 {
        let slots = &self.stage.slots[self.channels[0].range(point)];
        if slots.iter().all(|&slot| self.context.terms[0][slot] < self.value) {
            self.value
        } else {
            self.scan_with(point, |_| 0.0)
        }
    }

    /// Scans the context's terms, with a function of a point's new ones in their place.
    fn scan_with(&mut self, point: usize, stand_in: impl Fn(f64) -> f64) -> f64 {
        let (range, terms) = (self.channels[0].range(point), &mut self.context.terms[0][..]);
        let swaps = self.stage.slots[range.clone()].iter().zip(&self.channels[0].new[range]);
        self.undo.clear();
        self.undo.extend(
            swaps.map(|(&slot, &new)| (slot, std::mem::replace(&mut terms[slot], stand_in(new)))),
        );
        let value = self.rest.scan(terms);
        self.undo.iter().for_each(|&(slot, term)| terms[slot] = term);
        value
    }
}

impl Stage {
    fn clear(&mut self) {
        self.slots.clear();
        let [first, second] = &mut self.constants;
        [&mut self.z, &mut self.previous, first, second].into_iter().for_each(Vec::clear);
    }

    /// Adds the terms of `slots`, which read `shifted`.
    #[inline]
    fn push(&mut self, rest: &Rest, slots: &[usize], shifted: &[f64]) {
        for &slot in slots {
            self.slots.push(slot);
            self.z.push(shifted[slot]);
            if rest.kernel.base.is_chain() {
                self.previous.push(shifted[rest.before(slot)]);
            }
        }
    }

    /// Looks up the constants, repeats everything for `rows` points, and pads it for the kernel.
    fn complete(&mut self, rest: &Rest, rows: usize) {
        for (staged, constants) in self.constants.iter_mut().zip(&rest.constants) {
            let constants = &constants[..];
            staged.extend(self.slots.iter().map(|&slot| constants[slot]));
        }
        let length = rows * self.slots.len();
        repeat(&mut self.slots, length);
        let [first, second] = &mut self.constants;
        let previous = rest.kernel.base.is_chain().then_some(&mut self.previous);
        for numbers in [&mut self.z, first, second].into_iter().chain(previous) {
            repeat(numbers, length);
            numbers.resize(length.next_multiple_of(PACK), 0.0);
        }
    }
}

fn repeat<T: Copy>(items: &mut Vec<T>, length: usize) {
    while items.len() < length {
        items.extend_from_within(..items.len().min(length - items.len()));
    }
}

impl Patches {
    fn clear(&mut self) {
        self.moves.clear();
        self.shifts.clear();
    }

    /// Writes rows of `width` coordinates into rows of `length` inputs.
    fn apply(&self, rows: &[f64], width: usize, inputs: &mut [f64], length: usize) {
        let rows = rows.chunks_exact(width).zip(inputs.chunks_exact_mut(length));
        // Long rows whose columns are already in their places are worth vector instructions.
        if self.moves.len() == width
            && width >= 16
            && self.moves.iter().all(|(from, to)| from == to)
        {
            return rows.for_each(|(row, inputs)| subtract(row, &self.shifts, inputs));
        }
        for (row, inputs) in rows {
            for (&(column, place), shift) in self.moves.iter().zip(&self.shifts) {
                inputs[place] = row[column] - shift;
            }
        }
    }
}
