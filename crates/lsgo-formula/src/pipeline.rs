//! The stages of a formula, evaluated one after another.

use std::cell::RefCell;

use crate::stage::{Stage, grown};

/// Stages, each of which reads the variables and the results of those before it.
#[derive(Debug)]
pub(crate) struct Pipeline {
    stages: Vec<Stage>,
}

/// Room for a whole evaluation.
#[derive(Default)]
struct Scratch {
    cells: Vec<f64>,
    terms: Vec<f64>,
    stack: Vec<f64>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Pipeline {
    pub(crate) fn new(stages: Vec<Stage>) -> Self {
        Self { stages }
    }

    pub(crate) fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The number of cells. The last holds the formula's value.
    pub(crate) fn cells(&self) -> usize {
        self.stages.last().map_or(0, |stage| stage.first_cell + stage.results())
    }

    /// The value at a point of the right length.
    pub(crate) fn whole(&self, point: &[f64]) -> f64 {
        self.read(point, value_in)
    }

    /// Shows `read` all cells at a point of the right length.
    pub(crate) fn read<T>(&self, point: &[f64], read: impl FnOnce(&[f64]) -> T) -> T {
        SCRATCH.with_borrow_mut(|Scratch { cells, terms, stack }| {
            let cells = grown(cells, self.cells());
            cells[..point.len()].copy_from_slice(point);
            for stage in &self.stages {
                stage.evaluate(cells, grown(terms, stage.terms()), stack);
            }
            read(cells)
        })
    }
}

/// The formula's value. A NaN's own bits can depend on the instructions that made it, so all are one.
pub(crate) fn value_in(cells: &[f64]) -> f64 {
    cells.last().copied().filter(|value| !value.is_nan()).unwrap_or(f64::NAN)
}
