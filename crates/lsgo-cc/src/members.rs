//! The one population that all groups share.

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_optimizers::Population;
use ndarray::Array2;

/// Whole points, of which a visit borrows some columns.
#[derive(Debug, Default)]
pub(crate) struct Members {
    pub(crate) points: Array2<f64>,
    /// As of the last [`evaluate`](Self::evaluate).
    pub(crate) values: Vec<f64>,
    /// 0, 1, 2, …
    pub(crate) all_variables: Vec<usize>,
}

impl Members {
    /// Uniform points, but the first is the context if that has a value.
    pub(crate) fn new(size: usize, evaluator: &Evaluator<'_>, rng: &mut Rng) -> Self {
        let dimension = evaluator.dimension();
        let mut members = Self {
            points: Array2::zeros((size, dimension)),
            values: vec![f64::INFINITY; size],
            all_variables: (0..dimension).collect(),
        };
        (0..size).for_each(|member| evaluator.bounds().sample(rng, members.row_mut(member)));
        if evaluator.context_value().is_finite() {
            members.row_mut(0).copy_from_slice(evaluator.context());
        }
        members
    }

    pub(crate) fn rows(&self) -> &[f64] {
        self.points.as_slice().expect("the members lie row after row")
    }

    pub(crate) fn row_mut(&mut self, member: usize) -> &mut [f64] {
        self.points.row_mut(member).into_slice().expect("the members lie row after row")
    }

    /// Evaluates every member, and moves the context to the best if that is better.
    pub(crate) fn evaluate(&mut self, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        let mut whole = evaluator.subproblem(&self.all_variables);
        self.values.copy_from_slice(whole.evaluate(self.points.view())?);
        Ok(())
    }

    /// Copies the columns of `variables` into an optimiser's population.
    pub(crate) fn lend(&self, variables: &[usize], population: &mut Population) {
        let parts = population.reshape(variables.len()).chunks_exact_mut(variables.len());
        for (part, whole) in parts.zip(self.rows().chunks_exact(self.all_variables.len())) {
            part.iter_mut().zip(variables).for_each(|(x, &variable)| *x = whole[variable]);
        }
    }

    /// Undoes [`lend`](Self::lend), with what the optimiser made of them.
    pub(crate) fn take_back(&mut self, variables: &[usize], population: &Population) {
        for (member, part) in population.rows().chunks_exact(variables.len()).enumerate() {
            let whole = self.row_mut(member);
            part.iter().zip(variables).for_each(|(&x, &variable)| whole[variable] = x);
        }
    }
}
