//! A compiled formula, and the stack machine that runs it on many terms at once.
//!
//! All numbers that depend on the point live in one row of cells: first the variables, then the
//! results of each stage in turn. A stage reads only cells before its own.

use std::ops::Range;

use crate::operations::{Binary, Fold, Unary};

/// The terms that are computed together. A few rows of this many stay in the nearest cache.
const CHUNK: usize = 256;

/// One range of the formula, with all its terms for all values of the indices around it.
#[derive(Debug)]
pub(crate) struct Stage {
    /// The term's tree, in postfix order.
    pub(crate) steps: Vec<Step>,
    /// The most rows that `steps` has on the stack.
    height: usize,
    pub(crate) fold: Fold,
    /// Where the terms of each result start, and where the last ones end.
    pub(crate) offsets: Vec<usize>,
    /// The cell of its first result.
    pub(crate) first_cell: usize,
}

#[derive(Debug)]
pub(crate) enum Step {
    Constant(f64),
    /// A constant for each term.
    Table(Vec<f64>),
    Read(Cells),
    Unary(Unary),
    Binary(Binary),
}

/// The cell that each term reads.
#[derive(Debug)]
pub(crate) enum Cells {
    Same(usize),
    /// Consecutive ones, from this on.
    From(usize),
    Listed(Vec<u32>),
}

impl Cells {
    #[inline(always)]
    pub(crate) fn of(&self, term: usize) -> usize {
        match self {
            Self::Same(cell) => *cell,
            Self::From(first) => first + term,
            Self::Listed(cells) => cells[term] as usize,
        }
    }
}

impl Stage {
    pub(crate) fn new(
        steps: Vec<Step>,
        fold: Fold,
        offsets: Vec<usize>,
        first_cell: usize,
    ) -> Self {
        let (mut rows, mut height) = (0, 0);
        for step in &steps {
            match step {
                Step::Constant(_) | Step::Table(_) | Step::Read(_) => rows += 1,
                Step::Unary(_) => {}
                Step::Binary(_) => rows -= 1,
            }
            height = height.max(rows);
        }
        Self { steps, height, fold, offsets, first_cell }
    }

    pub(crate) fn terms(&self) -> usize {
        self.offsets[self.results()]
    }

    pub(crate) fn results(&self) -> usize {
        self.offsets.len() - 1
    }

    pub(crate) fn terms_of(&self, result: usize) -> Range<usize> {
        self.offsets[result]..self.offsets[result + 1]
    }

    pub(crate) fn reads(&self) -> impl Iterator<Item = &Cells> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Read(cells) = step { Some(cells) } else { None })
    }

    /// Computes all terms into `values`, and then the stage's own cells.
    pub(crate) fn evaluate(&self, cells: &mut [f64], values: &mut [f64], stack: &mut Vec<f64>) {
        self.compute(None, cells, values, stack);
        for result in 0..self.results() {
            cells[self.first_cell + result] = self.fold.apply(&values[self.terms_of(result)]);
        }
    }

    /// Computes the `chosen` terms, or all, into `values`.
    pub(crate) fn compute(
        &self,
        chosen: Option<&[usize]>,
        cells: &[f64],
        values: &mut [f64],
        stack: &mut Vec<f64>,
    ) {
        let stack = grown(stack, self.height * CHUNK);
        for (first, values) in (0..).step_by(CHUNK).zip(values.chunks_mut(CHUNK)) {
            let chosen = chosen.map(|terms| &terms[first..][..values.len()]);
            lsgo_core::vectorised(
                #[inline(always)]
                || self.compute_chunk(first, chosen, cells, values, stack),
            );
        }
    }

    /// Computes the `chosen` terms, or else those from `first` on.
    #[inline(always)]
    fn compute_chunk(
        &self,
        first: usize,
        chosen: Option<&[usize]>,
        cells: &[f64],
        values: &mut [f64],
        stack: &mut [f64],
    ) {
        let (width, mut top) = (values.len(), 0);
        for step in &self.steps {
            let (below, free) = stack.split_at_mut(top);
            match step {
                Step::Unary(operation) => operation.apply(&mut below[top - width..]),
                Step::Binary(operation) => {
                    let (left, right) = below[top - 2 * width..].split_at_mut(width);
                    operation.apply(left, right);
                    top -= width;
                }
                Step::Constant(value) => {
                    free[..width].fill(*value);
                    top += width;
                }
                Step::Table(table) => {
                    load(table, first, chosen, &mut free[..width]);
                    top += width;
                }
                Step::Read(read) => {
                    let row = &mut free[..width];
                    match (read, chosen) {
                        (Cells::Same(cell), _) => row.fill(cells[*cell]),
                        (Cells::From(cell), _) => load(&cells[*cell..], first, chosen, row),
                        (Cells::Listed(list), None) => {
                            gather(cells, list[first..].iter().map(|&c| c as usize), row)
                        }
                        (Cells::Listed(list), Some(terms)) => {
                            gather(cells, terms.iter().map(|&t| list[t] as usize), row)
                        }
                    }
                    top += width;
                }
            }
        }
        values.copy_from_slice(&stack[..width]);
    }
}

#[inline(always)]
fn load(source: &[f64], first: usize, chosen: Option<&[usize]>, row: &mut [f64]) {
    match chosen {
        None => row.copy_from_slice(&source[first..][..row.len()]),
        Some(terms) => gather(source, terms.iter().copied(), row),
    }
}

#[inline(always)]
fn gather(source: &[f64], places: impl Iterator<Item = usize>, row: &mut [f64]) {
    for (value, place) in row.iter_mut().zip(places) {
        *value = source[place];
    }
}

/// The first `length` numbers of a buffer that only ever grows.
pub(crate) fn grown(buffer: &mut Vec<f64>, length: usize) -> &mut [f64] {
    if buffer.len() < length {
        buffer.resize(length, 0.0);
    }
    &mut buffer[..length]
}
