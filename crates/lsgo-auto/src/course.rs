//! The course of every run: start, measure, descend, find the structure, schedule.

use std::rc::Rc;

use lsgo_core::{Evaluator, Findings, Groups, Rng, Stop};

use crate::constraints::{self, Keeper};
use crate::knowledge::Knowledge;
use crate::knowledge::precision::Gauge;
use crate::knowledge::probing::Probing;
use crate::knowledge::screening::{are_still_inert, find_inert};
use crate::knowledge::split::Splitting;
use crate::listing::Listing;
use crate::schedule::Schedule;
use crate::settings::Auto;
use crate::slide::slide;
use crate::solvers::{model_suits, surrogate};
use crate::{start, trial};

/// Noise and structure are checked when the count has grown by one part in this many...
const CHECK_GROWTH: u64 = 4;
/// ...and by this many evaluations more. Closer checks notice a change sooner, and cost more.
const CHECK_GAP: u64 = 100;
/// During the first descent the gap is this. More learns from an unseen error for longer.
const OPENING_GAP: u64 = 500;
/// A descent that needs no measured error goes on for this many evaluations a variable before that
/// is measured. Longer wastes more on noise.
const UNMEASURED: u64 = 20;
/// A large problem descends for this many evaluations over its workers before it is probed, within
/// this range for each variable. Longer suits a short run, and puts off what groups gain.
const UNPROBED: u64 = 4000;
const UNPROBED_RANGE: (u64, u64) = (5, 20);
/// The least budget that can spare a second call at the start. A shorter run misses its noise.
const GLANCING: u64 = 40;
/// A problem of up to this many variables gains little from groups, and is probed after its descent.
const SMALL: u64 = 16;
/// Points are remembered with up to this many variables, or this many evaluations. That costs about
/// as much time as a cheap objective, and a long run on many real variables seldom repeats a point.
const REMEMBERING: (usize, u64) = (300, 200_000);

/// Searches until the evaluator stops it. A context with a valid value is the user's start point.
pub(crate) fn search(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
) -> Result<(), Stop> {
    evaluator.retry_failures();
    evaluator.remember_points(repeats_matter(evaluator));
    evaluator.keep_history(surrogate::is_wanted(auto, evaluator));
    let knowledge = findings.book("start", evaluator, |e| start::begin(auto, e, rng, groups))?;
    let mut course = Course::new(knowledge, evaluator, rng, findings);
    course.screen()?;
    let has_led = course.lead(surrogate::cannot_wait)?;
    course.rearrange()?;
    if !has_led && course.evaluator.history().next().is_some() {
        course.glance()?;
        course.lead(surrogate::goes_first)?;
    }

    let (before_measuring, before_probing) = course.opening_lengths();
    if before_measuring > 0 {
        course.glance()?;
    }
    course.open(if course.evaluator.precision().flaw().is_some() {
        0
    } else {
        before_measuring
    })?;
    course.measure()?;
    course.slide()?;
    course.open(before_probing)?;
    course.probe_first()?;

    let mut next_check = check_after(course.evaluator.evaluations());
    loop {
        course.turn()?;
        let is_checking = course.evaluator.evaluations() >= next_check;
        if is_checking {
            next_check = check_after(course.evaluator.evaluations());
        }
        if is_checking || course.gauge.is_due(course.evaluator) {
            course.measure()?;
        }
        // An error hides much more than round-off does, so then probing does not wait for a check.
        if is_checking || course.evaluator.precision().flaw().is_some() {
            course.probe_again()?;
        }
    }
}

struct Course<'r, 'p> {
    evaluator: &'r mut Evaluator<'p>,
    rng: &'r mut Rng,
    findings: &'r mut Findings,
    /// Shared with the strands of a turn, and changed only between turns.
    knowledge: Rc<Knowledge>,
    schedule: Schedule,
    gauge: Gauge,
    splitting: Splitting,
    /// `None` until the first probe, and if there is none.
    probing: Option<Probing>,
    /// `None` until a constraint has bound.
    keeper: Option<Keeper>,
    listing: Listing,
}

impl<'r, 'p> Course<'r, 'p> {
    fn new(
        knowledge: Knowledge,
        evaluator: &'r mut Evaluator<'p>,
        rng: &'r mut Rng,
        findings: &'r mut Findings,
    ) -> Self {
        findings.groups = knowledge.given.clone();
        Self {
            schedule: Schedule::new(knowledge.warm),
            gauge: Gauge::new(evaluator.context_value()),
            splitting: Splitting::default(),
            probing: None,
            keeper: None,
            listing: Listing::default(),
            knowledge: Rc::new(knowledge),
            evaluator,
            rng,
            findings,
        }
    }

    /// Sets aside the variables that have no effect.
    fn screen(&mut self) -> Result<(), Stop> {
        let Self { evaluator, rng, findings, knowledge, .. } = self;
        if knowledge.auto.probing && knowledge.given.is_none() && trial::is_on("screening") {
            let (variables, bounds) = (knowledge.layout.variables(), knowledge.bounds(evaluator));
            let all_outputs = constraints::have_just_bound(evaluator);
            let inert = findings.book("screening", evaluator, |e| {
                find_inert(&variables, all_outputs, bounds, e, rng)
            })?;
            unshared(knowledge).layout.set_aside(inert);
        }
        Ok(())
    }

    /// Brings them back if they have one after all.
    fn screen_again(&mut self) -> Result<(), Stop> {
        let Self { evaluator, rng, findings, knowledge, .. } = self;
        let (inert, bounds) = (&knowledge.layout.inert, knowledge.bounds(evaluator));
        let test = |e: &mut Evaluator<'_>| {
            are_still_inert(inert, knowledge.is_constrained, bounds, e, rng)
        };
        if !inert.is_empty() && !findings.book("screening", evaluator, test)? {
            unshared(knowledge).layout.take_back(self.probing.is_some());
            self.probe()?;
            self.schedule.arrange(&self.knowledge, self.evaluator);
        }
        Ok(())
    }

    /// Sees whether constraints bind and how the outputs split the problem, and begins afresh.
    fn rearrange(&mut self) -> Result<(), Stop> {
        let knowledge = unshared(&mut self.knowledge);
        if constraints::have_just_bound(self.evaluator) {
            knowledge.is_constrained = true;
            self.keeper = Some(Keeper::begin(self.evaluator)?);
        }
        self.splitting.begin(knowledge, self.evaluator, self.rng, self.findings)?;
        self.schedule.forget();
        self.schedule.arrange(knowledge, self.evaluator);
        Ok(())
    }

    /// Gives the surrogate the whole problem, if the run keeps a history and it `is_due`. Says whether so.
    fn lead(&mut self, is_due: fn(&Knowledge, &Evaluator<'_>) -> bool) -> Result<bool, Stop> {
        let Self { evaluator, rng, findings, knowledge, schedule, .. } = self;
        let leads = evaluator.history().next().is_some() && is_due(knowledge, evaluator);
        if leads {
            findings.book(surrogate::NAME, evaluator, |e| surrogate::lead(knowledge, e, rng))?;
            if unshared(knowledge).region.follow(evaluator, 0..evaluator.dimension()) {
                schedule.rescale();
            }
        }
        Ok(leads)
    }

    /// The requests of the first descent before the error is measured, and before probing. A model
    /// takes no differences, so the error can wait. Groups save no rounds if a whole gradient fits in one batch.
    fn opening_lengths(&self) -> (u64, u64) {
        let (n, batch) =
            (self.knowledge.dimension(self.evaluator) as u64, self.evaluator.batch() as u64);
        let (is_small, has_model) = (n <= SMALL, model_suits(n as usize));
        let (least, most) = UNPROBED_RANGE;
        let unprobed = match is_small || n < batch {
            true => u64::MAX,
            false => (UNPROBED / batch).clamp(least * n, most * n),
        };
        let can_wait = self.knowledge.has_use_for_rows() || has_model && n >= batch;
        (if can_wait { (UNMEASURED * n).min(unprobed) } else { 0 }, unprobed)
    }

    /// Goes on with the first descent, `until` the run has asked for so many points.
    fn open(&mut self, until: u64) -> Result<(), Stop> {
        let mut checked = self.evaluator.evaluations();
        while self.evaluator.requests() < until && self.schedule.is_opening(self.evaluator) {
            self.turn()?;
            let is_checking = self.evaluator.evaluations() >= checked + OPENING_GAP;
            if is_checking || self.gauge.is_due(self.evaluator) {
                checked = self.evaluator.evaluations();
                self.measure()?;
            }
        }
        Ok(())
    }

    /// One turn of a solver, and what follows from where it has left the context.
    fn turn(&mut self) -> Result<(), Stop> {
        self.lead(surrogate::goes_last)?;
        let Self { evaluator, rng, findings, knowledge, schedule, .. } = self;
        let is_opening = schedule.is_opening(evaluator);
        let visited = schedule.visit(&*knowledge, evaluator, rng, findings);
        // A turn that was cut short may not have moved the context to what it found.
        let (value, precision) = (evaluator.context_value(), evaluator.precision());
        let is_behind =
            visited.is_err() && evaluator.best_value() < value - precision.margin(value);
        if precision.flaw().is_some() && !is_behind {
            evaluator.recommend_context();
        }
        let (visited, knowledge) = (visited?, unshared(knowledge));
        let mut has_grown = knowledge.region.follow(evaluator, visited.iter().copied());
        let has_listed = findings.book("listing", evaluator, |e| self.listing.follow(e, rng))?;
        if let Some(keeper) = &mut self.keeper {
            keeper.follow(is_opening, knowledge, evaluator, rng, findings)?;
        }
        if has_listed || self.keeper.is_some() {
            has_grown |= knowledge.region.follow(evaluator, 0..evaluator.dimension());
        }
        if has_grown {
            schedule.rescale();
        }
        if constraints::have_just_bound(evaluator) {
            self.rearrange()?;
            return self.screen_again();
        }
        if self.splitting.follow(knowledge, evaluator, rng, findings)? {
            schedule.forget();
            schedule.arrange(knowledge, evaluator);
        }
        Ok(())
    }

    /// Calls the context once more, since a random error must not wait to be measured.
    fn glance(&mut self) -> Result<(), Stop> {
        let Self { evaluator, findings, knowledge, .. } = self;
        if knowledge.auto.noise
            && knowledge
                .split
                .as_ref()
                .map_or(!knowledge.is_constrained, |split| !split.errors.are_round_off())
            && evaluator.budget() >= GLANCING
        {
            self.gauge.glance(evaluator, findings)?;
        }
        Ok(())
    }

    fn measure(&mut self) -> Result<(), Stop> {
        let Self { evaluator, rng, findings, knowledge, .. } = self;
        if knowledge.auto.noise {
            self.gauge.measure(evaluator, knowledge.bounds(evaluator), rng, findings)?;
        }
        self.screen_again()
    }

    fn slide(&mut self) -> Result<(), Stop> {
        let Self { evaluator, rng, findings, knowledge, .. } = self;
        let is_wanted = knowledge.auto.opening && knowledge.auto.cmaes && trial::is_on("slide");
        let is_plain = knowledge.ordered(evaluator).len() == evaluator.dimension();
        if is_wanted && is_plain && knowledge.given.is_none() && !knowledge.has_use_for_rows() {
            let bounds = knowledge.bounds(evaluator);
            findings.book("local CMA-ES", evaluator, |evaluator| slide(evaluator, bounds, rng))?;
        }
        Ok(())
    }

    fn probe_first(&mut self) -> Result<(), Stop> {
        let Knowledge { auto, given, warm, .. } = &*self.knowledge;
        let (is_wanted, warm) = (auto.probing && given.is_none(), *warm);
        if is_wanted && Probing::pays(&self.knowledge, self.evaluator) {
            let layout = &mut unshared(&mut self.knowledge).layout;
            *layout = layout.scattered();
            self.probing = Some(Probing::new(self.evaluator));
            self.probe()?;
            self.schedule.arrange(&self.knowledge, self.evaluator);
        }
        if self.knowledge.is_constrained {
            return Ok(());
        }
        let region = &self.knowledge.region;
        self.findings.book("start", self.evaluator, |e| start::go_to_best(e, region, warm))
    }

    fn probe_again(&mut self) -> Result<(), Stop> {
        let is_due = |probing: &Probing| probing.is_due(&self.knowledge.layout, self.evaluator);
        if self.probing.as_ref().is_some_and(is_due) && self.probe()? {
            self.schedule.arrange(&self.knowledge, self.evaluator);
        }
        Ok(())
    }

    /// Says whether the groups have changed.
    fn probe(&mut self) -> Result<bool, Stop> {
        let Some(probing) = &mut self.probing else { return Ok(false) };
        let knowledge = unshared(&mut self.knowledge);
        let has_changed = probing.run(knowledge, self.evaluator, self.rng, self.findings)?;
        if has_changed && probing.look_behind(knowledge, self.evaluator, self.rng, self.findings)? {
            self.gauge = Gauge::new(self.evaluator.context_value());
            self.schedule.forget();
        }
        Ok(has_changed)
    }
}

fn unshared(knowledge: &mut Rc<Knowledge>) -> &mut Knowledge {
    Rc::get_mut(knowledge).expect("no strand outlives its turn")
}

fn check_after(evaluations: u64) -> u64 {
    evaluations * (CHECK_GROWTH + 1) / CHECK_GROWTH + CHECK_GAP
}

/// Whether to keep the points that have been paid for.
fn repeats_matter(evaluator: &Evaluator<'_>) -> bool {
    let (variables, evaluations) = REMEMBERING;
    evaluator.bounds().has_whole()
        || evaluator.batch() > 1
        || evaluator.dimension() <= variables
        || evaluator.budget() <= evaluations
}
