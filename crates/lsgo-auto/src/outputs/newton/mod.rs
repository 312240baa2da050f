//! Newton's method in a trust region, on all blocks in step with each other.
//!
//! Each output has its own model. With residuals that is the method of Gauss and Newton, as Moré
//! (1978) scales it. With terms it is Griewank and Toint's (1982) partitioned method, whose small
//! Hessians are measured now and then and updated in between. An iteration is a `survey` of the
//! derivatives and a few trials, in which each block takes or refuses its own `step`.

mod curvature;
mod descent;
mod differences;
mod envelope;
mod model;
mod quadratic;
mod step;
mod survey;

use lsgo_core::{Changes, Evaluator, Rng, Stop};

use super::archive::Archive;
use super::blocks::Blocks;
use super::tuning::newton::{
    FAR_RESTARTS, GOOD, HOPELESS, LEAST_KICK, LONGEST_KICK, POOR, RESTART_PARTS, TRIALS,
};
use super::tuning::pattern::WIDE;
use descent::Descent;
use model::Model;
use quadratic::{Quadratic, Room};
use step::{Forecast, Position};
use survey::{Request, Survey};

/// The most entries of all terms' Hessians: 1.6 GB.
const MOST_CURVATURES: usize = 200_000_000;
/// Where the bounds spoil a step, it is tried this often in a region a quarter as wide.
const SHORTENINGS: usize = 12;

pub(super) struct Newton<'b> {
    blocks: &'b Blocks,
    /// The relative error of an output.
    error: f64,
    model: Model,
    survey: Survey,
    descents: Vec<Descent>,
    /// By place: the scales of the trust regions, and the points that are being tried.
    scales: Vec<f64>,
    trial: Vec<f64>,
    room: Room,
    has_settled: bool,
}

impl<'b> Newton<'b> {
    /// Starts from the archive. `None` if models of the terms would tell no more than their total.
    pub(super) fn new(blocks: &'b Blocks, archive: &Archive<'_>, error: f64) -> Option<Self> {
        let (pattern, dimension) = (&blocks.pattern, blocks.variables.len());
        let sizes = (0..pattern.outputs()).map(|output| pattern.reads(output).len());
        let curvatures: usize = sizes.filter(|&size| size <= WIDE).map(|size| size * size).sum();
        if !blocks.is_whole.contains(&false) || (!blocks.squared && curvatures > MOST_CURVATURES) {
            return None;
        }
        let mut model = Model::new(blocks);
        for block in 0..blocks.count() {
            model.move_to(blocks, block, &Vec::from_iter(archive.coordinates(block)), &archive.row);
        }
        let survey = Survey::new(blocks, &model);
        let is_sparse = (1..=dimension as u64 / 2).contains(&survey.colours().0);
        (blocks.squared || is_sparse).then(|| Self {
            blocks,
            error,
            model,
            survey,
            descents: archive.values.iter().copied().map(Descent::new).collect(),
            scales: vec![0.0; dimension],
            trial: vec![0.0; dimension],
            room: Room::default(),
            has_settled: false,
        })
    }

    /// About the evaluations of an iteration.
    pub(super) fn cost(&self) -> u64 {
        let (narrow, wide) = self.survey.colours();
        (narrow + wide) * if self.blocks.squared { 1 } else { 3 } + 1
    }

    /// The evaluations before its first step, if it does without the wide outputs' slopes.
    pub(super) fn least_cost(&self) -> u64 {
        self.survey.colours().0 * if self.blocks.squared { 1 } else { 2 }
    }

    /// Whether all descents have ended once.
    pub(super) fn has_settled(&self) -> bool {
        self.has_settled
    }

    /// Begins anew from the archive in the blocks that another search has `improved`.
    pub(super) fn adopt(&mut self, improved: &[usize], archive: &Archive<'_>) {
        for &block in improved {
            self.begin(block, &Vec::from_iter(archive.coordinates(block)), &archive.row);
        }
    }

    /// Iterates for about some `evaluations`, or until it first settles. Blocks whose descents are
    /// over start again elsewhere.
    pub(super) fn take_turn(
        &mut self,
        evaluations: u64,
        archive: &mut Archive<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let end = evaluator.evaluations() + evaluations;
        evaluator.set_context(&archive.point, f64::INFINITY);
        while evaluator.evaluations() < end && !archive.surprised {
            if !self.has_settled && self.descents.iter().all(|one| one.is_over || one.is_restart) {
                self.has_settled = true;
                break;
            }
            let over = self.descents.iter().filter(|descent| descent.is_over).count();
            if RESTART_PARTS * over >= self.descents.len() {
                self.restart(archive, evaluator, rng)?;
            }
            self.iterate(archive, evaluator)?;
            archive.assemble(evaluator)?;
        }
        Ok(())
    }

    fn begin(&mut self, block: usize, coordinates: &[f64], row: &[f64]) {
        self.model.move_to(self.blocks, block, coordinates, row);
        let old = self.descents[block];
        self.descents[block] = Descent::new(self.blocks.value(block, row));
        self.descents[block].is_restart = old.is_over || old.is_restart;
    }

    /// Moves the blocks whose descents are over: anywhere, or by a kick from their best points.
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
            for (place, x) in blocks.variables_of(block).zip(archive.coordinates(block)) {
                let longest =
                    blocks.width(place).min(LONGEST_KICK * x.abs().max(self.survey.sizes[place]));
                let (lower, upper, reach) = (
                    blocks.lower[place],
                    blocks.upper[place],
                    if is_far { f64::INFINITY } else { kick * longest },
                );
                self.trial[place] =
                    blocks.clamp(place, rng.between(lower.max(x - reach), upper.min(x + reach)));
            }
        }
        let row = self.evaluate_trials(over.iter().copied(), evaluator)?;
        for block in over {
            let coordinates = self.trial[blocks.variables_of(block)].to_vec();
            if archive.offer(block, &coordinates, &row).is_finite() {
                self.begin(block, &coordinates, &row);
            }
        }
        Ok(())
    }

    fn iterate(
        &mut self,
        archive: &mut Archive<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let blocks = self.blocks;
        let going = self.descents.iter().enumerate().filter(|(_, descent)| !descent.is_over);
        let mut trying: Vec<_> = going
            .map(|(block, descent)| descent.request(block, blocks.squared, self.error))
            .collect();
        let point = blocks.variables.iter().copied().zip(self.model.point.iter().copied());
        evaluator.move_context(point, f64::INFINITY);
        self.survey.update(blocks, &mut self.model, &trying, evaluator)?;
        for _ in 0..TRIALS {
            let mut trials = Vec::new();
            for request in trying.drain(..) {
                self.descents[request.block].is_new = false;
                match self.propose(request.block) {
                    Some(forecast) => trials.push((request, forecast)),
                    None => self.stall(request.block, archive),
                }
            }
            if trials.is_empty() {
                break;
            }
            let mut row =
                self.evaluate_trials(trials.iter().map(|trial| trial.0.block), evaluator)?;
            if blocks.squared {
                self.correct(&trials, &mut row, evaluator)?;
            }
            for (request, forecast) in trials {
                trying.extend(self.judge(request, forecast, &row, archive).then_some(request));
            }
        }
        Ok(())
    }

    /// Follows a curved valley. How far the residuals of a disappointing trial are from their linear
    /// model shows the bend, and a second step allows for it (Fletcher, 1982). The better of the two
    /// is left as the trial, and in the `row`.
    fn correct(
        &mut self,
        trials: &[(Request, Forecast)],
        row: &mut [f64],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let (blocks, mut corrected) = (self.blocks, Vec::new());
        for &(Request { block, .. }, forecast) in trials {
            let (descent, value) = (self.descents[block], blocks.value(block, row));
            if !value.is_finite() || descent.value - value > GOOD * forecast.gain {
                continue;
            }
            let (places, outputs) = (blocks.variables_of(block), blocks.outputs_of(block));
            let (first, straight) =
                (self.trial[places.clone()].to_vec(), self.model.outputs[outputs.clone()].to_vec());
            let bent = self.model.bend(blocks, block, &self.trial, row);
            let hope = self.propose(block).map_or(f64::INFINITY, |second| bent - second.gain);
            self.model.outputs[outputs].copy_from_slice(&straight);
            self.descents[block] = descent;
            if hope < value.min(descent.value) - POOR * forecast.gain {
                corrected.push((block, first));
            } else {
                self.trial[places].copy_from_slice(&first);
            }
        }
        if corrected.is_empty() {
            return Ok(());
        }
        let second = self.evaluate_trials(corrected.iter().map(|one| one.0), evaluator)?;
        for (block, first) in corrected {
            if blocks.value(block, &second) < blocks.value(block, row) {
                blocks.outputs[blocks.outputs_of(block)].iter().for_each(|&o| row[o] = second[o]);
            } else {
                self.trial[blocks.variables_of(block)].copy_from_slice(&first);
            }
        }
        Ok(())
    }

    /// The row with some blocks at their trial points.
    fn evaluate_trials(
        &self,
        moving: impl Iterator<Item = usize>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<f64>, Stop> {
        let (blocks, mut changes, mut row) = (self.blocks, Changes::new(), Vec::new());
        changes.push(
            moving.flat_map(|block| blocks.changes(block, &self.trial[blocks.variables_of(block)])),
        );
        evaluator.evaluate_rows(&changes, |_, _, read| read.clone_into(&mut row))?;
        Ok(row)
    }

    /// The least gain of a block that its outputs' errors cannot explain.
    fn resolution(&self, block: usize) -> f64 {
        let outputs = &self.model.outputs[self.blocks.outputs_of(block)];
        self.error
            * outputs.iter().map(|&output| self.blocks.share(output).powi(2)).sum::<f64>().sqrt()
    }

    /// Sets a block's trial point, unless its model sees nothing to gain.
    fn propose(&mut self, block: usize) -> Option<Forecast> {
        let (places, least) = (self.blocks.variables_of(block), self.resolution(block));
        let at = Position {
            point: &self.model.point[places.clone()],
            lower: &self.blocks.lower[places.clone()],
            upper: &self.blocks.upper[places.clone()],
            sizes: &self.survey.sizes[places.clone()],
        };
        let (descent, scales, trial) =
            (&mut self.descents[block], &mut self.scales[places.clone()], &mut self.trial[places]);
        if descent.radius.is_none() {
            scales.fill(0.0);
        }
        let mut quadratic =
            Quadratic::new(self.blocks, &self.model, block, at.sizes, scales, &mut self.room);
        let reach = || {
            scales
                .iter()
                .zip(at.sizes)
                .map(|(scale, size)| (scale * size).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let radius = descent.radius.get_or_insert_with(reach);
        for _ in 0..SHORTENINGS {
            let forecast = step::propose(&mut quadratic, &at, *radius, &mut descent.shift, trial)?;
            if forecast.gain >= 0.0 && forecast.length <= 2.0 * *radius {
                return (forecast.gain > least && trial != at.point).then_some(forecast);
            }
            *radius = forecast.length.min(*radius) / 4.0;
        }
        None
    }

    /// Takes or refuses a block's trial point. Says whether to try a shorter step.
    fn judge(
        &mut self,
        request: Request,
        forecast: Forecast,
        row: &[f64],
        archive: &mut Archive<'_>,
    ) -> bool {
        let (block, places) = (request.block, self.blocks.variables_of(request.block));
        let value = archive.offer(block, &self.trial[places.clone()], row);
        let (gain, least) = (self.descents[block].value - value, self.resolution(block));
        let is_short = |place: usize| {
            (self.trial[place] - self.model.point[place]).abs()
                < request.width * self.survey.sizes[place]
        };
        // A step that fails within the reach of the differences shows that they are wrong.
        let is_lost = gain <= least && value.is_finite() && places.clone().all(is_short);
        self.descents[block].resize(forecast, gain);
        if gain > 0.0 {
            self.model.move_to(self.blocks, block, &self.trial[places], row);
            self.descents[block].value = value;
        } else if !is_lost {
            return true;
        }
        if gain > least {
            self.descents[block].note_gain();
            self.descents[block].is_over |= gain < HOPELESS * (value - archive.values[block]);
        } else {
            self.stall(block, archive);
        }
        false
    }

    /// Other widths of differences are worth trying only on a block's best point.
    fn stall(&mut self, block: usize, archive: &Archive<'_>) {
        let is_behind = self.descents[block].value > archive.values[block] + self.resolution(block);
        self.descents[block].note_stall(self.blocks.squared);
        self.descents[block].is_over |= is_behind && self.descents[block].is_restart;
    }
}
