//! A quadratic model of each output, around one point.

use super::curvature::Curvature;
use crate::outputs::blocks::Blocks;
use crate::outputs::tuning::pattern::{WIDE, WIDE_RATIO};

pub(super) struct Model {
    /// The point, by place.
    pub(super) point: Vec<f64>,
    /// The outputs there, by place.
    pub(super) outputs: Vec<f64>,
    /// For each entry of the pattern.
    pub(super) slopes: Vec<f64>,
    pub(super) curvatures: Vec<Curvature>,
    /// The outputs that read so much that they are measured and solved for apart from the others.
    pub(super) is_wide: Vec<bool>,
}

impl Model {
    pub(super) fn new(blocks: &Blocks) -> Self {
        let pattern = &blocks.pattern;
        let sizes: Vec<_> =
            (0..pattern.outputs()).map(|output| pattern.reads(output).len()).collect();
        let usual = *sizes.clone().select_nth_unstable(sizes.len() / 2).1;
        let is_wide = |&size: &usize| {
            let stands_out = size > WIDE_RATIO * usual && size > WIDE.min(pattern.dimension() / 2);
            stands_out || (size > WIDE && !blocks.squared)
        };
        let curvature = |size: &usize| match (blocks.squared, is_wide(size)) {
            (true, _) => Curvature::Zero,
            (false, true) => Curvature::low_rank(*size),
            (false, false) => Curvature::full(*size),
        };
        Self {
            point: vec![0.0; pattern.dimension()],
            outputs: vec![0.0; pattern.outputs()],
            slopes: vec![0.0; pattern.entries()],
            curvatures: sizes.iter().map(curvature).collect(),
            is_wide: sizes.iter().map(is_wide).collect(),
        }
    }

    /// The first and the second derivative of the objective by an output.
    #[inline]
    pub(super) fn weights(&self, blocks: &Blocks, output: usize) -> (f64, f64) {
        if blocks.squared { (2.0 * self.outputs[output], 2.0) } else { (1.0, 0.0) }
    }

    /// Shifts a block's outputs so that their linear models give the `row` that the `trial` point
    /// gave. Returns their value.
    pub(super) fn bend(
        &mut self,
        blocks: &Blocks,
        block: usize,
        trial: &[f64],
        row: &[f64],
    ) -> f64 {
        let mut value = 0.0;
        for output in blocks.outputs_of(block) {
            let entries =
                blocks.pattern.variables(output).zip(&self.slopes[blocks.pattern.span(output)]);
            let linear: f64 =
                entries.map(|(place, slope)| slope * (trial[place] - self.point[place])).sum();
            self.outputs[output] = row[blocks.outputs[output]] - linear;
            value += blocks.share(self.outputs[output]);
        }
        value
    }

    /// Moves a block to `coordinates`, where the problem gave `row`.
    pub(super) fn move_to(
        &mut self,
        blocks: &Blocks,
        block: usize,
        coordinates: &[f64],
        row: &[f64],
    ) {
        self.point[blocks.variables_of(block)].copy_from_slice(coordinates);
        blocks
            .outputs_of(block)
            .for_each(|output| self.outputs[output] = row[blocks.outputs[output]]);
    }
}
