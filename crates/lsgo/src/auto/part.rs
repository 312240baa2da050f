//! One part of the problem: what it promises, and which of its solvers goes next.

use lsgo_core::{Evaluator, Rng, Stop};

use super::Auto;
use super::layout::Role;
use super::solvers::{Ending, Sizing, Solver, Solvers};
use crate::Findings;

/// The chance, roughly, that an attempt wins its stake.
const OPTIMISM: f64 = 0.3;

/// Why a part is visited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lane {
    /// It has been gaining.
    Descend,
    /// It may hold a better basin.
    Explore,
}

/// The share of a part's work that each of [`Solver::ALL`] gets before it has earned any.
fn base_shares(role: Role, lane: Lane) -> [f64; 6] {
    match (role, lane) {
        (Role::Separable, Lane::Descend) => [0.3, 0.0, 0.0, 0.03, 0.0, 0.0],
        (Role::Separable, Lane::Explore) => [0.2, 0.0, 0.0, 1.0, 0.0, 0.0],
        (Role::Group, Lane::Descend) => [0.02, 0.3, 0.02, 0.01, 0.0, 0.0],
        (Role::Group, Lane::Explore) => [0.01, 0.02, 0.08, 0.06, 2.0, 0.2],
        (Role::Window, Lane::Descend) => [0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        (Role::Window, Lane::Explore) => [0.0, 0.05, 0.0, 0.0, 0.4, 1.0],
        (Role::Whole, Lane::Descend) => [0.02, 0.1, 0.1, 0.0, 0.0, 0.0],
        (Role::Whole, Lane::Explore) => [0.02, 0.1, 0.5, 0.02, 2.0, 0.1],
    }
}

/// A solver's record on one part.
#[derive(Clone, Copy, Default)]
struct Standing {
    /// Its recent gain per evaluation as a share of the part's, from 0 to 1.
    score: f64,
    /// Doubles when an attempt beats the best point, and shrinks when one does not.
    credit: f64,
    /// In each lane, the evaluations that it has had over its share. The lowest goes next.
    turn: [f64; 2],
}

pub(super) struct Part {
    auto: Auto,
    pub(super) role: Role,
    pub(super) variables: Vec<usize>,
    solvers: Solvers,
    standings: [Standing; 6],
    /// The turn of the solver that went last in each lane.
    clock: [f64; 2],
    /// The gain per evaluation to expect from descending; +∞ until it has been tried.
    pub(super) rate: f64,
    /// The visits in a row that fell far short of `rate`.
    misses: i32,
    /// All that it has gained.
    descent: f64,
    /// How much a better basin might gain, once a restart has shown how its basins differ.
    stake: Option<f64>,
    /// The evaluations spent exploring since that last paid.
    idle: f64,
    /// Those spent since the restart under way began, which are not yet in `idle`.
    invested: f64,
}

impl Part {
    pub(super) fn new(auto: Auto, role: Role, variables: Vec<usize>) -> Self {
        let mut standings = [Standing { credit: 1.0, ..Standing::default() }; 6];
        // These two are for when the cheaper solvers stall, so they start further back.
        for (solver, wait) in [(Solver::Evolution, 60), (Solver::Scan, 20)] {
            standings[solver as usize].turn = [(wait * variables.len()) as f64; 2];
        }
        Self {
            auto,
            role,
            variables,
            solvers: Solvers::default(),
            standings,
            clock: [0.0; 2],
            rate: if role == Role::Whole { 0.0 } else { f64::INFINITY },
            misses: 0,
            descent: 0.0,
            stake: None,
            idle: 0.0,
            invested: 0.0,
        }
    }

    /// The gain per evaluation to hope for from exploring. A value that is near 0 probably cannot
    /// fall by more than itself, so `value` caps the stake.
    pub(super) fn hope(&self, value: f64, dimension: usize) -> f64 {
        let size = self.variables.len() as f64;
        // Until its basins are known to differ, a part is not credited with much more of the value
        // than its size suggests.
        let fair_share = value.abs() * size / dimension as f64;
        let guess = match self.role {
            Role::Separable | Role::Group => (0.3 * self.descent).min(10.0 * fair_share),
            Role::Window | Role::Whole => fair_share,
        };
        let stake = match self.role {
            Role::Separable | Role::Group => self.stake.unwrap_or(guess).min(value.abs()),
            Role::Window => self.stake.unwrap_or(guess).min(guess),
            Role::Whole => 0.02 * self.stake.unwrap_or(guess).min(guess),
        };
        // An attempt is priced whole, so one that is begun is not dropped halfway for another.
        let price = match self.role {
            Role::Separable | Role::Window => 20.0 * size,
            _ => self
                .solvers
                .restarts
                .price(Sizing { part: self.variables.len(), problem: dimension }),
        };
        let stake = stake.max(f64::EPSILON * value.abs()).max(f64::MIN_POSITIVE);
        OPTIMISM * stake / (self.idle + price.max(self.invested))
    }

    /// A neighbour is gaining at `rate`, which may open the way here too.
    pub(super) fn rouse(&mut self, rate: f64) {
        if rate > self.rate {
            (self.rate, self.misses) = (rate, 0);
        }
    }

    /// Gives one solver a turn, and returns its gain per evaluation.
    pub(super) fn visit(
        &mut self,
        lane: Lane,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<f64, Stop> {
        let solver = self.next_solver(lane);
        let sizing = Sizing { part: self.variables.len(), problem: evaluator.dimension() };
        let (start, before) = (evaluator.evaluations(), evaluator.context_value());
        let handicap = sizing.handicap(solver);
        let until = start + (5 * sizing.part as u64 + 40).min(evaluator.budget() / 20) / handicap;
        let ending = findings.book(solver.activity(), evaluator, |evaluator| {
            self.solvers.visit(
                solver,
                sizing,
                until,
                &mut evaluator.subproblem(&self.variables),
                rng,
            )
        })?;
        let (cost, value) = ((evaluator.evaluations() - start) as f64, evaluator.context_value());
        let round_off = 8.0 * f64::EPSILON * value.abs();
        let gain = if before - value > round_off { (before - value).min(1e300) } else { 0.0 };

        if gain > 0.01 * self.stake.unwrap_or(self.descent).min(value.abs()) {
            self.idle *= 0.5;
        }
        if lane == Lane::Explore {
            self.invested += cost;
        }
        if !self.solvers.restarts.is_running() {
            self.idle += std::mem::take(&mut self.invested);
        }
        self.descent += gain;
        self.rank(solver, lane, gain / cost, cost * (handicap * handicap) as f64);
        if lane == Lane::Descend {
            self.expect(gain / cost, round_off / cost);
        } else {
            self.rouse(gain / cost);
        }
        if let Some(ending) = ending {
            self.judge(solver, ending, round_off);
        }
        Ok(gain / cost)
    }

    fn share(&self, solver: Solver, lane: Lane) -> f64 {
        let Standing { score, credit, .. } = self.standings[solver as usize];
        let base = base_shares(self.role, lane)[solver as usize];
        match lane {
            _ if !self.auto.uses(solver) => 0.0,
            Lane::Descend if score > 0.1 => base + score * score,
            Lane::Descend => base,
            Lane::Explore => base * credit,
        }
    }

    /// Stride scheduling: over time, each solver's evaluations are in proportion to its share.
    fn next_solver(&self, lane: Lane) -> Solver {
        let turn = |solver: &Solver| self.standings[*solver as usize].turn[lane as usize];
        let running = Solver::ALL.into_iter().filter(|&solver| self.share(solver, lane) > 0.0);
        let any = || Solver::ALL.into_iter().find(|&solver| self.auto.uses(solver));
        running.min_by(|a, b| turn(a).total_cmp(&turn(b))).or_else(any).unwrap_or(Solver::Lines)
    }

    fn rank(&mut self, solver: Solver, lane: Lane, rate: f64, cost: f64) {
        let standing = &mut self.standings[solver as usize];
        let relative = match rate {
            0.0 => 0.0,
            _ if self.rate.is_infinite() => 0.5,
            _ => (rate / self.rate).min(1.0),
        };
        standing.score = (standing.score + relative) / 2.0;
        let clock = &mut self.clock[lane as usize];
        *clock = clock.max(standing.turn[lane as usize]);
        let next = *clock + cost / self.share(solver, lane).max(0.01);
        self.standings[solver as usize].turn[lane as usize] = next;
        // An explorer that has struck something goes first in the descent that follows.
        if lane == Lane::Explore && relative > 0.5 {
            self.standings[solver as usize].turn[Lane::Descend as usize] = 0.0;
        }
    }

    /// Moves the expected rate towards a measured one: gently after one miss, for another solver
    /// may do better, and ever faster after more. A gain under the round-off cannot be ruled out.
    fn expect(&mut self, measured: f64, unseen: f64) {
        self.misses = if measured < self.rate / 4.0 { (self.misses + 1).min(64) } else { 0 };
        let rate = match self.rate {
            f64::INFINITY => measured,
            rate if self.misses > 0 => measured.max(rate / 2_f64.powi(self.misses)),
            rate => (rate + measured) / 2.0,
        };
        self.rate = rate.max(unseen);
    }

    fn judge(&mut self, solver: Solver, Ending { lead }: Ending, round_off: f64) {
        let slight = 1e-9 * self.descent.min(round_off / f64::EPSILON);
        let credit = &mut self.standings[solver as usize].credit;
        let (fading, most) = match solver {
            Solver::Scan => (0.5, 100.0),
            Solver::Hops => (0.95, 8.0),
            _ => (0.8, 4.0),
        };
        *credit =
            (*credit * if lead > round_off.max(slight) { 2.0 } else { fading }).clamp(0.1, most);
        if solver == Solver::Restarts && lead.is_finite() {
            // The next record is usually a smaller step than the last.
            let spread = if lead > 0.0 { lead / 3.0 } else { -lead };
            self.stake = Some(spread.max(self.stake.unwrap_or(0.0) / 2.0));
        }
    }
}
