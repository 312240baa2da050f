//! A formula's objective as a row of terms.

use crate::compile::{self, Scaled};
use crate::error::Fault;
use crate::pipeline::Pipeline;
use crate::syntax::Expr;

#[derive(Debug)]
pub(crate) struct Terms {
    pipeline: Pipeline,
    cells: Vec<Scaled>,
}

impl Terms {
    pub(crate) fn new(objective: &Expr, dimension: usize) -> Result<Self, Fault> {
        let (stages, cells) = compile::terms(objective, dimension)?;
        Ok(Self { pipeline: Pipeline::new(stages), cells })
    }

    pub(crate) fn count(&self) -> usize {
        self.cells.iter().map(|(cells, _)| cells.len()).sum()
    }

    pub(crate) fn fill(&self, point: &[f64], terms: &mut [f64]) {
        self.pipeline.read(point, |cells| {
            let scaled = self.cells.iter().flat_map(|(range, factor)| {
                cells[range.clone()].iter().map(move |term| factor * term)
            });
            terms.iter_mut().zip(scaled).for_each(|(term, value)| *term = value);
        });
    }

    /// The variables of each term.
    pub(crate) fn reads(&self) -> Option<Vec<Vec<usize>>> {
        self.pipeline.variables_of(self.cells.iter().flat_map(|(cells, _)| cells.clone()))
    }
}
