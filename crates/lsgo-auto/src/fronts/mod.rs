//! Several objectives: solve a few places on the front, predict the rest, and breed what is missing.
//!
//! Each solved place is an *anchor*: a whole run of `auto` on one number made of the objectives. Where
//! a few variables set the place (Ma and others, 2016), those are held and the number is a sum. Otherwise
//! it is a smooth Chebyshev distance (Lin and others, 2024, but with a p-norm). From anchor to anchor the
//! search is a predictor and a corrector, as in Hillermeier (2001), with a spline for the tangent.
//!
//! Every evaluation on the way is offered to the run's front.

mod aim;
mod breeding;
mod places;
mod positions;
mod separability;
mod solving;
mod spline;

use lsgo_core::{Archive, Bounds, Changes, Evaluator, Findings, Groups, Rng, Stop};

use crate::settings::Auto;
use crate::start;
use aim::Aim;
use places::{Anchor, FIRST_STEP, Places};
use solving::{Effort, Solved, Solver};

/// With held positions, the first anchor may take this share of the budget. More solves a hard problem
/// better at one place, and leaves less to follow the front.
const FIRST_SHARE: f64 = 0.6;
/// The first anchors go on without a gain for at most this many evaluations a variable. More finds a
/// better valley, and may use up the user's patience before there is a front.
const MOST_IDLE: u64 = 150;
/// A sample's verdict that the variables are separable holds for this many evaluations each. More suits
/// many minima, and crawls for longer along a valley that the sample has missed.
const SEPARATE: u64 = 200;
/// Under held positions, an objective's range is at most this many times its spread up to the anchors.
/// More lets a far point at an end of the front take away the objective's weight.
const WIDEST: f64 = 4.0;
/// Up to this many variables breeding gets as many evaluations as the anchors do. Above, it seldom finds
/// anything but the points between them, and gets one part in so many, and at most so many at the end.
const FEW: usize = 50;
const BREEDING_PARTS: u64 = 20;
const LAST_FILL: u64 = 5000;
/// An anchor was well predicted if correcting it gained less than this share of the objectives' ranges.
/// Less takes more anchors.
const SETTLED: f64 = 3e-4;
/// After so many such in a row, or so many of any kind, one anchor is searched in depth.
const SETTLED_RUN: u32 = 3;
const LONGEST_RUN: u32 = 12;
/// Without held positions, a correction takes one part in this many of the budget, but at least so many
/// gradients. Smaller ones make more anchors, each less well solved.
const CORRECTION: (u64, u64) = (100, 4);
/// The search in depth takes one part in so many of what is left, with held positions and without.
const DEPTH_PARTS: [u64; 2] = [2, 6];
/// The anchors leave one part in this many of the budget for the last fill, within its limit.
const FILL_PARTS: u64 = 10;
/// The first anchor lies in this range of each position. Wider risks an end, where variables stop to matter.
const INSIDE: (f64, f64) = (0.35, 0.65);
/// A long search gets at least this many evaluations a variable, and the first anchor half as many
/// without a gain. Fewer end it before a descent has learnt the curvature.
const LEAST_SEARCH: u64 = 20;
/// With held positions, a correction takes one part in this many of what is left, but at least so many
/// gradients.
const HELD_CORRECTION: (u64, u64) = (8, 8);
/// The gradients without a gain that end the search for a neighbour, and a correction.
const IDLE_GRADIENTS: (u64, u64) = (4, 5);
/// What the line searches among such a few gradients take.
const LINE_POINTS: u64 = 20;
/// The weights are renewed when a range has changed by this factor. Less forgets the curvature more often.
const REWEIGHT: f64 = 3.0;
/// A gain at one anchor is tried at this many others, for three evaluations each.
const SHARED_WITH: usize = 20;

/// Searches until the evaluator stops it. A context with a valid value is the user's start point.
pub(crate) fn search(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
) -> Result<(), Stop> {
    evaluator.remember_points(evaluator.bounds().has_whole());
    let knowledge = findings.book("start", evaluator, |e| start::begin(auto, e, rng, groups))?;
    let region = knowledge.bounds(evaluator).clone();
    let survey = findings.book("positions", evaluator, |e| positions::survey(&region, e, rng))?;
    let is_warm = knowledge.warm || knowledge.region.is_cut();
    let start = is_warm.then(|| evaluator.context().to_vec());
    let places = Places::new(survey.held, evaluator.shape().objectives(), evaluator.bounds(), rng);
    let solver = Solver::new(auto, places.held(), groups, evaluator.bounds());
    let sizes = survey.sizes;
    let mut tracer = Tracer { evaluator, rng, findings, region, places, solver, sizes };
    if !tracer.places.held().is_empty() && !tracer.begin_inside(start.as_deref())? {
        let bounds = tracer.evaluator.bounds();
        tracer.places = Places::new(Vec::new(), tracer.sizes.len(), bounds, tracer.rng);
        tracer.solver = Solver::new(auto, &[], groups, bounds);
    }
    if tracer.places.held().is_empty() {
        tracer.begin_at_ends(start)?;
    }
    loop {
        tracer.follow()?;
        tracer.deepen()?;
        if !tracer.has_room() {
            tracer.fill(tracer.evaluator.remaining().max(1))?;
        }
    }
}

struct Tracer<'r, 'p> {
    evaluator: &'r mut Evaluator<'p>,
    rng: &'r mut Rng,
    findings: &'r mut Findings,
    /// The box, without what only stands for a missing bound.
    region: Bounds,
    places: Places,
    solver: Solver,
    /// By how much each objective varies: at first over the box, and later along the front.
    sizes: Vec<f64>,
}

impl Tracer<'_, '_> {
    fn dimension(&self) -> u64 {
        self.evaluator.dimension() as u64
    }

    /// The evaluations that anchors may still take.
    fn left(&self) -> u64 {
        self.evaluator
            .remaining()
            .saturating_sub((self.evaluator.budget() / FILL_PARTS).min(LAST_FILL))
    }

    fn has_room(&self) -> bool {
        self.left() > 2 * self.dimension() + LINE_POINTS / 2
    }

    /// Solves one place inside the front, since at an end some variables may not matter, and then its
    /// neighbours. Says whether the held variables are indeed the only positions.
    fn begin_inside(&mut self, start: Option<&[f64]>) -> Result<bool, Stop> {
        let (count, n) = (self.places.held().len(), self.dimension());
        let place: Vec<f64> = (0..count).map(|_| self.rng.between(INSIDE.0, INSIDE.1)).collect();
        let mut point = start.map_or_else(|| self.region.centre(), <[f64]>::to_vec);
        self.places.hold(&place, &mut point);
        let allowance = (FIRST_SHARE * self.left() as f64) as u64;
        let patience = (allowance / 4).clamp(LEAST_SEARCH / 2 * n, MOST_IDLE * n);
        let search = |allowance| Effort::Search { allowance, patience };
        let aim = Aim::sum(&self.sizes);
        if n as usize > FEW {
            let Self { evaluator, rng, findings, places, region, solver, .. } = self;
            let at = (places.held(), &point[..]);
            let test = |e: &mut Evaluator<'_>| separability::holds(&aim, at, region, e, rng);
            solver.seems_separable = findings.book("positions", evaluator, test)?;
        }
        let first =
            if self.solver.seems_separable { allowance.min(SEPARATE * n) } else { allowance };
        let mut solved = self.solve(&aim, &point, start.is_some(), search(first))?;
        if first < allowance {
            self.solver.seems_separable = false;
            solved = self.solve(&aim, &solved.point, true, search(allowance - first))?;
        }
        let Solved { point, values, .. } = solved;
        let (held, region) = (self.places.held(), &self.region);
        let check = |e: &mut Evaluator<'_>| positions::are_all(held, (&point, &values), region, e);
        if !self.findings.book("positions", self.evaluator, check)? {
            return Ok(false);
        }
        self.places.add(Anchor { place: place.clone(), point, values });
        for axis in 0..count {
            let mut place = place.clone();
            place[axis] += FIRST_STEP;
            let allowance = self.left() / (count + 3 - axis) as u64;
            self.anchor(
                place,
                Effort::Search { allowance, patience: IDLE_GRADIENTS.0 * n + LINE_POINTS },
            )?;
        }
        Ok(true)
    }

    /// Solves each objective nearly alone, and goes on until a point is feasible.
    fn begin_at_ends(&mut self, mut start: Option<Vec<f64>>) -> Result<(), Stop> {
        let (count, n, mut ends) = (self.sizes.len(), self.dimension(), Vec::new());
        while ends.len() < count {
            let aim = Aim::alone(ends.len(), &self.sizes);
            let parts = if n as usize <= FEW { 5 * count / 2 } else { count + 2 };
            let allowance = self.left().max(self.evaluator.remaining() / 2) / parts as u64;
            let effort = Effort::Search {
                allowance,
                patience: (allowance / 2).clamp(LEAST_SEARCH * n, MOST_IDLE * n),
            };
            let known = self.best_member(&aim).filter(|_| start.is_some());
            let from = known.or(start.clone()).unwrap_or_else(|| self.region.centre());
            let solved = self.solve(&aim, &from, start.is_some(), effort)?;
            if archive(self.evaluator).is_empty() {
                // Starts from the least violating point and fresh ones take turns.
                start = (start.is_none() || self.rng.chance(0.5)).then_some(solved.point);
                self.fill(1)?;
            } else {
                ends.push(solved);
            }
        }
        let scale = archive(self.evaluator).core().1;
        let ends = ends.into_iter().map(|Solved { point, values, .. }| Anchor {
            place: places::below(scale.of(&values).collect()),
            point,
            values,
        });
        self.places.begin_with(ends.collect(), self.rng);
        self.fill((self.evaluator.evaluations() / BREEDING_PARTS).min(LAST_FILL))
    }

    /// Adds anchors in the widest gaps, until the spline predicts them.
    fn follow(&mut self) -> Result<(), Stop> {
        let (n, mut settled) = (self.dimension(), 0);
        for _ in 0..LONGEST_RUN {
            if settled == SETTLED_RUN || !self.has_room() {
                break;
            }
            let (place, is_whole_step) = self.places.next();
            let (before, budget) = (self.evaluator.requests(), self.evaluator.budget());
            let allowance = match self.places.held() {
                [] => (budget / CORRECTION.0).max(CORRECTION.1 * n + LINE_POINTS),
                _ => (self.left() / HELD_CORRECTION.0).max(HELD_CORRECTION.1 * n + LINE_POINTS),
            };
            let allowance = allowance.min(self.left());
            let gain = self.anchor(
                place,
                Effort::Correct { allowance, patience: IDLE_GRADIENTS.1 * n + LINE_POINTS },
            )?;
            settled = if is_whole_step && gain < SETTLED { settled + 1 } else { 0 };
            self.fill_after(before)?;
        }
        Ok(())
    }

    /// Gives one anchor a long search, which may find another valley.
    fn deepen(&mut self) -> Result<(), Stop> {
        if self.has_room() {
            let (before, is_held) = (self.evaluator.requests(), !self.places.held().is_empty());
            let parts = DEPTH_PARTS[usize::from(!is_held)];
            let allowance =
                (self.left() / parts).max(LEAST_SEARCH * self.dimension()).min(self.left());
            let place = self.places.any_solved(self.rng);
            self.anchor(place, Effort::Search { allowance, patience: allowance })?;
            // What a sample took for separable has had its turn.
            self.solver.seems_separable = false;
            self.fill_after(before)?;
        }
        Ok(())
    }

    /// Predicts and corrects the solution at a `place`, and gives what the correction gained.
    fn anchor(&mut self, place: Vec<f64>, effort: Effort) -> Result<f64, Stop> {
        let aim = self.aim_at(&place);
        let mut guesses = self.places.guesses(&place, None);
        guesses.extend(self.best_member(&aim).map(|mut point| {
            self.places.hold(&place, &mut point);
            point
        }));
        let (guess, _) = self.best_of(guesses, &aim)?;
        let Solved { point, values, gain } = self.solve(&aim, &guess, true, effort)?;
        let step: Vec<f64> = point.iter().zip(&guess).map(|(to, from)| to - from).collect();
        let new = self.places.add(Anchor { place, point, values });
        if !self.places.held().is_empty() && gain > 0.0 {
            self.share(new, &step, &aim)?;
        }
        Ok(gain)
    }

    /// What a `step` has gained at the `new` anchor may be a gain at the others too.
    fn share(&mut self, new: usize, step: &[f64], aim: &Aim) -> Result<(), Stop> {
        let count = self.places.anchors.len();
        for other in (0..count).rev().filter(|&other| other != new).take(SHARED_WITH) {
            let Anchor { place, point, values } = self.places.anchors[other].clone();
            let mut guesses = self.places.guesses(&place, Some(other));
            guesses.push(point.iter().zip(step).map(|(x, step)| x + step).collect());
            let (point, found) = self.best_of(guesses, aim)?;
            if aim.of(&found) < aim.of(&values) {
                self.places.anchors[other] = Anchor { place, point, values: found };
            }
        }
        Ok(())
    }

    fn aim_at(&mut self, place: &[f64]) -> Aim {
        let archive = archive(self.evaluator);
        if archive.is_empty() {
            return Aim::sum(&self.sizes);
        }
        let scale = archive.core().1;
        if self.places.held().is_empty() {
            return Aim::towards(place, &scale.ideal, &scale.span);
        }
        let span = |(k, &span): (usize, &f64)| {
            let spreads =
                self.places.anchors.iter().map(|anchor| anchor.values[k] - scale.ideal[k]);
            let widest = WIDEST * spreads.fold(0.0, f64::max);
            if widest.is_normal() { span.min(widest) } else { span }
        };
        let spans: Vec<f64> = scale.span.iter().enumerate().map(span).collect();
        // The corrector's curvature holds only while the weights stay.
        let is_near = |(now, then): (&f64, &f64)| (now / then).max(then / now) < REWEIGHT;
        if !spans.iter().zip(&self.sizes).all(is_near) {
            self.sizes = spans;
            self.solver.forget_curvature();
        }
        Aim::sum(&self.sizes)
    }

    fn best_member(&self, aim: &Aim) -> Option<Vec<f64>> {
        let archive = archive(self.evaluator);
        let merits = (0..archive.len()).map(|member| (aim.of(archive.values(member)), member));
        merits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, member)| archive.point(member).to_vec())
    }

    /// The best of some points, the feasible first, and its objectives.
    fn best_of(
        &mut self,
        mut points: Vec<Vec<f64>>,
        aim: &Aim,
    ) -> Result<(Vec<f64>, Vec<f64>), Stop> {
        points.iter_mut().for_each(|point| self.evaluator.bounds().clamp_point(point));
        points.dedup();
        let rows = self.findings.book("predictions", self.evaluator, |e| rows_of(&points, e))?;
        let rank = |row: &[f64]| {
            let tolerance = self.evaluator.constraint_tolerance();
            lsgo_core::Rank::new(aim.of(row), self.evaluator.violation(row), tolerance)
        };
        let better =
            |best: usize, k: usize| if rank(&rows[k]) < rank(&rows[best]) { k } else { best };
        let best = (1..points.len()).fold(0, better);
        Ok((points.swap_remove(best), rows[best][..self.sizes.len()].to_vec()))
    }

    fn solve(
        &mut self,
        aim: &Aim,
        from: &[f64],
        warm: bool,
        effort: Effort,
    ) -> Result<Solved, Stop> {
        let Self { evaluator, rng, findings, solver, .. } = self;
        findings.book("anchors", evaluator, |e| solver.solve(aim, (from, warm), effort, e, rng))
    }

    /// Gives breeding its share of what has been spent since a count of requests. Known points count, or
    /// anchors among few integers would take all the time and no budget.
    fn fill_after(&mut self, before: u64) -> Result<(), Stop> {
        let spent = self.evaluator.requests() - before;
        let parts = if self.evaluator.dimension() <= FEW { 1 } else { BREEDING_PARTS };
        self.fill((spent / parts).max(1))
    }

    /// Spends about so many `evaluations` on single points: up to half along the spline, the rest bred.
    fn fill(&mut self, evaluations: u64) -> Result<(), Stop> {
        let Self { evaluator, rng, findings, places, region, .. } = self;
        let end = evaluator.evaluations() + evaluations;
        let parts = if places.held().is_empty() { 4 } else { 2 };
        let count = (evaluations / parts).min(LAST_FILL / parts) as usize;
        findings.book("predictions", evaluator, |e| places.sample(count, e))?;
        findings.book("breeding", evaluator, |e| breeding::breed(end, region, e, rng))
    }
}

fn archive<'e>(evaluator: &'e Evaluator<'_>) -> &'e Archive {
    evaluator.archive().expect("a run on several objectives keeps its front")
}

/// The most points in a batch of whole points: 32 MB.
fn batch_limit(evaluator: &Evaluator<'_>) -> usize {
    ((1 << 21) / (evaluator.dimension() + evaluator.shape().width())).max(1)
}

/// The rows of some points in one batch. The objectives of an invalid point are NaN.
fn rows_of(points: &[Vec<f64>], evaluator: &mut Evaluator<'_>) -> Result<Vec<Vec<f64>>, Stop> {
    let (mut changes, shape) = (Changes::new(), evaluator.shape());
    points.iter().for_each(|point| changes.push(point.iter().copied().enumerate()));
    let mut rows = vec![vec![f64::NAN; shape.width()]; points.len()];
    evaluator.rows(&changes, |index, total, row| {
        if total.is_finite() {
            rows[index].copy_from_slice(row);
        }
    })?;
    Ok(rows)
}
