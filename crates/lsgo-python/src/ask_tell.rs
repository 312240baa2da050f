//! A run whose loop is the caller's.

use std::sync::{Mutex, MutexGuard, PoisonError};

use numpy::{PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::input::{Variables, bounds, invalid};
use crate::minimize::{Options, Report};
use crate::watch::Watch;

/// The search's thread takes the GIL to log, so every wait for that thread is without it.
#[pyclass(frozen, module = "lsgo._native")]
pub(crate) struct AskTell(Mutex<Option<lsgo::AskTell>>);

impl AskTell {
    fn search(&self) -> MutexGuard<'_, Option<lsgo::AskTell>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn finished() -> PyErr {
    invalid("the run has been finished")
}

#[pymethods]
impl AskTell {
    #[new]
    fn new(py: Python<'_>, variables: Variables<'_>, options: Options) -> PyResult<Self> {
        let bounds = bounds(&variables)?;
        let groups = options.groups(bounds.dimension())?;
        let search = py.detach(|| lsgo::AskTell::new(bounds, |run| options.apply(groups, run)));
        Ok(Self(Mutex::new(Some(search.map_err(invalid)?))))
    }

    fn ask<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray2<f64>>> {
        let points = py.detach(|| Some(self.search().as_ref()?.ask()?.to_owned()))?;
        Some(PyArray2::from_owned_array(py, points))
    }

    fn tell(&self, py: Python<'_>, values: PyReadonlyArray1<'_, f64>) -> PyResult<()> {
        let values = values.as_array().to_vec();
        py.detach(|| self.search().as_mut().ok_or_else(finished)?.tell(&values).map_err(invalid))
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Report<'py>> {
        let outcome =
            py.detach(|| self.search().take().ok_or_else(finished)?.finish().map_err(invalid))?;
        Ok(Report::new(py, outcome, &Watch::default()))
    }
}

impl Drop for AskTell {
    fn drop(&mut self) {
        let search = self.search().take();
        Python::try_attach(|py| py.detach(|| drop(search)));
    }
}
