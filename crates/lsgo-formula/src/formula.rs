//! A formula as a problem.

use std::sync::OnceLock;

use lsgo_core::{Bounds, Failure, Partial, Problem, Structure};

use crate::partial::{Memory, Readers};
use crate::pipeline::Pipeline;
use crate::{Error, compile, structure, syntax};

/// A compiled formula on a box. See the [crate's front page](crate) for the language.
///
/// Its [`structure`](Problem::structure) is what the rules of adaptive variable grouping make of
/// it (Wei, Wang and Zong, 2014), and so is not marked as exact.
#[derive(Debug)]
pub struct Formula {
    bounds: Bounds,
    pipeline: Pipeline,
    /// Made when a partial evaluation is first asked for. `None` if it would not pay.
    readers: OnceLock<Option<Readers>>,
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
        Ok(Self { bounds, pipeline: Pipeline::new(stages), readers: OnceLock::new() })
    }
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
        Ok(self.pipeline.whole(point))
    }

    fn partial(&self, context: &[f64]) -> Option<Box<dyn Partial + '_>> {
        let readers = self.readers.get_or_init(|| Readers::new(&self.pipeline)).as_ref()?;
        Some(Box::new(Memory::new(&self.pipeline, readers, context)))
    }

    fn structure(&self) -> Option<Structure> {
        Some(structure::infer(self.pipeline.stages(), self.bounds.dimension()))
    }
}
