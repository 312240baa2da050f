//! A run within a run, on one number made from each row.

use std::any::Any;

use super::Evaluator;
use super::merit::Merit;
use crate::{Precision, Stop};

impl Evaluator<'_> {
    /// Lets `search` run as on a plain problem of its own: it sees `merit` as the value, counts its
    /// evaluations from 0, and is stopped after `budget` of them. The context stays, with an
    /// unknown value. The run's answer is still chosen by rank among all points.
    ///
    /// Gives the merit back, unless the whole run has stopped. The [best point](Self::best_point)
    /// is then that of the lowest merit.
    ///
    /// # Panics
    /// If the problem gives only a value, or a stage is already under way.
    #[doc(hidden)]
    pub fn stage<M: Merit>(
        &mut self,
        merit: M,
        budget: u64,
        search: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<M, Stop> {
        let end = self.ledger.evaluations + budget.min(self.remaining());
        let rows = self.rows.as_mut().expect("a stage weighs a row of outputs");
        assert!(rows.merit.replace(Box::new(merit)).is_none(), "stages do not nest");
        self.span = self.ledger.evaluations..end;
        self.best.return_to(&self.context);
        (self.best.value, self.context_value) = (f64::INFINITY, f64::INFINITY);
        self.forget_choices();

        let outcome = search(self);

        self.span = 0..self.budget;
        self.forget_choices();
        let merit: Box<dyn Any> =
            self.rows.as_mut().and_then(|rows| rows.merit.take()).expect("it was put there above");
        let is_budget = |stop: &mut Stop| matches!(stop, Stop::Budget);
        let mut failure = outcome.err();
        failure.take_if(is_budget);
        self.stop.take_if(is_budget);
        match failure.or(self.stop.clone()) {
            Some(stop) => Err(stop),
            None if self.ledger.evaluations == self.budget => Err(Stop::Budget),
            None => Ok(*merit.downcast().expect("it is the same one")),
        }
    }

    /// What a search has said of its values does not hold for those of the next.
    fn forget_choices(&mut self) {
        (self.recommended, self.samples, self.precision) = (false, 1, Precision::default());
        (self.memory, self.remembering) = (None, false);
    }
}
