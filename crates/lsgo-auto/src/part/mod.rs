//! One part of the problem. It [`bids`] for turns, and gives each to the solver whose [`seat`] is due.

mod bids;
mod luck;
mod opening;
mod seat;
mod thrift;

use lsgo_core::{Evaluator, Findings, Flaw, Rng, Stop};

use crate::knowledge::Knowledge;
use crate::knowledge::layout::Role;
use crate::knowledge::precision::relative_error;
use crate::solvers::{self, Aim, MOST_ERROR, Report, Site, Sizing, Terrain};
use bids::{DescentBid, ExploringBid};
use luck::Luck;
use opening::Opening;
use seat::Seat;
pub(crate) use thrift::LONG_RUN;
use thrift::Thrift;

/// A part counts as at least this many variables for each worker, so that its descent has rounds.
const PER_WORKER: usize = 2;
/// What a turn may have gained unseen, in errors of a value, if its part has all the variables.
/// More looks again sooner at parts that lie under the error, mostly in vain.
const UNSEEN_ERRORS: f64 = 3.0;
/// The price of a scan, a hop or steps of the integers, in evaluations a variable. Less favours them over restarts.
const SHORT_ATTEMPT: f64 = 20.0;
/// A first restart is priced at no more than this share of the budget, since it shrinks to fit.
const HIGHEST_PRICE: f64 = 0.25;
/// The whole problem pays only where the probes have erred, as they do at kinks and steps. Its bid to
/// explore is discounted by this number over its size, within this range. More costs the groups their turns.
const WHOLE_VARIABLES: f64 = 5.0;
const WHOLE_DISCOUNTS: (f64, f64) = (0.02, 0.5);
/// The terrain is looked at only with this many evaluations left. Fewer could not make use of it.
const LEAST_FOR_TERRAIN: u64 = 150;
/// A lead under this share of the part's gains, or of the value, is the same minimum again.
const SLIGHT_LEAD: f64 = 1e-9;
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
    pub(crate) role: Role,
    pub(crate) variables: Vec<usize>,
    /// Those that are no categories, if any is one.
    ordered: Option<Vec<usize>>,
    pub(crate) thrift: Thrift,
    sizing: Sizing,
    /// Empty until its first turn.
    seats: Vec<Seat>,
    /// The clock of each [`Aim`], by which seats are due.
    clocks: [f64; 2],
    opening: Opening,
    descent: DescentBid,
    pub(crate) exploring: ExploringBid,
    /// About what an attempt at a better basin costs, and whether a long one is under way.
    price: f64,
    is_attempting: bool,
}

impl Part {
    pub(crate) fn new(
        role: Role,
        variables: Vec<usize>,
        knowledge: &Knowledge,
        evaluator: &Evaluator<'_>,
    ) -> Self {
        let is_ordered = |i: &usize| !evaluator.bounds().is_category(*i);
        let has_categories = role != Role::Rows && !variables.iter().all(is_ordered);
        let ordered =
            has_categories.then(|| Vec::from_iter(variables.iter().copied().filter(is_ordered)));
        let part =
            ordered.as_ref().filter(|ordered| !ordered.is_empty()).unwrap_or(&variables).len();
        let sizing = Sizing { part, problem: knowledge.dimension(evaluator) };
        // The whole problem waits for the others, unless an error may have hidden its structure.
        let waits = role == Role::Whole && evaluator.precision().flaw().is_none();
        let opens = matches!(role, Role::Group | Role::Rows) && knowledge.auto.opening;
        let has_integers = variables.iter().any(|&i| evaluator.bounds().is_whole(i));
        // Beside other groups or the rows, its cheap solvers must not wait until a restart is worth its price.
        let explores_cheaply = has_integers && part < sizing.problem || knowledge.is_constrained;
        Self {
            role,
            variables,
            ordered,
            thrift: Thrift::default(),
            sizing,
            seats: Vec::new(),
            clocks: [0.0; 2],
            opening: Opening::new(
                sizing.part.max(PER_WORKER * evaluator.batch()),
                knowledge.warm,
                has_integers,
                opens,
            ),
            descent: DescentBid::new(if waits { 0.0 } else { f64::INFINITY }),
            exploring: ExploringBid::default(),
            price: match role {
                Role::Group | Role::Whole if !explores_cheaply => {
                    solvers::first_price(sizing).min(HIGHEST_PRICE * evaluator.budget() as f64)
                }
                _ => SHORT_ATTEMPT * sizing.part as f64,
            },
            is_attempting: false,
        }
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
        let is_alone = self.sizing.part == self.sizing.problem;
        let can_see = (evaluator.precision().flaw().is_none() || is_alone)
            && relative_error(evaluator) < MOST_ERROR;
        self.opening.goes_on() && (can_see || self.role == Role::Rows)
    }

    pub(crate) fn terrain(&self) -> Terrain {
        self.opening.terrain
    }

    pub(crate) fn raise_descent_bid(&mut self, rate: f64) {
        self.descent.raise(rate);
    }

    /// The region has grown, and the way down may go on.
    pub(crate) fn rescale(&mut self) {
        self.seats.iter_mut().for_each(|seat| seat.solver.rescale());
        self.opening.reopen();
    }

    /// How much of the problem's `value` its size suggests that it holds.
    pub(crate) fn fair_share(&self, value: f64) -> f64 {
        value.abs() * self.sizing.part as f64 / self.sizing.problem as f64
    }

    /// The gain per evaluation to expect from exploring, when the problem's value is `value`.
    pub(crate) fn exploring_bid(&self, value: f64) -> f64 {
        let rate = self.exploring.rate(self.role, value, self.fair_share(value), self.price);
        // The whole problem has little but CMA-ES to explore with.
        if self.role == Role::Whole {
            let discount = (WHOLE_VARIABLES / self.sizing.part as f64)
                .clamp(WHOLE_DISCOUNTS.0, WHOLE_DISCOUNTS.1);
            discount * rate / self.thrift.for_losses(self.sizing.part)
        } else {
            rate
        }
    }

    /// Gives one solver a turn.
    pub(crate) fn visit(
        &mut self,
        aim: Aim,
        knowledge: &Knowledge,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<Turn, Stop> {
        let (variables, length) =
            (std::mem::take(&mut self.variables), self.sizing.turn_length(evaluator.budget()));
        let ordered = self.ordered.take();
        let site = Site {
            knowledge,
            role: self.role,
            variables: ordered.as_ref().unwrap_or(&variables),
            all: &variables,
            sizing: self.sizing,
            terrain: self.terrain(),
            aim,
            length,
            until: 0,
            expected_gain: self.descent.rate * length as f64,
        };
        let turn = self.visit_site(site, evaluator, rng, findings);
        (self.variables, self.ordered) = (variables, ordered);
        turn
    }

    fn visit_site(
        &mut self,
        mut site: Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<Turn, Stop> {
        let may_look =
            site.knowledge.auto.terrain && matches!(self.role, Role::Group | Role::Whole);
        let can_use = evaluator.remaining() > LEAST_FOR_TERRAIN;
        if may_look && can_use && !site.variables.is_empty() && self.opening.terrain_is_due() {
            let survey = |e: &mut Evaluator<'_>| Terrain::survey(&mut site.subproblem(e), rng);
            (self.opening.terrain, self.exploring.ripples) =
                findings.book("terrain checks", evaluator, survey)?;
            site.terrain = self.opening.terrain;
        }
        let (start, before) = (evaluator.requests(), evaluator.context_value());
        let Some(place) = self.next_seat(&mut site, evaluator) else {
            return self.stand_in(&site, evaluator, rng, findings);
        };
        let solver = &mut self.seats[place].solver;
        let traits = solver.traits();
        site.length /= self.sizing.slowdown(traits);
        site.until = start + site.length;
        let is_lucky = evaluator.precision().flaw() == Some(Flaw::Random) && !traits.averages;
        let report = findings.book(traits.name, evaluator, |evaluator| {
            let luck = is_lucky.then(|| Luck::before_turn(site.all, evaluator));
            let report = solver.turn(&site, evaluator, rng)?;
            luck.map_or(Ok(()), |luck| luck.undo(evaluator)).map(|()| report)
        })?;
        let turn = self.settle(
            place,
            report,
            ((evaluator.requests() - start).max(1) as f64, before),
            &site,
            evaluator,
        );
        log::trace!(
            "{} evaluations: {} on {} variables from x[{}] ({:?}, {:?}) gained {:.3e} for {}; now {:e}",
            evaluator.evaluations(),
            traits.name,
            self.sizing.part,
            site.all[0],
            self.role,
            site.aim,
            turn.gain,
            turn.cost,
            evaluator.context_value(),
        );
        Ok(turn)
    }

    /// The place of the solver that goes next. If none suits the aim, the site gets the other.
    fn next_seat(&mut self, site: &mut Site<'_>, evaluator: &Evaluator<'_>) -> Option<usize> {
        if self.seats.is_empty() {
            let seat = |solver| Seat::new(solver, self.sizing.part, self.role == Role::Window);
            self.seats = solvers::enlist(site, evaluator).into_iter().map(seat).collect();
        }
        let is_opening = self.is_opening(evaluator);
        for aim in [site.aim, if site.aim == Aim::Descend { Aim::Explore } else { Aim::Descend }] {
            site.aim = aim;
            self.seats.iter_mut().for_each(|seat| seat.base = seat.solver.share(site, evaluator));
            let opens = |seat: &Seat| {
                (seat.solver.traits().opens || seat.solver.is_urgent(site)) && seat.base > Some(0.0)
            };
            let opener =
                self.seats.iter().position(opens).filter(|_| is_opening && aim == Aim::Descend);
            let waiting = self.seats.iter().enumerate().filter(|(_, seat)| seat.share(site) > 0.0);
            let due =
                waiting.min_by(|a, b| a.1.due[aim as usize].total_cmp(&b.1.due[aim as usize]));
            if let Some(place) = opener.or(due.map(|(place, _)| place)) {
                return Some(place);
            }
            if aim == Aim::Descend {
                self.opening.end();
                self.descent = DescentBid::new(0.0);
            }
        }
        None
    }

    /// With all of its solvers switched off, a part tries a random point, so that the run goes on.
    fn stand_in(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<Turn, Stop> {
        findings.book("random points", evaluator, |evaluator| {
            let site = Site { variables: site.all, ..*site };
            let (f, mut point) = (&mut site.subproblem(evaluator), vec![0.0; site.all.len()]);
            f.bounds().sample(rng, &mut point);
            f.evaluate_point(&point)
        })?;
        self.exploring.record_cost(self.price + self.exploring.fruitless.min(LARGEST_GAIN), false);
        Ok(Turn { gain: 0.0, cost: 1.0, work: 1.0 })
    }

    /// Takes a turn of some `cost`, from the value `before`, into the solver's share and the part's bids.
    fn settle(
        &mut self,
        place: usize,
        report: Report,
        (cost, before): (f64, f64),
        site: &Site<'_>,
        evaluator: &Evaluator<'_>,
    ) -> Turn {
        let (value, precision, seat) =
            (evaluator.context_value(), evaluator.precision(), &mut self.seats[place]);
        let (round_off, traits) = (ROUNDINGS * f64::EPSILON * value.abs(), seat.solver.traits());
        let unseen = round_off.max(precision.margin(value));
        let seen =
            if before - value > unseen && !report.has_new_merit { before - value } else { 0.0 };
        let measured = report.gain.filter(|&gain| gain > round_off);
        let gain = measured.map_or(seen, |measured| measured.max(seen)).min(LARGEST_GAIN);

        let surcharge = if site.aim == Aim::Explore {
            self.thrift.surcharge(traits, self.role, self.sizing.part)
        } else {
            1.0
        };
        let charge = cost * surcharge.max(self.sizing.slowdown(traits).pow(2) as f64);
        seat.charge(
            (gain / cost, self.descent.rate),
            charge,
            site,
            &mut self.clocks[site.aim as usize],
        );
        self.opening.record(cost, gain, value);
        if report.converged {
            self.opening.end();
        }
        if let Some(price) = report.price {
            (self.price, self.is_attempting) =
                (if self.role == Role::Window { self.price } else { price }, report.lead.is_none());
        }
        self.exploring.record_gain(gain, value);
        self.exploring
            .record_cost(if site.aim == Aim::Explore { cost } else { 0.0 }, self.is_attempting);
        let hidden = UNSEEN_ERRORS * self.fair_share(precision.error(value));
        match site.aim {
            Aim::Explore => self.descent.raise(gain / cost),
            Aim::Descend => self.descent.update(gain, cost, round_off.max(hidden)),
        }
        if let Some(lead) = report.lead {
            let slight = SLIGHT_LEAD * self.exploring.gained.min(ROUNDINGS * value.abs());
            self.seats[place].record_attempt(lead > unseen.max(slight));
            if report.price.is_some() {
                self.exploring.record_restart(lead);
                self.thrift.record_restart(lead > unseen, evaluator.evaluations());
            }
        }
        Turn { gain, cost, work: cost * thrift::work(traits, self.role, self.sizing.part) }
    }
}
