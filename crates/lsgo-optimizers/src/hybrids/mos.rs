//! MOS, multiple offspring sampling (LaTorre, Muelas and Peña, 2013), with the values of the
//! authors' configuration for CEC'2013.
//!
//! A turn ends with the generation or the move that is under way, so it may pass its share.

use lsgo_core::{Evaluator, Rng, Stop, relative_gain};

use super::stage::{Stage, members};
use crate::{GenerationalGa, Mts, Optimizer, SolisWets};

/// After this many rounds, the frequency of gains overrules their size.
const ROUNDS_BY_SIZE: usize = 10;

/// A genetic algorithm and two local searches, which share the budget by merit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mos {
    ga: GenerationalGa,
    solis_wets: SolisWets,
    mts: Mts,
    /// The evaluations that the three share; `None` follows the budget.
    pub round: Option<usize>,
    /// The most of its share that a search loses in a round.
    pub transfer: f64,
    /// The share that a search always keeps.
    pub least_share: f64,
}

impl Mos {
    /// The authors' rules for sharing, among these three searches.
    pub fn new(ga: GenerationalGa, solis_wets: SolisWets, mts: Mts) -> Self {
        Self { ga, solis_wets, mts, round: None, transfer: 0.05, least_share: 0.2 }
    }

    /// Searches until the evaluator stops it.
    pub fn search(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let mut stage = Stage::new(evaluator, rng);
        let (mut ga, mut solis_wets, mut mts) =
            (self.ga.clone(), self.solis_wets.clone(), self.mts.clone());
        stage.enter(&mut ga)?;
        let size = members(&mut ga).size();
        let mut shares = [1.0 / 3.0; 3];
        for round in 1.. {
            // Each search gets at least about a generation's worth.
            let auto = (0.012 * stage.evaluator.budget() as f64).max(3.0 * size as f64);
            let total = self.round.map_or(auto, |round| round as f64);
            let turns = shares.map(|share| ((share * total).round() as usize).max(1));
            let tallies = [
                breed(&mut stage, &mut ga, turns[0])?,
                refine(&mut stage, &mut solis_wets, turns[1])?,
                refine(&mut stage, &mut mts, turns[2])?,
            ];
            stage.promote(members(&mut ga));
            reward(&mut shares, qualities(&tallies, round), self.transfer, self.least_share);
        }
        Ok(())
    }
}

/// What a search achieved in its turn.
#[derive(Clone, Copy, Default)]
struct Tally {
    evaluations: f64,
    gain: f64,
    successes: f64,
}

impl Tally {
    fn note(&mut self, before: f64, after: f64, evaluations: u64) {
        self.evaluations += evaluations as f64;
        self.gain += relative_gain(before, after);
        self.successes += f64::from(u8::from(after < before));
    }
}

fn breed(stage: &mut Stage<'_, '_>, ga: &mut GenerationalGa, turn: usize) -> Result<Tally, Stop> {
    let mut tally = Tally::default();
    stage.spend(turn, |f, rng| {
        ga.step(f, rng)?;
        ga.lineage().iter().for_each(|&(parent, child)| tally.note(parent, child, 1));
        Ok(())
    })?;
    Ok(tally)
}

fn refine(
    stage: &mut Stage<'_, '_>,
    search: &mut dyn Optimizer,
    turn: usize,
) -> Result<Tally, Stop> {
    let mut tally = Tally::default();
    stage.enter(search)?;
    stage.spend(turn, |f, rng| {
        let (before, began) = (f.best_value(), f.evaluations());
        search.step(f, rng)?;
        tally.note(before, f.best_value(), f.evaluations() - began);
        Ok(())
    })?;
    Ok(tally)
}

fn leader(qualities: [f64; 3]) -> usize {
    (0..3).max_by(|&a, &b| qualities[a].total_cmp(&qualities[b])).unwrap_or(0)
}

/// The mean gains, unless it is late and the frequencies of gains name another winner.
fn qualities(tallies: &[Tally; 3], round: usize) -> [f64; 3] {
    let sizes = tallies.map(|tally| tally.gain / tally.evaluations);
    let frequencies = tallies.map(|tally| tally.successes / tally.evaluations);
    if round > ROUNDS_BY_SIZE && leader(sizes) != leader(frequencies) { frequencies } else { sizes }
}

/// The others give to the best search in proportion to how far they are behind.
fn reward(shares: &mut [f64; 3], qualities: [f64; 3], transfer: f64, least_share: f64) {
    let best = leader(qualities);
    for loser in (0..3).filter(|&search| qualities[search] < qualities[best]) {
        let behind = (qualities[best] - qualities[loser]) / qualities[best];
        let given = (transfer * shares[loser] * behind).min(shares[loser] - least_share).max(0.0);
        shares[loser] -= given;
        shares[best] += given;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_move_to_the_best_but_not_below_the_floor() {
        let mut shares = [0.4, 0.205, 0.395];
        reward(&mut shares, [1.0, 0.0, 4.0], 0.05, 0.2);
        // 0.05 × 0.4 × 3/4, and the 0.005 that is above the floor.
        assert!(shares.iter().zip([0.385, 0.2, 0.415]).all(|(a, b)| (a - b).abs() < 1e-15));
    }

    #[test]
    fn frequency_overrules_size_only_late() {
        let tallies = [(8.0, 1.0), (2.0, 3.0), (0.0, 0.0)].map(|(gain, successes)| Tally {
            evaluations: 4.0,
            gain,
            successes,
        });
        assert_eq!(qualities(&tallies, 10), [2.0, 0.5, 0.0]);
        assert_eq!(qualities(&tallies, 11), [0.25, 0.75, 0.0]);
    }
}
