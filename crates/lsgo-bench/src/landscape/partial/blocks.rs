//! The blocks' share of a partial evaluation.

use lsgo_core::Batch;
use lsgo_core::terms::{ExactSum, Marks};

use super::Swaps;
use crate::kernels::{Aligned, LINE};
use crate::landscape::blocks::{Blocks, Use};
use crate::landscape::queue::Queue;
use crate::landscape::slots::NONE;

pub(super) struct BlockCache<'a> {
    blocks: &'a Blocks,
    /// What each slot holds at the context.
    shifted: Aligned,
    /// Each block's weighted value at the context.
    values: Vec<f64>,
    /// For each slot, the last change to it alone. A test of all pairs of variables repeats each
    /// such change once for every variable of the other blocks.
    probes: Vec<Probe>,
    /// For each block, whether any of its slots has a probe.
    probed: Vec<bool>,
    queue: Queue,
    swaps: Swaps,
    touched: Marks,
    /// For each touched block, its changed slot if there is just one.
    only_slot: Vec<u32>,
    undo: Vec<(usize, f64)>,
    /// The slot, the number and the place in `swaps` of each probe that is being computed.
    new_probes: Vec<(usize, f64, usize)>,
    /// Where rows are read: a use and its column, ordered by slot and so by block.
    patches: Vec<(Use, usize)>,
}

/// A number for a slot, and the value that it gave the block.
#[derive(Clone, Copy)]
struct Probe {
    z: f64,
    value: f64,
}

/// Equals no number.
const NO_PROBE: Probe = Probe { z: f64::NAN, value: f64::NAN };

impl<'a> BlockCache<'a> {
    /// Also adds the blocks' values to `sum`.
    pub(super) fn new(blocks: &'a Blocks, context: &[f64], sum: &mut ExactSum) -> Self {
        let slots = blocks.slots.len();
        let (mut shifted, mut values) = (Aligned::zeros(slots), Vec::new());
        let mut queue = Queue::new(blocks);
        blocks.slots.gather(0..slots, context, &mut shifted);
        queue.all_blocks(blocks, context, &mut values);
        sum.swap(&[], &values);
        Self {
            blocks,
            shifted,
            probes: vec![NO_PROBE; slots],
            probed: vec![false; values.len()],
            queue,
            swaps: Swaps::default(),
            touched: Marks::new(values.len()),
            only_slot: vec![NONE; values.len()],
            undo: Vec::new(),
            new_probes: Vec::new(),
            patches: Vec::new(),
            values,
        }
    }

    /// What the last [`rows`](Self::rows) or [`changes`](Self::changes) swap.
    pub(super) fn swaps(&self) -> &Swaps {
        &self.swaps
    }

    /// Finds the blocks that read `variables`, and takes their values out of `sum`.
    pub(super) fn plan_rows(&mut self, variables: &[usize], sum: &mut ExactSum) {
        self.patches.clear();
        self.touched.clear();
        self.swaps.clear();
        if self.values.is_empty() {
            return;
        }
        for (column, &variable) in variables.iter().enumerate() {
            for &place in self.blocks.uses.of(variable) {
                self.patches.push((place, column));
                if self.touched.insert(place.block as usize) {
                    sum.remove(self.values[place.block as usize]);
                }
            }
        }
        self.patches.sort_unstable_by_key(|(place, _)| place.slot);
    }

    pub(super) fn rows(&mut self, rows: &[f64], width: usize) {
        let (blocks, touched) = (self.blocks, self.touched.members().len());
        if touched == 0 {
            return;
        }
        let count = rows.len() / width;
        self.swaps.lay_out_rows(count, touched);
        self.swaps.new.resize(count * touched, 0.0);
        let mut remaining = &self.patches[..];
        for index in 0..touched {
            let block = remaining[0].0.block;
            let patches;
            (patches, remaining) =
                remaining.split_at(remaining.partition_point(|(place, _)| place.block == block));
            let block = &blocks.list[block as usize];
            let at_context = &self.shifted[blocks.slots_of(block)];
            let covered = patches.len() == blocks.shapes[block.shape].size;
            for (point, coordinates) in rows.chunks_exact(width).enumerate() {
                let row =
                    self.queue.row(blocks, block, point * touched + index, &mut self.swaps.new);
                if !covered {
                    copy_row(at_context, row);
                }
                for &(Use { slot, shift, .. }, column) in patches {
                    row[slot as usize - block.first_slot] = coordinates[column] - shift;
                }
            }
        }
        self.queue.finish(blocks, &mut self.swaps.new);
    }

    pub(super) fn changes(&mut self, batch: Batch<'_>) {
        self.swaps.clear();
        if self.values.is_empty() {
            return;
        }
        for point in 0..batch.len() {
            self.apply(batch.point(point));
            self.queue_touched();
            let shifted = &mut self.shifted[..];
            self.undo.iter().rev().for_each(|&(slot, z)| shifted[slot] = z);
        }
        self.queue.finish(self.blocks, &mut self.swaps.new);
        for (slot, z, target) in self.new_probes.drain(..) {
            self.probes[slot] = Probe { z, value: self.swaps.new[target] };
        }
    }

    /// Makes the batch's one point the context.
    pub(super) fn follow(&mut self, point: Batch<'_>, sum: &mut ExactSum) {
        self.swaps.clear();
        if self.values.is_empty() {
            return;
        }
        let (blocks, shifted) = (self.blocks, &mut self.shifted[..]);
        let (variables, coordinates) = point.point(0);
        self.touched.clear();
        for (&variable, coordinate) in variables.iter().zip(coordinates) {
            for &Use { block, slot, shift } in blocks.uses.of(variable) {
                shifted[slot as usize] = coordinate - shift;
                self.touched.insert(block as usize);
            }
        }
        let touched = self.touched.members();
        self.swaps.old.extend(touched.iter().map(|&index| self.values[index]));
        for &index in touched {
            let block = &blocks.list[index];
            copy_row(
                &shifted[block.first_slot..],
                self.queue.row(blocks, block, index, &mut self.values),
            );
            if std::mem::take(&mut self.probed[index]) {
                self.probes[blocks.slots_of(block)].fill(NO_PROBE);
            }
        }
        self.queue.finish(blocks, &mut self.values);
        self.swaps.new.extend(touched.iter().map(|&index| self.values[index]));
        sum.swap(&self.swaps.old, &self.swaps.new);
    }

    /// Writes a point over `shifted`, and notes which blocks it really changes.
    #[inline]
    fn apply(&mut self, (variables, coordinates): (&[usize], &[f64])) {
        self.touched.clear();
        self.undo.clear();
        let shifted = &mut self.shifted[..];
        for (&variable, coordinate) in variables.iter().zip(coordinates) {
            for &Use { block, slot, shift } in self.blocks.uses.of(variable) {
                let (old, new) = (shifted[slot as usize], coordinate - shift);
                if old != new {
                    shifted[slot as usize] = new;
                    self.undo.push((slot as usize, old));
                    let first = self.touched.insert(block as usize);
                    self.only_slot[block as usize] = if first { slot } else { NONE };
                }
            }
        }
    }

    #[inline]
    fn queue_touched(&mut self) {
        let Swaps { old, new, ends } = &mut self.swaps;
        for &index in self.touched.members() {
            old.push(self.values[index]);
            let (target, slot) = (new.len(), self.only_slot[index] as usize);
            if let Some(probe) = self.probes.get(slot) {
                if probe.z == self.shifted[slot] {
                    new.push(probe.value);
                    continue;
                }
                self.probed[index] = true;
                self.new_probes.push((slot, self.shifted[slot], target));
            }
            new.push(f64::NAN);
            let block = &self.blocks.list[index];
            let row = self.queue.row(self.blocks, block, target, new);
            copy_row(&self.shifted[block.first_slot..], row);
        }
        ends.push(new.len());
    }
}

/// Short rows are copied faster without a call.
#[inline(always)]
fn copy_row(from: &[f64], row: &mut [f64]) {
    const SHORT: usize = 2 * LINE;
    match row.len() {
        LINE => row.copy_from_slice(&from[..LINE]),
        SHORT => row.copy_from_slice(&from[..SHORT]),
        length => row.copy_from_slice(&from[..length]),
    }
}
