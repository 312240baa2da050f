//! Discrete variables under constraints, and categories: a table of what each move does to every output.
//!
//! The [`planner`] searches the table as if the effects added up, and only its best plan is evaluated. If
//! that was foretold, the next may go further. If not, the [`column`]s that it used are measured again.
//! Slightly worse plans are accepted, less and less (Kirkpatrick, Gelatt and Vecchi, 1983).

mod column;
mod planner;

use lsgo_core::{Changes, Evaluator, Rng, Stop};

use super::{Report, Site, Solver, Solvers, Traits, aside, other_categories};
use crate::knowledge::layout::Role::{self, Group, Rows, Separable, Whole};
use column::Column;
use planner::{Limits, Plan, Planner};

/// These are multiplied by the square of the discrete share of the variables.
const SHARES: &[(Role, f64, f64)] =
    &[(Rows, 3.0, 12.0), (Separable, 1.0, 0.3), (Group, 1.0, 3.0), (Whole, 0.1, 1.0)];
/// The most variables times outputs: some hundred MB.
const MOST_ENTRIES: usize = 4_000_000;
/// The most other values of a category that are measured at a time.
const CATEGORIES: usize = 32;
/// The searches for one plan may look at this many entries, which takes a quarter of a millisecond...
const WORK: usize = 500_000;
/// ...and are at most this many. Each makes this many moves and this many for each step of its radius.
const SEARCHES: usize = 4;
const MOVES: (usize, usize) = (6, 3);
/// A move costs as much as this many entries more. Where a search could not make this many, it looks at
/// fewer variables.
const OVERHEAD: usize = 16;
const LEAST_MOVES: usize = 16;
/// The least radius and the largest, in steps.
const LEAST_RADIUS: i64 = 4;
const MOST_RADIUS: i64 = 1 << 20;
/// The chance that a search is forced to make one more move at random.
const KICK: f64 = 0.5;
/// A plan was foretold if its outputs are right to this share of a usual step.
const FORETOLD: f64 = 1e-3;
/// A turn gains on the constraints if it leaves this share of the violation.
const NEARER: f64 = 0.9;
/// The first temperature, in usual steps of the total. More roams further, and settles later.
const WARMTH: f64 = 0.5;

pub(super) fn enlist(site: &Site<'_>, evaluator: &Evaluator<'_>, solvers: &mut Solvers) {
    let (bounds, shape, is_constrained) =
        (evaluator.bounds(), evaluator.shape(), site.knowledge.is_constrained);
    let has_categories = || site.all.iter().any(|&i| bounds.is_category(i));
    let suits = if is_constrained {
        site.role == Rows
    } else {
        site.role != Rows && site.share(SHARES) > 0.0 && has_categories()
    };
    let column = |&i: &usize| {
        Column::new(
            i,
            bounds.is_category(i),
            (bounds.extremes(i).0 as i64, bounds.extremes(i).1 as i64),
        )
    };
    let columns: Vec<_> =
        site.all.iter().filter(|&&i| suits && bounds.is_whole(i)).map(column).collect();
    let count = if is_constrained { shape.constraints().len() } else { 0 };
    if (1..=MOST_ENTRIES).contains(&(columns.len() * (1 + count))) {
        let planner = Planner::new(shape.inequalities().len(), count);
        solvers.push(Box::new(Table {
            columns,
            planner,
            walk: None,
            anchor: Vec::new(),
            radius: LEAST_RADIUS,
            is_gaining: true,
        }));
    }
}

struct Table {
    columns: Vec<Column>,
    planner: Planner,
    /// Where the walk stands, with measured outputs, and the best point as it last saw that.
    walk: Option<Plan>,
    anchor: Vec<f64>,
    radius: i64,
    is_gaining: bool,
}

impl Solver for Table {
    fn traits(&self) -> &'static Traits {
        &const { Traits { fading: 0.97, ..Traits::named("table of steps") } }
    }

    fn share(&mut self, site: &Site<'_>, _: &Evaluator<'_>) -> Option<f64> {
        Some(site.share(SHARES) * (self.columns.len() as f64 / site.all.len() as f64).powi(2))
    }

    /// With nothing but discrete variables, it goes first for as long as it gains as foretold.
    fn is_urgent(&self, site: &Site<'_>) -> bool {
        self.is_gaining && self.columns.len() == site.all.len()
    }

    /// Under constraints the best point is the run's answer, and otherwise the context.
    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let (record, is_constrained) = (evaluator.feasible_total(), site.knowledge.is_constrained);
        let best_point = |e: &Evaluator<'_>| {
            if is_constrained { e.progress().best_point } else { e.context() }.to_vec()
        };
        let (start, before) = (best_point(evaluator), evaluator.context_value());
        let violation =
            |e: &Evaluator<'_>| if is_constrained { e.progress().violation } else { 0.0 };
        let first_violation = violation(evaluator);
        let best = aside(evaluator, |evaluator| {
            if start != self.anchor {
                self.walk = None;
            }
            evaluator.set_context(&start, before);
            self.wander(site.until, evaluator, rng)
        })?;
        let mut report = Report::default();
        if is_constrained {
            let gain = record.min(f64::MAX) - evaluator.feasible_total();
            report.gain = (gain > 0.0).then(|| gain.min(before.abs()));
        } else if let Some(best) =
            best.filter(|best| best.outputs[0] < before - evaluator.precision().margin(before))
        {
            evaluator.move_context(self.changes(&best.values), best.outputs[0]);
        }
        self.anchor = best_point(evaluator);
        self.is_gaining &= self.radius > LEAST_RADIUS
            && (report.gain.is_some()
                || evaluator.context_value() < before
                || violation(evaluator) < NEARER * first_violation);
        Ok(Report { lead: report.gain.or(Some(before - evaluator.context_value())), ..report })
    }
}

impl Table {
    fn changes(&self, values: &[i64]) -> impl Iterator<Item = (usize, f64)> {
        self.columns.iter().zip(values).map(|(column, &value)| (column.variable, value as f64))
    }

    /// Walks `until` so many requests, and gives the best point that it came by.
    fn wander(
        &mut self,
        until: u64,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Plan>, Stop> {
        let own = || {
            self.columns.iter().map(|c| {
                evaluator.bounds().snap(c.variable, evaluator.context()[c.variable]) as i64
            })
        };
        let values = self.walk.take().map_or_else(|| own().collect(), |walk| walk.values);
        let Some(mut at) = self.evaluate(vec![values], evaluator)?.remove(0) else {
            return Ok(None);
        };
        if self.anchor != evaluator.context() {
            self.columns.iter_mut().for_each(|column| column.is_fresh = false);
        }
        let (mut best, mut is_new) = (at.clone(), true);
        let widest = self.columns.iter().map(Column::span).fold(0, i64::saturating_add);
        let widest = widest.clamp(2 * LEAST_RADIUS, MOST_RADIUS);
        while is_new || evaluator.requests() < until {
            self.measure(&at, |column, value| column.has_gap(value), evaluator, rng)?;
            if std::mem::take(&mut is_new) {
                self.planner.size_up(&self.columns, &at.values, evaluator.constraint_tolerances());
                at.violation = self.planner.violation(&at.outputs);
                best.violation = at.violation;
            }
            let left = evaluator.remaining() as f64 / evaluator.budget() as f64;
            let bar =
                at.outputs[0] - WARMTH * self.planner.sizes[0] * left * (1.0 - rng.uniform()).ln();
            let plans: Vec<_> =
                (0..evaluator.batch()).filter_map(|_| self.plan(&at, bar, rng)).collect();
            let ends =
                self.evaluate(plans.iter().map(|plan| plan.values.clone()).collect(), evaluator)?;
            let was_foretold = plans
                .iter()
                .zip(&ends)
                .all(|(plan, end)| end.as_ref().is_some_and(|end| self.foretold(plan, end)));
            let end = ends.into_iter().flatten().min_by(|a, b| {
                a.violation.total_cmp(&b.violation).then(a.outputs[0].total_cmp(&b.outputs[0]))
            });
            let end = end.filter(|end| end.improves_on(&at, bar));
            self.radius = if was_foretold {
                self.radius.saturating_mul(2).min(widest)
            } else {
                (self.radius / 2).max(LEAST_RADIUS)
            };
            if let Some(end) = end {
                for (place, column) in self.columns.iter_mut().enumerate() {
                    column.is_fresh &= was_foretold && end.values[place] == at.values[place];
                }
                at = end;
                if at.rank() < best.rank() {
                    best = at.clone();
                }
            } else if plans.is_empty() {
                self.measure(&at, |_, _| true, evaluator, rng)?;
                break;
            } else if !was_foretold {
                let used: Vec<_> = (0..self.columns.len())
                    .filter(|&k| plans.iter().any(|plan| plan.values[k] != at.values[k]))
                    .map(|k| self.columns[k].variable)
                    .collect();
                self.measure(&at, |column, _| used.contains(&column.variable), evaluator, rng)?;
            }
        }
        self.walk = Some(at);
        Ok(Some(best))
    }

    /// A new plan that gets under the `bar`, or else the best that a few searches find.
    fn plan(&mut self, at: &Plan, bar: f64, rng: &mut Rng) -> Option<Plan> {
        let (work, entries) = (WORK, 2 * (at.outputs.len() + OVERHEAD));
        let variables = self.columns.len().min(work / (LEAST_MOVES * entries)).max(1);
        let mut affordable = (work / (variables * entries)).max(LEAST_MOVES);
        let mut best = None::<Plan>;
        for _ in 0..SEARCHES {
            let kicks = (0..self.columns.len() / 2).take_while(|_| rng.chance(KICK)).count();
            let moves = (MOVES.0 + MOVES.1 * self.radius as usize).min(affordable);
            let limits = Limits { kicks, moves, variables, radius: self.radius + kicks as i64 };
            let found = self.planner.search(&self.columns, at, &limits, rng);
            best = found
                .filter(|found| best.as_ref().is_none_or(|best| found.rank() < best.rank()))
                .or(best);
            affordable -= moves;
            if affordable == 0 || best.as_ref().is_some_and(|best| best.improves_on(at, bar)) {
                break;
            }
        }
        best.inspect(|best| self.planner.note_tried(&best.values))
    }

    fn foretold(&self, plan: &Plan, end: &Plan) -> bool {
        let errors = plan.outputs.iter().zip(&end.outputs).map(|(a, b)| (a - b).abs());
        errors.zip(&self.planner.sizes).all(|(error, size)| error <= FORETOLD * size)
    }

    /// The true outputs at some points; `None` where a call fails.
    fn evaluate(
        &mut self,
        points: Vec<Vec<i64>>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<Option<Plan>>, Stop> {
        let mut changes = Changes::new();
        points.iter().for_each(|values| changes.push(self.changes(values)));
        points.iter().for_each(|values| self.planner.note_tried(values));
        let plan = |(values, outputs): (Vec<i64>, Option<Vec<f64>>)| {
            outputs.map(|outputs| Plan {
                values,
                violation: self.planner.violation(&outputs),
                outputs,
            })
        };
        Ok(points.into_iter().zip(self.outputs(&changes, evaluator)?).map(plan).collect())
    }

    fn outputs(
        &self,
        points: &Changes,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<Option<Vec<f64>>>, Stop> {
        let (count, mut all) = (self.planner.sizes.len() - 1, Vec::new());
        let merits = evaluator.rows(points, |_, total, row| {
            all.push([&[total], &row[row.len() - count..]].concat())
        })?;
        all.iter_mut()
            .zip(merits)
            .filter(|_| count == 0)
            .for_each(|(outputs, &merit)| outputs[0] = merit);
        Ok(all
            .into_iter()
            .map(|outputs| outputs.iter().all(|output| output.is_finite()).then_some(outputs))
            .collect())
    }

    /// Measures the moves of the stale columns that are `wanted`, from the walk's point.
    fn measure(
        &mut self,
        at: &Plan,
        wanted: impl Fn(&Column, i64) -> bool,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        evaluator.move_context(self.changes(&at.values), evaluator.context_value());
        let (mut moves, mut points) = (Vec::new(), Changes::new());
        for (place, (column, &value)) in self.columns.iter_mut().zip(&at.values).enumerate() {
            if wanted(column, value) && !std::mem::replace(&mut column.is_fresh, true) {
                match column.is_category {
                    true => moves.extend(
                        other_categories(column.variable, CATEGORIES, evaluator, rng)
                            .into_iter()
                            .map(|to| (place, to as i64)),
                    ),
                    false => moves.extend(column.neighbours(value).map(|to| (place, to))),
                }
            }
        }
        moves
            .iter()
            .for_each(|&(place, to)| points.push([(self.columns[place].variable, to as f64)]));
        for ((place, to), outputs) in moves.into_iter().zip(self.outputs(&points, evaluator)?) {
            if let Some(outputs) = outputs {
                let effect = outputs.iter().zip(&at.outputs).map(|(new, old)| new - old).collect();
                self.columns[place].record(at.values[place], to, effect);
            }
        }
        Ok(())
    }
}
