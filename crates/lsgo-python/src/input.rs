//! The arguments that every call checks.

use lsgo::Bounds;
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The lower and the upper bounds.
pub(crate) type Corners<'py> = (PyReadonlyArray1<'py, f64>, PyReadonlyArray1<'py, f64>);

pub(crate) fn bounds((lower, upper): &Corners<'_>) -> PyResult<Bounds> {
    Bounds::new(lower.as_array().to_vec(), upper.as_array().to_vec()).map_err(invalid)
}

/// Bad input, as Python knows it.
pub(crate) fn invalid(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}
