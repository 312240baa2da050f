//! Which group is visited next: each in turn, or by contribution as in CBCC3 (Omidvar, Kazimipour,
//! Li and Yao, 2016).
//!
//! As published, CBCC3 keeps a group's last gain for as long as it gains nothing, so a stalled
//! leader can take all the budget. Departures, of which the first two can be turned off:
//! - A visit without a gain shrinks the group's contribution and ends the cycle.
//! - All groups are explored again after as many such visits in a row as there are groups.
//! - A tie goes to the first group.

use lsgo_core::Rng;

/// Chooses the visits of each cycle. It serves one run.
pub trait Schedule {
    /// Starts a cycle over this many `groups`. If they are `new`, nothing is known about them.
    fn begin(&mut self, groups: usize, new: bool, rng: &mut Rng);

    /// The group to visit, or `None` to end the cycle. A cycle without a visit ends the run.
    fn next(&mut self) -> Option<usize>;

    /// Hears how much a visit lowered the context's value: a finite number, 0 or more.
    fn record(&mut self, _group: usize, _gain: f64) {}
}

/// Every group once a cycle.
#[derive(Clone, Debug, Default)]
pub struct RoundRobin {
    waiting: std::ops::Range<usize>,
}

impl Schedule for RoundRobin {
    fn begin(&mut self, groups: usize, _: bool, _: &mut Rng) {
        self.waiting = 0..groups;
    }

    fn next(&mut self) -> Option<usize> {
        self.waiting.next()
    }
}

/// Sometimes explores every group, then stays with the one that last gained the most until another
/// leads.
#[derive(Clone, Debug)]
pub struct Cbcc3 {
    exploration: f64,
    stall_factor: f64,
    reexplore: bool,
    /// Each group's last gain above 0, Δ.
    contributions: Vec<f64>,
    unexplored: std::ops::Range<usize>,
    /// The group that this cycle exploits, and the contribution that it has to beat.
    leader: Option<(usize, f64)>,
    fruitless_visits: usize,
}

impl Cbcc3 {
    /// A cycle explores with probability `exploration`, pₜ, and always if the groups are new. A
    /// visit without a gain multiplies the contribution by `stall_factor`; the paper's is 1.
    pub fn new(exploration: f64, stall_factor: f64) -> Self {
        Self {
            exploration,
            stall_factor,
            reexplore: true,
            contributions: Vec::new(),
            unexplored: 0..0,
            leader: None,
            fruitless_visits: 0,
        }
    }

    /// Whether all groups are explored again after as many fruitless visits in a row as there are
    /// groups. They are by default, and in the paper they are not.
    pub fn with_reexploration(self, reexplore: bool) -> Self {
        Self { reexplore, ..self }
    }

    fn elect(&self) -> (usize, f64) {
        let (mut leader, mut highest, mut second) = (0, 0.0, 0.0_f64);
        for (group, &contribution) in self.contributions.iter().enumerate() {
            second = second.max(contribution.min(highest));
            if contribution > highest {
                (leader, highest) = (group, contribution);
            }
        }
        (leader, second)
    }
}

/// pₜ = 0.05, and a stall halves the contribution.
impl Default for Cbcc3 {
    fn default() -> Self {
        Self::new(0.05, 0.5)
    }
}

impl Schedule for Cbcc3 {
    fn begin(&mut self, groups: usize, new: bool, rng: &mut Rng) {
        if new {
            self.contributions.clear();
            self.contributions.resize(groups, 0.0);
        }
        let stalled = self.reexplore && self.fruitless_visits >= groups;
        let explore = new || stalled || rng.chance(self.exploration);
        self.unexplored = 0..if explore { groups } else { 0 };
        self.leader = None;
    }

    fn next(&mut self) -> Option<usize> {
        if let Some(group) = self.unexplored.next() {
            self.fruitless_visits = 0;
            return Some(group);
        }
        match self.leader {
            None => Some(self.leader.insert(self.elect()).0),
            Some((leader, second)) => (self.fruitless_visits == 0
                && self.contributions[leader] > second)
                .then_some(leader),
        }
    }

    fn record(&mut self, group: usize, gain: f64) {
        if gain > 0.0 {
            (self.contributions[group], self.fruitless_visits) = (gain, 0);
        } else {
            self.contributions[group] *= self.stall_factor;
            self.fruitless_visits += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cycles over three groups whose visits bring these gains, and then none.
    fn cycles(mut schedule: impl Schedule, gains: [&[f64]; 3], count: usize) -> Vec<Vec<usize>> {
        let mut gains = gains.map(|gains| gains.iter().copied());
        let cycle = |cycle| {
            schedule.begin(3, cycle == 0, &mut Rng::new(1));
            let visit = || {
                let group = schedule.next()?;
                schedule.record(group, gains[group].next().unwrap_or(0.0));
                Some(group)
            };
            std::iter::from_fn(visit).collect()
        };
        (0..count).map(cycle).collect()
    }

    #[test]
    fn round_robin_ignores_gains() {
        assert_eq!(cycles(RoundRobin::default(), [&[1.0], &[9.0], &[]], 2), [[0, 1, 2]; 2]);
    }

    #[test]
    fn cbcc3_stays_with_the_leader_until_another_leads() {
        let gains: [&[f64]; 3] = [&[5.0, 1.0], &[9.0, 8.0, 6.0, 4.0, 2.0], &[3.0, 0.5]];
        let expected = [vec![0, 1, 2, 1, 1, 1], vec![0], vec![1], vec![2]];
        assert_eq!(cycles(Cbcc3::new(0.0, 1.0), gains, 4), expected);
        assert_eq!(cycles(Cbcc3::new(1.0, 1.0), gains, 2)[1][..3], [0, 1, 2]);
    }

    #[test]
    fn a_stalled_leader_gives_way() {
        let gains: [&[f64]; 3] = [&[3.0, 2.5, 1.0], &[8.0], &[1.0]];
        let halved = [vec![0, 1, 2, 1], vec![1], vec![0, 0]];
        assert_eq!(cycles(Cbcc3::new(0.0, 0.5), gains, 3), halved);
        let explored = [vec![0, 1, 2, 1], vec![1], vec![1], vec![0, 1, 2, 1]];
        assert_eq!(cycles(Cbcc3::new(0.0, 1.0), gains, 4), explored);
    }

    #[test]
    fn as_published_a_stalled_leader_takes_every_visit() {
        let published = Cbcc3::new(0.0, 1.0).with_reexploration(false);
        let cycles = cycles(published, [&[3.0, 2.5], &[8.0], &[1.0]], 9);
        assert_eq!(cycles[1..], [[1]; 8]);
    }

    #[test]
    fn every_cycle_has_a_visit_when_nothing_gains() {
        assert!(cycles(Cbcc3::default(), [&[]; 3], 9).iter().all(|cycle| !cycle.is_empty()));
    }
}
