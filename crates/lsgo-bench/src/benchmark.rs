//! A benchmark as a problem.

use std::fmt;
use std::sync::Arc;

use lsgo_core::{Bounds, Failure, Objective, Partial, Problem, Shape, Structure};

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
            landscape: Landscape::new(&definition, lsgo_core::simd::chosen().1),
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

    /// The same function as a row of terms: one for each block, and one for each summand of the rest.
    /// That is no black box any more, so results on it do not compare with published ones.
    pub fn as_terms(&self) -> impl Problem + Send + use<> {
        Terms(self.clone())
    }
}

struct Terms(Benchmark);

impl Problem for Terms {
    fn bounds(&self) -> &Bounds {
        self.0.bounds()
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        self.0.value(point)
    }

    fn shape(&self) -> Shape {
        let terms = Objective::Terms(self.0.0.landscape.term_count());
        Shape::new(terms, 0, 0).expect("there are no more terms than a problem may have variables")
    }

    fn outputs(
        &self,
        points: &[f64],
        rows: &mut [f64],
        _: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        let landscape = &self.0.0.landscape;
        let rows = rows.chunks_exact_mut(landscape.term_count());
        points
            .chunks_exact(self.0.dimension())
            .zip(rows)
            .for_each(|(x, row)| landscape.terms(x, row));
        Ok(())
    }

    fn structure(&self) -> Option<Structure> {
        self.0.structure()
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
