//! The evaluator's side of a problem that gives a row of outputs.

use super::best::Best;
use super::merit::Merit;
use super::{Evaluator, reported};
use crate::{Batch, Changes, Objective, Pattern, Rank, Shape, Stop, mix};

/// The most outputs in hand at once: 128 MB. Longer batches are taken in pieces.
const MAX_PIECE_OUTPUTS: usize = 1 << 24;

/// Takes a point's place in its batch, its value and its row.
pub(super) type Reader<'a> = dyn FnMut(usize, f64, &[f64]) + 'a;

/// All that an evaluator keeps only if its problem gives more than a value.
pub(super) struct Rows {
    /// The problem's own.
    pub(super) shape: Shape,
    /// The rows of the piece in hand, one after another.
    pub(super) piece: Vec<f64>,
    /// The run's answer: the point of the best rank, and its total as algorithms see it.
    pub(super) answer: Best,
    pub(super) rank: Rank,
    pub(super) violation: f64,
    /// The answer's row as the problem gave it; empty if there is none.
    pub(super) row: Vec<f64>,
    /// How many rows were invalid.
    pub(super) invalid: u64,
    /// What algorithms see in place of the total, during a stage.
    pub(super) merit: Option<Box<dyn Merit>>,
}

impl Rows {
    pub(super) fn new(shape: Shape, answer: Best) -> Self {
        let (piece, row, rank) = (Vec::new(), Vec::new(), Rank::INVALID);
        Self { shape, piece, answer, rank, violation: f64::NAN, row, invalid: 0, merit: None }
    }

    pub(super) fn points_per_piece(&self) -> usize {
        (MAX_PIECE_OUTPUTS / self.shape.width()).max(1)
    }

    /// Makes a point that the algorithm chose the answer, unless constraints have the last word.
    pub(super) fn recommend(&mut self, point: &[f64], value: f64) {
        if !self.shape.is_constrained() && self.merit.is_none() {
            if self.answer.point != point {
                self.row.clear();
            }
            self.answer.replace(point, value);
            (self.rank, self.violation) = (Rank::new(value, 0.0, 0.0), 0.0);
        }
    }
}

impl Evaluator<'_> {
    /// What the rows of [`evaluate_rows`](Self::evaluate_rows) hold. When the run maximises, they
    /// hold the negated value or terms, and residuals become terms. In a round
    /// of the outer loop for constraints, they hold only the value that the round minimises.
    pub fn shape(&self) -> Shape {
        let shape = self.rows.as_ref().filter(|rows| rows.merit.is_none());
        let shape = shape.map_or_else(Shape::default, |rows| rows.shape);
        if self.options.maximize { shape.negated() } else { shape }
    }

    /// The problem's [own pattern](crate::Problem::pattern), if it has one that fits its rows.
    pub fn pattern(&self) -> Option<Pattern> {
        let size = (self.dimension(), self.shape().width());
        self.problem.pattern().filter(|pattern| (pattern.dimension(), pattern.outputs()) == size)
    }

    /// The violation up to which a point is feasible.
    pub fn constraint_tolerance(&self) -> f64 {
        self.options.constraint_tolerance.unwrap_or(crate::CONSTRAINT_TOLERANCE)
    }

    /// Like [`evaluate_changes`](Self::evaluate_changes), and shows `read` each point's place in
    /// the batch, its value and its row, in order. Only a bounded number of rows is held at a time,
    /// so `read` must take from each what it needs.
    ///
    /// The value of an invalid point is +∞, and its row may hold anything. Each point is evaluated
    /// once, whatever the [samples](Self::set_samples).
    pub fn evaluate_rows(
        &mut self,
        changes: &Changes,
        mut read: impl FnMut(usize, f64, &[f64]),
    ) -> Result<&[f64], Stop> {
        self.check_changes(changes)?;
        self.evaluate_once(changes.batch(), Some(&mut read))?;
        if self.rows.is_none() {
            self.values.iter().enumerate().for_each(|(index, &value)| read(index, value, &[value]));
        }
        Ok(&self.values)
    }

    /// Evaluates one whole point, copies its outputs to `row` and returns its value.
    pub fn evaluate_row(&mut self, point: &[f64], row: &mut Vec<f64>) -> Result<f64, Stop> {
        self.check_length(point)?;
        let mut changes = self.changes.take().unwrap_or_default();
        changes.clear();
        changes.push(point.iter().copied().enumerate());
        let value = self.evaluate_rows(&changes, |_, _, read| read.clone_into(row)).map(|v| v[0]);
        self.changes = Some(changes);
        value
    }

    /// Counts the rows that arrived, turns them into what algorithms see, and keeps the best point
    /// by their values and the answer by rank.
    pub(super) fn account_rows(
        &mut self,
        batch: Batch<'_>,
        offset: usize,
        mut read: Option<&mut Reader<'_>>,
    ) {
        let tolerance = self.constraint_tolerance();
        let Some(rows) = self.rows.as_deref_mut() else { return };
        let (shape, maximize) = (rows.shape, self.options.maximize);
        let chosen = self.recommended && !shape.is_constrained() && rows.merit.is_none();
        let first_index = self.ledger.evaluations;
        let (mut winner, mut lowest, mut answer) = (None, self.best.value, None);
        let arrived = rows.piece.chunks_exact_mut(shape.width()).enumerate();
        for (index, row) in arrived.filter(|&(index, _)| self.done[index]) {
            let key = mix(self.options.seed, first_index + index as u64);
            let observed = self.problem.observe(shape.total(row), key);
            let total = if maximize { -observed } else { observed };
            let violation = shape.violation(row);
            let rank = Rank::new(total, violation, tolerance);
            rows.invalid += u64::from(rank == Rank::INVALID);
            if rank < rows.rank && !chosen {
                (answer, rows.answer.value) = (Some(index), total);
                (rows.rank, rows.violation) = (rank, violation);
                row[..].clone_into(&mut rows.row);
            }
            turn(shape.objective(), &mut row[shape.parts()], total, maximize);
            let value = match &mut rows.merit {
                _ if rank == Rank::INVALID => f64::INFINITY,
                Some(merit) => merit.of(total, row).min(f64::INFINITY),
                None => total,
            };
            self.values[offset + index] = value;
            if value < lowest && !self.recommended {
                (winner, lowest) = (Some(index), value);
            }
            match &mut read {
                Some(read) if rows.merit.is_some() => read(offset + index, value, &[value]),
                Some(read) => read(offset + index, value, row),
                None => {}
            }
            if self.ledger.count() {
                let feasible = rows.rank.is_feasible().then_some(rows.answer.value);
                self.ledger.note(feasible.map_or(f64::NAN, |value| reported(value, maximize)));
            }
        }
        if let Some(index) = winner {
            self.best.take(&self.context, batch, index, lowest);
        }
        if let Some(index) = answer {
            rows.answer.take(&self.context, batch, index, rows.answer.value);
            self.gains.found_at = (first_index + index as u64 + 1).min(self.ledger.evaluations);
        }
    }
}

/// Turns the objective's part of a row into what algorithms see, whose `total` is known.
fn turn(objective: Objective, parts: &mut [f64], total: f64, maximize: bool) {
    match objective {
        Objective::Value => parts[0] = total,
        Objective::Terms(_) if maximize => parts.iter_mut().for_each(|term| *term = -*term),
        Objective::Residuals(_) if maximize => parts.iter_mut().for_each(|r| *r *= -*r),
        _ => {}
    }
}
