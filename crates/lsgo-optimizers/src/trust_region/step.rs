//! The step that lowers a quadratic within the ball and the box, by truncated conjugate gradients
//! (Steihaug, 1983). A variable that meets its bound is held there, and the search begins again.

use lsgo_core::Bounds;

use super::model::Model;
use super::square::Square;
use crate::vector::{add_scaled, dot};

/// The search ends when the gradient's square has shrunk to this share.
const SOLVED: f64 = 1e-10;

#[derive(Default)]
pub(super) struct Step {
    /// In the frame.
    pub(super) offset: Vec<f64>,
    /// Where it leads.
    pub(super) point: Vec<f64>,
    held: Vec<bool>,
    /// Orthonormal rows: the directions in the frame that would move a held variable.
    barred: Vec<f64>,
    residual: Vec<f64>,
    direction: Vec<f64>,
    /// The direction in the variables, and times the Hessian.
    change: Vec<f64>,
    product: Vec<f64>,
}

impl Step {
    pub(super) fn length(&self) -> f64 {
        dot(&self.offset, &self.offset).sqrt()
    }

    /// Lowers the quadratic with this `gradient` and `hessian`, in the frame of `model`.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        model: &Model,
        (gradient, hessian): (&[f64], Option<&Square>),
        radius: f64,
        bounds: &Bounds,
    ) {
        self.begin(model, gradient, bounds);
        let (mut first, mut last) = (None, f64::INFINITY);
        for _ in 0..4 * gradient.len() {
            project(&mut self.residual, &self.barred);
            let size = dot(&self.residual, &self.residual);
            if !(size.is_normal() && size > SOLVED * *first.get_or_insert(size)) {
                break;
            }
            for (entry, residual) in self.direction.iter_mut().zip(&self.residual) {
                *entry = size / last * *entry - residual;
            }
            self.product.fill(0.0);
            if let Some(hessian) = hessian {
                hessian.apply(&self.direction, &mut self.product);
            }
            let curvature = dot(&self.direction, &self.product);
            let to_least = if curvature > 0.0 { size / curvature } else { f64::INFINITY };
            let (to_ball, (to_box, variable)) =
                (self.to_ball(radius), self.room_in_box(model, bounds));
            let length = to_least.min(to_ball).min(to_box);
            add_scaled(&mut self.offset, length, &self.direction);
            add_scaled(&mut self.point, length, &self.change);
            add_scaled(&mut self.residual, length, &self.product);
            last = size;
            if length == to_ball {
                break;
            } else if length == to_box {
                let ends =
                    if self.change[variable] > 0.0 { bounds.upper() } else { bounds.lower() };
                self.point[variable] = ends[variable];
                self.hold(model, variable);
                last = f64::INFINITY;
            }
        }
        bounds.clamp_point(&mut self.point);
    }

    /// Stands at the centre, and holds the variables that press on a bound there.
    #[inline(always)]
    fn begin(&mut self, model: &Model, gradient: &[f64], bounds: &Bounds) {
        for vector in [&mut self.offset, &mut self.direction, &mut self.change, &mut self.product] {
            vector.clear();
            vector.resize(gradient.len(), 0.0);
        }
        self.point.clone_from(&model.centre);
        gradient.clone_into(&mut self.residual);
        self.barred.clear();
        self.held.clear();
        self.held.resize(gradient.len(), false);
        model.frame.duals.add_combination(gradient, &mut self.change);
        for i in 0..gradient.len() {
            let ends = if self.change[i] > 0.0 { bounds.lower() } else { bounds.upper() };
            if self.point[i] == ends[i] {
                self.hold(model, i);
            }
        }
    }

    fn hold(&mut self, model: &Model, variable: usize) {
        self.held[variable] = true;
        let start = self.barred.len();
        self.barred.extend(model.frame.axes.rows().map(|axis| axis[variable]));
        let (earlier, row) = self.barred.split_at_mut(start);
        // The second pass removes what round-off has left.
        (0..2).for_each(|_| project(row, earlier));
        match dot(row, row).sqrt() {
            length if length.is_normal() => row.iter_mut().for_each(|entry| *entry /= length),
            _ => self.barred.truncate(start),
        }
    }

    /// How far the direction may be followed within the ball.
    #[inline(always)]
    fn to_ball(&self, radius: f64) -> f64 {
        let unit = dot(&self.direction, &self.direction).sqrt();
        let along = dot(&self.offset, &self.direction) / unit;
        let room = (radius * radius - dot(&self.offset, &self.offset)).max(0.0);
        ((along * along + room).sqrt() - along) / unit
    }

    /// The same within the box, and the variable that ends it.
    #[inline(always)]
    fn room_in_box(&mut self, model: &Model, bounds: &Bounds) -> (f64, usize) {
        self.change.fill(0.0);
        model.frame.axes.add_combination(&self.direction, &mut self.change);
        let mut nearest = (f64::INFINITY, 0);
        for (i, change) in self.change.iter_mut().enumerate() {
            if self.held[i] {
                *change = 0.0;
            } else if *change != 0.0 {
                let ends = if *change > 0.0 { bounds.upper() } else { bounds.lower() };
                let length = ((ends[i] - self.point[i]) / *change).max(0.0);
                nearest = if length < nearest.0 { (length, i) } else { nearest };
            }
        }
        nearest
    }
}

/// Removes from `vector` its parts along some orthonormal `rows`.
#[inline(always)]
fn project(vector: &mut [f64], rows: &[f64]) {
    for row in rows.chunks_exact(vector.len()) {
        let along = dot(row, vector);
        add_scaled(vector, -along, row);
    }
}
