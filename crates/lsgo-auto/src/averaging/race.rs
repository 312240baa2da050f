//! Averaging's share of the exploring, which follows its pace against that of the parts.

use crate::tuning::averaging::{SHARE_MEMORY, SHARES, UNSEEN};

/// What one side has gained and spent since the last verdict.
#[derive(Clone, Copy, Default)]
pub(super) struct Lap {
    pub(super) gain: f64,
    pub(super) cost: u64,
}

impl Lap {
    fn pace(self, unseen: f64) -> f64 {
        (self.gain.max(0.0) + unseen) / self.cost.max(1) as f64
    }
}

pub(super) struct Race {
    pub(super) averaging: Lap,
    pub(super) parts: Lap,
    pub(super) share: f64,
}

impl Race {
    pub(super) fn new() -> Self {
        Self { averaging: Lap::default(), parts: Lap::default(), share: 0.5 }
    }

    /// Moves the share towards the faster side, and begins new laps.
    pub(super) fn judge(&mut self, error: f64) {
        let ours = std::mem::take(&mut self.averaging).pace(UNSEEN.0 * error);
        let theirs = std::mem::take(&mut self.parts).pace(UNSEEN.1 * error);
        let earned = (ours / (ours + theirs)).clamp(SHARES.0, SHARES.1);
        if !earned.is_nan() {
            self.share = SHARE_MEMORY * self.share + (1.0 - SHARE_MEMORY) * earned;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share in percent after many rounds with these gains for each evaluation.
    fn settled(ours: f64, theirs: f64) -> f64 {
        let mut race = Race::new();
        let lap = |pace: f64, share: f64| Lap { gain: pace * share, cost: (1e4 * share) as u64 };
        for _ in 0..50 {
            (race.averaging, race.parts) = (lap(ours, race.share), lap(theirs, 1.0 - race.share));
            race.judge(1.0);
        }
        (100.0 * race.share).round()
    }

    #[test]
    fn the_faster_side_gets_more_and_neither_starves() {
        assert_eq!([settled(3e6, 1e6), settled(1e6, 0.0), settled(0.0, 1e6)], [75.0, 90.0, 10.0]);
        assert_eq!(settled(0.0, 0.0), 24.0);
    }
}
