//! Taking the objective apart into the terms that it adds up.

use std::ops::Range;

use super::Compiler;
use super::scope::Scope;
use crate::error::Fault;
use crate::operations::{Binary, Fold};
use crate::syntax::{Expr, Kind};

/// The cells that hold some terms, and what each is to be multiplied by.
pub(crate) type Scaled = (Range<usize>, f64);

impl Compiler {
    /// Adds stages for the terms of `factor` · `expr`. It splits sums over ranges, also nested ones,
    /// and outside all ranges it splits `+` and `-`, and sees through constant factors.
    pub(super) fn split(
        &mut self,
        expr: &Expr,
        scope: &Scope,
        factor: f64,
        terms: &mut Vec<Scaled>,
    ) -> Result<(), Fault> {
        match &expr.kind {
            _ if !expr.reads_x || scope.terms == 0 => {}
            // A sum that uses no index around it is computed once, and is no part of that range.
            Kind::Reduce(sum)
                if sum.fold == Fold::Sum && (scope.is_outermost() || expr.free != 0) =>
            {
                let inner = self.enter(expr, sum, scope)?.0;
                return self.split(&sum.body, &inner, factor, terms);
            }
            Kind::Chain(first, rest) if scope.is_outermost() => {
                let all_are = |kinds: [Binary; 2]| {
                    rest.iter().all(|(operation, _)| kinds.contains(operation))
                };
                if all_are([Binary::Add, Binary::Subtract]) {
                    self.split(first, scope, factor, terms)?;
                    return rest.iter().try_for_each(|(operation, operand)| {
                        let sign = if *operation == Binary::Add { 1.0 } else { -1.0 };
                        self.split(operand, scope, sign * factor, terms)
                    });
                }
                let operands = std::iter::once((Binary::Multiply, first))
                    .chain(rest.iter().map(|(operation, operand)| (*operation, operand)));
                let (varying, constant): (Vec<_>, Vec<_>) =
                    operands.partition(|(_, operand)| operand.reads_x);
                if all_are([Binary::Multiply, Binary::Divide])
                    && let [(Binary::Multiply, only)] = varying[..]
                {
                    let mut factor = factor;
                    for (operation, operand) in constant {
                        let number = self.column(operand, scope)?.get(0);
                        factor = if operation == Binary::Multiply {
                            factor * number
                        } else {
                            factor / number
                        };
                    }
                    return self.split(only, scope, factor, terms);
                }
            }
            _ => {}
        }
        let first = self.stage(expr, scope, Fold::Sum, (0..=scope.terms).collect())?;
        terms.push((first..first + scope.terms, factor));
        Ok(())
    }
}
