//! Newton's step as a path inside the box: free directions go on, and held ones stop at their bound.

use lsgo_core::Bounds;

use super::frame::{Frame, Hold};

/// How often the step is worked out again after variables in its way have been held. More keeps it
/// off the bounds better, at n² each.
const ROUNDS: usize = 3;

#[derive(Default)]
pub(super) struct Path {
    /// The move of the free directions for each unit of length.
    free: Vec<f64>,
    /// The move that takes the held variables to their bounds, and its weights in the frame.
    held: Vec<f64>,
    held_weights: Vec<f64>,
    /// The length at which that move is complete.
    arrival: f64,
    /// The lengths at which variables would leave the box.
    exits: Vec<(f64, Hold)>,
}

impl Path {
    /// Frees the variables whose own step stays clear of their bound, and holds up to `most` of those
    /// that a step of the `guessed` length would take out of the box.
    #[inline(always)]
    pub(super) fn plan(
        &mut self,
        frame: &mut Frame,
        (bounds, from): (&Bounds, &[f64]),
        guessed: f64,
        mut most: usize,
    ) {
        let n = from.len();
        let gap = |Hold { variable: i, at_lower }| {
            if at_lower { bounds.lower()[i] - from[i] } else { bounds.upper()[i] - from[i] }
        };
        // It is never positive, since a held direction leads away from the bound.
        let to_bound = |frame: &Frame, j, hold: Hold| gap(hold) / frame.entry(j, hold.variable);
        for j in 0..n {
            if frame.holds[j]
                .is_some_and(|hold| -guessed * frame.slopes[j] > to_bound(frame, j, hold))
            {
                frame.holds[j] = None;
            }
        }

        self.free.resize(n, 0.0);
        for round in 0.. {
            frame.combine(
                |j| if frame.holds[j].is_none() { -frame.slopes[j] } else { 0.0 },
                &mut self.free,
            );
            let exit = |(variable, &speed): (usize, &f64)| {
                let hold = Hold { variable, at_lower: speed < 0.0 };
                ((gap(hold) / speed).abs(), hold)
            };
            self.exits.clear();
            self.exits
                .extend(self.free.iter().enumerate().map(exit).filter(|exit| exit.0 < guessed));
            self.exits.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.exits.truncate(most);
            if self.exits.is_empty() || round == ROUNDS {
                break;
            }
            for &(_, hold) in &self.exits {
                frame.hold(hold);
            }
            most -= self.exits.len();
        }

        let weight = |j: usize, hold| (-guessed * frame.slopes[j]).max(to_bound(frame, j, hold));
        self.held_weights.clear();
        self.held_weights
            .extend((0..n).map(|j| frame.holds[j].map_or(0.0, |hold| weight(j, hold))));
        self.held.resize(n, 0.0);
        frame.combine(|j| self.held_weights[j], &mut self.held);
        self.arrival = guessed;
    }

    /// How fast the value falls at the start, by the slopes, and the square of the speed in the frame.
    pub(super) fn descent_and_speed(&self, frame: &Frame) -> (f64, f64) {
        let weights =
            (0..frame.len()).map(|j| (frame.slopes[j], self.weight(frame, j, self.arrival)));
        weights.fold((0.0, 0.0), |(descent, speed), (slope, weight)| {
            (descent - slope * weight / self.arrival, speed + (weight / self.arrival).powi(2))
        })
    }

    /// How far along direction `j` the point at some `length` lies.
    pub(super) fn weight(&self, frame: &Frame, j: usize, length: f64) -> f64 {
        match frame.holds[j] {
            None => -length * frame.slopes[j],
            Some(_) => (length / self.arrival).min(1.0) * self.held_weights[j],
        }
    }

    /// Moves `point` from the start to some `length`.
    pub(super) fn walk(&self, bounds: &Bounds, length: f64, point: &mut [f64]) {
        let arrived = (length / self.arrival).min(1.0);
        for (x, (free, held)) in point.iter_mut().zip(self.free.iter().zip(&self.held)) {
            *x += length * free + arrived * held;
        }
        bounds.clamp_point(point);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_is_held_on_its_way_out_and_freed_when_it_turns_back() {
        let (bounds, from) = (Bounds::uniform(2, 0.0, 10.0).unwrap(), [1.0, 5.0]);
        let (mut frame, mut path) = (Frame::new(vec![1.0, 1.0], true), Path::default());
        let mut walk = |frame: &mut Frame, slope| {
            frame.slopes = vec![slope, -1.0];
            path.plan(frame, (&bounds, &from), 1.0, 2);
            [0.5, 2.0].map(|length| {
                let mut point = from;
                path.walk(&bounds, length, &mut point);
                point
            })
        };
        assert_eq!(walk(&mut frame, 4.0), [[0.5, 5.5], [0.0, 7.0]]);
        assert_eq!(frame.holds[0], Some(Hold { variable: 0, at_lower: true }));
        assert_eq!(walk(&mut frame, -2.0), [[2.0, 5.5], [5.0, 7.0]]);
        assert_eq!(frame.holds, [None, None]);
    }
}
