//! The best point of each block, wherever the others stood when it was found.

use lsgo_core::{Evaluator, Stop, looks_like_failure};

use super::blocks::Blocks;
use super::tuning::pattern::SURPRISE;

/// Only the pattern says that the blocks' best points are best together. So they become the run's
/// answer only by being [evaluated together](Self::assemble), which also tests the pattern.
pub(super) struct Archive<'b> {
    blocks: &'b Blocks,
    /// A whole point of the problem, and the row that it is believed to have.
    pub(super) point: Vec<f64>,
    pub(super) row: Vec<f64>,
    /// Of each block.
    pub(super) values: Vec<f64>,
    /// The relative error of an output.
    error: f64,
    is_assembled: bool,
    /// Whether an output has been other than believed.
    pub(super) surprised: bool,
}

impl<'b> Archive<'b> {
    pub(super) fn new(blocks: &'b Blocks, point: Vec<f64>, row: Vec<f64>, error: f64) -> Self {
        let values = (0..blocks.count()).map(|block| blocks.value(block, &row)).collect();
        Self { blocks, point, row, values, error, is_assembled: true, surprised: false }
    }

    /// Keeps a block's `coordinates` if they are its best, and gives its value in the `row`.
    pub(super) fn offer(&mut self, block: usize, coordinates: &[f64], row: &[f64]) -> f64 {
        let value = self.blocks.value(block, row);
        if value < self.values[block] {
            for (variable, coordinate) in self.blocks.changes(block, coordinates) {
                self.point[variable] = coordinate;
            }
            for &output in &self.blocks.outputs[self.blocks.outputs_of(block)] {
                self.row[output] = row[output];
            }
            (self.values[block], self.is_assembled) = (value, false);
        }
        value
    }

    /// Works the blocks' values out again, after their outputs or roles have changed.
    pub(super) fn revalue(&mut self) {
        for (block, value) in self.values.iter_mut().enumerate() {
            *value = self.blocks.value(block, &self.row);
        }
    }

    pub(super) fn coordinates(&self, block: usize) -> impl Iterator<Item = f64> {
        self.blocks.variables[self.blocks.variables_of(block)].iter().map(|&v| self.point[v])
    }

    /// Evaluates the point, unless that is known to bring no new best value.
    pub(super) fn assemble(&mut self, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        let believed = evaluator.shape().total(&self.row);
        if self.is_assembled || believed >= evaluator.best_value() {
            return Ok(());
        }
        let mut row = Vec::new();
        // A failure may be by chance, so it gets a second try.
        if looks_like_failure(evaluator.evaluate_row(&self.point, &mut row)?, believed)
            && !evaluator.evaluate_row(&self.point, &mut row)?.is_finite()
        {
            self.surprised = true;
            return Ok(());
        }
        let is_off = |(real, believed): (&f64, &f64)| {
            (real - believed).abs() > SURPRISE * self.error * real.abs().max(believed.abs())
        };
        self.surprised |= row.iter().zip(&self.row).any(is_off);
        (self.row, self.is_assembled) = (row, true);
        self.revalue();
        Ok(())
    }
}
