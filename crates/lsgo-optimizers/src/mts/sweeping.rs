//! MTS-LS1 with one step for all variables, and MOS's MTS-LS1-Reduced (LaTorre, Muelas and Peña,
//! 2013), which sweeps mainly the variables that have paid.

use lsgo_core::{Changes, Rng, Stop, Subproblem};

use super::{SMALLEST_STEP, probe};
use crate::Optimizer;
use crate::optimizer::start_from_best;

/// The weight of the latest gain in a variable's score.
const SCORE_RATE: f64 = 0.3;

/// Tries one variable after another, and shortens the step after a sweep without a gain. Each
/// [`step`](Optimizer::step) is one variable.
#[derive(Clone, Debug)]
pub struct Mts {
    /// The step as a share of each interval, SR.
    step: f64,
    shrink: f64,
    restart_step: f64,
    moves: [f64; 2],
    /// The share of the total score that a sweep covers, and of the variables that it adds.
    reduction: Option<(f64, f64)>,
    /// NaN for a variable that has not been tried.
    scores: Vec<f64>,
    /// What is left of this sweep, the next variable last.
    sweep: Vec<usize>,
    gained: bool,
    changes: Changes,
}

impl Default for Mts {
    fn default() -> Self {
        Self {
            step: 0.5,
            shrink: 0.5,
            restart_step: 0.4,
            moves: [1.0, 0.5],
            reduction: None,
            scores: Vec::new(),
            sweep: Vec::new(),
            gained: true,
            changes: Changes::new(),
        }
    }
}

impl Mts {
    /// Sweeps only the best variables that hold `score_share` of all recent gains, and
    /// `random_share` of the variables besides.
    pub fn reduced(self, score_share: f64, random_share: f64) -> Self {
        Self { reduction: Some((score_share, random_share)), ..self }
    }

    /// Sets the moves down and up as multiples of the step, by default 1 and 0.5.
    pub fn with_moves(self, down: f64, up: f64) -> Self {
        Self { moves: [down, up], ..self }
    }

    /// Sets what a fruitless sweep multiplies the step by (0.5), and the share of the interval
    /// that a vanished step returns to (0.4).
    pub fn with_steps(self, shrink: f64, restart_step: f64) -> Self {
        Self { shrink, restart_step, ..self }
    }

    fn plan_sweep(&mut self, rng: &mut Rng) {
        if !std::mem::take(&mut self.gained) {
            self.step *= self.shrink;
            if self.step < SMALLEST_STEP {
                self.step = self.restart_step;
            }
        }
        let Self { scores, sweep, .. } = self;
        sweep.extend(0..scores.len());
        let total: f64 = scores.iter().sum();
        if let Some((score_share, random_share)) = self.reduction.filter(|_| !total.is_nan()) {
            sweep.sort_unstable_by(|&a, &b| scores[b].total_cmp(&scores[a]).then(a.cmp(&b)));
            let (mut leaders, mut covered) = (0, 0.0);
            while leaders < sweep.len() && covered < score_share * total {
                covered += scores[sweep[leaders]];
                leaders += 1;
            }
            rng.shuffle(&mut sweep[leaders..]);
            let others = (random_share * scores.len() as f64).ceil() as usize;
            sweep.truncate(leaders + others.max(1));
        }
        sweep.reverse();
    }
}

impl Optimizer for Mts {
    fn enter(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        self.scores.resize(f.dimension(), f64::NAN);
        start_from_best(f)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.sweep.is_empty() {
            self.plan_sweep(rng);
        }
        let variable = self.sweep.pop().expect("a sweep has a variable");
        let gain = probe(f, &mut self.changes, variable, self.moves.map(|m| m * self.step))?;
        let score = &mut self.scores[variable];
        *score = if score.is_nan() { gain } else { *score + SCORE_RATE * (gain - *score) };
        self.gained |= gain > 0.0;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reduced_sweep_covers_most_of_the_score_and_a_few_others() {
        let scores = vec![1.0, 60.0, 2.0, 0.0, 31.0, 6.0];
        let mut mts = Mts { scores, gained: false, ..Mts::default().reduced(0.9, 0.05) };
        mts.plan_sweep(&mut Rng::new(1));
        assert_eq!((mts.sweep.len(), &mts.sweep[1..], mts.step), (3, &[4, 1][..], 0.25));
    }

    #[test]
    fn a_vanished_step_starts_again() {
        let mut mts = Mts { scores: vec![0.0; 3], step: 6e-18, gained: false, ..Mts::default() };
        mts.plan_sweep(&mut Rng::new(1));
        assert_eq!((mts.sweep, mts.step), (vec![2, 1, 0], 0.4));
    }
}
