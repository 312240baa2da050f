//! Which output reads which variable.

use lsgo::Pattern;
use plotters::prelude::*;

use super::{BLUE, FRAME, name_axes, picture};
use crate::text::counted;

const SIDE: usize = 500;
const LEFT: i32 = 40;
const TOP: i32 = 50;

/// A row for each output and a column for each variable, both ordered so that blocks and bands show.
/// Past 500 of either, a pixel is dark if any of its entries is.
pub fn pattern(title: &str, pattern: &Pattern) -> String {
    let (dimension, outputs) = (pattern.dimension(), pattern.outputs());
    let mut place_of = vec![0; dimension];
    pattern
        .blocks()
        .iter()
        .flatten()
        .enumerate()
        .for_each(|(place, &variable)| place_of[variable] = place);
    let places = |output| pattern.variables(output).map(|variable| place_of[variable]);
    let mut order = Vec::from_iter(0..outputs);
    order.sort_by_cached_key(|&output| places(output).min().unwrap_or(dimension));

    let (rows, columns) = (outputs.clamp(1, SIDE), dimension.clamp(1, SIDE));
    let mut dark = vec![vec![false; columns]; rows];
    for (row, &output) in order.iter().enumerate() {
        places(output)
            .for_each(|place| dark[row * rows / outputs][place * columns / dimension] = true);
    }
    let corner =
        |row, column| (LEFT + (column * SIDE / columns) as i32, TOP + (row * SIDE / rows) as i32);
    let frame = [corner(0, 0), corner(rows, columns)];
    picture((frame[1].0 + LEFT, frame[1].1 + TOP + 10), title, |canvas| {
        for (row, cells) in dark.iter().enumerate() {
            let mut left = 0;
            for run in cells.chunk_by(|a, b| a == b) {
                if run[0] {
                    let corners = [corner(row, left), corner(row + 1, left + run.len())];
                    canvas.draw(&Rectangle::new(corners, BLUE.filled()))?;
                }
                left += run.len();
            }
        }
        canvas.draw(&Rectangle::new(frame, FRAME))?;
        let names =
            [counted(dimension, "variable") + ", ordered by block", counted(outputs, "output")];
        name_axes(canvas, [&names[0], &names[1]], frame)
    })
}
