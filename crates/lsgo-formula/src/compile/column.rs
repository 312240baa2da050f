//! Working out, for every term, what does not depend on the point.

use super::Compiler;
use super::scope::Scope;
use crate::error::Fault;
use crate::stage::Step;
use crate::syntax::{Expr, Kind};

/// Up to here, a floating-point number holds every whole number.
const MAX_WHOLE: f64 = (1_u64 << 53) as f64;

/// A number for each term of a scope.
pub(super) enum Column {
    Same(f64),
    Each(Vec<f64>),
}

impl Column {
    pub(super) fn get(&self, term: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[term],
        }
    }

    pub(super) fn as_slice(&self) -> &[f64] {
        match self {
            Self::Same(value) => std::slice::from_ref(value),
            Self::Each(values) => values,
        }
    }

    fn as_mut_slice(&mut self) -> &mut [f64] {
        match self {
            Self::Same(value) => std::slice::from_mut(value),
            Self::Each(values) => values,
        }
    }

    fn spread(self, terms: usize) -> Vec<f64> {
        match self {
            Self::Same(value) => vec![value; terms],
            Self::Each(values) => values,
        }
    }

    pub(super) fn into_step(self) -> Step {
        match self {
            Self::Same(value) => Step::Constant(value),
            Self::Each(values) => Step::Table(values),
        }
    }
}

impl Compiler {
    /// The values of an expression that does not read `x`.
    pub(super) fn column(&mut self, expr: &Expr, scope: &Scope) -> Result<Column, Fault> {
        if expr.free == 0 && !scope.is_outermost() {
            return self.column(expr, &Scope::outermost());
        }
        Ok(match &expr.kind {
            Kind::Number(value) => Column::Same(*value),
            Kind::Index(level) => Column::Each(scope.index(*level).to_vec()),
            Kind::Table(values) => Column::Each(values.clone()),
            Kind::Variable(_) => unreachable!("the parser keeps `x` out of indices and ranges"),
            Kind::Unary(operation, operand) => {
                let mut column = self.column(operand, scope)?;
                operation.apply(column.as_mut_slice());
                column
            }
            Kind::Chain(first, rest) => {
                let mut left = self.column(first, scope)?;
                for (operation, operand) in rest {
                    let mut right = self.column(operand, scope)?;
                    if !matches!((&left, &right), (Column::Same(_), Column::Same(_))) {
                        left = Column::Each(left.spread(scope.terms));
                        right = Column::Each(right.spread(scope.terms));
                    }
                    operation.apply(left.as_mut_slice(), right.as_slice());
                }
                left
            }
            Kind::Reduce(reduction) => {
                let (inner, offsets) = self.enter(expr, reduction, scope)?;
                let terms = self.column(&reduction.body, &inner)?.spread(inner.terms);
                let fold = |ends: &[usize]| reduction.fold.apply(&terms[ends[0]..ends[1]]);
                if scope.is_outermost() {
                    Column::Same(fold(&offsets))
                } else {
                    Column::Each(offsets.windows(2).map(fold).collect())
                }
            }
        })
    }

    /// The values of an expression whose `role` needs whole numbers.
    pub(super) fn whole_numbers(
        &mut self,
        expr: &Expr,
        scope: &Scope,
        role: &str,
    ) -> Result<Column, Fault> {
        let column = self.column(expr, scope)?;
        let is_whole = |number: f64| number.abs() <= MAX_WHOLE && number as i64 as f64 == number;
        let Some(term) = column.as_slice().iter().position(|&number| !is_whole(number)) else {
            return Ok(column);
        };
        let (number, when) = (column.get(term), scope.describe(term, expr));
        let hint =
            if number.abs() < MAX_WHOLE { "; `//` divides and rounds down" } else { " up to 2^53" };
        Err(expr
            .span
            .fault(format!("this is {number:?}{when}, but {role} needs a whole number{hint}")))
    }
}
