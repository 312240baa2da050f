//! A plain search on each block, all in the same evaluations, each judged by its own outputs.

use std::collections::VecDeque;

use lsgo_core::{Changes, Evaluator, Failure, Rng, Stop};

use super::archive::Archive;
use super::blocks::Blocks;
use super::paused::{Paused, Reservation};
use super::tuning::side_by_side::{ASSEMBLE_EVERY, LEAST_BUDGET, SEATS};
use crate::settings::Auto;

/// The most coordinates in a batch: 64 MB.
const BATCH_COORDINATES: usize = 1 << 22;

pub(super) struct SideBySide<'b> {
    auto: Auto,
    blocks: &'b Blocks,
    /// The blocks that are being searched. The first `crowd` move in the next evaluation.
    seated: VecDeque<(usize, Paused)>,
    waiting: VecDeque<usize>,
    /// A call that fails as a whole does not say which block is to blame. So the number that move
    /// at once halves after each, and grows again while calls succeed.
    crowd: usize,
    improved: Vec<bool>,
    reservation: Option<Reservation>,
}

impl<'b> SideBySide<'b> {
    pub(super) fn new(auto: Auto, blocks: &'b Blocks) -> Self {
        let (waiting, improved) = ((0..blocks.count()).collect(), vec![false; blocks.count()]);
        Self {
            auto,
            blocks,
            seated: VecDeque::new(),
            waiting,
            crowd: SEATS,
            improved,
            reservation: None,
        }
    }

    /// Whether every search has ended with nothing left to try.
    pub(super) fn is_finished(&self) -> bool {
        self.seated.is_empty() && self.waiting.is_empty()
    }

    /// Searches for about some `evaluations`. Gives the blocks whose best point it has improved.
    pub(super) fn take_turn(
        &mut self,
        evaluations: u64,
        archive: &mut Archive<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Vec<usize>, Stop> {
        let end = evaluator.evaluations() + evaluations;
        self.reservation
            .get_or_insert_with(|| Reservation::wait_for(SEATS.min(self.blocks.count())));
        while evaluator.evaluations() < end && !self.is_finished() && !archive.surprised {
            evaluator.set_context(&archive.point, f64::INFINITY);
            let pause = evaluator.evaluations() + ASSEMBLE_EVERY;
            // The run's last evaluation is kept for assembling.
            while self.seat(archive, evaluator, rng)? {
                self.round(archive, evaluator)?;
                if evaluator.evaluations() >= pause || evaluator.remaining() <= 1 {
                    break;
                }
            }
            archive.assemble(evaluator)?;
        }
        Ok((0..self.blocks.count())
            .filter(|&block| std::mem::take(&mut self.improved[block]))
            .collect())
    }

    /// Gives free seats to waiting blocks, and says whether any is seated.
    fn seat(
        &mut self,
        archive: &Archive<'_>,
        evaluator: &Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<bool, Failure> {
        let sittings = self.blocks.count().div_ceil(SEATS) as u64;
        let budget = match sittings {
            1 => evaluator.remaining().max(1),
            // Newton's method takes a share too.
            _ => (evaluator.remaining() / (sittings + sittings.div_ceil(2))).max(LEAST_BUDGET),
        };
        while self.seated.len() < SEATS
            && let Some(block) = self.waiting.pop_front()
        {
            let bounds = self.blocks.bounds_of(block)?;
            let (start, rng) = (archive.coordinates(block).collect(), Rng::new(rng.bits()));
            self.seated.push_back((block, Paused::start(self.auto, bounds, start, budget, rng)?));
        }
        Ok(!self.seated.is_empty())
    }

    /// Evaluates as many points as every moving search has ready.
    fn round(
        &mut self,
        archive: &mut Archive<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let crowd = self.crowd.min(self.seated.len());
        let moving = &mut self.seated.make_contiguous()[..crowd];
        let room = (BATCH_COORDINATES / evaluator.dimension())
            .min(evaluator.remaining().saturating_sub(1) as usize);
        let length =
            moving.iter().map(|(_, search)| search.waiting()).fold(room.max(1), usize::min);
        let mut changes = Changes::new();
        for index in 0..length {
            changes.push(
                moving
                    .iter()
                    .flat_map(|(block, search)| self.blocks.changes(*block, search.point(index))),
            );
        }
        let (mut values, mut failed) = (vec![f64::INFINITY; crowd], false);
        evaluator.evaluate_rows(&changes, |_, _, row| {
            // A search takes its values in order, so those after a failure are asked for again.
            if failed {
                return;
            }
            for ((block, search), value) in moving.iter().zip(&mut values) {
                let best = archive.values[*block];
                *value = archive.offer(*block, search.point(0), row);
                self.improved[*block] |= *value < best;
            }
            failed = crowd > 1 && values.iter().all(|&value| value == f64::INFINITY);
            if !failed {
                moving.iter_mut().zip(&values).for_each(|((_, search), &value)| search.tell(value));
            }
        })?;
        if failed {
            self.crowd = crowd / 2;
        } else {
            self.crowd = (crowd + crowd / 2 + 1).min(SEATS);
            self.seated.rotate_left(crowd);
        }
        self.seated.retain(|(block, search)| {
            self.waiting.extend(search.ran_out.then_some(*block));
            search.waiting() > 0
        });
        Ok(())
    }
}
