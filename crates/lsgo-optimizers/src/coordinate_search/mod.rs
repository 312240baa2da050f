//! A search along one variable at a time, with local parabolas, and global scans or traces.
//!
//! It probes many variables in one batch and then makes all their moves together. The batches grow
//! while those gains add up, as they do for separable variables, and shrink when they do not.

mod profile;
mod tracing;
mod valley;

use lsgo_core::{Changes, Rng, Stop, Subproblem};

use crate::Optimizer;
use crate::vector::parabola_vertex;
use profile::Profile;
use valley::Valley;

/// As a share of the interval. It is no round number, lest it match a period of the objective.
const FIRST_STEP: f64 = std::f64::consts::FRAC_1_PI;
const MAX_BATCH_VARIABLES: usize = 256;
/// The points that a scan tries along each variable, and along a whole interval. More find narrower
/// valleys, and make a scan dearer.
const SCAN_POINTS: (usize, usize) = (8, 12);
/// The most points with which it then looks into one other valley of each variable.
const VALLEY_POINTS: usize = 4;
/// The widths of successive scans, as shares of the interval.
const SCAN_WIDTHS: [f64; 6] = [1.0, 0.25, 0.0625, 0.25, 0.0625, 0.015625];
/// A variable sits a sweep out if it promises less than this share of the mean.
const NEGLIGIBLE: f64 = 1e-2;
/// Even so it is probed once in this many sweeps.
const LONGEST_REST: usize = 8;

/// Probes should change the value by this many times its error. More gives a surer parabola over a
/// longer stretch, which may no longer be one.
const VISIBLE: f64 = 10.0;

/// The search along one variable.
#[derive(Clone, Copy)]
struct Line {
    step: f64,
    /// About how much its next probes may gain.
    promise: f64,
}

/// The best place found along one variable of a batch.
#[derive(Clone, Copy)]
struct Move {
    variable: usize,
    to: f64,
    value: f64,
}

/// A coordinate search. A [`step`](Optimizer::step) refines each variable with three evaluations;
/// a [`scan`](Self::scan) looks along each for a better valley.
#[derive(Default)]
pub struct CoordinateSearch {
    lines: Vec<Line>,
    /// Empty until the first trace.
    profiles: Vec<Profile>,
    sweeps: usize,
    scans: usize,
    batch_size: usize,
    order: Vec<usize>,
    moves: Vec<Move>,
    /// Each with the place of its variable in the batch.
    valleys: Vec<(usize, Valley)>,
    probes: Changes,
    vertices: Changes,
    values: Vec<f64>,
}

impl CoordinateSearch {
    /// A search that starts at the subproblem's best point.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tries evenly spread points along every variable: over its whole interval or, in turn, over
    /// narrower windows around the best point.
    pub fn scan(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let share = SCAN_WIDTHS[self.scans % SCAN_WIDTHS.len()] * rng.between(0.6, 1.6);
        self.scans += 1;
        self.order.clear();
        self.order.extend(0..f.dimension());
        self.sweep(f, rng, |search, f, rng| search.scan_batch(f, rng, share.min(1.0)))
    }

    /// Frees its buffers until the next sweep, and keeps what it has learnt.
    pub fn free_buffers(&mut self) {
        (self.order, self.moves, self.valleys) = Default::default();
        (self.probes, self.vertices, self.values) = Default::default();
    }

    /// Takes the variables of `order` in batches. `probe` finds the best move for each.
    fn sweep(
        &mut self,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
        mut probe: impl FnMut(&mut Self, &mut Subproblem<'_>, &mut Rng) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        rng.shuffle(&mut self.order);
        while !self.order.is_empty() {
            let (value, rest) = (f.best_value(), self.order.len().saturating_sub(self.batch_size));
            let stay = |variable| Move { variable, to: f.base()[variable], value };
            self.moves.clear();
            self.moves.extend(self.order.drain(rest..).map(stay));
            probe(self, f, rng)?;
            self.combine(f, value)?;
        }
        Ok(())
    }

    fn scan_batch(
        &mut self,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
        share: f64,
    ) -> Result<(), Stop> {
        let points = if share > 0.5 { SCAN_POINTS.1 } else { SCAN_POINTS.0 };
        self.probes.clear();
        for &Move { variable, to, .. } in &self.moves {
            let bounds = f.bounds();
            let width = share * bounds.width(variable);
            let start = (to - width / 2.0).min(bounds.upper()[variable] - width);
            let (start, offset) = (bounds.clamp(variable, start), rng.uniform());
            for k in 0..points {
                let x = start + width * (k as f64 + offset) / points as f64;
                self.probes.push([(variable, bounds.snap(variable, x))]);
            }
        }
        f.evaluate_changes(&self.probes)?.clone_into(&mut self.values);
        let before = self.moves[0].value;
        self.valleys.clear();
        for (slot, best) in self.moves.iter_mut().enumerate() {
            let mut samples = [(0.0, 0.0); SCAN_POINTS.1];
            for (sample, probe) in samples.iter_mut().zip(slot * points..(slot + 1) * points) {
                *sample = (self.probes.batch().point(probe).1[0], self.values[probe]);
            }
            let other = Valley::lowest_other(&samples[..points], best.to);
            self.valleys.extend(other.map(|valley| (slot, valley)));
            samples[..points].iter().for_each(|&(x, value)| best.consider(x, value));
        }
        self.look_into_valleys(f)?;
        for best in self.moves.iter().filter(|best| best.value < before) {
            let step = (best.to - f.base()[best.variable]).abs() / 16.0;
            self.lines[best.variable] = Line { step, promise: before - best.value };
        }
        Ok(())
    }

    /// A scan seldom hits the floor of a narrow valley, so it narrows down those that may be deeper.
    fn look_into_valleys(&mut self, f: &mut Subproblem<'_>) -> Result<(), Stop> {
        for _ in 0..VALLEY_POINTS {
            self.valleys.retain(|(slot, valley)| valley.may_beat(self.moves[*slot].value));
            self.probes.clear();
            for (slot, valley) in &self.valleys {
                self.probes.push([(self.moves[*slot].variable, valley.next())]);
            }
            let values = f.evaluate_changes(&self.probes)?;
            for ((slot, valley), &value) in self.valleys.iter_mut().zip(values) {
                self.moves[*slot].consider(valley.next(), value);
                valley.take(value);
            }
        }
        Ok(())
    }

    fn refine_batch(&mut self, f: &mut Subproblem<'_>) -> Result<(), Stop> {
        self.probes.clear();
        for &Move { variable, to: x, .. } in &self.moves {
            let (step, bounds) = (self.lines[variable].step, f.bounds());
            let whole = bounds.is_whole(variable);
            let (x, step) = if whole { (bounds.snap(variable, x), step.ceil()) } else { (x, step) };
            // At a bound, both probes go on the side that has room.
            let second = if whole && step == 1.0 { 2.0 } else { step / 2.0 };
            let behind = if x > bounds.lower()[variable] { x - step } else { x + second };
            let ahead = if x < bounds.upper()[variable] { x + step } else { x - second };
            self.probes.push([(variable, bounds.snap(variable, behind))]);
            self.probes.push([(variable, bounds.snap(variable, ahead))]);
        }
        f.evaluate_changes(&self.probes)?.clone_into(&mut self.values);

        self.vertices.clear();
        let value = self.moves[0].value;
        let (error, margin) = (f.precision().error(value), f.precision().margin(value));
        for (slot, best) in self.moves.iter_mut().enumerate() {
            let [behind, ahead] = [2 * slot, 2 * slot + 1]
                .map(|p| (self.probes.batch().point(p).1[0], self.values[p]));
            let (x, line) = (best.to, &mut self.lines[best.variable]);
            line.promise = (behind.1 - value).abs().min((ahead.1 - value).abs());
            best.consider(behind.0, behind.1);
            best.consider(ahead.0, ahead.1);
            if let Some(vertex) = parabola_vertex(behind, (x, value), ahead) {
                let vertex = vertex.clamp(x - 8.0 * line.step, x + 8.0 * line.step);
                let vertex = f.bounds().snap(best.variable, vertex);
                if vertex != x && vertex != best.to {
                    self.vertices.push([(best.variable, vertex)]);
                }
            }
        }
        let mut moves = self.moves.iter_mut();
        for (probe, &value) in f.evaluate_changes(&self.vertices)?.iter().enumerate() {
            let (variable, vertex) = self.vertices.batch().point(probe);
            let best = moves.find(|best| best.variable == variable[0]);
            let best = best.expect("vertices are in the order of the moves");
            // The vertex wins a tie: on a flat valley floor it is nearer the middle. That is how
            // the terms of a maximum that are not yet the largest come down.
            if value <= best.value + margin {
                (best.to, best.value) = (vertex[0], value);
            }
        }

        let unseen = (4.0 * f64::EPSILON * value.abs()).max(VISIBLE * error);
        for best in &self.moves {
            let (x, width) = (f.base()[best.variable], f.bounds().width(best.variable));
            let line = &mut self.lines[best.variable];
            line.adapt((best.to - x).abs(), x, width, unseen);
            if f.bounds().is_whole(best.variable) {
                line.step = line.step.max(1.0);
            }
        }
        Ok(())
    }

    /// Makes the batch's moves together, unless the best of them does better alone.
    fn combine(&mut self, f: &mut Subproblem<'_>, before: f64) -> Result<(), Stop> {
        self.moves.retain(|best| best.to != f.base()[best.variable]);
        let together = match self.moves[..] {
            [] => before,
            [only] => only.value,
            _ => {
                self.probes.clear();
                self.probes.push(self.moves.iter().map(|best| (best.variable, best.to)));
                f.evaluate_changes(&self.probes)?[0]
            }
        };
        let apart = self.moves.iter().map(|best| before - best.value).sum::<f64>();
        let adds_up = before - together >= 0.7 * apart;
        let size =
            if adds_up { self.batch_size + self.batch_size / 4 + 1 } else { self.batch_size / 2 };
        self.batch_size = size.clamp(1, MAX_BATCH_VARIABLES);
        for best in &self.moves {
            let alone = f.best_point()[best.variable];
            f.move_base(best.variable, if together == f.best_value() { best.to } else { alone });
        }
        f.prefer_base();
        Ok(())
    }
}

impl Move {
    fn consider(&mut self, to: f64, value: f64) {
        if value < self.value {
            (self.to, self.value) = (to, value);
        }
    }
}

impl Line {
    /// Sets the next step after probes from `x` moved it so far. A change of `unseen` is lost in
    /// the error of the values.
    fn adapt(&mut self, moved: f64, x: f64, width: f64, unseen: f64) {
        let step = match moved {
            _ if self.promise <= unseen => 4.0 * self.step,
            0.0 => self.step / 4.0,
            _ if moved >= 0.99 * self.step => 1.5 * moved,
            _ => (moved / 2.0).max(self.step / 16.0),
        };
        self.step = step.max(f64::EPSILON * x.abs()).max(1e-60 * width).min(0.4 * width);
        if !self.promise.is_finite() {
            self.promise = 0.0;
        }
    }
}

impl Optimizer for CoordinateSearch {
    fn enter(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        if self.lines.is_empty() {
            let line = |i| Line { step: FIRST_STEP * f.bounds().width(i), promise: 0.0 };
            self.lines = (0..f.dimension()).map(line).collect();
            self.batch_size = 8;
        }
        if !f.best_value().is_finite() {
            self.probes.clear();
            self.probes.push([]);
            f.evaluate_changes(&self.probes)?;
        }
        for variable in 0..f.dimension() {
            f.move_base(variable, f.best_point()[variable]);
        }
        Ok(())
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let share = NEGLIGIBLE / self.lines.len() as f64;
        let least = self.lines.iter().map(|line| share * line.promise.min(f64::MAX)).sum::<f64>();
        self.sweeps += 1;
        let due = |&i: &usize| {
            self.lines[i].promise >= least || (i + self.sweeps).is_multiple_of(LONGEST_REST)
        };
        self.order.clear();
        self.order.extend((0..self.lines.len()).filter(due));
        self.sweep(f, rng, |search, f, _| search.refine_batch(f))
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;

    /// The best value after one sweep from the origin, its cost, and the size of the next batch.
    fn sweep(function: fn(&[f64]) -> f64) -> (f64, u64, usize) {
        let problem = Function::new(Bounds::uniform(3, -5.0, 5.0).unwrap(), function);
        let mut evaluator = Evaluator::new(&problem, 100);
        let (mut f, mut search) = (evaluator.subproblem(&[0, 1, 2]), CoordinateSearch::new());
        search.enter(&mut f, &mut Rng::new(1)).unwrap();
        search.step(&mut f, &mut Rng::new(1)).unwrap();
        (f.best_value(), f.evaluations(), search.batch_size)
    }

    #[test]
    fn separable_parabolas_are_solved_by_three_points_each_and_one_for_all() {
        let (value, cost, batch) = sweep(|x| x.iter().map(|x| (x - 1.0).powi(2)).sum());
        assert!(value < 1e-28);
        assert_eq!((cost, batch), (1 + 9 + 1, 8 + 2 + 1));
    }

    #[test]
    fn moves_that_overshoot_together_are_made_alone_and_halve_the_batch() {
        let (value, _, batch) = sweep(|x| (x[0] + x[1] + x[2] - 1.0).powi(2));
        assert!(value < 1e-28);
        assert_eq!(batch, 4);
    }

    #[test]
    fn a_step_follows_the_last_move() {
        let next = |moved, promise| {
            let mut line = Line { step: 1.0, promise };
            line.adapt(moved, 0.0, 100.0, 1e-15);
            line.step
        };
        assert_eq!([next(0.0, 1.0), next(0.5, 1.0), next(2.0, 1.0)], [0.25, 0.25, 3.0]);
        // Probes that are lost in the round-off go further out.
        assert_eq!(next(0.0, 1e-17), 4.0);
    }
}
