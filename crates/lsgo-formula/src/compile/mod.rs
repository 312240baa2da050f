//! From a tree to stages.

mod column;
mod like_terms;
mod scope;
mod terms;

use std::ops::Range;
use std::rc::Rc;

use self::column::Column;
use self::scope::{Allowance, Scope};
pub(crate) use self::terms::Scaled;
use crate::error::Fault;
use crate::operations::{Binary, Fold, Unary};
use crate::stage::{Cells, Stage, Step};
use crate::syntax::{Constraint, Expr, Kind, Reduction};

/// Up to here a whole power is multiplied out, which errs by a few units in the last place.
const MAX_WHOLE_POWER: f64 = 16.0;

/// The stages of a formula, each after those that it reads. The last has one term: the value.
pub(crate) fn compile(formula: &Expr, dimension: usize) -> Result<Vec<Stage>, Fault> {
    let mut compiler = Compiler::new(dimension);
    compiler.stage(formula, &Scope::outermost(), Fold::Sum, vec![0, 1])?;
    Ok(compiler.stages)
}

/// The stages of a formula's terms, and the cells in which they leave them.
pub(crate) fn terms(formula: &Expr, dimension: usize) -> Result<(Vec<Stage>, Vec<Scaled>), Fault> {
    let (mut compiler, mut cells) = (Compiler::new(dimension), Vec::new());
    compiler.split(formula, &Scope::outermost(), 1.0, &mut cells)?;
    Ok((compiler.stages, cells))
}

/// The stages of some constraints, and the cells in which each leaves its values.
pub(crate) fn constraints(
    constraints: &[Constraint],
    dimension: usize,
) -> Result<(Vec<Stage>, Vec<Range<usize>>), Fault> {
    let (mut compiler, mut cells) = (Compiler::new(dimension), Vec::new());
    for constraint in constraints {
        let (mut excess, mut scope) = (&constraint.excess, Scope::outermost());
        for _ in 0..constraint.ranges {
            let Kind::Reduce(range) = &excess.kind else { unreachable!("each range is one") };
            (scope, excess) = (compiler.enter(excess, range, &scope)?.0, &range.body);
        }
        let first = compiler.stage(excess, &scope, Fold::Sum, (0..=scope.terms).collect())?;
        cells.push(first..first + scope.terms);
    }
    Ok((compiler.stages, cells))
}

struct Compiler {
    dimension: usize,
    stages: Vec<Stage>,
    /// The cells given out so far.
    cells: usize,
    allowance: Allowance,
}

impl Compiler {
    fn new(dimension: usize) -> Self {
        Self { dimension, stages: Vec::new(), cells: dimension, allowance: Allowance::new() }
    }

    /// Adds a stage that folds `body` over the terms of `scope`, and gives its first cell.
    fn stage(
        &mut self,
        body: &Expr,
        scope: &Scope,
        fold: Fold,
        offsets: Vec<usize>,
    ) -> Result<usize, Fault> {
        let mut steps = Vec::new();
        if scope.terms == 0 {
            // Its indices have no values, so they cannot be out of range.
            steps.push(Step::Constant(0.0));
        } else {
            self.emit(body, scope, &mut steps)?;
        }
        let stage = Stage::new(steps, fold, offsets, self.cells);
        let first_cell = stage.first_cell;
        self.cells += stage.results();
        self.stages.push(stage);
        Ok(first_cell)
    }

    /// Appends the steps that leave `expr` on the stack.
    fn emit(&mut self, expr: &Expr, scope: &Scope, steps: &mut Vec<Step>) -> Result<(), Fault> {
        let step = match &expr.kind {
            Kind::Variable(index) => Step::Read(self.variables(index, scope)?),
            Kind::Unary(operation, operand) if expr.reads_x => {
                self.emit(operand, scope, steps)?;
                Step::Unary(*operation)
            }
            Kind::Chain(first, rest) if expr.reads_x => {
                let rolled =
                    if scope.is_outermost() { self.roll(first, rest, expr.span)? } else { None };
                let (first, rest) =
                    rolled.as_ref().map_or((first, rest), |(first, rest)| (first, rest));
                return self.emit_chain(first, rest, scope, steps);
            }
            Kind::Reduce(reduction) if expr.reads_x => {
                Step::Read(self.reduction(expr, reduction, scope)?)
            }
            _ => self.column(expr, scope)?.into_step(),
        };
        steps.push(step);
        Ok(())
    }

    fn emit_chain(
        &mut self,
        first: &Rc<Expr>,
        rest: &[(Binary, Rc<Expr>)],
        scope: &Scope,
        steps: &mut Vec<Step>,
    ) -> Result<(), Fault> {
        // In `2*pi*x[i]`, the start is worked out now.
        let known =
            if first.reads_x { 0 } else { rest.iter().take_while(|(_, e)| !e.reads_x).count() };
        self.emit(&Expr::chain(first.clone(), rest[..known].to_vec(), first.span), scope, steps)?;
        let mut left = if first.reads_x { None } else { constant_on_top(steps) };
        for (operation, operand) in &rest[known..] {
            // These two commute, so a constant on their left may go to their right.
            if let (Some(constant), Binary::Add | Binary::Multiply) = (left.take(), operation) {
                steps.pop();
                self.emit(operand, scope, steps)?;
                steps.push(Step::Constant(constant));
            } else {
                self.emit(operand, scope, steps)?;
            }
            push_binary(*operation, steps);
        }
        Ok(())
    }

    fn reduction(
        &mut self,
        expr: &Expr,
        reduction: &Reduction,
        scope: &Scope,
    ) -> Result<Cells, Fault> {
        // A mean inside a sum, say, is the same for every term, and is computed once.
        let is_shared = expr.free == 0;
        let outermost = Scope::outermost();
        let (inner, offsets) =
            self.enter(expr, reduction, if is_shared { &outermost } else { scope })?;
        let cell = self.stage(&reduction.body, &inner, reduction.fold, offsets)?;
        Ok(if is_shared { Cells::Same(cell) } else { Cells::From(cell) })
    }

    /// The variable that `x[index]` is in each term.
    fn variables(&mut self, index: &Expr, scope: &Scope) -> Result<Cells, Fault> {
        let column = self.whole_numbers(index, scope, "an index")?;
        let numbers = column.as_slice();
        if let Some(term) = numbers.iter().position(|i| !(0.0..self.dimension as f64).contains(i)) {
            let (number, last, when) =
                (numbers[term], self.dimension - 1, scope.describe(term, index));
            let message =
                format!("this reads x[{number}]{when}, but the variables are x[0] to x[{last}]");
            return Err(index.span.fault(message));
        }
        Ok(match column {
            Column::Same(variable) => Cells::Same(variable as usize),
            Column::Each(list) if list.windows(2).all(|pair| pair[1] == pair[0] + 1.0) => {
                Cells::From(list[0] as usize)
            }
            Column::Each(list) => {
                Cells::Listed(list.iter().map(|&variable| variable as u32).collect())
            }
        })
    }
}

fn constant_on_top(steps: &[Step]) -> Option<f64> {
    if let Some(&Step::Constant(value)) = steps.last() { Some(value) } else { None }
}

/// Appends a binary step, or the unary one that it amounts to when its right side is constant.
fn push_binary(operation: Binary, steps: &mut Vec<Step>) {
    let unary = constant_on_top(steps).and_then(|constant| match operation {
        Binary::Add => Some(Unary::Shift(constant)),
        Binary::Subtract => Some(Unary::Shift(-constant)),
        Binary::Multiply => Some(Unary::Scale(constant)),
        Binary::Power if constant.fract() == 0.0 && constant.abs() <= MAX_WHOLE_POWER => {
            Some(Unary::WholePower(constant as i32))
        }
        _ => None,
    });
    if unary.is_some() {
        steps.pop();
    }
    steps.push(unary.map_or(Step::Binary(operation), Step::Unary));
}
