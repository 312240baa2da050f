//! Python callables as problems.

use lsgo::ndarray::ArrayView2;
use lsgo::{Bounds, Concurrency, Failure, Problem, WithBounds};
use numpy::{PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

use crate::compiled::Compiled;
use crate::input::{Variables, bounds, invalid};

/// How long a wait lasts before it looks whether the run is stopping.
pub(crate) const POLL_SECONDS: f64 = 0.05;

/// `_objective.Objective`: what to evaluate, and how.
#[derive(FromPyObject)]
pub(crate) struct Description<'py> {
    function: Bound<'py, PyAny>,
    bounds: Variables<'py>,
    takes_batches: bool,
    workers: usize,
    to_number: Py<PyAny>,
}

/// A problem that is ready to run.
pub(crate) struct Objective {
    pub(crate) problem: Box<dyn Problem + Send>,
    /// The threads to ask for. A Python function is called from one.
    pub(crate) threads: usize,
    /// Whether it is Python code that runs on the thread that started the run.
    pub(crate) runs_in_caller: bool,
}

impl Description<'_> {
    pub(crate) fn build(self) -> PyResult<Objective> {
        if let Ok(compiled) = self.function.cast::<Compiled>() {
            let problem = WithBounds::new(compiled.get().problem.clone(), bounds(&self.bounds)?);
            let problem = Box::new(problem.map_err(invalid)?);
            return Ok(Objective { problem, threads: self.workers, runs_in_caller: false });
        }
        let concurrency = match self.workers {
            _ if self.takes_batches => Concurrency::Batch,
            0 => Concurrency::Threads,
            workers => Concurrency::Workers(workers),
        };
        let callable = Callable {
            function: self.function.unbind(),
            to_number: self.to_number,
            bounds: bounds(&self.bounds)?,
            concurrency,
        };
        Ok(Objective { problem: Box::new(callable), threads: 1, runs_in_caller: self.workers == 0 })
    }
}

/// By its `concurrency`, `function` takes a point to a value, a matrix to an array of values, or a
/// point to a `_workers.Pending`. Each call gets a new array, which it may keep or change.
struct Callable {
    function: Py<PyAny>,
    to_number: Py<PyAny>,
    bounds: Bounds,
    concurrency: Concurrency,
}

impl Callable {
    fn call(&self, py: Python<'_>, point: &[f64], stopping: &dyn Fn() -> bool) -> PyResult<f64> {
        // A function that is itself compiled would never notice Ctrl-C.
        py.check_signals()?;
        let answer = self.function.bind(py).call1((PyArray1::from_slice(py, point),))?;
        if self.concurrency == Concurrency::Threads {
            return self.number(&answer);
        }
        while !answer.call_method1(intern!(py, "wait"), (POLL_SECONDS,))?.is_truthy()? {
            if stopping() {
                answer.call_method0("cancel")?;
                break;
            }
        }
        self.number(&answer.call_method0(intern!(py, "result"))?)
    }

    fn number(&self, answer: &Bound<'_, PyAny>) -> PyResult<f64> {
        if answer.is_instance_of::<PyFloat>() || answer.is_instance_of::<PyInt>() {
            return answer.extract();
        }
        self.to_number.bind(answer.py()).call1((answer,))?.extract()
    }

    fn call_on_batch(
        &self,
        py: Python<'_>,
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> PyResult<()> {
        py.check_signals()?;
        let answer = self.function.bind(py).call1((PyArray2::from_array(py, &points),))?;
        let answer: PyReadonlyArray1<'_, f64> = answer.extract()?;
        values.iter_mut().zip(answer.as_array()).for_each(|(value, &given)| *value = given);
        Ok(())
    }
}

impl Problem for Callable {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        self.await_value(point, &|| false)
    }

    fn await_value(&self, point: &[f64], stopping: &dyn Fn() -> bool) -> Result<f64, Failure> {
        if self.concurrency == Concurrency::Batch {
            let mut value = [f64::NAN];
            self.values(ArrayView2::from_shape((1, point.len()), point)?, &mut value)?;
            return Ok(value[0]);
        }
        Ok(Python::attach(|py| self.call(py, point, stopping))?)
    }

    fn values(&self, points: ArrayView2<'_, f64>, values: &mut [f64]) -> Result<(), Failure> {
        Ok(Python::attach(|py| self.call_on_batch(py, points, values))?)
    }

    fn concurrency(&self) -> Concurrency {
        self.concurrency
    }
}
