//! Descents one after another, each block on its own schedule.

use lsgo_core::{Evaluator, Rng, Stop};

use super::descent::Descent;
use super::iteration::Newton;
use crate::outputs::archive::Archive;
use crate::outputs::tuning::newton::{
    FAR_RESTARTS, LEAST_KICK, LONGEST_KICK, RESTART_PARTS, RETURNS,
};

impl Newton<'_> {
    /// Whether all descents have ended once.
    pub(in crate::outputs) fn has_settled(&self) -> bool {
        self.has_settled
    }

    /// Begins anew from the archive in the blocks that another search has `improved`.
    pub(in crate::outputs) fn adopt(&mut self, improved: &[usize], archive: &Archive<'_>) {
        for &block in improved {
            self.begin(block, &Vec::from_iter(archive.coordinates(block)), &archive.row, f64::MAX);
        }
    }

    /// Iterates for about some `evaluations`, or until it first settles. Blocks whose descents are
    /// over start again elsewhere.
    pub(in crate::outputs) fn take_turn(
        &mut self,
        evaluations: u64,
        archive: &mut Archive<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let end = evaluator.evaluations() + evaluations;
        evaluator.set_context(&archive.point, f64::INFINITY);
        while evaluator.evaluations() < end && !archive.surprised {
            if !self.has_settled
                && self.descents.iter().all(|one| one.is_over || one.rival.is_some())
            {
                self.has_settled = true;
                break;
            }
            let over = self.descents.iter().filter(|descent| descent.is_over).count();
            if RESTART_PARTS * over >= self.descents.len() {
                self.restart(archive, evaluator, rng)?;
            }
            let measured = self.measure(evaluator)?;
            self.advance(measured, archive, evaluator)?;
            archive.assemble(evaluator)?;
        }
        Ok(())
    }

    fn begin(&mut self, block: usize, coordinates: &[f64], row: &[f64], rival: f64) {
        self.model.move_to(self.blocks, block, coordinates, row);
        let old = self.descents[block];
        self.descents[block] = Descent::new(self.blocks.value(block, row));
        self.descents[block].rival = (old.is_over || old.rival.is_some()).then_some(rival);
    }

    /// Moves the blocks whose descents are over: anywhere, or by a kick from their best or their
    /// first points.
    fn restart(
        &mut self,
        archive: &mut Archive<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let blocks = self.blocks;
        let over: Vec<_> =
            (0..blocks.count()).filter(|&block| self.descents[block].is_over).collect();
        for &block in &over {
            let (is_far, kick) = (rng.chance(FAR_RESTARTS), LEAST_KICK.powf(rng.uniform()));
            let goes_back = rng.chance(RETURNS);
            for (place, best) in blocks.variables_of(block).zip(archive.coordinates(block)) {
                let x = if goes_back { self.origin[place] } else { best };
                let size = x.abs().max(self.survey.floors[place].min(1.0));
                let longest = blocks.width(place).min(LONGEST_KICK * size);
                let reach = if is_far { f64::INFINITY } else { kick * longest };
                let (lower, upper) = (blocks.lower[place], blocks.upper[place]);
                self.trial[place] =
                    blocks.clamp(place, rng.between(lower.max(x - reach), upper.min(x + reach)));
            }
        }
        let row = self.evaluate_trials(over.iter().copied(), evaluator)?;
        for block in over {
            let coordinates = self.trial[blocks.variables_of(block)].to_vec();
            let rival = archive.values[block];
            if archive.offer(block, &coordinates, &row).is_finite() {
                self.begin(block, &coordinates, &row, rival);
            }
        }
        Ok(())
    }
}
