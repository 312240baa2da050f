//! A formula as a problem.

use std::cell::RefCell;
use std::sync::OnceLock;

use lsgo_core::{Bounds, Failure, Partial, Problem, Structure};

use crate::partial::{Memory, Readers};
use crate::stage::{Stage, grown};
use crate::{Error, compile, structure, syntax};

/// A compiled formula on a box. See the [crate's front page](crate) for the language.
///
/// Its [`structure`](Problem::structure) is what the rules of adaptive variable grouping make of
/// it (Wei, Wang and Zong, 2014), and so is not marked as exact.
#[derive(Debug)]
pub struct Formula {
    bounds: Bounds,
    stages: Vec<Stage>,
    /// Made when a partial evaluation is first asked for. `None` if it would not pay.
    readers: OnceLock<Option<Readers>>,
}

/// Room for a whole evaluation.
#[derive(Default)]
struct Scratch {
    cells: Vec<f64>,
    terms: Vec<f64>,
    stack: Vec<f64>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Formula {
    /// Compiles `text`, in which `n` is the number of variables that `bounds` has.
    ///
    /// The text may be up to 16 MiB long and nest 200 deep. Its ranges may nest 32 deep, and come
    /// to 50 million terms and 500 million symbols.
    pub fn new(text: &str, bounds: Bounds) -> Result<Self, Error> {
        let dimension = bounds.dimension();
        let stages =
            syntax::parse(text, dimension).and_then(|tree| compile::compile(&tree, dimension));
        let stages = stages.map_err(|fault| Error::new(fault, text))?;
        Ok(Self { bounds, stages, readers: OnceLock::new() })
    }

    pub(crate) fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The number of cells. The last holds the formula's value.
    pub(crate) fn cells(&self) -> usize {
        self.stages.last().map_or(0, |stage| stage.first_cell + 1)
    }

    /// The value at a point of the right length.
    pub(crate) fn whole(&self, point: &[f64]) -> f64 {
        SCRATCH.with_borrow_mut(|Scratch { cells, terms, stack }| {
            let cells = grown(cells, self.cells());
            cells[..point.len()].copy_from_slice(point);
            for stage in &self.stages {
                stage.evaluate(cells, grown(terms, stage.terms()), stack);
            }
            value_in(cells)
        })
    }
}

/// The formula's value. A NaN's own bits can depend on the instructions that made it, so all are one.
pub(crate) fn value_in(cells: &[f64]) -> f64 {
    cells.last().copied().filter(|value| !value.is_nan()).unwrap_or(f64::NAN)
}

impl Problem for Formula {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        let (expected, found) = (self.bounds.dimension(), point.len());
        if found != expected {
            return Err(lsgo_core::Error::WrongLength { expected, found }.into());
        }
        Ok(self.whole(point))
    }

    fn partial(&self, context: &[f64]) -> Option<Box<dyn Partial + '_>> {
        let readers = self.readers.get_or_init(|| Readers::new(self)).as_ref()?;
        Some(Box::new(Memory::new(self, readers, context)))
    }

    fn structure(&self) -> Option<Structure> {
        Some(structure::infer(&self.stages, self.bounds.dimension()))
    }
}
