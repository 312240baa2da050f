//! Plans and reports.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use lsgo_experiment::{Error, Event, Extensions, Format, Plan, Runner, Store};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::input::invalid;
use crate::objective::Description;
use crate::own::Method;
use crate::watch::Watch;

fn raised(error: Error) -> PyErr {
    match error {
        Error::Invalid(message) => invalid(message),
        other => PyOSError::new_err(other.to_string()),
    }
}

/// A plan that has been checked.
#[pyclass(frozen, module = "lsgo._native")]
pub(crate) struct Experiment(Plan);

#[pymethods]
impl Experiment {
    #[staticmethod]
    fn read(path: PathBuf) -> PyResult<Self> {
        Plan::read(&path).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn parse(
        text: &str,
        methods: Vec<Method>,
        problems: BTreeMap<String, Description<'_>>,
    ) -> PyResult<Self> {
        let mut extensions = Extensions::new();
        for method in methods {
            let algorithm = method.build()?;
            extensions = extensions.algorithm(&algorithm.name.clone(), algorithm);
        }
        for (name, objective) in problems {
            extensions = extensions.problem(&name, objective.build()?.problem);
        }
        Plan::parse_with(text, &extensions).map(Self).map_err(raised)
    }

    /// Does the runs that `out` lacks, and gives the errors of those that failed. `poll` is called a
    /// few times a second, and stops the runs by raising an exception.
    fn run(
        &self,
        py: Python<'_>,
        out: PathBuf,
        threads: usize,
        poll: Py<PyAny>,
    ) -> PyResult<Vec<String>> {
        let (plan, watch, mut failures) = (&self.0, Watch::default(), Vec::new());
        let outcome = py.detach(|| {
            plan.check()?;
            let mut store = Store::open(&out)?;
            store.register(plan)?;
            let runner = Runner::new(&mut store).threads(threads).interrupt(&watch.interrupt);
            runner.run(&plan.jobs(), |event| {
                if let Event::Ended(job, record) = event {
                    match &record.error {
                        Some(error) => failures.push(format!("{job}: {error}")),
                        None => log::info!("{job}: {}", record.brief()),
                    }
                }
                if !watch.interrupt.load(Ordering::Relaxed)
                    && let Err(exception) = Python::attach(|py| poll.call0(py))
                {
                    watch.raise(exception);
                }
            })
        });
        match watch.exception(py, &lsgo::Stop::Finished) {
            Some(exception) => Err(PyErr::from_value(exception.into_bound(py))),
            None => outcome.map(|_| failures).map_err(raised),
        }
    }
}

#[pyclass(frozen, module = "lsgo._native")]
pub(crate) struct Comparison(lsgo_experiment::Report);

#[pymethods]
impl Comparison {
    #[new]
    fn new(
        py: Python<'_>,
        sources: Vec<PathBuf>,
        baseline: Option<&str>,
        floor: f64,
    ) -> PyResult<Self> {
        use lsgo_experiment::Report;
        let read = |path: &PathBuf| match path.is_dir() {
            true => Report::of_store(&Store::open(path)?),
            false => Report::of_csv(path),
        };
        let report = py.detach(|| {
            let report = Report::join(sources.iter().map(read).collect::<Result<Vec<_>, _>>()?)?;
            baseline.into_iter().try_fold(report, Report::with_baseline)?.with_floor(floor)
        });
        report.map(Self).map_err(raised)
    }

    /// The report in the format that a file of this name would have.
    fn render(&self, py: Python<'_>, file: PathBuf) -> PyResult<String> {
        let format = Format::of_file(&file).map_err(raised)?;
        Ok(py.detach(|| self.0.render(format)))
    }
}
