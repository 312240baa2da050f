//! The stages of a formula, evaluated one after another.

use std::cell::RefCell;

use lsgo_core::Pattern;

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

    /// The variables on which each of some results' `cells` depends. `None` if working that out takes
    /// more entries than a pattern may have.
    pub(crate) fn variables_of(
        &self,
        cells: impl Iterator<Item = usize>,
    ) -> Option<Vec<Vec<usize>>> {
        let dimension = self.stages.first().map_or(0, |stage| stage.first_cell);
        let (mut results, mut entries) = (Vec::<Vec<usize>>::new(), 0);
        for stage in &self.stages {
            for result in 0..stage.results() {
                let read = stage
                    .terms_of(result)
                    .flat_map(|term| stage.reads().map(move |read| read.of(term)));
                let mut variables = Vec::new();
                for cell in distinct(read.collect()) {
                    match cell.checked_sub(dimension) {
                        Some(earlier) => variables.extend_from_slice(&results[earlier]),
                        None => variables.push(cell),
                    }
                }
                entries += variables.len();
                results.push((entries <= Pattern::MAX_ENTRIES).then(|| distinct(variables))?);
            }
        }
        Some(cells.map(|cell| std::mem::take(&mut results[cell - dimension])).collect())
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

fn distinct(mut numbers: Vec<usize>) -> Vec<usize> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// The formula's value. A NaN's own bits can depend on the instructions that made it, so all are one.
pub(crate) fn value_in(cells: &[f64]) -> f64 {
    cells.last().copied().filter(|value| !value.is_nan()).unwrap_or(f64::NAN)
}
