//! One part of the problem. It [`bids`] for turns, its solvers take [`turns`] by their [`shares`],
//! and each one's [`credit`] moves its share.

mod bids;
mod credit;
mod luck;
mod opening;
mod sampling;
mod shares;
mod terrain;
mod thrift;
mod turns;

use lsgo_core::{Evaluator, Findings, Flaw, Rng, Stop};

use crate::layout::Role;
use crate::precision::relative_error;
use crate::region::Region;
use crate::settings::Auto;
use crate::solvers::{Differences, Report, Sizing, Solver, Solvers, Task};
use crate::tuning;
use bids::{DescentBid, ExploringBid};
use credit::Credit;
use luck::Luck;
use opening::Opening;
use sampling::Sampling;
pub(crate) use shares::Aim;
pub(crate) use terrain::Terrain;
use thrift::Thrift;
use turns::Turns;

/// A change of up to this many roundings of the value is no gain.
const ROUNDINGS: f64 = 8.0;
/// Gains are cut off here, so that their sums stay finite.
const LARGEST_GAIN: f64 = 1e300;

/// What a turn gained, and how many points it asked for.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub(crate) gain: f64,
    pub(crate) cost: f64,
    /// About how long they took; see [`thrift::work`].
    pub(crate) work: f64,
}

pub(crate) struct Part {
    auto: Auto,
    pub(crate) role: Role,
    pub(crate) variables: Vec<usize>,
    pub(crate) thrift: Thrift,
    solvers: Solvers,
    opening: Opening,
    sampling: Sampling,
    descent: DescentBid,
    exploring: ExploringBid,
    /// A queue for each [`Aim`].
    turns: [Turns; 2],
    credits: [Credit; Solver::ALL.len()],
}

impl Part {
    pub(crate) fn new(auto: Auto, role: Role, variables: Vec<usize>, exact: bool) -> Self {
        // The whole problem waits for the others, unless an error may have hidden its structure.
        let first_bid = if role == Role::Whole && exact { 0.0 } else { f64::INFINITY };
        let turns = Turns::new(variables.len());
        Self {
            auto,
            role,
            thrift: Thrift::default(),
            solvers: Solvers::new(role == Role::Separable, auto.warm),
            descent: DescentBid::new(first_bid),
            opening: Opening::new(
                variables.len().max(tuning::opening::PER_WORKER * auto.batch),
                auto.warm,
            ),
            sampling: Sampling::SINGLE,
            exploring: ExploringBid::default(),
            turns: [turns, if role == Role::Window { Turns::mending() } else { turns }],
            credits: [Credit::NONE; Solver::ALL.len()],
            variables,
        }
    }

    /// Begins with the record of the parts that it replaces.
    pub(crate) fn inheriting(mut self, gained: f64, fruitless: f64) -> Self {
        (self.exploring.gained, self.exploring.fruitless) = (gained, fruitless);
        self
    }

    pub(crate) fn fruitless(&self) -> f64 {
        self.exploring.fruitless
    }

    pub(crate) fn gained(&self) -> f64 {
        self.exploring.gained
    }

    /// The gain per evaluation to expect from descending.
    pub(crate) fn descent_bid(&self) -> f64 {
        self.descent.rate
    }

    /// Whether that bid rests on gains that stand out at `value`.
    pub(crate) fn is_gaining(&self, value: f64) -> bool {
        self.descent.is_earned(value)
    }

    /// Whether its first descent goes on. A large error leaves none to have. Nor does any error
    /// among several groups, as a weak one would descend blindly.
    pub(crate) fn is_opening(&self, evaluator: &Evaluator<'_>) -> bool {
        self.auto.opening
            && self.role == Role::Group
            && self.opening.goes_on()
            && (evaluator.precision().flaw().is_none()
                || self.variables.len() == evaluator.dimension())
            && relative_error(evaluator) < tuning::opening::MOST_ERROR
    }

    /// Whether a descent that has been begun may have further to go.
    pub(crate) fn is_unfinished(&self, evaluator: &Evaluator<'_>) -> bool {
        let error = evaluator.precision().error(evaluator.context_value());
        self.descent.rate.is_finite() && self.opening.is_unfinished(error)
    }

    /// Gives the next turn to the solver of that descent.
    pub(crate) fn resume_descent(&mut self) {
        self.opening.resumed = true;
    }

    pub(crate) fn terrain(&self) -> Terrain {
        self.opening.terrain
    }

    pub(crate) fn raise_descent_bid(&mut self, rate: f64) {
        self.descent.raise(rate);
    }

    /// How much of the problem's `value` its size suggests that it holds.
    pub(crate) fn fair_share(&self, value: f64, dimension: usize) -> f64 {
        value.abs() * self.variables.len() as f64 / dimension as f64
    }

    /// The gain per evaluation to expect from exploring, when the problem's value is `value`.
    pub(crate) fn exploring_bid(&self, value: f64, dimension: usize) -> f64 {
        let sizing = Sizing { part: self.variables.len(), problem: dimension };
        let price = match self.role {
            Role::Separable | Role::Window => tuning::bids::SHORT_ATTEMPT * sizing.part as f64,
            Role::Group | Role::Whole => self.solvers.restarts.price(sizing),
        };
        let rate = self.exploring.rate(self.role, value, self.fair_share(value, dimension), price);
        // The whole problem has little but CMA-ES to explore with.
        if self.role == Role::Whole { rate / self.thrift.for_losses(sizing.part) } else { rate }
    }

    /// Gives one solver a turn, in which it may as well ask for `batch` points at a time.
    pub(crate) fn visit(
        &mut self,
        aim: Aim,
        batch: usize,
        region: &Region<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<Turn, Stop> {
        let sizing = Sizing { part: self.variables.len(), problem: evaluator.dimension() };
        // A window that has come to rest has a new way to go when a front reaches it.
        if self.role == Role::Window {
            let length = sizing.turn_length(Solver::Bfgs, evaluator.budget());
            self.solvers.bfgs.expect(self.descent.rate * length as f64, evaluator);
        }
        self.solvers.adapt(&self.variables, batch, evaluator);
        if self.auto.terrain
            && matches!(self.role, Role::Group | Role::Whole)
            && self.opening.terrain_is_due()
        {
            (self.opening.terrain, self.exploring.ripples) =
                findings.book("terrain checks", evaluator, |e| {
                    Terrain::survey(&mut e.subproblem_within(&self.variables, region.bounds()), rng)
                })?;
        }
        let opening = std::mem::take(&mut self.opening.resumed) || self.is_opening(evaluator);
        let solver = self.next_solver(aim, aim == Aim::Descend && opening);
        let (start, before) = (evaluator.requests(), evaluator.context_value());
        let report = findings.book(solver.activity(), evaluator, |evaluator| {
            self.take_turn(solver, (sizing, batch), region, evaluator, rng)
        })?;
        let (cost, value) = ((evaluator.requests() - start) as f64, evaluator.context_value());
        let round_off = ROUNDINGS * f64::EPSILON * value.abs();
        let unseen = round_off.max(evaluator.precision().margin(value));
        let seen = if before - value > unseen { before - value } else { 0.0 };
        let measured = report.gain.filter(|&gain| gain > round_off);
        let gain = measured.map_or(seen, |measured| measured.max(seen)).min(LARGEST_GAIN);

        let share = sizing.part as f64 / sizing.problem as f64;
        let hidden = tuning::bids::UNSEEN_ERRORS * share * evaluator.precision().error(value);
        let surcharge = match aim {
            Aim::Descend => 1.0,
            Aim::Explore => self.thrift.surcharge(solver, self.role, sizing.part),
        };
        let charge = cost * surcharge.max(sizing.slowdown(solver).pow(2) as f64);
        self.requeue(solver, aim, gain / cost, charge);
        self.opening.record(cost, report.converged);
        if Solver::OPENERS.contains(&solver) {
            self.opening.record_descent(gain / unseen, evaluator.precision().error(value));
        }
        self.exploring.record_gain(gain, value);
        let explored = if aim == Aim::Explore { cost } else { 0.0 };
        self.exploring.record_cost(explored, self.solvers.restarts.is_running());
        match aim {
            Aim::Descend => self.descent.update(gain, cost, round_off.max(hidden)),
            Aim::Explore => self.descent.raise(gain / cost),
        }
        if let Some(lead) = report.lead {
            self.judge_attempt(solver, lead, value, unseen);
            if solver == Solver::Restarts {
                self.thrift.record_restart(lead > unseen, evaluator.evaluations());
            }
        }
        Ok(Turn { gain, cost, work: cost * thrift::work(solver, self.role, sizing.part) })
    }

    fn take_turn(
        &mut self,
        solver: Solver,
        (sizing, batch): (Sizing, usize),
        region: &Region<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let bounds = region.bounds_of_attempt(self.solvers.attempt(solver));
        let length = sizing.turn_length(solver, evaluator.budget());
        let widened =
            batch < self.auto.batch && solver == Solver::Bfgs && self.role != Role::Window;
        let length = if widened { tuning::turns::BATCH_TURNS * length } else { length };
        let smooth = self.terrain() == Terrain::Smooth;
        let mut work = |evaluator: &mut Evaluator<'_>, samples: u64| {
            let until = evaluator.requests() + samples * length;
            let task = Task { sizing, batch, until, smooth };
            self.solvers.visit(solver, task, (&self.variables, bounds), evaluator, rng)
        };
        if evaluator.precision().flaw() != Some(Flaw::Random) {
            work(evaluator, 1)
        } else if solver == Solver::Conjugate {
            self.sampling.around(evaluator, work)
        } else {
            let luck = Luck::before_turn(&self.variables, evaluator);
            let report = work(evaluator, 1)?;
            luck.undo(evaluator).map(|()| report)
        }
    }

    fn base_share(&self, solver: Solver, aim: Aim) -> f64 {
        let part = (self.role, self.variables.len());
        shares::base_share(part, aim, solver, self.solvers.bfgs.differences(), self.terrain())
    }

    fn share(&self, solver: Solver, aim: Aim) -> f64 {
        let differences = self.solvers.bfgs.differences();
        // What a solver has earned gives it no turns once it no longer suits.
        let unused = match (solver, differences) {
            (Solver::Model, _) => !self.solvers.model.suits(),
            (Solver::Steps, _) => self.solvers.steps.is_none(),
            (Solver::Conjugate, Differences::AxesFirst) => true,
            (Solver::Bfgs, Differences::Conjugate) => self.solvers.bfgs.has_handed_over(),
            _ => false,
        };
        if unused || !solver.is_allowed(self.auto) {
            return 0.0;
        }
        let share = self.credits[solver as usize].share(aim, self.base_share(solver, aim));
        share.max(shares::least_share(solver, &self.solvers, self.terrain()))
    }

    fn next_solver(&self, aim: Aim, opening: bool) -> Solver {
        let shares = |&solver: &Solver| self.share(solver, aim) > 0.0;
        let opens = |solver: &Solver| shares(solver) && self.base_share(*solver, aim) > 0.0;
        let opener = Solver::OPENERS.into_iter().find(opens).filter(|_| opening);
        let due = || self.turns[aim as usize].next(Solver::ALL.into_iter().filter(shares));
        let any = || Solver::ALL.into_iter().find(|solver| solver.is_allowed(self.auto));
        opener.or_else(due).or_else(any).unwrap_or(Solver::Coordinates)
    }

    /// Credits a solver with the `rate` of its turn, and sends it back in the queue.
    fn requeue(&mut self, solver: Solver, aim: Aim, rate: f64, cost: f64) {
        let score = credit::score(rate, self.descent.rate);
        self.credits[solver as usize].record_turn(score);
        let share = self.share(solver, aim);
        self.turns[aim as usize].charge(solver, cost, share);
        if aim == Aim::Explore && score > tuning::turns::STRUCK {
            self.turns[Aim::Descend as usize].put_first(solver);
        }
    }

    /// Takes in how far below the best point an attempt ended.
    fn judge_attempt(&mut self, solver: Solver, lead: f64, value: f64, unseen: f64) {
        let slight =
            tuning::credit::SLIGHT_LEAD * self.exploring.gained.min(ROUNDINGS * value.abs());
        self.credits[solver as usize].record_attempt(solver, lead > unseen.max(slight));
        if solver == Solver::Restarts && lead.is_finite() {
            self.exploring.record_restart(lead);
        }
    }
}
