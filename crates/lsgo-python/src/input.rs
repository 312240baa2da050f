//! The arguments that every call checks.

use lsgo::Bounds;
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// `_variables.Variables`
#[derive(FromPyObject)]
pub(crate) struct Variables<'py> {
    lower: PyReadonlyArray1<'py, f64>,
    upper: PyReadonlyArray1<'py, f64>,
    integer: Vec<usize>,
    log: Vec<usize>,
    initial: Option<Vec<f64>>,
}

pub(crate) fn bounds(variables: &Variables<'_>) -> PyResult<Bounds> {
    let Variables { lower, upper, integer, log, initial } = variables;
    let declare = || {
        let bounds = Bounds::open(lower.as_array().to_vec(), upper.as_array().to_vec())?;
        let bounds = bounds.integer(integer.iter().copied())?.log(log.iter().copied())?;
        initial.clone().into_iter().try_fold(bounds, Bounds::initial)
    };
    declare().map_err(invalid)
}

/// Bad input, as Python knows it.
pub(crate) fn invalid(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}
