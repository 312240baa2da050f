//! A benchmark as a problem.

use std::fmt;
use std::sync::Arc;

use lsgo_core::{Bounds, Failure, Partial, Problem, Structure};

use crate::definition::Definition;
use crate::landscape::{Cache, Landscape};
use crate::{Error, suites};

/// A benchmark function on its box. Values are errors: no bias is added. Clones share their data.
#[derive(Clone)]
pub struct Benchmark(Arc<Instance>);

struct Instance {
    name: String,
    bounds: Bounds,
    milestones: Vec<u64>,
    optimum: Option<Vec<f64>>,
    definition: Definition,
    landscape: Landscape,
}

impl Benchmark {
    /// The benchmark of a name from [`benchmarks`](crate::benchmarks), with any [options](crate#options) after
    /// a colon. One that can have any `dimension` has 1000 by default.
    pub fn named(name: &str, dimension: Option<usize>) -> Result<Self, Error> {
        let (definition, milestones) = suites::define(name, dimension)?;
        let bounds = Bounds::uniform(definition.dimension, -definition.bound, definition.bound);
        Ok(Self(Arc::new(Instance {
            name: name.to_owned(),
            bounds: bounds.expect("the dimension was checked, and every suite's box is finite"),
            milestones,
            optimum: definition.optimum(),
            landscape: Landscape::new(&definition, pulp::Arch::new()),
            definition,
        })))
    }

    /// The name that it was made from, with its options.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.0.bounds.dimension()
    }

    /// The evaluations that its suite allows: 3·10⁶ in CEC'2010 and CEC'2013, 5000 a variable in
    /// CEC'2008, and otherwise 3000 a variable.
    pub fn budget(&self) -> u64 {
        self.0.milestones.last().copied().unwrap_or_default()
    }

    /// The evaluations at which its suite compares results, ending with the budget.
    pub fn milestones(&self) -> Vec<u64> {
        self.0.milestones.clone()
    }

    /// Where the value is lowest, if that is known.
    pub fn optimum(&self) -> Option<&[f64]> {
        self.0.optimum.as_deref()
    }

    /// The lowest value, if it is known.
    pub fn minimum(&self) -> Option<f64> {
        self.optimum().map(|_| 0.0)
    }
}

impl Problem for Benchmark {
    fn bounds(&self) -> &Bounds {
        &self.0.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        let (expected, found) = (self.dimension(), point.len());
        if found != expected {
            return Err(lsgo_core::Error::WrongLength { expected, found }.into());
        }
        Ok(self.0.landscape.value(point))
    }

    fn partial(&self, context: &[f64]) -> Option<Box<dyn Partial + '_>> {
        Some(Box::new(Cache::new(&self.0.landscape, context)))
    }

    fn structure(&self) -> Option<Structure> {
        Some(self.0.definition.structure())
    }
}

impl fmt::Debug for Benchmark {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Benchmark");
        fields.field("name", &self.name()).field("dimension", &self.dimension()).finish()
    }
}
