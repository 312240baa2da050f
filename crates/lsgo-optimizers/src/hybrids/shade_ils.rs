//! SHADE-ILS (Molina, LaTorre and Herrera, 2018), in the order of the authors' code.
//!
//! Departures from that code:
//! - SHADE is Tanabe and Fukunaga's. The code's draws F from a normal law and forces no coordinate.
//! - The quasi-Newton search is [`Bfgs::limited`], not L-BFGS-B.
//! - The local search with the larger last gain is chosen, as intended. Under Python 3 the code
//!   always chooses MTS-LS1.

use lsgo_core::{Evaluator, Rng, Stop, relative_gain};

use super::stage::{Stage, members};
use crate::{Bfgs, Optimizer, RankedMts, Shade};

/// The steps that the quasi-Newton search remembers.
const BFGS_PAIRS: usize = 10;
/// A restart moves a member by up to this share of each interval.
const KICK: f64 = 0.01;

/// SHADE in turns with MTS-LS1 or a quasi-Newton search, and restarts. The defaults are the paper's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShadeIls {
    /// SHADE's members.
    pub population: usize,
    /// The size of SHADE's memory, H.
    pub history: usize,
    /// The evaluations of a turn; `None` follows the dimension.
    pub turn: Option<usize>,
    /// An iteration that gains less than this share of the value has failed.
    pub least_gain: f64,
    /// The failures before a restart.
    pub patience: usize,
}

impl Default for ShadeIls {
    fn default() -> Self {
        Self { population: 100, history: 100, turn: None, least_gain: 0.05, patience: 3 }
    }
}

impl ShadeIls {
    /// Searches from the context, which should have been evaluated, until the evaluator stops it.
    pub fn search(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let mut stage = Stage::new(evaluator, rng);
        let mut shade = Shade::new(self.population, self.history);
        stage.enter(&mut shade)?;
        loop {
            self.search_until_stalled(&mut shade, &mut stage)?;
            shade = self.restart(shade, &mut stage)?;
        }
    }

    fn search_until_stalled(
        &self,
        shade: &mut Shade,
        stage: &mut Stage<'_, '_>,
    ) -> Result<(), Stop> {
        let turn = self.turn.unwrap_or((50 * stage.variables.len()).min(25_000));
        let (mut long, mut short) = (LocalSearch::default(), LocalSearch::default());
        let mut failures = 0;
        while failures < self.patience {
            let before = stage.evaluator.context_value();
            long.take_turn(stage, turn)?;
            stage.promote(members(shade));
            stage.spend(turn, |f, rng| shade.step(f, rng))?;
            let used_mts = short.take_turn(stage, turn / 5)?;
            if relative_gain(before, stage.evaluator.context_value()) >= self.least_gain {
                failures = 0;
            } else {
                failures += 1;
                if used_mts {
                    (long.mts, short.mts) = Default::default();
                }
            }
        }
        Ok(())
    }

    /// Goes on near a random member, with a new population.
    fn restart(&self, mut old: Shade, stage: &mut Stage<'_, '_>) -> Result<Shade, Stop> {
        let Stage { evaluator, rng, .. } = stage;
        let (bounds, chosen) = (evaluator.bounds(), rng.below(members(&mut old).size()));
        let member = members(&mut old).member(chosen).0.iter().enumerate();
        let kicked = member.map(|(i, x)| (i, x + bounds.width(i) * rng.between(-KICK, KICK)));
        evaluator.move_context(kicked, f64::INFINITY);
        evaluator.evaluate_context()?;
        drop(old);
        let mut shade = Shade::new(self.population, self.history);
        stage.enter(&mut shade)?;
        Ok(shade)
    }
}

/// Tries both searches once, and then always the one whose last turn gained more.
#[derive(Default)]
struct LocalSearch {
    mts: RankedMts,
    /// The last relative gains of MTS-LS1 and of BFGS.
    gains: [Option<f64>; 2],
}

impl LocalSearch {
    fn prefers_mts(&self) -> bool {
        match self.gains {
            [None, _] => true,
            [_, None] => false,
            [Some(mts), Some(bfgs)] => mts >= bfgs,
        }
    }

    /// Returns whether the turn was MTS-LS1's.
    fn take_turn(&mut self, stage: &mut Stage<'_, '_>, evaluations: usize) -> Result<bool, Stop> {
        let mts = self.prefers_mts();
        let search: &mut dyn Optimizer =
            if mts { &mut self.mts } else { &mut Bfgs::limited(BFGS_PAIRS) };
        self.gains[usize::from(!mts)] = Some(stage.refine(search, evaluations)?);
        Ok(mts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_searches_are_tried_before_their_gains_decide() {
        let gains =
            [[None, None], [Some(0.9), None], [Some(0.1), Some(0.2)], [Some(0.3), Some(0.2)]];
        let chosen = gains.map(|gains| LocalSearch { gains, ..Default::default() }.prefers_mts());
        assert_eq!(chosen, [true, false, false, true]);
    }
}
