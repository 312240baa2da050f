//! The blocks of a problem, each of which is always computed as a whole.

use std::ops::Range;

use lsgo_core::terms::Incidence;
use pulp::Arch;

use super::slots::{NONE, RUN, Slots};
use crate::definition::{Base, Definition, Part};
use crate::kernels::{Aligned, Kernel, LINE, PACK, ROWS_AT_ONCE, prefix_place};

/// About how many coordinates go through the kernels together, so that they stay in the first cache.
const TILE: usize = 640;

pub(super) struct Blocks {
    pub(super) list: Vec<Block>,
    pub(super) shapes: Vec<Shape>,
    /// A padded row for each block.
    pub(super) slots: Slots,
    pub(super) uses: Incidence<Use>,
}

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) shape: usize,
    pub(super) first_slot: usize,
    pub(super) weight: f64,
}

/// A place where a block reads a variable.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub(super) block: u32,
    pub(super) slot: u32,
    pub(super) shift: f64,
}

/// What the blocks of one size share. They are computed together, as the rows of a tile.
pub(super) struct Shape {
    pub(super) kernel: Kernel,
    pub(super) size: usize,
    /// The length of a padded row.
    pub(super) stride: usize,
    /// The length of a row of terms. A rotation drops the padding, unless prefix sums need it.
    pub(super) term_stride: usize,
    /// How far into a row its variables reach, in whole runs.
    pub(super) filled: usize,
    /// The rows in a tile.
    pub(super) rows: usize,
    /// The columns of the rotation, each padded like a row.
    pub(super) rotation: Option<Aligned>,
    /// The kernel's constants for a whole tile.
    pub(super) constants: [Aligned; 2],
}

impl Blocks {
    pub(super) fn new(definition: &Definition, arch: Arch) -> Self {
        let (mut list, mut shapes) = (Vec::new(), Vec::<Shape>::new());
        let (mut slots, mut uses) = (Slots::default(), Vec::new());
        for (block, part) in (0..).zip(&definition.blocks) {
            let known = shapes.iter().position(|shape| shape.size == part.variables.len());
            let index = known.unwrap_or_else(|| {
                shapes.push(Shape::new(definition, part, arch));
                shapes.len() - 1
            });
            let (shape, first_slot) = (&shapes[index], slots.len());
            slots.append(part, shape.stride, |index| match shape.rotation {
                Some(_) => index,
                None => term_place(part, index),
            });
            for slot in (first_slot..slots.len()).filter(|&slot| slots.variables[slot] != NONE) {
                let place = Use { block, slot: slot as u32, shift: slots.shifts[slot] };
                uses.push((slots.variables[slot] as usize, place));
            }
            list.push(Block { shape: index, first_slot, weight: part.weight });
        }
        Self { list, shapes, slots, uses: Incidence::new(definition.dimension, uses) }
    }

    #[inline]
    pub(super) fn slots_of(&self, block: &Block) -> Range<usize> {
        block.first_slot..block.first_slot + self.shapes[block.shape].stride
    }
}

impl Shape {
    fn new(definition: &Definition, part: &Part, arch: Arch) -> Self {
        let kernel = Kernel { base: part.base, transforms: definition.transforms, arch };
        let size = part.variables.len();
        let stride = size.next_multiple_of(LINE);
        let rows = (TILE / stride).max(1).next_multiple_of(ROWS_AT_ONCE);
        let rotation = definition.rotation(size).map(|matrix| {
            let mut columns = Aligned::zeros(size * stride);
            for (index, row) in matrix.iter().enumerate() {
                let places = columns[term_place(part, index)..].iter_mut().step_by(stride);
                places.zip(row).for_each(|(place, &entry)| *place = entry);
            }
            columns
        });
        let is_schwefel = part.base == Base::Schwefel;
        let term_stride = if rotation.is_some() && !is_schwefel { size } else { stride };
        let mut constants =
            [(); 2].map(|()| Aligned::zeros((rows * stride).next_multiple_of(PACK)));
        for index in 0..size {
            for (tile, constant) in constants.iter_mut().zip(kernel.constants(index, size)) {
                let places = tile[term_place(part, index)..].iter_mut().step_by(term_stride);
                places.for_each(|place| *place = constant);
            }
        }
        let filled =
            if rotation.is_none() && is_schwefel { stride } else { size.next_multiple_of(RUN) };
        Self { kernel, size, stride, term_stride, filled, rows, rotation, constants }
    }
}

/// Where in its row a block wants the term of this index.
fn term_place(part: &Part, index: usize) -> usize {
    match part.base {
        Base::Schwefel => prefix_place(index, part.variables.len(), LINE),
        _ => index,
    }
}
