//! A formula's constraints, compiled.

use std::ops::Range;

use crate::compile;
use crate::error::Fault;
use crate::pipeline::Pipeline;
use crate::syntax::Constraint;

/// Computes each constraint's left side less its right, or the other way round for `>=`.
#[derive(Debug)]
pub(crate) struct Constraints {
    pipeline: Pipeline,
    /// The cells that hold the inequalities, and then the equalities, each in the order of the text.
    cells: Vec<Range<usize>>,
    pub(crate) inequalities: usize,
    pub(crate) equalities: usize,
}

impl Constraints {
    pub(crate) fn new(mut written: Vec<Constraint>, dimension: usize) -> Result<Self, Fault> {
        written.sort_by_key(|constraint| constraint.is_equality);
        let (stages, cells) = compile::constraints(&written, dimension)?;
        let count = |is_equality: bool| {
            let alike = written.iter().zip(&cells).filter(|(c, _)| c.is_equality == is_equality);
            alike.map(|(_, cells)| cells.len()).sum()
        };
        let (inequalities, equalities) = (count(false), count(true));
        Ok(Self { pipeline: Pipeline::new(stages), cells, inequalities, equalities })
    }

    /// The variables of each constraint.
    pub(crate) fn reads(&self) -> Option<Vec<Vec<usize>>> {
        self.pipeline.variables_of(self.cells.iter().cloned().flatten())
    }

    pub(crate) fn fill(&self, point: &[f64], outputs: &mut [f64]) {
        if !outputs.is_empty() {
            self.pipeline.read(point, |cells| {
                let values = self.cells.iter().flat_map(|range| &cells[range.clone()]);
                outputs.iter_mut().zip(values).for_each(|(output, &value)| *output = value);
            });
        }
    }
}
