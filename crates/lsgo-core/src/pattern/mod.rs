//! Which output reads which variable.

mod colours;
mod order;

use std::ops::Range;

/// For each output of a row, the variables that it reads. Its memory is that of its *entries*, the
/// pairs of an output and a variable.
///
/// ```
/// // A chain through the variables 0, 2, 1 and 3.
/// let pattern = lsgo_core::Pattern::new(4, [[0, 2], [2, 1], [1, 3]]);
/// assert_eq!(pattern.reads(1), [1, 2]);
/// assert_eq!(pattern.blocks(), [[0, 2, 1, 3]]);
/// // Two evaluations give every derivative.
/// assert_eq!(pattern.colours(), [[0, 1], [2, 3]]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    dimension: usize,
    /// Where each output's variables start, and where the last one's end.
    starts: Vec<usize>,
    variables: Vec<u32>,
}

impl Pattern {
    /// The most entries that a pattern is found or worked out with: 200 MB.
    pub const MAX_ENTRIES: usize = 50_000_000;

    /// The pattern of some `outputs`, each given by its variables in any order, repeats allowed.
    ///
    /// # Panics
    /// If a variable is past `dimension`.
    pub fn new(
        dimension: usize,
        outputs: impl IntoIterator<Item = impl IntoIterator<Item = usize>>,
    ) -> Self {
        let (mut starts, mut variables, mut reads) = (vec![0], Vec::new(), Vec::new());
        for output in outputs {
            reads.extend(output);
            reads.sort_unstable();
            reads.dedup();
            assert!(reads.last().is_none_or(|&last| last < dimension), "no such variable");
            variables.extend(reads.drain(..).map(|variable| variable as u32));
            starts.push(variables.len());
        }
        Self { dimension, starts, variables }
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of entries.
    pub fn entries(&self) -> usize {
        self.variables.len()
    }

    /// The variables that an output reads, in ascending order.
    #[inline]
    pub fn reads(&self, output: usize) -> &[u32] {
        &self.variables[self.span(output)]
    }

    /// The same variables, as indices.
    #[inline]
    pub fn variables(&self, output: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.reads(output).iter().map(|&variable| variable as usize)
    }

    /// Where an output's entries lie among all, which are numbered output by output.
    #[inline]
    #[doc(hidden)]
    pub fn span(&self, output: usize) -> Range<usize> {
        self.starts[output]..self.starts[output + 1]
    }

    /// The entries that either of two patterns of one problem has.
    pub fn union(&self, other: &Self) -> Self {
        let both = |output| self.variables(output).chain(other.variables(output));
        Self::new(self.dimension, (0..self.outputs()).map(both))
    }

    /// The same pattern, in which the outputs that `keep` refuses read nothing.
    #[doc(hidden)]
    pub fn only(&self, keep: impl Fn(usize) -> bool) -> Self {
        let kept = |output| self.variables(output).take(if keep(output) { usize::MAX } else { 0 });
        Self::new(self.dimension, (0..self.outputs()).map(kept))
    }

    /// The sets of variables that outputs link, directly or through others. A variable that no
    /// output reads is in none.
    ///
    /// Within a block, variables that share an output lie close together, and those that very many
    /// outputs read come last. That order keeps a Cholesky factor thin.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        order::blocks(self, &self.readers())
    }

    /// Splits the variables that are read into few sets, such that no output reads two of one set.
    /// One evaluation that moves a whole set therefore gives the derivatives by all its variables
    /// (Curtis, Powell and Reid, 1974).
    pub fn colours(&self) -> Vec<Vec<usize>> {
        colours::colours(self)
    }

    /// The transpose, whose "outputs" are the variables and read the outputs that read them.
    fn readers(&self) -> Self {
        let mut starts = vec![0; self.dimension + 1];
        self.variables.iter().for_each(|&variable| starts[variable as usize + 1] += 1);
        (0..self.dimension).for_each(|variable| starts[variable + 1] += starts[variable]);
        let (mut next, mut outputs) = (starts.clone(), vec![0; self.entries()]);
        for output in 0..self.outputs() {
            for variable in self.variables(output) {
                outputs[next[variable]] = output as u32;
                next[variable] += 1;
            }
        }
        Self { dimension: self.outputs(), starts, variables: outputs }
    }
}
