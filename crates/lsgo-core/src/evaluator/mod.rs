//! The one way to call an objective.

mod best;
mod crew;
mod gains;
mod journal;
mod ledger;
mod memory;
mod merit;
mod options;
mod pipeline;
mod retry;
mod rows;
mod stage;
mod subproblem;
mod worker;

use std::ops::Range;
use std::time::{Duration, Instant};

pub use journal::{Journal, Recall};
pub use ledger::Milestone;
pub use merit::Merit;
pub use options::{Options, Progress};
pub use subproblem::Subproblem;

use crate::{Bounds, Changes, Error, Failure, Flaw, Precision, Problem, Stop};
use best::Best;
use crew::Crew;
use gains::Gains;
use journal::PointHasher;
use ledger::Ledger;
use memory::Memory;
use retry::Failures;
use rows::Rows;
use subproblem::Focus;
use worker::Alarm;

/// Calls a [`Problem`] for an algorithm, and owns the budget, the best point, the milestones,
/// threads, noise, the journal and stopping.
///
/// Algorithms always minimise and never see NaN: it reaches them as +∞. Points are given by how
/// they differ from the *context*, which starts at the centre of the box. Once a call has returned
/// a [`Stop`], every later one does.
///
/// If the problem gives a row of outputs, algorithms see its total. One that heeds constraints asks
/// for the [rows](Self::evaluate_rows). Either way the run's answer, in
/// [`progress`](Self::progress), is the best feasible point, or else the least violating one.
pub struct Evaluator<'p> {
    problem: &'p dyn Problem,
    budget: u64,
    /// The evaluations that the algorithm may make: all, or those of a stage.
    span: Range<u64>,
    /// `None` if the problem gives only a value.
    rows: Option<Box<Rows>>,
    options: Options<'p>,
    alarm: Alarm<'p>,
    context: Vec<f64>,
    context_value: f64,
    best: Best,
    /// Whether `best` is the algorithm's choice, which observed values do not displace.
    recommended: bool,
    ledger: Ledger,
    gains: Gains,
    stop: Option<Stop>,
    crew: Crew<'p>,
    hasher: Option<PointHasher>,
    /// The evaluations that are averaged for each point.
    samples: usize,
    precision: Precision,
    /// `None` unless failed calls are tried again.
    failures: Option<Box<Failures>>,
    /// The points that have been paid for, whether they are in use, and how many were asked again.
    memory: Option<Box<Memory>>,
    remembering: bool,
    recalled: u64,
    // Buffers, kept so that the hot loop does not allocate.
    values: Vec<f64>,
    means: Vec<f64>,
    done: Vec<bool>,
    hashes: Vec<u64>,
    changes: Option<Changes>,
    focus: Option<Box<Focus>>,
}

/// All that an evaluator has spent and found, for [`Evaluator::charge`].
#[derive(Clone, Debug)]
pub struct Receipt {
    ledger: Ledger,
    gains: Gains,
    best: Best,
    context: Vec<f64>,
    context_value: f64,
}

impl<'p> Evaluator<'p> {
    /// An evaluator that allows `budget` evaluations.
    pub fn new(problem: &'p dyn Problem, budget: u64) -> Self {
        Self::with_options(problem, budget, Options::default())
    }

    /// An evaluator with more than the defaults.
    pub fn with_options(problem: &'p dyn Problem, budget: u64, options: Options<'p>) -> Self {
        let context = problem.bounds().centre();
        let mut best = Best::default();
        best.reset(&context, f64::INFINITY);
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let shape = problem.shape();
        Self {
            problem,
            budget,
            span: 0..budget,
            rows: (!shape.is_plain()).then(|| Box::new(Rows::new(shape, best.clone()))),
            alarm: Alarm { interrupt: options.interrupt, deadline },
            context_value: f64::INFINITY,
            best,
            recommended: false,
            ledger: Ledger::new(budget, options.milestones.clone()),
            gains: Gains::default(),
            stop: None,
            crew: Crew::new(problem, options.threads),
            hasher: options.journal.map(|_| PointHasher::new(&context)),
            samples: 1,
            precision: Precision::default(),
            failures: None,
            memory: None,
            remembering: false,
            recalled: 0,
            values: Vec::new(),
            means: Vec::new(),
            done: Vec::new(),
            hashes: Vec::new(),
            changes: None,
            focus: None,
            context,
            options,
        }
    }

    /// The problem's box.
    pub fn bounds(&self) -> &'p Bounds {
        self.problem.bounds()
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.context.len()
    }

    /// The budget to plan for. It grows when a resumed run passes one of its
    /// [`earlier_budgets`](Options::earlier_budgets), so go on until a call returns [`Stop`].
    pub fn budget(&self) -> u64 {
        let earlier = self.options.earlier_budgets.iter().copied();
        let ahead = earlier.filter(|&budget| budget > self.ledger.evaluations);
        ahead.fold(self.span.end, u64::min) - self.span.start
    }

    /// The evaluations spent.
    #[inline]
    pub fn evaluations(&self) -> u64 {
        self.ledger.evaluations - self.span.start
    }

    /// What is left of [`budget`](Self::budget).
    pub fn remaining(&self) -> u64 {
        self.budget() - self.evaluations()
    }

    /// The time to plan for: what is left of the [limit](Options::time_limit). `None` with a journal,
    /// since a run that can be resumed must take the same course at any speed.
    pub fn time_left(&self) -> Option<Duration> {
        let deadline = self.alarm.deadline.filter(|_| self.options.journal.is_none())?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }

    /// The lowest value that the algorithm has seen; +∞ until there is a valid one.
    pub fn best_value(&self) -> f64 {
        self.best.value
    }

    /// Where [`best_value`](Self::best_value) was found.
    pub fn best_point(&self) -> &[f64] {
        &self.best.point
    }

    /// The state of the run as its user sees it, in the objective's own sign.
    pub fn progress(&self) -> Progress<'_> {
        let (answer, feasible, violation, outputs) = match self.rows.as_deref() {
            Some(rows) => (&rows.answer, rows.rank.is_feasible(), rows.violation, &*rows.row),
            None if self.best.value < f64::INFINITY => (&self.best, true, 0.0, &[][..]),
            None => (&self.best, false, f64::NAN, &[][..]),
        };
        Progress {
            evaluations: self.ledger.evaluations,
            budget: self.budget,
            best_value: reported(answer.value, self.options.maximize),
            best_point: &answer.point,
            feasible,
            violation,
            outputs,
        }
    }

    /// The evaluation, counted from 1, that last made the answer better by more than the
    /// [`tolerance`](Options::tolerance); 0 until there is a valid value.
    pub fn last_gain(&self) -> u64 {
        self.gains.last
    }

    /// The [`milestones`](Options::milestones) that have been passed.
    pub fn milestones(&self) -> &[Milestone] {
        &self.ledger.milestones
    }

    /// The convergence curve, at a few hundred counts that depend on the budget alone.
    pub fn trace(&self) -> &[Milestone] {
        &self.ledger.trace
    }

    /// From now on evaluates each point this many times, all counted, and gives the algorithm the
    /// mean: explicit averaging against noise. The run's best value is still a single one.
    pub fn set_samples(&mut self, samples: usize) {
        self.samples = samples.max(1);
    }

    /// The point that batches are relative to.
    pub fn context(&self) -> &[f64] {
        &self.context
    }

    /// The context's value as last given; +∞ if it is unknown.
    pub fn context_value(&self) -> f64 {
        self.context_value
    }

    /// Moves the context to `point`, clamped to the box. Give +∞ for a `value` that is unknown.
    pub fn set_context(&mut self, point: &[f64], value: f64) {
        self.move_context(point.iter().copied().enumerate(), value);
    }

    /// Moves the context in some variables only.
    pub fn move_context(&mut self, changes: impl IntoIterator<Item = (usize, f64)>, value: f64) {
        let bounds = self.bounds();
        for (variable, coordinate) in changes {
            self.set_coordinate(variable, bounds.clamp(variable, coordinate));
        }
        self.context_value = value;
    }

    /// Evaluates the context, and remembers the result as its value.
    pub fn evaluate_context(&mut self) -> Result<f64, Stop> {
        self.context_value = self.evaluate_one([])?;
        Ok(self.context_value)
    }

    /// Evaluates one whole point. The context stays where it is.
    pub fn evaluate_point(&mut self, point: &[f64]) -> Result<f64, Stop> {
        self.check_length(point)?;
        self.evaluate_one(point.iter().copied().enumerate())
    }

    /// Evaluates points that each differ from the context in their own variables.
    pub fn evaluate_changes(&mut self, changes: &Changes) -> Result<&[f64], Stop> {
        self.check_changes(changes)?;
        self.evaluate_batch(changes.batch())?;
        Ok(&self.values)
    }

    /// The problem in some distinct `variables`, with the others held at the context.
    ///
    /// # Panics
    /// If there are no variables, or one does not exist.
    pub fn subproblem(&mut self, variables: &[usize]) -> Subproblem<'_> {
        self.subproblem_within(variables, self.bounds())
    }

    /// The same in a smaller box, which has all of the problem's variables and holds the context.
    #[doc(hidden)]
    pub fn subproblem_within(&mut self, variables: &[usize], bounds: &Bounds) -> Subproblem<'_> {
        let mut focus = self.focus.take().unwrap_or_default();
        focus.aim(bounds, variables, &self.context, self.context_value);
        focus.confine(self.bounds());
        focus.precision = self.precision.averaged(self.samples);
        Subproblem::new(self, focus)
    }

    /// Makes `point` the run's answer, with an estimate of its value. Under noise the luckiest
    /// value is not the best point; after this call, only another one changes the answer. Under
    /// constraints it changes only the [best point](Self::best_point), and rank decides the answer.
    pub fn recommend(&mut self, point: &[f64], value: f64) {
        if value < f64::INFINITY && self.bounds().check(point).is_ok() {
            self.best.replace(point, value);
            if !std::mem::replace(&mut self.recommended, true) {
                self.gains.forget_luck();
            }
            self.gains.found_at = self.ledger.evaluations;
            if let Some(rows) = &mut self.rows {
                rows.recommend(point, value);
            }
        }
    }

    /// Offers the context as the run's answer, in time that does not grow with the dimension. Where
    /// a value can flatter its point, this is to [`recommend`](Self::recommend) it. Otherwise it
    /// only wins a tie.
    #[doc(hidden)]
    pub fn recommend_context(&mut self) {
        let flatters = matches!(self.precision.flaw(), Some(Flaw::Rough | Flaw::Random));
        let value = self.context_value;
        if value < f64::INFINITY && (flatters || self.recommended || value <= self.best.value) {
            self.best.return_to(&self.context);
            self.best.value = value;
            self.recommended = flatters;
            if let Some(rows) = &mut self.rows {
                rows.recommend(&self.context, value);
            }
        }
    }

    /// The error of the values, as last [set](Self::set_precision).
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Says how far the values can be trusted. A subproblem's best point then gives way only to one
    /// that is better by the [margin](Precision::margin).
    pub fn set_precision(&mut self, precision: Precision) {
        self.precision = precision;
    }

    /// What has been spent and found so far, unless it depends on noise, the problem gives rows or
    /// the run has stopped.
    pub fn receipt(&self) -> Option<Receipt> {
        (!self.problem.is_noisy() && self.rows.is_none() && self.stop.is_none()).then(|| Receipt {
            ledger: self.ledger.clone(),
            gains: self.gains.clone(),
            best: self.best.clone(),
            context: self.context.clone(),
            context_value: self.context_value,
        })
    }

    /// Pays for work that another evaluator did on the same problem, such as a deterministic
    /// decomposition, and ends in the state that repeating it would have.
    ///
    /// Returns false, and the work has to be repeated, unless this evaluator is unused, has the
    /// same budget and milestones, and has no target, patience or journal.
    pub fn charge(&mut self, receipt: &Receipt) -> bool {
        let accepted = self.evaluations() == 0
            && self.rows.is_none()
            && self.options.target.is_none()
            && self.options.patience.is_none()
            && self.options.journal.is_none()
            && receipt.context.len() == self.dimension()
            && receipt.ledger.evaluations <= self.budget
            && receipt.ledger.has_plan_of(&self.ledger);
        if accepted {
            self.set_context(&receipt.context, receipt.context_value);
            self.ledger.clone_from(&receipt.ledger);
            self.gains.clone_from(&receipt.gains);
            self.best.clone_from(&receipt.best);
        }
        accepted
    }

    #[inline(always)]
    fn set_coordinate(&mut self, variable: usize, coordinate: f64) {
        if self.context[variable].to_bits() != coordinate.to_bits() {
            self.context[variable] = coordinate;
            self.best.context_moved(variable);
            self.crew.context_moved(variable);
            if let Some(rows) = &mut self.rows {
                rows.answer.context_moved(variable);
            }
            if let Some(memory) = &mut self.memory {
                memory.context_moved(self.problem.bounds(), variable, coordinate);
            }
            if let Some(hasher) = &mut self.hasher {
                hasher.set(variable, coordinate);
            }
        }
    }

    fn evaluate_one(&mut self, point: impl IntoIterator<Item = (usize, f64)>) -> Result<f64, Stop> {
        let mut changes = self.changes.take().unwrap_or_default();
        changes.clear();
        // Growing by doubling would leave a long point up to twice the room that it needs.
        let point = point.into_iter();
        changes.variables.reserve(point.size_hint().0);
        changes.coordinates.reserve(point.size_hint().0);
        changes.push(point);
        let value = self.evaluate_changes(&changes).map(|values| values[0]);
        self.changes = Some(changes);
        value
    }

    fn check_length(&mut self, point: &[f64]) -> Result<(), Stop> {
        match (self.dimension(), point.len()) {
            (expected, found) if expected == found => Ok(()),
            (expected, found) => Err(self.refuse(Error::WrongLength { expected, found })),
        }
    }

    #[inline]
    fn check_changes(&mut self, changes: &Changes) -> Result<(), Stop> {
        let bounds = self.bounds();
        let mut coordinates = changes.variables.iter().zip(&changes.coordinates);
        let checked = coordinates.try_for_each(|(&i, &x)| bounds.check_coordinate(i, x));
        checked.map_err(|error| self.refuse(error))
    }

    /// Ends the run because the algorithm asked for an impossible point.
    fn refuse(&mut self, error: Error) -> Stop {
        let message = format!("the algorithm asked for an invalid point: {error}");
        self.stop.get_or_insert(Stop::Failed(Failure::message(message))).clone()
    }
}

/// A value as algorithms see it, turned back into the objective's own.
fn reported(value: f64, maximize: bool) -> f64 {
    match value {
        f64::INFINITY => f64::NAN,
        _ if maximize => -value,
        _ => value,
    }
}
