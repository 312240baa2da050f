//! A decomposition on its own.

use lsgo::{Settings, catalogue};
use pyo3::prelude::*;

use crate::input::invalid;
use crate::objective::Description;
use crate::watch::Watch;

/// The fields of `_results.Grouping`.
#[derive(IntoPyObject)]
pub(crate) struct Report {
    groups: Option<Vec<Vec<usize>>>,
    separable: Option<Vec<usize>>,
    nfev: u64,
    accuracy: Option<(Option<f64>, Option<f64>, Option<f64>)>,
    exception: Option<Py<PyAny>>,
}

#[pyfunction]
pub(crate) fn group(
    py: Python<'_>,
    objective: Description<'_>,
    method: &str,
    settings: Settings,
    budget: u64,
    seed: u64,
) -> PyResult<Report> {
    let (objective, watch) = (objective.build()?, Watch::default());
    let grouping = watch.over(py, &objective, || {
        let run = lsgo::group(&*objective.problem, method).settings(settings).budget(budget);
        run.seed(seed).threads(objective.threads).interrupt(&watch.interrupt).run()
    });
    let grouping = grouping.map_err(invalid)?;
    let found = grouping.decomposition.map(|found| found.groups);
    Ok(Report {
        groups: found.as_ref().map(|found| found.groups().to_vec()),
        separable: found.as_ref().map(|found| found.separable().to_vec()),
        nfev: grouping.evaluations,
        accuracy: grouping.accuracy.map(|rho| (rho.interacting, rho.independent, rho.overall)),
        exception: watch.exception(py, &grouping.stop),
    })
}

/// The names of the grouping methods.
#[pyfunction]
pub(crate) fn groupers() -> Vec<&'static str> {
    catalogue::groupers().iter().map(|entry| entry.name).collect()
}
