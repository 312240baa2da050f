//! Blocks that wait to be computed together, whichever points they belong to.

use super::blocks::{Block, Blocks, Shape};
use crate::kernels::{Aligned, Inputs, LINE, PACK, reduce_rows, rotate};

/// A tile of waiting rows for each shape.
pub(super) struct Queue {
    tiles: Vec<Tile>,
    scratch: Scratch,
}

struct Tile {
    /// The rows, after one spare line: a chain reads the number before each.
    rows: Aligned,
    /// For each row, where its value goes and its weight.
    targets: Vec<(usize, f64)>,
}

struct Scratch {
    rotated: Aligned,
    terms: [Aligned; 2],
    values: Vec<f64>,
}

impl Queue {
    pub(super) fn new(blocks: &Blocks) -> Self {
        let length = |shape: &Shape| shape.constants[0].len();
        let tiles = blocks.shapes.iter().map(|shape| Tile {
            rows: Aligned::zeros(LINE + length(shape)),
            targets: Vec::with_capacity(shape.rows),
        });
        let longest = blocks.shapes.iter().map(length).max().unwrap_or(0);
        let [rotated, terms @ ..] = [(); 3].map(|()| Aligned::zeros(longest));
        let scratch = Scratch { rotated, terms, values: vec![0.0; longest / LINE] };
        Self { tiles: tiles.collect(), scratch }
    }

    /// A row for the caller to fill with a block's shifted variables. After
    /// [`finish`](Self::finish), `values[target]` is the block's weighted value.
    #[inline]
    pub(super) fn row(
        &mut self,
        blocks: &Blocks,
        block: &Block,
        target: usize,
        values: &mut [f64],
    ) -> &mut [f64] {
        let (shape, tile) = (&blocks.shapes[block.shape], &mut self.tiles[block.shape]);
        if tile.targets.len() == shape.rows {
            tile.compute(shape, &mut self.scratch, values);
        }
        let start = LINE + tile.targets.len() * shape.stride;
        tile.targets.push((target, block.weight));
        &mut tile.rows[start..start + shape.stride]
    }

    /// Computes the rows that still wait.
    pub(super) fn finish(&mut self, blocks: &Blocks, values: &mut [f64]) {
        for (tile, shape) in self.tiles.iter_mut().zip(&blocks.shapes) {
            if !tile.targets.is_empty() {
                tile.compute(shape, &mut self.scratch, values);
            }
        }
    }

    /// The weighted value of every block at `point`.
    pub(super) fn all_blocks(&mut self, blocks: &Blocks, point: &[f64], values: &mut Vec<f64>) {
        values.resize(blocks.list.len(), 0.0);
        for (index, block) in blocks.list.iter().enumerate() {
            let slots = block.first_slot..block.first_slot + blocks.shapes[block.shape].filled;
            blocks.slots.gather(slots, point, self.row(blocks, block, index, values));
        }
        self.finish(blocks, values);
    }
}

impl Tile {
    fn compute(&mut self, shape: &Shape, scratch: &mut Scratch, values: &mut [f64]) {
        let Scratch { rotated, terms: [terms, waves], values: unweighted } = scratch;
        let (kernel, rows) = (shape.kernel, self.targets.len());
        let mut z = &self.rows[LINE..];
        if let Some(columns) = &shape.rotation {
            rotate(kernel.arch, columns, [shape.stride, shape.term_stride], rows, z, rotated);
            z = rotated;
        }
        let inputs = Inputs {
            z: &z[..(rows * shape.term_stride).next_multiple_of(PACK)],
            previous: &self.rows[LINE - 1..],
            constants: [&shape.constants[0], &shape.constants[1]],
        };
        kernel.terms(inputs, [terms, waves, &mut []]);
        reduce_rows(kernel, shape.size, shape.term_stride, [terms, waves], &mut unweighted[..rows]);
        for ((target, weight), value) in self.targets.drain(..).zip(unweighted.iter()) {
            values[target] = weight * value;
        }
    }
}
