//! The model's first points: two along each variable, and the lowest point of those parabolas.

use lsgo_core::{Changes, Stop, Subproblem};

use super::model::Model;
use crate::vector::{both_sides, parabola_vertex};

#[derive(Default)]
pub(super) struct Survey {
    probes: Changes,
    values: Vec<f64>,
    point: Vec<f64>,
    lowest: Vec<f64>,
}

impl Survey {
    /// Starts the `model` afresh around its centre, which has `value`, with probes that move a `step`
    /// of each interval. Returns the value at the new centre.
    pub(super) fn run(
        &mut self,
        model: &mut Model,
        value: f64,
        step: f64,
        f: &mut Subproblem<'_>,
    ) -> Result<f64, Stop> {
        model.reset(f.bounds());
        f.set_base(&model.centre);
        self.probes.clear();
        for i in 0..f.dimension() {
            for x in both_sides(f.bounds(), i, f.base()[i], step * f.bounds().width(i)) {
                self.probes.push([(i, x)]);
            }
        }
        f.evaluate_changes(&self.probes)?.clone_into(&mut self.values);

        let mut best = value;
        f.base().clone_into(&mut self.point);
        self.lowest.clear();
        for (i, &x) in f.base().iter().enumerate() {
            let [a, b] =
                [2 * i, 2 * i + 1].map(|p| (self.probes.batch().point(p).1[0], self.values[p]));
            for (probe, value) in [a, b].into_iter().filter(|probe| probe.0 != x) {
                self.point[i] = probe;
                model.add(&self.point, value - best);
                best = best.min(value);
            }
            self.point[i] = x;
            let lower = if a.1 < b.1 { a } else { b };
            let onwards = if lower.1 < value { (lower.0 - x) * f64::INFINITY } else { x };
            self.lowest
                .push(f.bounds().clamp(i, parabola_vertex(a, (x, value), b).unwrap_or(onwards)));
        }
        if self.lowest != model.centre {
            let value = f.evaluate_point(&self.lowest)?;
            if value < best {
                model.add(&self.lowest, value - best);
                best = best.min(value);
            }
        }
        Ok(best)
    }
}
