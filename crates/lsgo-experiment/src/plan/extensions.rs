//! A caller's own algorithms and problems.

use std::collections::BTreeMap;
use std::sync::Arc;

use lsgo::{Algorithm, Problem};

/// Your own algorithms and problems, under names that [a plan](crate::Plan::parse_with) can use.
///
/// The store knows them by name alone, so give one a new name when you change what it does.
#[derive(Clone, Default)]
#[must_use]
pub struct Extensions {
    pub(super) algorithms: BTreeMap<String, Arc<dyn Algorithm>>,
    pub(super) problems: BTreeMap<String, Arc<dyn Problem + Send>>,
}

impl Extensions {
    /// None so far.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an algorithm.
    pub fn algorithm(mut self, name: &str, algorithm: impl Algorithm + 'static) -> Self {
        self.algorithms.insert(name.to_owned(), Arc::new(algorithm));
        self
    }

    /// Adds a problem. Several runs call it at once.
    pub fn problem(mut self, name: &str, problem: impl Problem + Send + 'static) -> Self {
        self.problems.insert(name.to_owned(), Arc::new(problem));
        self
    }
}
