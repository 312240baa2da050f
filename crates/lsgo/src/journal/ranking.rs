//! Comparing the points of a run, whose values are in the objective's own sign.

use lsgo_core::{Progress, Rank, Shape};

/// A point and what the objective gave there. Its value is NaN if no point has been valid.
#[derive(Clone, Debug)]
pub(crate) struct Best {
    pub(crate) value: f64,
    pub(crate) violation: f64,
    pub(crate) point: Vec<f64>,
    /// Empty unless the problem gives rows.
    pub(crate) outputs: Vec<f64>,
}

impl From<&Progress<'_>> for Best {
    fn from(progress: &Progress<'_>) -> Self {
        let (point, outputs) = (progress.best_point.to_vec(), progress.outputs.to_vec());
        Self { value: progress.best_value, violation: progress.violation, point, outputs }
    }
}

/// What a run's rows hold, and what it counts as better.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranking {
    pub(crate) shape: Shape,
    pub(crate) maximize: bool,
    pub(crate) tolerance: f64,
}

impl Ranking {
    /// The lesser rank is the better.
    pub(crate) fn rank(&self, value: f64, violation: f64) -> Rank {
        Rank::new(if self.maximize { -value } else { value }, violation, self.tolerance)
    }

    pub(crate) fn of(&self, best: &Best) -> Rank {
        self.rank(best.value, best.violation)
    }
}
