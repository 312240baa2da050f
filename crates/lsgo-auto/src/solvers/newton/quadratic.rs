//! The model of one block's share of the objective, and the linear systems that it leads to.

use std::ops::Range;

use super::model::Model;
use crate::knowledge::blocks::Blocks;
use lsgo_numerics::Envelope;
use lsgo_numerics::vector::dot;

/// A factor may always take this many operations, and this many times those of adding the matrix
/// up. A dearer one gives way to conjugate gradients.
const FREE_WORK: f64 = 2e8;
const WORK_RATIO: f64 = 100.0;
/// The most entries of a factor: 400 MB, and as much again for its matrix.
const MOST_ENTRIES: f64 = 5e7;
/// Conjugate gradients end at this share of the first residual, or after this many iterations.
const RESIDUAL_SHARE: f64 = 1e-6;
const ITERATIONS: usize = 400;

/// In a fit, each variable is taken to have at least this share of the strongest one's effect. Less
/// lets a weak one leap onto a plateau, and more holds back one that has far to go.
const LEAST_EFFECT: f64 = 0.1;

/// Room for the work on one block after another.
#[derive(Default)]
pub(super) struct Room {
    matrix: Envelope,
    factor: Envelope,
    gathered: Vec<f64>,
    product: Vec<f64>,
}

/// g·u + ½ u·Hu, for a step u whose coordinates are each multiplied by a scale.
pub(super) struct Quadratic<'a> {
    blocks: &'a Blocks,
    model: &'a Model,
    places: Range<usize>,
    outputs: Range<usize>,
    room: &'a mut Room,
    /// Says whether the run is stopping.
    alarm: &'a dyn Fn() -> bool,
    /// The length of a unit of u in each variable; 0 for one that nothing is seen to depend on.
    pub(super) units: Vec<f64>,
    pub(super) gradient: Vec<f64>,
    /// Whether the matrix in `room` is all of H. Otherwise it only speeds up conjugate gradients.
    is_whole: bool,
    is_convex: bool,
    shift: f64,
}

impl<'a> Quadratic<'a> {
    /// A variable's scale is the root of the largest curvature that it has had (Moré, 1978), and
    /// `scales` is brought up to date. Without curvature, the slope over its size stands in.
    pub(super) fn new(
        blocks: &'a Blocks,
        model: &'a Model,
        block: usize,
        sizes: &[f64],
        scales: &mut [f64],
        (room, alarm): (&'a mut Room, &'a dyn Fn() -> bool),
    ) -> Self {
        let (places, outputs) = (blocks.variables_of(block), blocks.outputs_of(block));
        let (mut gradient, mut diagonal) = (vec![0.0; places.len()], vec![0.0; places.len()]);
        for output in outputs.clone() {
            let (curvature, first, second) = model.hessian_part(blocks, output, false);
            let pull = model.pull(blocks, output);
            let slopes = &model.slopes[blocks.pattern.span(output)];
            for (i, (place, slope)) in blocks.pattern.variables(output).zip(slopes).enumerate() {
                let own = curvature.entry(slopes.len(), i, i);
                gradient[place - places.start] += pull * slope;
                diagonal[place - places.start] += first * own + second * slope * slope;
            }
        }
        let is_first = scales.iter().all(|&scale| scale == 0.0);
        let effects = diagonal.iter().zip(sizes).map(|(curvature, size)| curvature * size * size);
        let least = if is_first { LEAST_EFFECT.powi(2) * effects.fold(0.0, f64::max) } else { 0.0 };
        for (i, scale) in scales.iter_mut().enumerate() {
            let stand_in =
                if blocks.is_fit { least / sizes[i].powi(2) } else { gradient[i].abs() / sizes[i] };
            *scale = scale.max(diagonal[i].abs().max(stand_in).sqrt());
            diagonal[i] = if scale.is_normal() { 1.0 / *scale } else { 0.0 };
            gradient[i] *= diagonal[i];
        }
        let mut quadratic = Self {
            blocks,
            model,
            places,
            outputs,
            room,
            alarm,
            units: diagonal,
            gradient,
            is_whole: true,
            is_convex: false,
            shift: 0.0,
        };
        quadratic.lay_out();
        quadratic.add_up();
        quadratic
    }

    /// Chooses the envelope: that of the narrow outputs, or else the diagonal.
    fn lay_out(&mut self) {
        let (start, mut firsts) = (self.places.start, Vec::from_iter(0..self.places.len()));
        let mut adding = 0.0;
        for output in self.outputs.clone().filter(|&output| !self.model.is_wide[output]) {
            let reads = self.blocks.pattern.reads(output);
            adding += (reads.len() as f64).powi(2);
            for &place in reads {
                let first = &mut firsts[place as usize - start];
                *first = (reads[0] as usize - start).min(*first);
            }
        }
        let lengths = || firsts.iter().enumerate().map(|(row, first)| (row + 1 - first) as f64);
        // A row is multiplied with each row that it spans, so a few long ones cost little.
        let usual = lengths().sum::<f64>() / firsts.len() as f64;
        let work = lengths().sum::<f64>() * usual;
        let fits =
            work <= FREE_WORK.max(WORK_RATIO * adding) && lengths().sum::<f64>() <= MOST_ENTRIES;
        self.is_whole = fits && !self.model.is_wide[self.outputs.clone()].contains(&true);
        self.room
            .matrix
            .reset(firsts.iter().enumerate().map(|(row, &first)| if fits { first } else { row }));
    }

    fn add_up(&mut self) {
        let (start, units) = (self.places.start, &self.units);
        for output in self.outputs.clone() {
            let reads = self.blocks.pattern.reads(output);
            let slopes = &self.model.slopes[self.blocks.pattern.span(output)];
            let (curvature, first, mut second) =
                self.model.hessian_part(self.blocks, output, self.is_convex);
            let is_wide = self.model.is_wide[output];
            // A wide output's slopes give one steep direction, which its diagonal would overstate.
            if is_wide {
                second /= reads.len() as f64;
            }
            for i in 0..reads.len() {
                for j in if is_wide { i } else { 0 }..=i {
                    let (row, column) = (reads[i] as usize - start, reads[j] as usize - start);
                    let entry =
                        first * curvature.entry(reads.len(), i, j) + second * slopes[i] * slopes[j];
                    self.room.matrix.add(row, column, entry * units[row] * units[column]);
                }
            }
        }
    }

    /// Takes the model's bowls, if it has any, unless H + `shift` · I is positive definite.
    pub(super) fn prefer_convex(&mut self, shift: f64, pinned: &[bool]) {
        if !self.model.bowls.is_empty() && !self.is_convex && !self.prepare(shift, pinned) {
            self.is_convex = true;
            self.lay_out();
            self.add_up();
        }
    }

    /// H times `vector`.
    pub(super) fn times(&mut self, vector: &[f64]) -> Vec<f64> {
        let (mut sum, Room { gathered, product, .. }) = (vec![0.0; vector.len()], &mut *self.room);
        for output in self.outputs.clone() {
            let own = self.blocks.pattern.variables(output).map(|place| place - self.places.start);
            let slopes = &self.model.slopes[self.blocks.pattern.span(output)];
            gathered.clear();
            gathered.extend(own.clone().map(|i| vector[i] * self.units[i]));
            let (curvature, first, second) =
                self.model.hessian_part(self.blocks, output, self.is_convex);
            curvature.times(gathered, product);
            let along = second * dot(slopes, gathered);
            for ((i, product), slope) in own.zip(&*product).zip(slopes) {
                sum[i] += (first * product + along * slope) * self.units[i];
            }
        }
        sum
    }

    /// Makes ready to [`solve`](Self::solve) with H + `shift` · I in the variables that are not
    /// `pinned`. Says whether that may be positive definite.
    pub(super) fn prepare(&mut self, shift: f64, pinned: &[bool]) -> bool {
        debug_assert!(shift >= 0.0 && pinned.len() == self.places.len());
        self.shift = shift;
        !(self.alarm)() && self.room.factor.factor(&self.room.matrix, shift, pinned)
    }

    /// The solution for a `right` side, 0 where `pinned`; `None` if the matrix proves indefinite.
    pub(super) fn solve(&mut self, right: &[f64], pinned: &[bool]) -> Option<Vec<f64>> {
        let mut residual: Vec<_> =
            right.iter().zip(pinned).map(|(&x, &pinned)| if pinned { 0.0 } else { x }).collect();
        if self.is_whole {
            self.room.factor.solve(&mut residual);
            return Some(residual);
        }
        let (mut solution, mut direction) = (vec![0.0; right.len()], vec![0.0; right.len()]);
        let (goal, mut last) = (RESIDUAL_SHARE.powi(2) * dot(&residual, &residual), f64::INFINITY);
        for _ in 0..ITERATIONS {
            if dot(&residual, &residual) <= goal || (self.alarm)() {
                break;
            }
            let mut guess = residual.clone();
            self.room.factor.solve(&mut guess);
            let size = dot(&residual, &guess);
            direction.iter_mut().zip(&guess).for_each(|(old, new)| *old = new + size / last * *old);
            let mut image = self.times(&direction);
            for (i, image) in image.iter_mut().enumerate() {
                *image = if pinned[i] { 0.0 } else { *image + self.shift * direction[i] };
            }
            let length =
                size / Some(dot(&direction, &image)).filter(|&curvature| curvature > 0.0)?;
            solution.iter_mut().zip(&direction).for_each(|(x, step)| *x += length * step);
            residual.iter_mut().zip(&image).for_each(|(x, step)| *x -= length * step);
            last = size;
        }
        Some(solution)
    }
}
