//! A quadratic model around a centre, fitted to the nearest points.
//!
//! Of all Hessians that fit, it takes the one nearest to the last in the Frobenius norm. That is a
//! regression with the kernel (u·v)². Here the kernel also has a cubic term, which the model then
//! leaves out, so that far points do not bend it.

use lsgo_core::Bounds;

use super::frame::Frame;
use super::square::Square;
use crate::vector::{add_scaled, dot};

/// The most samples for each variable. More follow a rough objective better, in time that grows with
/// their cube...
const SAMPLES_PER_VARIABLE: usize = 6;
/// ...so they are at most this many, or Powell's two for each variable...
const MOST_SAMPLES: usize = 100;
/// ...and at most this many times the model's coefficients.
const SAMPLES_PER_COEFFICIENT: f64 = 1.3;
/// The weight of the cubic term, at one radius. More forgets a far point sooner.
const CUBIC: f64 = 0.1;
/// The same for a misfit that each point has by itself. More smooths over ripples and kinks, and
/// learns a true quadratic more slowly.
const SLACK: f64 = 0.01;
/// Added to a diagonal, so that points may coincide or be missing.
const RIDGE: f64 = 1e-12;
/// A sample is dropped from this squared distance on, in radii.
const OUT_OF_SIGHT: f64 = 1e12;
/// A curvature is too small to shape the region if it is under this many times the slope over the
/// radius. Less stretches the region sooner, also along directions that only seem flat.
const STRAIGHT: f64 = 1.5;
/// The rounds of inverse iteration that look for the least known direction.
const ROUNDS: usize = 6;

/// An evaluated point.
#[derive(Default)]
struct Sample {
    point: Vec<f64>,
    /// How much higher it is than the centre.
    rise: f64,
    /// Its place in the frame, from the centre.
    offset: Vec<f64>,
    squared_distance: f64,
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) centre: Vec<f64>,
    pub(super) frame: Frame,
    /// In the frame, as is the Hessian.
    pub(super) gradient: Vec<f64>,
    pub(super) hessian: Square,
    samples: Vec<Sample>,
    spare: Vec<Sample>,
    /// The factors of the samples' kernel, and of the inverse of the gradient's covariance.
    kernel: Square,
    information: Square,
    /// For each axis the samples' coordinates, and last their misfits, over the kernel's factor.
    columns: Vec<f64>,
    scratch: Vec<f64>,
}

impl Model {
    /// Forgets all but the centre.
    pub(super) fn reset(&mut self, bounds: &Bounds) {
        let n = self.centre.len();
        self.frame.reset(bounds);
        self.hessian.reset(n);
        self.gradient.resize(n, 0.0);
        self.scratch.resize(n, 0.0);
        self.spare.append(&mut self.samples);
    }

    /// Takes in a `point` that is higher than the centre by `rise`, unless its value was invalid. If
    /// it is lower, it becomes the centre.
    pub(super) fn add(&mut self, point: &[f64], rise: f64) {
        if rise < 0.0 {
            self.move_to(point, -rise);
        } else if rise.is_finite() {
            self.push(point, rise);
        }
    }

    /// The same, but a leap in value counts as no higher than the other samples.
    pub(super) fn add_step(&mut self, point: &[f64], rise: f64) {
        let highest = self.samples.iter().fold(0.0, |highest, sample| sample.rise.max(highest));
        self.add(point, if rise.is_finite() && highest > 0.0 { rise.min(highest) } else { rise });
    }

    /// Makes `point`, which is lower by `gain`, the centre.
    pub(super) fn move_to(&mut self, point: &[f64], gain: f64) {
        let old = std::mem::take(&mut self.centre);
        self.push(&old, 0.0);
        self.centre = old;
        self.centre.copy_from_slice(point);
        self.samples.iter_mut().for_each(|sample| sample.rise += gain);
    }

    fn push(&mut self, point: &[f64], rise: f64) {
        let mut sample = self.spare.pop().unwrap_or_default();
        point.clone_into(&mut sample.point);
        sample.rise = rise;
        self.samples.push(sample);
    }

    /// How far `point` is from the centre: in the frame, and as the largest share of an interval.
    pub(super) fn distance(&mut self, point: &[f64], bounds: &Bounds) -> (f64, f64) {
        for ((change, x), centre) in self.scratch.iter_mut().zip(point).zip(&self.centre) {
            *change = x - centre;
        }
        let squares = self.frame.duals.rows().map(|dual| dot(dual, &self.scratch).powi(2));
        let shares = self.scratch.iter().enumerate().map(|(i, d)| d.abs() / bounds.width(i));
        (squares.sum::<f64>().sqrt(), shares.fold(0.0, f64::max))
    }

    /// About how much the model changes within `radius`.
    pub(super) fn spread(&self, radius: f64) -> f64 {
        let curvatures = (0..self.centre.len()).map(|i| self.hessian[i][i].abs());
        radius * (self.slope() + radius * curvatures.fold(0.0, f64::max))
    }

    fn slope(&self) -> f64 {
        dot(&self.gradient, &self.gradient).sqrt()
    }

    /// Moves the frame a `share` of the way to one in which the model is round. The gradient is then
    /// out of date until the next fit.
    #[inline(always)]
    pub(super) fn reshape(&mut self, radius: f64, share: f64) {
        let floor = STRAIGHT * self.slope() / radius;
        self.frame.turn(&mut self.hessian);
        self.frame.stretch(&mut self.hessian, floor, share);
    }

    /// What the model expects a `step` to gain.
    #[inline(always)]
    pub(super) fn gain(&self, step: &[f64]) -> f64 {
        -dot(&self.gradient, step) - bend(&self.hessian, step)
    }

    /// Fits the nearest samples, for steps of about `radius`. False if that has failed.
    #[inline(always)]
    pub(super) fn fit(&mut self, radius: f64) -> bool {
        self.place_samples(radius);
        let (n, m) = (self.centre.len(), self.samples.len());
        if m == 0 {
            return false;
        }
        self.kernel.reset(m);
        self.columns.resize((n + 1) * m, 0.0);
        for (i, sample) in self.samples.iter().enumerate() {
            let row = &mut self.kernel[i][..=i];
            for (column, &coordinate) in self.columns.chunks_exact_mut(m).zip(&sample.offset) {
                column[i] = coordinate;
                add_scaled(row, coordinate, column);
            }
            row.iter_mut().for_each(|x| *x = *x * (*x * (1.0 + CUBIC * *x)));
            row[i] = row[i] * (1.0 + SLACK * sample.squared_distance) + RIDGE;
            self.columns[n * m + i] =
                sample.rise - radius * radius * bend(&self.hessian, &sample.offset);
        }
        self.kernel.factorise();
        self.columns.chunks_exact_mut(m).for_each(|column| self.kernel.solve_lower(column));

        let (axes, misfits) = self.columns.split_at_mut(n * m);
        self.information.reset(n);
        for (i, axis) in axes.chunks_exact(m).enumerate() {
            for (entry, other) in self.information[i][..=i].iter_mut().zip(axes.chunks_exact(m)) {
                *entry = dot(axis, other);
            }
            self.information[i][i] += if self.frame.is_fixed(i) { 1.0 / RIDGE } else { RIDGE };
            self.gradient[i] = dot(axis, misfits);
        }
        self.information.factorise();
        self.information.solve_lower(&mut self.gradient);
        self.information.solve_upper(&mut self.gradient);

        for (axis, slope) in axes.chunks_exact(m).zip(&mut self.gradient) {
            add_scaled(misfits, -*slope, axis);
            *slope /= radius;
        }
        self.kernel.solve_upper(misfits);
        for (sample, weight) in self.samples.iter().zip(&*misfits) {
            self.hessian.add_outer_product(2.0 * weight / radius / radius, &sample.offset);
        }
        self.hessian.is_finite() && self.gradient.iter().all(|slope| slope.is_finite())
    }

    /// Finds the offsets, in radii, and drops the furthest samples.
    #[inline(always)]
    fn place_samples(&mut self, radius: f64) {
        for sample in &mut self.samples {
            for ((change, x), centre) in
                self.scratch.iter_mut().zip(&sample.point).zip(&self.centre)
            {
                *change = (x - centre) / radius;
            }
            sample.offset.resize(self.centre.len(), 0.0);
            self.frame.duals.apply(&self.scratch, &mut sample.offset);
            sample.squared_distance = dot(&sample.offset, &sample.offset);
        }
        self.samples.sort_unstable_by(|a, b| a.squared_distance.total_cmp(&b.squared_distance));
        let near = self.samples.partition_point(|sample| sample.squared_distance < OUT_OF_SIGHT);
        let n = self.centre.len();
        let by_coefficients = (SAMPLES_PER_COEFFICIENT * (n * (n + 3) / 2) as f64) as usize;
        let capacity = by_coefficients.min(SAMPLES_PER_VARIABLE * n).min(MOST_SAMPLES).max(2 * n);
        self.spare.extend(self.samples.drain(capacity.min(near)..));
    }

    /// Turns a random `direction` towards that in which the last fit knew the slope least, and
    /// returns about how many radii from the centre one sample would lie to tell as much.
    #[inline(always)]
    pub(super) fn least_known(&self, direction: &mut [f64]) -> f64 {
        let mut variance = 0.0;
        for _ in 0..ROUNDS {
            self.information.solve_lower(direction);
            self.information.solve_upper(direction);
            variance = dot(direction, direction).sqrt();
            direction.iter_mut().for_each(|entry| *entry /= variance);
        }
        variance.sqrt()
    }
}

#[inline(always)]
fn bend(hessian: &Square, step: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (row, entry) in hessian.rows().zip(step) {
        sum += entry * dot(row, step);
    }
    sum / 2.0
}
