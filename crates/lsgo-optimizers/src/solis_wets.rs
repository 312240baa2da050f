//! The random search of Solis and Wets (1981), with normal steps.
//!
//! The step never grows past the widest interval, and starts again once it no longer moves the
//! point. Until there is a valid value, points are drawn from the whole box.

use lsgo_core::{Rng, Stop, Subproblem, vectorised};

use crate::Optimizer;
use crate::optimizer::start_from_best;

/// Tries a random step and its opposite, with a bias towards the steps that have worked.
#[derive(Clone, Debug)]
pub struct SolisWets {
    first_step: f64,
    /// The standard deviation of a step, ρ.
    step: f64,
    /// The successes in a row that change the step, and the factor; the same for failures.
    expansion: (usize, f64),
    contraction: (usize, f64),
    successes: usize,
    failures: usize,
    widest: f64,
    bias: Vec<f64>,
    offset: Vec<f64>,
    trial: Vec<f64>,
}

impl SolisWets {
    /// Starts with this standard deviation, in the variables' units. Five successes in a row double
    /// it, and three failures halve it.
    pub fn new(step: f64) -> Self {
        Self {
            first_step: step,
            step,
            expansion: (5, 2.0),
            contraction: (3, 0.5),
            successes: 0,
            failures: 0,
            widest: f64::INFINITY,
            bias: Vec::new(),
            offset: Vec::new(),
            trial: Vec::new(),
        }
    }

    /// Multiplies the step by `factor` after this many `successes` in a row.
    pub fn with_expansion(self, successes: usize, factor: f64) -> Self {
        Self { expansion: (successes, factor), ..self }
    }

    /// Multiplies the step by `factor` after this many `failures` in a row.
    pub fn with_contraction(self, failures: usize, factor: f64) -> Self {
        Self { contraction: (failures, factor), ..self }
    }

    /// Whether `sign` times the offset leads to a better point.
    fn gains(&mut self, f: &mut Subproblem<'_>, sign: f64) -> Result<bool, Stop> {
        let before = f.best_value();
        vectorised(
            #[inline(always)]
            || {
                let moves = f.best_point().iter().zip(&self.offset);
                self.trial.iter_mut().zip(moves).for_each(|(to, (x, by))| *to = x + sign * by);
                f.bounds().clamp_point(&mut self.trial);
            },
        );
        if self.trial == f.best_point() && self.step < f64::EPSILON * self.widest {
            self.step = self.first_step;
        }
        Ok(f.evaluate_point(&self.trial)? < before)
    }

    fn adapt(&mut self, outcome: Outcome) {
        let (kept, learnt) = match outcome {
            Outcome::Forward => (0.2, 0.4),
            Outcome::Backward => (1.0, -0.4),
            Outcome::Neither => (0.5, 0.0),
        };
        self.bias.iter_mut().zip(&self.offset).for_each(|(b, by)| *b = kept * *b + learnt * by);
        let (streak, other, (length, factor)) = match outcome {
            Outcome::Neither => (&mut self.failures, &mut self.successes, self.contraction),
            _ => (&mut self.successes, &mut self.failures, self.expansion),
        };
        (*streak, *other) = (*streak + 1, 0);
        if *streak >= length {
            *streak = 0;
            self.step = (self.step * factor).min(self.widest);
        }
    }
}

#[derive(Clone, Copy)]
enum Outcome {
    Forward,
    Backward,
    Neither,
}

impl Optimizer for SolisWets {
    fn enter(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        for buffer in [&mut self.bias, &mut self.offset, &mut self.trial] {
            buffer.resize(f.dimension(), 0.0);
        }
        self.widest = (0..f.dimension()).map(|i| f.bounds().width(i)).fold(0.0, f64::max);
        start_from_best(f)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if f.best_value() == f64::INFINITY {
            f.bounds().sample(rng, &mut self.trial);
            return f.evaluate_point(&self.trial).map(drop);
        }
        rng.fill_normal(&mut self.offset);
        self.offset.iter_mut().zip(&self.bias).for_each(|(by, bias)| *by = bias + self.step * *by);
        let outcome = if self.gains(f, 1.0)? {
            Outcome::Forward
        } else if self.gains(f, -1.0)? {
            Outcome::Backward
        } else {
            Outcome::Neither
        };
        self.adapt(outcome);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bias_follows_the_papers_three_rules() {
        // With b = 1 and d = 4: 0.2b + 0.4(d + b), b − 0.4(d + b), and b/2.
        for (outcome, bias) in
            [(Outcome::Forward, 2.2), (Outcome::Backward, -1.0), (Outcome::Neither, 0.5)]
        {
            let mut search =
                SolisWets { bias: vec![1.0], offset: vec![5.0], ..SolisWets::new(1.0) };
            search.adapt(outcome);
            assert_eq!(search.bias, [bias]);
        }
    }

    #[test]
    fn only_unbroken_streaks_change_the_step() {
        let mut search = SolisWets::new(1.0);
        let steps = [(Outcome::Forward, 4), (Outcome::Neither, 2), (Outcome::Backward, 5)];
        let steps = steps.into_iter().chain([(Outcome::Neither, 6)]).map(|(outcome, times)| {
            (0..times).for_each(|_| search.adapt(outcome));
            search.step
        });
        assert!(steps.eq([1.0, 1.0, 2.0, 0.5]));
    }
}
