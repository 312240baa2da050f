//! Sparse constraints, by rounds of Newton's method on an augmented Lagrangian (Birgin and
//! Martínez, 2014).
//!
//! Inequalities have a barrier that fades from round to round, so no round has to guess which of them
//! bind.

use lsgo_core::{Evaluator, Stop};

use super::descent::Descent;
use super::iteration::Newton;
use super::survey::Request;
use crate::constraints::role::{Penalty, Role};
use crate::solvers::archive::Archive;

/// The first penalties, as a multiple of the objective's variation for each constraint. Higher
/// keeps closer to the constraints, in narrower valleys.
const FIRST_LEVEL: f64 = 100.0;
/// The stiffness grows by this factor unless a round cuts the miss to the share `PROGRESS`.
const GROWTH: f64 = 10.0;
const PROGRESS: f64 = 0.25;
/// A descent that needs this many times the first stiffness has failed.
const MOST_GROWTH: f64 = 1e10;
/// The first barriers together, as a share of the objective's variation, and what each round
/// leaves of them. A slower fall takes more rounds, and easier ones.
const FIRST_BARRIER: f64 = 0.01;
const BARRIER_FALL: f64 = 0.1;
/// The share of the first barrier at which it ends.
const LAST_BARRIER: f64 = 1e-10;
/// A round is solved by a step that gains less than this share of the penalties and barriers,
/// with a shift below `FREE_SHIFT`.
const SOLVED: f64 = 0.01;
const FREE_SHIFT: f64 = 1e-10;
/// It is also solved by a gain below this share of the first barrier.
const NEGLIGIBLE: f64 = 1e-6;
/// Within a round, a penalty is set again once it has become this many times too soft.
const SLACKENED: f64 = 4.0;
/// The most iterations of a round, and the most rounds in a row that get nowhere.
const ITERATIONS: usize = 30;
const IDLE_ROUNDS: usize = 5;
/// The miss to aim for, as a share of the tolerance. Many small misses add up in the value.
const ACCURACY: f64 = 1e-5;

/// A variable's unit is its interval, but at most this many times its size, or 1 if that is more.
const WIDEST_UNIT: f64 = 10.0;

/// A constraint is flat if a unit changes it by less than this share of its miss.
const FLAT: f64 = 1e-3;

/// Descends until the constraints are met and nothing more is gained, or the run has made `end`
/// evaluations. Leaves the point reached in the `archive`, and says whether it is a solution. Wide
/// outputs must be linear.
pub(super) fn descend_constrained(
    mut newton: Newton,
    end: u64,
    archive: &mut Archive,
    evaluator: &mut Evaluator<'_>,
) -> Result<bool, Stop> {
    evaluator.set_context(&archive.point, evaluator.context_value());
    newton.survey.wide_are_linear = true;
    let mut measured = newton.measure(evaluator)?;
    let mut rounds = Rounds::new(newton, end);
    if rounds.is_flat() {
        return Ok(false);
    }
    let (mut last_miss, mut idle, last_level) = (f64::INFINITY, 0, MOST_GROWTH * rounds.level);
    while evaluator.evaluations() < end && idle < IDLE_ROUNDS && rounds.level < last_level {
        let is_solved = rounds.solve(measured, archive, evaluator)?;
        let misses = rounds.penalties().map(|(_, penalty, output)| penalty.miss(output).abs());
        let miss = misses.fold(0.0, f64::max);
        let is_met = miss
            <= ACCURACY
                * evaluator.constraint_tolerances().iter().copied().fold(f64::MAX, f64::min);
        let is_last =
            rounds.fade <= LAST_BARRIER || rounds.penalties().all(|one| one.1.is_equality);
        if is_met && is_last && is_solved {
            return Ok(true);
        }
        idle = if is_solved && (miss < last_miss || !is_last) { 0 } else { idle + 1 };
        if is_solved {
            rounds.level *= if miss > PROGRESS * last_miss && !is_met { GROWTH } else { 1.0 };
            rounds.fade *= if is_last { 1.0 } else { BARRIER_FALL };
            rounds.update_multipliers();
            last_miss = miss;
        }
        rounds.newton.descents.iter_mut().for_each(Descent::resume);
        measured = rounds.newton.measure(evaluator)?;
    }
    Ok(false)
}

struct Rounds {
    newton: Newton,
    end: u64,
    /// By place: the lengths in which distances from the constraints are counted.
    units: Vec<f64>,
    /// Every constraint has this stiffness against distance, whatever its own scale.
    level: f64,
    first_barrier: f64,
    /// The share of that which is left.
    fade: f64,
}

impl Rounds {
    /// Takes its first weights from how much the objective varies in a measured model.
    fn new(newton: Newton, end: u64) -> Self {
        let blocks = &*std::rc::Rc::clone(&newton.blocks);
        let unit =
            |(place, size): (usize, &f64)| blocks.width(place).min(WIDEST_UNIT * size.max(1.0));
        let units = newton.survey.sizes.iter().enumerate().map(unit).collect();
        let rounds = Self { newton, end, units, level: 1.0, first_barrier: 1.0, fade: 1.0 };

        let parts =
            (0..blocks.outputs.len()).filter(|&o| !matches!(blocks.role(o), Role::Constraint(_)));
        let span = |o| {
            rounds.newton.model.pull(blocks, o).abs() * rounds.slopes(o).map(f64::abs).sum::<f64>()
        };
        let span =
            Some(parts.map(span).sum::<f64>()).filter(|span| span.is_normal()).unwrap_or(1.0);
        let distances =
            rounds.penalties().filter(|&(_, penalty, output)| penalty.is_equality || output > 0.0);
        let distances: f64 =
            distances.map(|(place, _, output)| output * output / rounds.steepness(place)).sum();
        let count = rounds.penalties().count().max(1) as f64;
        Self {
            level: FIRST_LEVEL * count * span / distances.max(1.0),
            first_barrier: FIRST_BARRIER * span / count,
            ..rounds
        }
    }

    /// Whether most of the constraints that are missed have no slopes to follow, as the links of a
    /// chain whose joints are all at one point.
    fn is_flat(&self) -> bool {
        let missed = self.penalties().filter(|&(_, one, c)| c > 0.0 || one.is_equality && c < 0.0);
        let vote = |(place, _, output): (usize, Penalty, f64)| {
            if self.slopes(place).all(|slope| slope.abs() < FLAT * output.abs()) { 1 } else { -1 }
        };
        missed.map(vote).sum::<i64>() > 0
    }

    /// Iterates on one Lagrangian, and says whether it came near enough to its minimum.
    fn solve(
        &mut self,
        mut measured: Vec<Request>,
        archive: &mut Archive,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<bool, Stop> {
        for iteration in 1.. {
            self.weigh(iteration == 1, archive);
            let before: f64 = archive.values.iter().sum();
            self.newton.advance(measured, archive, evaluator)?;
            if self.is_solved(before - archive.values.iter().sum::<f64>()) {
                return Ok(true);
            }
            if iteration == ITERATIONS || evaluator.evaluations() >= self.end {
                break;
            }
            measured = self.newton.measure(evaluator)?;
        }
        Ok(false)
    }

    fn is_solved(&self, gain: f64) -> bool {
        let mut going = self.newton.descents.iter().filter(|descent| !descent.is_over).peekable();
        if going.peek().is_none() || (gain > 0.0 && gain < NEGLIGIBLE * self.first_barrier) {
            return true;
        }
        let at_stake = self.penalties().map(|(_, penalty, output)| {
            let barrier = if penalty.is_equality { 0.0 } else { penalty.barrier };
            penalty.stiffness * penalty.miss(output).powi(2) + barrier
        });
        // A step that the trust region has cut short says nothing of what is left to gain.
        going.all(|descent| descent.shift < FREE_SHIFT) && gain < SOLVED * at_stake.sum::<f64>()
    }

    /// Sets the penalties for a new round. Within one, it only stiffens those whose constraints have
    /// become much flatter.
    fn weigh(&mut self, is_new_round: bool, archive: &mut Archive) {
        for (place, penalty, _) in self.penalties() {
            let (stiffness, barrier) =
                (self.level / self.steepness(place), self.fade * self.first_barrier);
            if is_new_round || stiffness > SLACKENED * penalty.stiffness {
                self.set(place, Penalty { stiffness, barrier, ..penalty });
            }
        }
        archive.revalue();
        self.newton
            .descents
            .iter_mut()
            .zip(&archive.values)
            .for_each(|(one, &value)| one.value = value);
    }

    /// Makes each force its multiplier.
    fn update_multipliers(&self) {
        for (place, penalty, output) in self.penalties() {
            self.set(place, Penalty { multiplier: penalty.force(output).0, ..penalty });
        }
    }

    /// Each constraint's place, penalty and output.
    fn penalties(&self) -> impl Iterator<Item = (usize, Penalty, f64)> {
        let outputs = self.newton.model.outputs.iter().enumerate();
        outputs.filter_map(|(place, &output)| match self.newton.blocks.role(place) {
            Role::Constraint(penalty) => Some((place, penalty, output)),
            _ => None,
        })
    }

    fn set(&self, place: usize, penalty: Penalty) {
        self.newton.blocks.roles[place].set(Role::Constraint(penalty));
    }

    /// An output's slopes, for a unit of each variable.
    fn slopes(&self, place: usize) -> impl Iterator<Item = f64> {
        let pattern = &self.newton.blocks.pattern;
        let slopes = &self.newton.model.slopes[pattern.span(place)];
        pattern.variables(place).zip(slopes).map(|(variable, slope)| slope * self.units[variable])
    }

    /// The square of a constraint's change over a unit. Where it is flat, its size stands in.
    fn steepness(&self, place: usize) -> f64 {
        let square = self.slopes(place).map(|slope| slope * slope).sum::<f64>();
        let square = square.max(self.newton.model.outputs[place].powi(2));
        if square.is_normal() { square } else { 1.0 }
    }
}
