//! Rolling a sum that is written out, as computer algebra prints one, back into ranges.
//!
//! Terms such as `3*x[0]^2` and `5*x[7]^2` differ only in their numbers. Together they become one
//! range over a table of those numbers, and so are vectorised and partially evaluated like any other.

use std::collections::HashMap;
use std::rc::Rc;

use super::Compiler;
use super::scope::Scope;
use crate::error::{Fault, Span};
use crate::operations::{Binary, Fold};
use crate::syntax::{Expr, Kind, Reduction};

/// A sum with fewer terms is left as it is.
const MIN_TERMS: usize = 16;

type Chain = (Rc<Expr>, Vec<(Binary, Rc<Expr>)>);

/// A term's tree in prefix order, with its numbers left out.
#[derive(PartialEq, Eq, Hash)]
enum Piece {
    Number,
    Variable,
    Unary(&'static str),
    Binary(Binary),
    /// An exponent's bits. It stays, since a whole power is much faster than a general one.
    Exponent(u64),
}

/// Terms of one form.
struct Family {
    example: Rc<Expr>,
    sign: Binary,
    /// For each number in the form, its value in each term.
    tables: Vec<Vec<f64>>,
}

impl Compiler {
    /// A chain outside all ranges with its like terms rolled up, if it is a long sum.
    pub(super) fn roll(
        &mut self,
        first: &Rc<Expr>,
        rest: &[(Binary, Rc<Expr>)],
        span: Span,
    ) -> Result<Option<Chain>, Fault> {
        if rest.len() + 1 < MIN_TERMS || !matches!(rest[0].0, Binary::Add | Binary::Subtract) {
            return Ok(None);
        }
        let (mut places, mut families, mut chain) =
            (HashMap::new(), Vec::<Family>::new(), Vec::new());
        for (sign, term) in [(Binary::Add, first.clone())].iter().chain(rest) {
            // A term with a range has stages of its own.
            if !term.reads_x || term.all_symbols > term.symbols {
                chain.push((*sign, term.clone()));
                continue;
            }
            let (mut form, mut numbers) = (vec![Piece::Binary(*sign)], Vec::new());
            self.take_apart(term, &mut form, &mut numbers)?;
            let place = *places.entry(form).or_insert(families.len());
            if place == families.len() {
                let tables = vec![Vec::new(); numbers.len()];
                families.push(Family { example: term.clone(), sign: *sign, tables });
            }
            families[place]
                .tables
                .iter_mut()
                .zip(numbers)
                .for_each(|(table, number)| table.push(number));
        }
        chain.extend(families.into_iter().map(|family| (family.sign, family.into_sum(span))));
        Ok(Some((Expr::new(Kind::Number(0.0), span), chain)))
    }

    fn take_apart(
        &mut self,
        expr: &Expr,
        form: &mut Vec<Piece>,
        numbers: &mut Vec<f64>,
    ) -> Result<(), Fault> {
        let outermost = Scope::outermost();
        match &expr.kind {
            Kind::Variable(index) => {
                form.push(Piece::Variable);
                numbers.push(self.variables(index, &outermost)?.of(0) as f64);
            }
            Kind::Unary(operation, operand) if expr.reads_x => {
                form.push(Piece::Unary(operation.name()));
                self.take_apart(operand, form, numbers)?;
            }
            Kind::Chain(first, rest) if expr.reads_x => {
                form.extend(rest.iter().rev().map(|(operation, _)| Piece::Binary(*operation)));
                self.take_apart(first, form, numbers)?;
                for (operation, operand) in rest {
                    if is_fixed_exponent(*operation, operand) {
                        form.push(Piece::Exponent(
                            self.column(operand, &outermost)?.get(0).to_bits(),
                        ));
                    } else {
                        self.take_apart(operand, form, numbers)?;
                    }
                }
            }
            _ => {
                form.push(Piece::Number);
                numbers.push(self.column(expr, &outermost)?.get(0));
            }
        }
        Ok(())
    }
}

impl Family {
    fn into_sum(self, span: Span) -> Rc<Expr> {
        let number = |value: usize| Expr::new(Kind::Number(value as f64), span);
        let (start, end) = (number(0), number(self.tables[0].len()));
        let body = with_tables(&self.example, &mut self.tables.into_iter());
        let name = "term".into();
        let sum =
            Reduction { fold: Fold::Sum, name, level: 0, start, end, includes_end: false, body };
        Expr::new(Kind::Reduce(Box::new(sum)), span)
    }
}

/// `expr` with a table in each place from which [`Compiler::take_apart`] took a number.
fn with_tables(expr: &Expr, tables: &mut std::vec::IntoIter<Vec<f64>>) -> Rc<Expr> {
    let mut table = || {
        let values = tables.next().expect("the terms of a family have one form");
        let is_constant = values.iter().all(|value| value.to_bits() == values[0].to_bits());
        if is_constant { Kind::Number(values[0]) } else { Kind::Table(values) }
    };
    let kind = match &expr.kind {
        Kind::Variable(index) => Kind::Variable(Expr::new(table(), index.span)),
        Kind::Unary(operation, operand) if expr.reads_x => {
            Kind::Unary(*operation, with_tables(operand, tables))
        }
        Kind::Chain(first, rest) if expr.reads_x => {
            let first = with_tables(first, tables);
            let rest = rest.iter().map(|(operation, operand)| {
                let stays = is_fixed_exponent(*operation, operand);
                (*operation, if stays { operand.clone() } else { with_tables(operand, tables) })
            });
            Kind::Chain(first, rest.collect())
        }
        _ => table(),
    };
    Expr::new(kind, expr.span)
}

fn is_fixed_exponent(operation: Binary, operand: &Expr) -> bool {
    operation == Binary::Power && !operand.reads_x
}
