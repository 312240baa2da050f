//! Which activity goes next: each gets its share of the evaluations, more while it gains and less while it does not.

/// An activity's share halves when it has spent one part in this many of the budget in vain...
const HALVING_PARTS: f64 = 40.0;
/// ...down to this much of it.
const LEAST_FAVOUR: f64 = 0.1;
/// A turn that gains restores the share, or doubles it, up to this factor.
const MOST_FAVOUR: f64 = 8.0;

/// What can be done once a first descent has had its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Activity {
    /// Go on with the best descent.
    Descend,
    /// Let the plain search minimise an augmented Lagrangian. It needs no slopes.
    Lagrangian,
    /// Descend after one of the kicks.
    Relocate,
    Shake,
    Restart,
}

const SHARES: [(Activity, f64); 5] = [
    (Activity::Descend, 1.0),
    (Activity::Shake, 0.25),
    (Activity::Restart, 0.15),
    (Activity::Relocate, 1.5),
    (Activity::Lagrangian, 0.2),
];

/// Each activity has a clock that runs while it works, more slowly the larger its share.
pub(super) struct Turns {
    clocks: [f64; SHARES.len()],
    favours: [f64; SHARES.len()],
}

impl Turns {
    pub(super) fn new() -> Self {
        Self { clocks: [0.0; SHARES.len()], favours: [1.0; SHARES.len()] }
    }

    /// The one that is furthest behind, of those that are `possible`. The others save up no time.
    pub(super) fn next(&mut self, possible: impl Fn(Activity) -> bool) -> Activity {
        let candidates = (0..SHARES.len()).filter(|&i| possible(SHARES[i].0));
        let next = candidates.min_by(|&a, &b| self.clocks[a].total_cmp(&self.clocks[b]));
        let next = next.expect("something is always possible");
        let now = self.clocks[next];
        self.clocks.iter_mut().for_each(|clock| *clock = clock.max(now));
        SHARES[next].0
    }

    /// Books a turn that cost this share of the budget.
    pub(super) fn charge(&mut self, activity: Activity, cost: f64, gained: bool) {
        let i = SHARES.iter().position(|share| share.0 == activity).expect("all have a share");
        let waned = self.favours[i] * 0.5_f64.powf(HALVING_PARTS * cost);
        self.favours[i] = if gained {
            (2.0 * self.favours[i]).clamp(1.0, MOST_FAVOUR)
        } else {
            waned.max(LEAST_FAVOUR)
        };
        self.clocks[i] += cost / (SHARES[i].1 * self.favours[i]);
    }
}
