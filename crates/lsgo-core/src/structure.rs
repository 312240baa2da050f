//! What a problem knows about its own interactions.

/// The direct interactions of a problem, as cliques: within each, every pair of variables
/// interacts. Cliques may overlap; a chain is a list of pairs. A variable in none is separable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure {
    dimension: usize,
    cliques: Vec<Vec<usize>>,
    exact: bool,
}

impl Structure {
    /// The true structure, as a benchmark defines it.
    ///
    /// # Panics
    /// If a clique names a variable past `dimension`.
    pub fn exact(dimension: usize, cliques: Vec<Vec<usize>>) -> Self {
        assert!(cliques.iter().flatten().all(|&variable| variable < dimension));
        Self { dimension, cliques, exact: true }
    }

    /// A structure worked out by rules, as from a formula, which need not be the true one.
    ///
    /// # Panics
    /// If a clique names a variable past `dimension`.
    pub fn inferred(dimension: usize, cliques: Vec<Vec<usize>>) -> Self {
        Self { exact: false, ..Self::exact(dimension, cliques) }
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The sets of variables that interact directly.
    pub fn cliques(&self) -> &[Vec<usize>] {
        &self.cliques
    }

    /// Whether this is the truth, against which a grouping can be measured.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}
