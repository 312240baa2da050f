//! A [`Definition`] laid out for speed.
//!
//! The value is the correctly rounded sum of the blocks' values and the rest's terms, so it does
//! not depend on which of them were computed afresh.

mod blocks;
mod partial;
mod queue;
mod rest;
mod slots;

use std::sync::{Mutex, PoisonError};

use lsgo_core::terms::ExactSum;
use pulp::Arch;

use crate::definition::{Base, Definition};
use blocks::Blocks;
pub(crate) use partial::Cache;
use queue::Queue;
use rest::{Rest, RestTerms};

pub(crate) struct Landscape {
    dimension: usize,
    blocks: Blocks,
    rest: Rest,
    /// Made by the first whole evaluation.
    whole: Mutex<Option<Whole>>,
    /// For the threads that find `whole` in use.
    spare: Mutex<Vec<Whole>>,
}

/// Every term of one point, and the room to work them out.
struct Whole {
    queue: Queue,
    block_values: Vec<f64>,
    rest: RestTerms,
}

impl Landscape {
    pub(crate) fn new(definition: &Definition, arch: Arch) -> Self {
        let (blocks, rest) = (Blocks::new(definition, arch), Rest::new(definition, arch));
        let (whole, spare) = Default::default();
        Self { dimension: definition.dimension, blocks, rest, whole, spare }
    }

    /// The value at a point of the right length.
    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        self.with_room(|whole| whole.value(self, point))
    }

    /// How many [`terms`](Self::terms) there are.
    pub(crate) fn term_count(&self) -> usize {
        self.blocks.list.len() + if self.rest.is_additive() { self.rest.size } else { 1 }
    }

    /// The value of each block, and then the terms of the rest, or its value if that is no sum.
    pub(crate) fn terms(&self, point: &[f64], terms: &mut [f64]) {
        self.with_room(|Whole { queue, block_values, rest }| {
            queue.all_blocks(&self.blocks, point, block_values);
            rest.compute_terms(&self.rest, point);
            let (of_blocks, of_rest) = terms.split_at_mut(block_values.len());
            of_blocks.copy_from_slice(block_values);
            if self.rest.is_additive() {
                of_rest.copy_from_slice(&rest.terms[0][..self.rest.size]);
            } else {
                of_rest[0] = rest.value(&self.rest);
            }
        });
    }

    #[inline(always)]
    fn with_room<T>(&self, work: impl FnOnce(&mut Whole) -> T) -> T {
        if let Ok(mut whole) = self.whole.try_lock() {
            return work(whole.get_or_insert_with(|| Whole::new(self)));
        }
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = spare().pop();
        let mut whole = taken.unwrap_or_else(|| Whole::new(self));
        let outcome = work(&mut whole);
        spare().push(whole);
        outcome
    }
}

impl Whole {
    fn new(landscape: &Landscape) -> Self {
        Self {
            queue: Queue::new(&landscape.blocks),
            block_values: Vec::new(),
            rest: RestTerms::new(&landscape.rest),
        }
    }

    fn value(&mut self, landscape: &Landscape, point: &[f64]) -> f64 {
        let Landscape { blocks, rest, .. } = landscape;
        self.queue.all_blocks(blocks, point, &mut self.block_values);
        self.rest.compute_terms(rest, point);
        if rest.is_additive() {
            let terms = &self.rest.terms[0];
            if self.block_values.is_empty() {
                let signed = rest.kernel.base == Base::FastFractal;
                return if signed { ExactSum::of(terms) } else { ExactSum::of_non_negative(terms) };
            }
            self.block_values.extend_from_slice(terms);
        } else {
            self.block_values.push(self.rest.value(rest));
        }
        ExactSum::of(&self.block_values)
    }
}
