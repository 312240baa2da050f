//! Partial evaluation: the terms at the context are kept, and a point swaps those that it touches.
//!
//! A batch takes one of three roads. Whole points are simply evaluated. *Rows*, which all set the
//! same variables, share the work of finding their terms. Other points are *changes*, each with
//! its own terms. Either way, the kernels run over the terms of many points at once. Rows that barely
//! differ from those of the last batch leave all three, and are followed as *lineages*.

mod blocks;
mod lineages;
mod rest;

use std::ops::Range;

use lsgo_core::terms::ExactSum;
use lsgo_core::{Batch, Partial};

use super::Landscape;
use blocks::BlockCache;
use lineages::Lineages;
use rest::RestCache;

/// Fewer rows than this do not repay the work that they would share.
const FEWEST_ROWS: usize = 4;
/// A point that changes one variable in so many, and at least so many, is cheaper to evaluate whole.
const MANY_IS_ONE_IN: usize = 5;
const FEWEST_FOR_WHOLE: usize = 32;
/// About how many changed coordinates are dealt with together.
const TILE: usize = 512;
/// A context that moved in more variables than this is followed in steps. That saves some 80 bytes
/// for each, but a step may compute a block or a scan again, so there are only a few.
const FOLLOWED_AT_ONCE: usize = 1 << 17;
const MOST_STEPS_TO_FOLLOW: usize = 16;

/// The terms of a landscape at a context point.
pub(crate) struct Cache<'a> {
    landscape: &'a Landscape,
    blocks: BlockCache<'a>,
    rest: RestCache<'a>,
    sum: ExactSum,
    lineages: Lineages<'a>,
    /// The old and the new terms of a point that touches both blocks and the rest.
    joined: [Vec<f64>; 2],
    /// Room for some coordinates.
    point: Vec<f64>,
}

/// The terms that each of some points takes out of a sum, and those that it puts in.
#[derive(Default)]
struct Swaps {
    /// Empty for rows, whose old terms are taken out once for all.
    old: Vec<f64>,
    new: Vec<f64>,
    ends: Vec<usize>,
}

impl Swaps {
    fn clear(&mut self) {
        self.old.clear();
        self.new.clear();
        self.ends.clear();
    }

    /// Makes room for `rows` points of `width` terms each.
    fn lay_out_rows(&mut self, rows: usize, width: usize) {
        self.old.clear();
        self.ends.clear();
        self.ends.extend((1..=rows).map(|row| row * width));
    }

    #[inline]
    fn range(&self, point: usize) -> Range<usize> {
        point.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[point]
    }

    #[inline]
    fn of(&self, point: usize) -> [&[f64]; 2] {
        if self.ends.is_empty() {
            return [&[], &[]];
        }
        let range = self.range(point);
        [self.old.get(range.clone()).unwrap_or_default(), &self.new[range]]
    }

    /// Carries out the swaps of the first point.
    fn commit(&self, sum: &mut ExactSum) {
        let [old, new] = self.of(0);
        sum.swap(old, new);
    }
}

impl<'a> Cache<'a> {
    pub(crate) fn new(landscape: &'a Landscape, context: &[f64]) -> Self {
        let mut sum = ExactSum::new();
        let blocks = BlockCache::new(&landscape.blocks, context, &mut sum);
        let rest = RestCache::new(&landscape.rest, context, &mut sum);
        let (lineages, joined, point) = (Lineages::new(landscape), Default::default(), Vec::new());
        Self { landscape, blocks, rest, sum, lineages, joined, point }
    }

    fn evaluate_rows(&mut self, variables: &[usize], rows: &[f64], values: &mut [f64]) {
        let at_once = (TILE / variables.len()).max(5).next_multiple_of(5).min(values.len());
        let mut others = self.sum.clone();
        self.blocks.plan_rows(variables, &mut others);
        self.rest.plan_rows(variables, at_once, &mut others);
        for (rows, values) in rows.chunks(at_once * variables.len()).zip(values.chunks_mut(at_once))
        {
            self.blocks.rows(rows, variables.len());
            self.rest.rows(rows, variables.len());
            add_up([self.blocks.swaps(), self.rest.swaps()], &mut others, &mut self.joined, values);
        }
    }

    fn evaluate_changes(&mut self, context: &[f64], batch: Batch<'_>, values: &mut [f64]) {
        let size = |point| batch.point(point).0.len();
        let many = (self.landscape.dimension / MANY_IS_ONE_IN).max(FEWEST_FOR_WHOLE);
        let mut start = 0;
        while start < values.len() {
            let (mut end, mut coordinates) = (start, 0);
            while end < values.len() && coordinates < TILE && size(end) < many {
                coordinates += size(end);
                end += 1;
            }
            if end == start {
                context.clone_into(&mut self.point);
                batch.apply(start, &mut self.point);
                values[start] = self.landscape.value(&self.point);
                end += 1;
            } else {
                self.blocks.changes(batch.slice(start..end));
                self.rest.changes(batch.slice(start..end));
                let swaps = [self.blocks.swaps(), self.rest.swaps()];
                add_up(swaps, &mut self.sum, &mut self.joined, &mut values[start..end]);
            }
            start = end;
        }
    }
}

fn add_up(swaps: [&Swaps; 2], sum: &mut ExactSum, joined: &mut [Vec<f64>; 2], values: &mut [f64]) {
    for (point, value) in values.iter_mut().enumerate() {
        *value = match (swaps[0].of(point), swaps[1].of(point)) {
            ([old, new], [_, []]) | ([_, []], [old, new]) => sum.total_with(old, new),
            (blocks, rest) => {
                for (side, joined) in joined.iter_mut().enumerate() {
                    joined.clear();
                    joined.extend_from_slice(blocks[side]);
                    joined.extend_from_slice(rest[side]);
                }
                sum.total_with(&joined[0], &joined[1])
            }
        };
    }
}

impl Partial for Cache<'_> {
    fn follow(&mut self, context: &[f64], changed: &[usize]) {
        if !changed.is_empty() {
            self.lineages.context_moved();
        }
        let at_once = (self.landscape.dimension / MOST_STEPS_TO_FOLLOW).max(FOLLOWED_AT_ONCE);
        for changed in changed.chunks(at_once) {
            self.point.clear();
            self.point.extend(changed.iter().map(|&variable| context[variable]));
            let point = Batch::from_rows(changed, &self.point);
            self.blocks.follow(point, &mut self.sum);
            self.rest.follow(point, &mut self.sum);
        }
    }

    fn evaluate(&mut self, context: &[f64], batch: Batch<'_>, values: &mut [f64]) {
        let rows = batch.as_rows();
        let distinct_lists = if rows.is_some() { batch.len().min(1) } else { batch.len() };
        let rows = rows.filter(|_| values.len() >= FEWEST_ROWS);
        if let Some((variables, rows)) = rows
            && self.lineages.pay(self.landscape, variables, rows)
        {
            self.lineages.evaluate(self.landscape, context, rows, values);
        } else if (0..distinct_lists).all(|point| batch.is_whole(point, context.len())) {
            for (point, value) in values.iter_mut().enumerate() {
                *value = self.landscape.value(batch.point(point).1);
            }
        } else if let Some((variables, rows)) = rows {
            self.evaluate_rows(variables, rows, values);
        } else {
            self.evaluate_changes(context, batch, values);
        }
    }
}
