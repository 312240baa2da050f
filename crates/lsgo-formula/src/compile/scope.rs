//! Laying out the terms of a range.

use std::iter::repeat_n;
use std::rc::Rc;

use super::Compiler;
use crate::error::Fault;
use crate::limits::{MAX_SYMBOLS, MAX_TERMS};
use crate::syntax::{Expr, Reduction};

/// The terms of a range for all values of the ranges around it, and their indices.
pub(super) struct Scope {
    pub(super) terms: usize,
    /// The range's own index, and those outside it that its body uses.
    indices: Vec<Index>,
}

struct Index {
    level: usize,
    name: Rc<str>,
    /// Its value in each term.
    values: Vec<f64>,
}

impl Scope {
    /// Outside all ranges: one term.
    pub(super) fn outermost() -> Self {
        Self { terms: 1, indices: Vec::new() }
    }

    pub(super) fn is_outermost(&self) -> bool {
        self.indices.is_empty()
    }

    pub(super) fn index(&self, level: usize) -> &[f64] {
        let index = self.indices.iter().find(|index| index.level == level);
        &index.expect("a scope keeps every index that its body uses").values
    }

    /// Such as ` when i = 3, j = 0`, for the indices that `expr` uses.
    pub(super) fn describe(&self, term: usize, expr: &Expr) -> String {
        let values =
            self.used_by(expr).map(|index| format!("{} = {}", index.name, index.values[term]));
        let values = values.collect::<Vec<_>>().join(", ");
        if values.is_empty() { values } else { format!(" when {values}") }
    }

    fn used_by(&self, expr: &Expr) -> impl Iterator<Item = &Index> {
        self.indices.iter().filter(|index| expr.free >> index.level & 1 == 1)
    }
}

/// What is left of the limits on a formula's size.
pub(super) struct Allowance {
    terms: usize,
    symbols: usize,
}

impl Allowance {
    pub(super) fn new() -> Self {
        Self { terms: MAX_TERMS, symbols: MAX_SYMBOLS }
    }

    fn spend(&mut self, terms: usize, symbols_each: usize) -> Result<(), String> {
        let too_many =
            |what, limit| format!("the ranges come to more {what} than the limit of {limit}");
        self.terms = self.terms.checked_sub(terms).ok_or_else(|| too_many("terms", MAX_TERMS))?;
        let symbols = self.symbols.checked_sub(terms.saturating_mul(symbols_each));
        self.symbols = symbols.ok_or_else(|| too_many("symbols", MAX_SYMBOLS))?;
        Ok(())
    }
}

impl Compiler {
    /// The scope of a reduction's body, and where in it the terms for each of `outer`'s start.
    pub(super) fn enter(
        &mut self,
        expr: &Expr,
        reduction: &Reduction,
        outer: &Scope,
    ) -> Result<(Scope, Vec<usize>), Fault> {
        let starts = self.whole_numbers(&reduction.start, outer, "a range")?;
        let ends = self.whole_numbers(&reduction.end, outer, "a range")?;
        let extra = f64::from(u8::from(reduction.includes_end));
        // The cast makes a reversed range empty.
        let lengths =
            (0..outer.terms).map(|term| (ends.get(term) + extra - starts.get(term)) as usize);
        let terms = lengths.clone().fold(0, usize::saturating_add);
        let symbols = reduction.body.symbols + reduction.body.free.count_ones() as usize;
        self.allowance.spend(terms, symbols).map_err(|message| expr.span.fault(message))?;

        let (mut offsets, mut values) = (vec![0], Vec::with_capacity(terms));
        for (term, length) in lengths.clone().enumerate() {
            values.extend((0..length).map(|step| starts.get(term) + step as f64));
            offsets.push(values.len());
        }
        let repeat = |index: &Index| {
            let values = index
                .values
                .iter()
                .zip(lengths.clone())
                .flat_map(|(&value, times)| repeat_n(value, times));
            Index { level: index.level, name: index.name.clone(), values: values.collect() }
        };
        let mut indices: Vec<Index> = outer.used_by(&reduction.body).map(repeat).collect();
        indices.push(Index { level: reduction.level, name: reduction.name.clone(), values });
        Ok((Scope { terms, indices }, offsets))
    }
}
