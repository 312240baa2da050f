//! Keeping the model up to date: which derivatives to measure, and which to infer from the last step.

use lsgo_core::{Evaluator, Stop};

use super::differences::{Differences, Responses};
use super::model::Model;
use crate::knowledge::blocks::Blocks;
use lsgo_numerics::vector::dot;

/// Hessians are measured again once this many times their cost has been spent. In between,
/// updates are free but slow to learn.
const HESSIAN_PAUSE: u64 = 2;
/// They are not measured if that takes more than the remaining budget over this; nor are the
/// slopes of wide outputs.
const AFFORDABLE_PARTS: u64 = 4;

/// A wide output whose change its slopes foretold to this share is linear, and not measured again.
const LINEAR: f64 = 1e-5;
/// A variable whose moves had no effect gets moves this many times as long, up to `LONGEST_FLOOR`.
const FLOOR_GROWTH: f64 = 100.0;
const LONGEST_FLOOR: f64 = 1e6;

/// A variable at 0 is taken to be of the mean size, unless its interval is this many times wider.
const LIKE_THE_REST: f64 = 100.0;

/// How one block is to be measured.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) block: usize,
    /// The moves, as a share of each variable's size.
    pub(super) width: f64,
    pub(super) is_central: bool,
    /// Whether the moves are long enough for second derivatives.
    pub(super) shows_curvature: bool,
    /// Whether nothing is known yet of the curvature here.
    pub(super) is_new: bool,
}

pub(super) struct Survey {
    narrow: Differences,
    wide: Differences,
    responses: Responses,
    /// The point, outputs and slopes of the last measurement.
    last_point: Vec<f64>,
    last_outputs: Vec<f64>,
    last_slopes: Vec<f64>,
    /// A variable's size is its distance from 0, but at least its floor.
    pub(super) floors: Vec<f64>,
    pub(super) sizes: Vec<f64>,
    /// The count of evaluations from which Hessians are measured again.
    next_hessians: u64,
    /// Whether the wide outputs are known to be linear, so that their first slopes stay.
    pub(super) wide_are_linear: bool,
}

impl Survey {
    /// The model's point tells the sizes of the variables.
    pub(super) fn new(blocks: &Blocks, model: &Model) -> Self {
        let mean = model.point.iter().map(|x| x.abs()).sum::<f64>() / model.point.len() as f64;
        let floor = |(place, &x): (usize, &f64)| {
            let usual = (blocks.width(place) / 10.0).min(1.0).max(blocks.width(place) / 1e4);
            if x.is_normal() {
                if blocks.is_fit { usual.min(x.abs()) } else { usual }
            } else if blocks.width(place) < LIKE_THE_REST * mean {
                usual.max(mean.min(blocks.width(place) / 10.0))
            } else {
                usual
            }
        };
        let floors: Vec<_> = model.point.iter().enumerate().map(floor).collect();
        Self {
            narrow: Differences::new(&blocks.pattern, |output| !model.is_wide[output]),
            wide: Differences::new(&blocks.pattern, |output| model.is_wide[output]),
            responses: [model.slopes.clone(), model.slopes.clone()],
            last_point: model.point.clone(),
            last_outputs: model.outputs.clone(),
            last_slopes: model.slopes.clone(),
            sizes: floors.clone(),
            floors,
            next_hessians: 0,
            wide_are_linear: false,
        }
    }

    /// The evaluations that one move of every variable takes, for the narrow and the wide outputs.
    pub(super) fn colours(&self) -> (u64, u64) {
        (self.narrow.colours(), self.wide.colours())
    }

    /// Brings the model of some blocks up to its point, which must be the context. Integers
    /// move by 1 to both sides. Held variables get no slopes, and so stay where they are.
    pub(super) fn update(
        &mut self,
        blocks: &Blocks,
        model: &mut Model,
        requests: &[Request],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let dimension = model.point.len();
        debug_assert!(blocks.variables.iter().map(|&i| &evaluator.context()[i]).eq(&model.point));
        let (mut widths, mut is_central) = (vec![0.0; dimension], vec![false; dimension]);
        for request in requests {
            for place in blocks.variables_of(request.block).filter(|&place| !blocks.is_held[place])
            {
                self.sizes[place] =
                    model.point[place].abs().max(self.floors[place]).min(blocks.width(place));
                (widths[place], is_central[place]) =
                    (request.width * self.sizes[place], request.is_central);
                if blocks.is_whole[place] {
                    (self.sizes[place], widths[place], is_central[place]) =
                        (blocks.width(place), 1.0, true);
                }
            }
        }
        let affordable = evaluator.remaining() / AFFORDABLE_PARTS;
        let takes_wide = self.wide.colours() <= affordable
            && requests.iter().any(|request| self.has_stale_wide(blocks, model, request));
        let mut had_effect = vec![false; dimension];
        for differences in
            [Some(&mut self.narrow), takes_wide.then_some(&mut self.wide)].into_iter().flatten()
        {
            differences.plan(blocks, &model.point, &widths, &is_central);
            differences.measure(blocks, model, &mut self.responses, &mut had_effect, evaluator)?;
        }
        if !blocks.is_fit {
            self.update_curvatures(blocks, model, requests, takes_wide, evaluator)?;
        }
        if takes_wide || self.wide.colours() == 0 {
            for place in (0..dimension).filter(|&place| widths[place] > 0.0 && !had_effect[place]) {
                let longest = (blocks.width(place) / 10.0).min(LONGEST_FLOOR);
                self.floors[place] = (FLOOR_GROWTH * self.floors[place]).min(longest);
            }
        }
        self.last_point.clone_from(&model.point);
        self.last_outputs.clone_from(&model.outputs);
        self.last_slopes.clone_from(&model.slopes);
        Ok(())
    }

    fn has_stale_wide(&self, blocks: &Blocks, model: &Model, request: &Request) -> bool {
        let mut wide = blocks.outputs_of(request.block).filter(|&output| model.is_wide[output]);
        wide.any(|output| {
            let step: Vec<_> = self.step(blocks, model, output).collect();
            let change = model.outputs[output] - self.last_outputs[output];
            let miss = change - dot(&step, &model.slopes[blocks.pattern.span(output)]);
            request.is_new || !self.wide_are_linear && miss.abs() >= LINEAR * change.abs()
        })
    }

    /// The step of an output's variables since the last measurement.
    fn step(&self, blocks: &Blocks, model: &Model, output: usize) -> impl Iterator<Item = f64> {
        blocks.pattern.variables(output).map(|place| model.point[place] - self.last_point[place])
    }

    fn update_curvatures(
        &mut self,
        blocks: &Blocks,
        model: &mut Model,
        requests: &[Request],
        has_wide: bool,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let pairs = self.narrow.pairs();
        let is_due = evaluator.evaluations() >= self.next_hessians
            && pairs <= evaluator.remaining() / AFFORDABLE_PARTS;
        let mut wanted = vec![false; model.outputs.len()];
        let (mut step, mut change, mut sizes, mut room) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for request in requests {
            for output in
                blocks.outputs_of(request.block).filter(|&o| has_wide || !model.is_wide[o])
            {
                let span = blocks.pattern.span(output);
                wanted[output] = is_due && request.shows_curvature && !model.is_wide[output];
                if request.is_new {
                    model.curvatures[output].start_from(&self.responses[1][span]);
                } else if wanted[output] || (span.len() == 1 && request.shows_curvature) {
                    for (i, &second) in self.responses[1][span.clone()].iter().enumerate() {
                        model.curvatures[output].set(span.len(), (i, i), second);
                    }
                } else {
                    refill(&mut step, self.step(blocks, model, output));
                    refill(
                        &mut change,
                        span.map(|index| model.slopes[index] - self.last_slopes[index]),
                    );
                    refill(
                        &mut sizes,
                        blocks.pattern.variables(output).map(|place| self.sizes[place]),
                    );
                    // Over a step shorter than the moves, the slopes change mostly by their errors.
                    if step.iter().zip(&sizes).any(|(step, size)| step.abs() > request.width * size)
                    {
                        model.curvatures[output].learn(&step, &change, &sizes, &mut room);
                    }
                }
            }
        }
        if wanted.contains(&true) {
            self.narrow.measure_pairs(blocks, model, &self.responses, &wanted, evaluator)?;
            self.next_hessians = evaluator.evaluations() + HESSIAN_PAUSE * pairs;
        }
        Ok(())
    }
}

fn refill(vector: &mut Vec<f64>, numbers: impl Iterator<Item = f64>) {
    vector.clear();
    vector.extend(numbers);
}
