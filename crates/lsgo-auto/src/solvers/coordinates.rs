//! The searches along one variable at a time: local sweeps, and scans for a better valley.

use lsgo_core::{Rng, Stop, Subproblem};
use lsgo_optimizers::{CoordinateSearch, Optimizer};

use super::Task;
use crate::tuning::local::{SWEEP_ROOM, SWEEPS};
use crate::tuning::traces::{IN_ALL, IN_TURN, IN_VAIN, MOST_VARIABLES};

#[derive(Default)]
pub(crate) struct Coordinates {
    search: CoordinateSearch,
    pub(super) scans: usize,
    traces: usize,
    /// Those since one last took a variable to another valley.
    traces_in_vain: usize,
    /// Whether the last scan had such a trace.
    crossed: bool,
}

impl Coordinates {
    /// Whether the scans are still finding lower valleys, which makes polishing these a waste.
    pub(crate) fn is_changing_valleys(&self) -> bool {
        self.crossed
    }

    pub(super) fn sweep(
        &mut self,
        task: Task,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        self.search.enter(f, rng)?;
        for _ in 0..SWEEPS {
            self.search.step(f, rng)?;
            if (task.until.saturating_sub(f.requests()) as f64) < SWEEP_ROOM * f.dimension() as f64
            {
                break;
            }
        }
        self.leave(task);
        Ok(())
    }

    /// Returns the gain. Along `separable` variables with exact values, what was seen stays true, so
    /// the first turns are made of traces.
    pub(super) fn scan(
        &mut self,
        task: Task,
        separable: bool,
        f: &mut Subproblem<'_>,
        rng: &mut Rng,
    ) -> Result<f64, Stop> {
        self.search.enter(f, rng)?;
        let before = f.best_value();
        let stays_true = separable && f.precision().flaw().is_none();
        let fits = self.traces < IN_ALL && task.sizing.part <= MOST_VARIABLES;
        self.crossed = false;
        if stays_true && fits && self.traces_in_vain < IN_VAIN {
            for _ in 0..IN_TURN {
                self.crossed |= self.search.trace(f, rng)?;
            }
            self.traces += IN_TURN;
            self.traces_in_vain = if self.crossed { 0 } else { self.traces_in_vain + IN_TURN };
        } else {
            self.search.scan(f, rng)?;
            self.scans += 1;
        }
        self.leave(task);
        Ok(before - f.best_value())
    }

    fn leave(&mut self, task: Task) {
        if task.sizing.is_one_of_many() {
            self.search.free_buffers();
        }
    }
}
