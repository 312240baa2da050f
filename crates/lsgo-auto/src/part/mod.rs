//! One part of the problem. It [`bids`] for turns, its solvers take [`turns`] by their [`shares`],
//! and each one's [`credit`] moves its share.

mod bids;
mod credit;
mod shares;
mod turns;

use lsgo_core::{Evaluator, Findings, Rng, Stop};

use crate::layout::Role;
use crate::settings::Auto;
use crate::solvers::{Sizing, Solver, Solvers};
use crate::tuning;
use bids::{DescentBid, ExploringBid};
use credit::Credit;
pub(crate) use shares::Aim;
use turns::Turns;

/// A change of up to this many roundings of the value is no gain.
const ROUNDINGS: f64 = 8.0;
/// Gains are cut off here, so that their sums stay finite.
const LARGEST_GAIN: f64 = 1e300;

pub(crate) struct Part {
    auto: Auto,
    pub(crate) role: Role,
    pub(crate) variables: Vec<usize>,
    solvers: Solvers,
    descent: DescentBid,
    exploring: ExploringBid,
    /// A queue for each [`Aim`].
    turns: [Turns; 2],
    credits: [Credit; Solver::ALL.len()],
}

impl Part {
    pub(crate) fn new(auto: Auto, role: Role, variables: Vec<usize>) -> Self {
        Self {
            auto,
            role,
            solvers: Solvers::default(),
            descent: DescentBid::new(role),
            exploring: ExploringBid::default(),
            turns: [Turns::new(variables.len()); 2],
            credits: [Credit::NONE; Solver::ALL.len()],
            variables,
        }
    }

    /// The gain per evaluation to expect from descending.
    pub(crate) fn descent_bid(&self) -> f64 {
        self.descent.rate
    }

    pub(crate) fn raise_descent_bid(&mut self, rate: f64) {
        self.descent.raise(rate);
    }

    /// The gain per evaluation to expect from exploring, when the problem's value is `value`.
    pub(crate) fn exploring_bid(&self, value: f64, dimension: usize) -> f64 {
        let sizing = Sizing { part: self.variables.len(), problem: dimension };
        let price = match self.role {
            Role::Separable | Role::Window => tuning::bids::SHORT_ATTEMPT * sizing.part as f64,
            Role::Group | Role::Whole => self.solvers.restarts.price(sizing),
        };
        let fair_share = value.abs() * sizing.part as f64 / dimension as f64;
        self.exploring.rate(self.role, value, fair_share, price)
    }

    /// Gives one solver a turn, and returns its gain per evaluation.
    pub(crate) fn visit(
        &mut self,
        aim: Aim,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<f64, Stop> {
        let solver = self.next_solver(aim);
        let sizing = Sizing { part: self.variables.len(), problem: evaluator.dimension() };
        let (start, before) = (evaluator.evaluations(), evaluator.context_value());
        let until = start + sizing.turn_length(solver, evaluator.budget());
        let lead = findings.book(solver.activity(), evaluator, |evaluator| {
            let f = &mut evaluator.subproblem(&self.variables);
            self.solvers.visit(solver, sizing, until, f, rng)
        })?;
        let (cost, value) = ((evaluator.evaluations() - start) as f64, evaluator.context_value());
        let unseen = ROUNDINGS * f64::EPSILON * value.abs();
        let gain = if before - value > unseen { (before - value).min(LARGEST_GAIN) } else { 0.0 };

        self.requeue(solver, aim, gain / cost, cost * sizing.slowdown(solver).pow(2) as f64);
        self.exploring.record_gain(gain, value);
        let explored = if aim == Aim::Explore { cost } else { 0.0 };
        self.exploring.record_cost(explored, self.solvers.restarts.is_running());
        match aim {
            Aim::Descend => self.descent.update(gain / cost, unseen / cost),
            Aim::Explore => self.descent.raise(gain / cost),
        }
        if let Some(lead) = lead {
            self.judge_attempt(solver, lead, unseen);
        }
        Ok(gain / cost)
    }

    fn share(&self, solver: Solver, aim: Aim) -> f64 {
        let base = shares::base_share(self.role, aim, solver);
        if solver.is_allowed(self.auto) {
            self.credits[solver as usize].share(aim, base)
        } else {
            0.0
        }
    }

    fn next_solver(&self, aim: Aim) -> Solver {
        let sharing = Solver::ALL.into_iter().filter(|&solver| self.share(solver, aim) > 0.0);
        let any = || Solver::ALL.into_iter().find(|solver| solver.is_allowed(self.auto));
        self.turns[aim as usize].next(sharing).or_else(any).unwrap_or(Solver::Coordinates)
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
    fn judge_attempt(&mut self, solver: Solver, lead: f64, unseen: f64) {
        let slight = tuning::credit::SLIGHT_LEAD * self.exploring.gained.min(unseen / f64::EPSILON);
        self.credits[solver as usize].record_attempt(solver, lead > unseen.max(slight));
        if solver == Solver::Restarts && lead.is_finite() {
            self.exploring.record_restart(lead);
        }
    }
}
