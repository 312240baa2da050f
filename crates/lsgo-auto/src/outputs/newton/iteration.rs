//! One iteration: new derivatives, and trials until each block has gained or stalled.

use lsgo_core::{Changes, Evaluator, Stop};

use super::descent::Descent;
use super::model::Model;
use super::quadratic::{Quadratic, Room};
use super::step::{self, Forecast, Position};
use super::survey::{Request, Survey};
use crate::outputs::archive::Archive;
use crate::outputs::blocks::Blocks;
use crate::outputs::role::Role;
use crate::outputs::tuning::newton::{
    CONSTRAINED_WIDTHS, GOOD, POOR, RESIDUAL_WIDTHS, TERM_WIDTHS, TRIALS,
};
use crate::outputs::tuning::pattern::WIDE;

/// The most entries of all terms' Hessians: 1.6 GB.
const MOST_CURVATURES: usize = 200_000_000;
/// Where the bounds spoil a step, it is tried this often in a region a quarter as wide.
const SHORTENINGS: usize = 12;

pub(in crate::outputs) struct Newton<'b> {
    pub(super) blocks: &'b Blocks,
    /// The relative error of an output.
    error: f64,
    widths: &'static [f64],
    pub(super) model: Model,
    pub(super) survey: Survey,
    pub(super) descents: Vec<Descent>,
    /// By place: the scales of the trust regions, and the points that are being tried.
    scales: Vec<f64>,
    pub(super) trial: Vec<f64>,
    /// The point at which the first descents began.
    pub(super) origin: Vec<f64>,
    room: Room,
    pub(super) has_settled: bool,
}

impl<'b> Newton<'b> {
    /// Starts from the archive. `None` if models of the terms would tell no more than their total.
    pub(in crate::outputs) fn new(
        blocks: &'b Blocks,
        archive: &Archive<'_>,
        error: f64,
    ) -> Option<Self> {
        let (pattern, dimension) = (&blocks.pattern, blocks.variables.len());
        let sizes = (0..pattern.outputs()).map(|output| pattern.reads(output).len());
        let curvatures: usize = sizes.filter(|&size| size <= WIDE).map(|size| size * size).sum();
        if !blocks.is_whole.contains(&false) || (!blocks.is_fit && curvatures > MOST_CURVATURES) {
            return None;
        }
        let mut model = Model::new(blocks);
        for block in 0..blocks.count() {
            model.move_to(blocks, block, &Vec::from_iter(archive.coordinates(block)), &archive.row);
        }
        let survey = Survey::new(blocks, &model);
        let is_constrained =
            blocks.roles.iter().any(|role| matches!(role.get(), Role::Constraint(_)));
        let widths: &[f64] = match (is_constrained, blocks.is_fit) {
            (true, _) => &CONSTRAINED_WIDTHS,
            (_, true) => &RESIDUAL_WIDTHS,
            _ => &TERM_WIDTHS,
        };
        let is_sparse = (1..=dimension as u64 / 2).contains(&survey.colours().0);
        (blocks.is_fit || is_sparse).then(|| Self {
            blocks,
            error,
            widths,
            origin: model.point.clone(),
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
    pub(in crate::outputs) fn cost(&self) -> u64 {
        let (narrow, wide) = self.survey.colours();
        (narrow + wide) * if self.blocks.is_fit { 1 } else { 3 } + 1
    }

    /// The evaluations before its first step, if it does without the wide outputs' slopes.
    pub(in crate::outputs) fn least_cost(&self) -> u64 {
        self.survey.colours().0 * if self.blocks.is_fit { 1 } else { 2 }
    }

    /// The problem's outputs that read too much to be measured with the others.
    pub(in crate::outputs) fn wide_outputs(&self) -> impl Iterator<Item = usize> {
        self.blocks
            .outputs
            .iter()
            .zip(&self.model.is_wide)
            .filter(|pair| *pair.1)
            .map(|pair| *pair.0)
    }

    /// Brings the model up to date in the blocks whose descents go on, and gives those.
    pub(super) fn measure(&mut self, evaluator: &mut Evaluator<'_>) -> Result<Vec<Request>, Stop> {
        let blocks = self.blocks;
        let going = self.descents.iter().enumerate().filter(|(_, descent)| !descent.is_over);
        let requests: Vec<_> = going
            .map(|(block, descent)| descent.request(block, self.widths, blocks.is_fit, self.error))
            .collect();
        let point = blocks.variables.iter().copied().zip(self.model.point.iter().copied());
        evaluator.move_context(point, f64::INFINITY);
        self.survey.update(blocks, &mut self.model, &requests, evaluator)?;
        if evaluator.shape().is_constrained() {
            self.model.shape_bowls(blocks, &self.survey.sizes);
        }
        Ok(requests)
    }

    /// Tries steps in the blocks that have just been measured.
    pub(super) fn advance(
        &mut self,
        mut trying: Vec<Request>,
        archive: &mut Archive<'_>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let has_squares = self.blocks.roles.iter().any(|role| role.get() != Role::Term);
        for _ in 0..TRIALS {
            let mut trials = Vec::new();
            for request in trying.drain(..) {
                self.descents[request.block].is_new = false;
                match self.propose(request.block) {
                    Some(forecast) => trials.push((request, forecast)),
                    None => self.descents[request.block].note_stall(self.widths.len()),
                }
            }
            if trials.is_empty() {
                break;
            }
            let mut row =
                self.evaluate_trials(trials.iter().map(|trial| trial.0.block), evaluator)?;
            if has_squares {
                self.correct(&trials, &mut row, evaluator)?;
            }
            for (request, forecast) in trials {
                trying.extend(self.judge(request, forecast, &row, archive).then_some(request));
            }
        }
        Ok(())
    }

    /// Follows a curved valley. How far the outputs of a disappointing trial are from their linear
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
            let first = self.trial[places.clone()].to_vec();
            let bent = self.model.bend(blocks, block, &self.trial, row);
            let hope = self.propose(block).map_or(f64::INFINITY, |second| bent - second.gain);
            self.model.bends[outputs].fill(0.0);
            self.descents[block] = descent;
            // Where outputs have curvatures, the hope counts the bend twice and says little.
            let bar = if blocks.is_fit {
                value.min(descent.value) - POOR * forecast.gain
            } else {
                f64::MAX
            };
            if hope < bar {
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
    pub(super) fn evaluate_trials(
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
    pub(super) fn resolution(&self, block: usize) -> f64 {
        let share = |output| self.blocks.role(output).share(self.model.outputs[output]);
        self.error
            * self.blocks.outputs_of(block).map(|output| share(output).powi(2)).sum::<f64>().sqrt()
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
            self.descents[block].note_gain(gain);
        } else {
            self.descents[block].note_stall(self.widths.len());
        }
        false
    }
}
