//! Gradients by finite differences, inside the box.

use lsgo_core::{Changes, Stop, Subproblem};

use crate::vector::both_sides;

/// The share of an interval over which the first curvatures are measured: wide enough to see the
/// trend rather than the ripples.
const SURVEY_STEP: f64 = 0.02;
/// No difference for a gradient is wider than this share of its interval.
const WIDEST_STEP: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Differences {
    pub(super) gradient: Vec<f64>,
    /// The size of each variable's second derivative, which sets its step.
    pub(super) curvature: Vec<f64>,
    /// Whether whole variables are left where they are.
    pub(super) whole_stay: bool,
    /// Whether steps are rounded, so that integers on a log scale count as discrete too.
    pub(super) rounds: bool,
    probes: Changes,
    values: Vec<f64>,
}

impl Differences {
    /// Measures the curvatures, and a smoothed gradient, around the subproblem's base.
    pub(super) fn survey(&mut self, f: &mut Subproblem<'_>, value: f64) -> Result<(), Stop> {
        self.gradient.resize(f.dimension(), 0.0);
        self.curvature.resize(f.dimension(), 0.0);
        self.probes.clear();
        for i in 0..f.dimension() {
            let step = SURVEY_STEP * f.bounds().width(i);
            self.probe_both_sides(
                f,
                i,
                if f.bounds().is_whole(i) { step.ceil() } else { step.max(self.spacing(f, i)) },
            );
        }
        self.read_parabolas(f, value, true)?;
        // A variable that looks straight would get an endless step, so raise it towards the others.
        let bounds = f.bounds();
        let bend = |i: usize, curvature: f64| curvature * bounds.width(i) * bounds.width(i);
        self.values.clear();
        self.values.extend(self.curvature.iter().enumerate().map(|(i, &c)| bend(i, c)));
        let middle = self.values.len() / 2;
        let typical = *self.values.select_nth_unstable_by(middle, f64::total_cmp).1;
        for (i, curvature) in self.curvature.iter_mut().enumerate() {
            let least = (1e-4 * typical).max((self.gradient[i] * bounds.width(i)).abs());
            *curvature = curvature.max(least / bend(i, 1.0));
            if !curvature.is_normal() {
                *curvature = f64::INFINITY;
            }
        }
        Ok(())
    }

    /// Measures the gradient at the subproblem's base, with steps that balance truncation against
    /// an error of `noise` in each value.
    pub(super) fn measure(
        &mut self,
        f: &mut Subproblem<'_>,
        value: f64,
        noise: f64,
        central: bool,
    ) -> Result<(), Stop> {
        self.place_probes(f, noise, central);
        if central {
            return self.read_parabolas(f, value, false);
        }
        f.evaluate_changes(&self.probes)?.clone_into(&mut self.values);
        self.read_slopes(f, value);
        Ok(())
    }

    /// The same with forward differences, in one batch with some `others`, whose values it returns.
    /// The one at the place `base` is the subproblem's base.
    pub(super) fn measure_beside(
        &mut self,
        f: &mut Subproblem<'_>,
        noise: f64,
        others: impl Iterator<Item = impl Iterator<Item = (usize, f64)>>,
        base: usize,
    ) -> Result<&[f64], Stop> {
        self.place_probes(f, noise, false);
        others.for_each(|point| self.probes.push(point));
        f.evaluate_changes(&self.probes)?.clone_into(&mut self.values);
        self.read_slopes(f, self.values[f.dimension() + base]);
        Ok(&self.values[f.dimension()..])
    }

    fn place_probes(&mut self, f: &Subproblem<'_>, noise: f64, central: bool) {
        self.probes.clear();
        for (i, &x) in f.base().iter().enumerate() {
            let width = f.bounds().width(i);
            let step = (2.0 * (noise / self.curvature[i]).sqrt()).min(WIDEST_STEP * width);
            let step = step.max(4.0 * f64::EPSILON * x.abs()).max(1e-60 * width);
            let step = match self.spacing(f, i) {
                0.0 => step,
                _ if self.whole_stay => 0.0,
                spacing => spacing,
            };
            if central {
                self.probe_both_sides(f, i, step);
            } else {
                let probe = if x + step <= f.bounds().upper()[i] { x + step } else { x - step };
                self.probe(f, i, f.bounds().clamp(i, probe));
            }
        }
    }

    fn read_slopes(&mut self, f: &Subproblem<'_>, value: f64) {
        for i in 0..self.gradient.len() {
            let step = self.probes.batch().point(i).1[0] - f.base()[i];
            // A whole unit is too long a step to leave the curvature out.
            let bend = if self.spacing(f, i) > 0.0 { self.curvature[i] * step / 2.0 } else { 0.0 };
            self.gradient[i] = finite((self.values[i] - value) / step - bend);
        }
    }

    fn probe_both_sides(&mut self, f: &Subproblem<'_>, i: usize, step: f64) {
        for x in both_sides(f.bounds(), i, f.base()[i], step) {
            self.probe(f, i, x);
        }
    }

    fn probe(&mut self, f: &Subproblem<'_>, i: usize, x: f64) {
        self.probes.push([(i, if self.rounds { f.bounds().nearest(i, x) } else { x })]);
    }

    /// The least move of a variable that has an effect; 0 for a real one.
    fn spacing(&self, f: &Subproblem<'_>, i: usize) -> f64 {
        if self.rounds {
            f.bounds().spacing(i, f.base()[i])
        } else {
            f64::from(f.bounds().is_whole(i))
        }
    }

    fn read_parabolas(
        &mut self,
        f: &mut Subproblem<'_>,
        value: f64,
        keep_curvature: bool,
    ) -> Result<(), Stop> {
        f.evaluate_changes(&self.probes)?.clone_into(&mut self.values);
        for (i, x) in f.base().iter().enumerate() {
            let [(a, slope_a), (b, slope_b)] = [2 * i, 2 * i + 1].map(|probe| {
                let step = self.probes.batch().point(probe).1[0] - x;
                (step, (self.values[probe] - value) / step)
            });
            let half_curvature = (slope_a - slope_b) / (a - b);
            self.gradient[i] = finite(slope_a - half_curvature * a);
            if keep_curvature {
                self.curvature[i] = finite(2.0 * half_curvature.abs());
            }
        }
        Ok(())
    }
}

/// A fixed variable, or one whose probe had no valid value, is left where it is.
fn finite(slope: f64) -> f64 {
    if slope.is_finite() { slope } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;

    #[test]
    fn a_survey_is_exact_on_a_parabola_also_at_a_bound() {
        let bounds = Bounds::uniform(2, -50.0, 50.0).unwrap();
        let problem = Function::new(bounds, |x| 3.0 * x[0] * x[0] + (x[1] - 49.75).powi(2));
        let mut evaluator = Evaluator::new(&problem, 100);
        evaluator.set_context(&[0.5, 50.0], 0.8125);
        let (mut f, mut differences) = (evaluator.subproblem(&[0, 1]), Differences::default());
        differences.survey(&mut f, 0.8125).unwrap();
        assert_eq!((&differences.gradient[..], f.evaluations()), (&[3.0, 0.5][..], 4));
        assert_eq!(differences.curvature, [6.0, 2.0]);

        // An error of 6/4096 makes the step 2·√(1/4096), which adds 3/32 to a forward slope.
        differences.measure(&mut f, 0.8125, 6.0 / 4096.0, false).unwrap();
        assert_eq!((differences.gradient[0], f.evaluations()), (3.0 + 3.0 / 32.0, 6));
    }
}
