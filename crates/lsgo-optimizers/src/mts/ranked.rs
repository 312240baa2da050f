//! MTS-LS1 as the code of SHADE-ILS has it (Molina, LaTorre and Herrera, 2018).

use lsgo_core::{Changes, Rng, Stop, Subproblem};

use super::{SMALLEST_STEP, probe};
use crate::Optimizer;
use crate::optimizer::start_from_best;

/// The first step, as a share of the interval.
const FIRST_STEP: f64 = 0.2;

/// Keeps a step for each variable. A visit sweeps once in random order, and then goes round by
/// gain, staying with a variable while it pays. Each [`step`](Optimizer::step) is one variable.
#[derive(Clone, Debug, Default)]
pub struct RankedMts {
    steps: Vec<f64>,
    gains: Vec<f64>,
    order: Vec<usize>,
    place: usize,
    /// Whether the opening sweep is over.
    ranked: bool,
    changes: Changes,
}

impl RankedMts {
    fn rank(&mut self) {
        let gains = &self.gains;
        self.order.sort_unstable_by(|&a, &b| gains[b].total_cmp(&gains[a]).then(a.cmp(&b)));
    }

    fn record(&mut self, gain: f64) {
        let (variable, next) = (self.order[self.place], (self.place + 1) % self.order.len());
        self.gains[variable] = gain;
        if !self.ranked {
            self.ranked = next == 0;
            self.place = next;
            if self.ranked {
                self.rank();
            }
        } else if gain > 0.0 {
            if gain < self.gains[self.order[next]] {
                self.rank();
            }
        } else {
            self.place = next;
        }
        if gain <= 0.0 {
            self.steps[variable] /= 2.0;
        }
    }
}

impl Optimizer for RankedMts {
    fn enter(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.steps.resize(f.dimension(), FIRST_STEP);
        self.gains.resize(f.dimension(), 0.0);
        self.order.clear();
        self.order.extend(0..f.dimension());
        rng.shuffle(&mut self.order);
        (self.place, self.ranked) = (0, false);
        start_from_best(f)
    }

    fn step(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        let variable = self.order[self.place];
        if self.steps[variable] < SMALLEST_STEP {
            self.steps[variable] = FIRST_STEP;
        }
        let step = self.steps[variable];
        let gain = probe(f, &mut self.changes, variable, [step, step / 2.0])?;
        self.record(gain);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_with_the_variable_that_pays_most() {
        let (steps, gains, order) = (vec![0.2; 3], vec![0.0; 3], vec![0, 1, 2]);
        let mut mts = RankedMts { steps, gains, order, ..RankedMts::default() };
        let visited = [0.0, 5.0, 3.0, 4.0, 1.0, 0.0, 0.0].map(|gain| {
            let variable = mts.order[mts.place];
            mts.record(gain);
            variable
        });
        assert_eq!(visited, [0, 1, 2, 1, 1, 2, 1]);
        assert_eq!(mts.steps, [0.1; 3]);
    }
}
