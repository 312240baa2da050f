//! A formula as a tree.

use std::rc::Rc;

use crate::error::Span;
use crate::operations::{Binary, Fold, Unary};

/// A node. A definition's tree is shared by all its uses.
#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    /// Whether its value depends on the point.
    pub(crate) reads_x: bool,
    /// A bit for the level of each index that it uses and does not itself run over.
    pub(crate) free: u32,
    /// Its numbers, names and operations, without those in the bodies of ranges.
    pub(crate) symbols: usize,
    /// The same, with them.
    pub(crate) all_symbols: usize,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Number(f64),
    /// The index of the range at this level. The outermost is 0.
    Index(usize),
    /// A number for each value of the index at level 0.
    Table(Vec<f64>),
    /// `x[…]`
    Variable(Rc<Expr>),
    Unary(Unary, Rc<Expr>),
    /// Operations from left to right. They are a list so that a long sum is not a deep tree.
    Chain(Rc<Expr>, Vec<(Binary, Rc<Expr>)>),
    Reduce(Box<Reduction>),
}

/// `sum(i in start..end, body)` and its like.
#[derive(Debug)]
pub(crate) struct Reduction {
    pub(crate) fold: Fold,
    pub(crate) name: Rc<str>,
    pub(crate) level: usize,
    pub(crate) start: Rc<Expr>,
    pub(crate) end: Rc<Expr>,
    pub(crate) includes_end: bool,
    pub(crate) body: Rc<Expr>,
}

impl Expr {
    pub(crate) fn new(kind: Kind, span: Span) -> Rc<Self> {
        let (mut reads_x, mut free) = (matches!(kind, Kind::Variable(_)), 0);
        let (mut symbols, mut all_symbols) = (1_usize, 1_usize);
        let mut include = |child: &Self, own_level: Option<usize>| {
            reads_x |= child.reads_x;
            free |= child.free & !own_level.map_or(0, |level| 1 << level);
            symbols = symbols.saturating_add(if own_level.is_none() { child.symbols } else { 0 });
            all_symbols = all_symbols.saturating_add(child.all_symbols);
        };
        match &kind {
            Kind::Number(_) => {}
            Kind::Index(level) => free = 1 << level,
            Kind::Table(_) => free = 1,
            Kind::Variable(operand) | Kind::Unary(_, operand) => include(operand, None),
            Kind::Chain(first, rest) => {
                include(first, None);
                rest.iter().for_each(|(_, operand)| include(operand, None));
            }
            Kind::Reduce(reduction) => {
                include(&reduction.start, None);
                include(&reduction.end, None);
                include(&reduction.body, Some(reduction.level));
            }
        }
        Rc::new(Self { kind, span, reads_x, free, symbols, all_symbols })
    }

    /// `first` followed by the operations `rest`, if there are any.
    pub(crate) fn chain(first: Rc<Self>, rest: Vec<(Binary, Rc<Self>)>, span: Span) -> Rc<Self> {
        if rest.is_empty() { first } else { Self::new(Kind::Chain(first, rest), span) }
    }
}

/// One comparison, for all values of the ranges around it.
#[derive(Debug)]
pub(crate) struct Constraint {
    /// What must be at most 0, or 0, inside a [`Kind::Reduce`] for each range.
    pub(crate) excess: Rc<Expr>,
    pub(crate) ranges: usize,
    pub(crate) is_equality: bool,
}
