//! A batch's way through the evaluator: cut into pieces, recalled or evaluated, counted and reported.

use super::gains::Standing;
use super::rows::{Reader, Rows};
use super::worker::Job;
use super::{Evaluator, Recall, reported};
use crate::{Batch, Stop, mix};

/// With a target, a batch is taken this many points at a time. The number must not depend on the
/// threads, or the result would.
const POINTS_BETWEEN_TARGET_CHECKS: usize = 256;

impl Evaluator<'_> {
    /// Evaluates a batch that is inside the bounds into `self.values`.
    pub(super) fn evaluate_batch(&mut self, batch: Batch<'_>) -> Result<(), Stop> {
        if self.remembering { self.evaluate_new(batch) } else { self.evaluate_samples(batch) }
    }

    pub(super) fn evaluate_samples(&mut self, batch: Batch<'_>) -> Result<(), Stop> {
        if self.samples == 1 {
            return self.evaluate_once(batch, None).and_then(|()| self.mend(batch));
        }
        self.means.clear();
        self.means.resize(batch.len(), 0.0);
        for _ in 0..self.samples {
            self.evaluate_once(batch, None)?;
            self.mend(batch)?;
            let terms = self.means.iter_mut().zip(&self.values);
            terms.for_each(|(mean, value)| *mean += value / self.samples as f64);
        }
        std::mem::swap(&mut self.values, &mut self.means);
        Ok(())
    }

    pub(super) fn evaluate_once(
        &mut self,
        batch: Batch<'_>,
        mut read: Option<&mut Reader<'_>>,
    ) -> Result<(), Stop> {
        let points = batch.len();
        self.values.resize(points, 0.0);
        let piece = self.options.target.map_or(points, |_| POINTS_BETWEEN_TARGET_CHECKS);
        let piece = self.rows.as_ref().map_or(piece, |rows| piece.min(rows.points_per_piece()));
        let mut start = 0;
        loop {
            if let Some(stop) = &self.stop {
                return Err(stop.clone());
            }
            if start == points {
                return Ok(());
            }
            let left = self.span.end - self.ledger.evaluations;
            let left = left.min(self.patience_left().unwrap_or(u64::MAX));
            let left = usize::try_from(left).unwrap_or(usize::MAX);
            let end = points.min(start + piece.min(left));
            self.stop =
                self.evaluate_piece(batch.slice(start..end), start, read.as_deref_mut()).err();
            start = end;
            let merit = self.rows.as_ref().and_then(|rows| rows.merit.as_ref());
            if start == points && merit.is_some_and(|merit| merit.is_over()) {
                self.span.end = self.ledger.evaluations;
            }
        }
    }

    fn patience_left(&self) -> Option<u64> {
        self.options
            .patience
            .map(|patience| self.gains.left_of(patience.max(1), self.ledger.evaluations))
    }

    /// Evaluates the points that start at `offset` in their batch, and accounts for all that
    /// arrive, also when the others do not.
    fn evaluate_piece(
        &mut self,
        batch: Batch<'_>,
        offset: usize,
        read: Option<&mut Reader<'_>>,
    ) -> Result<(), Stop> {
        if batch.is_empty() {
            return Err(Stop::Budget);
        }
        self.done.clear();
        self.done.resize(batch.len(), false);
        if let Some(rows) = &mut self.rows {
            rows.piece.resize(batch.len() * rows.shape.width(), 0.0);
        }
        let outcome = self.recall(batch, offset).and_then(|()| {
            let (outputs, width) = match self.rows.as_deref_mut() {
                Some(rows) => (&mut rows.piece[..], rows.shape.width()),
                None => (&mut self.values[offset..][..batch.len()], 1),
            };
            let job = Job {
                context: &self.context,
                batch,
                alarm: self.alarm,
                journal: self.options.journal,
                first_index: self.ledger.evaluations,
                hashes: &self.hashes,
                width,
            };
            self.crew.run(&job, outputs, &mut self.done)
        });
        match self.rows {
            Some(_) => self.account_rows(batch, offset, read),
            None => self.account(batch, offset),
        }
        outcome.and_then(|()| self.report())
    }

    /// Fills in the values that the journal already has.
    fn recall(&mut self, batch: Batch<'_>, offset: usize) -> Result<(), Stop> {
        let (Some(journal), Some(hasher)) = (self.options.journal, &mut self.hasher) else {
            return Ok(());
        };
        self.alarm.check()?;
        self.hashes.clear();
        for index in 0..batch.len() {
            let hash = hasher.hash_of(batch, index, &self.context);
            self.hashes.push(hash);
            let number = self.ledger.evaluations + index as u64;
            let recalled = match self.rows.as_deref_mut() {
                Some(Rows { piece, shape, .. }) => {
                    let row = &mut piece[index * shape.width()..][..shape.width()];
                    journal.recall_row(number, hash, row)?
                }
                None => journal.recall(number, hash)?,
            };
            match recalled {
                Recall::Known(value) => {
                    (self.values[offset + index], self.done[index]) = (value, true);
                }
                Recall::Unknown => {}
                Recall::Diverged => return Err(Stop::Diverged),
            }
        }
        Ok(())
    }

    /// Counts the values that arrived, turns them into what algorithms see, and keeps the best.
    fn account(&mut self, batch: Batch<'_>, offset: usize) {
        let (noisy, first_index) = (self.problem.is_noisy(), self.ledger.evaluations);
        let (mut winner, mut lowest) = (None, self.best.value);
        let values = self.values[offset..].iter_mut().zip(&self.done).enumerate();
        for (index, (value, _)) in values.filter(|(_, (_, done))| **done) {
            if noisy {
                let key = mix(self.options.seed, first_index + index as u64);
                *value = self.problem.observe(*value, key);
            }
            *value = match *value {
                value if value.is_nan() => f64::INFINITY,
                value if self.options.maximize => -value,
                value => value,
            };
            if *value < lowest && !self.recommended {
                (winner, lowest) = (Some(index), *value);
            }
            if self.ledger.count() {
                self.ledger.note(reported(lowest, self.options.maximize));
            }
        }
        if let Some(index) = winner {
            self.best.take(&self.context, batch, index, lowest);
            self.gains.found_at = (first_index + index as u64 + 1).min(self.ledger.evaluations);
        }
    }

    /// Tells the journal and the callback how far the run has come, and sees whether it is over.
    fn report(&mut self) -> Result<(), Stop> {
        let sign = if self.options.maximize { -1.0 } else { 1.0 };
        let mut callback = self.options.callback.take();
        let progress = self.progress();
        let kept = self.options.journal.map_or(Ok(()), |journal| journal.checkpoint(&progress));
        let cancelled = callback.as_mut().is_some_and(|callback| callback(&progress).is_break());
        let best = if progress.feasible { sign * progress.best_value } else { f64::INFINITY };
        if let Some(standing) = Standing::of(&progress, sign) {
            self.gains.note(standing, self.options.tolerance);
        }
        self.options.callback = callback;
        kept?;
        match best {
            f64::NEG_INFINITY => Err(Stop::Unbounded),
            best if self.options.target.is_some_and(|goal| best <= sign * goal) => {
                Err(Stop::Target)
            }
            _ if cancelled => Err(Stop::Callback),
            _ if self.patience_left() == Some(0) => Err(Stop::Patience),
            _ => Ok(()),
        }
    }
}
