//! Two points along each direction of a frame, inside the box.

use lsgo_core::{Bounds, Changes, Stop, Subproblem};
use ndarray::ArrayView2;

use super::frame::{Frame, Hold};
use super::parabola::Parabola;

/// No point lies further out than this share of an interval. More rises above heavier noise, and
/// meets the bounds more often.
const WIDEST: f64 = 0.2;
/// A variable is held if its bound leaves less than this share of the width. Less holds fewer, and
/// lets them cramp the differences more.
const CRAMPED: f64 = 0.25;

#[derive(Default)]
pub(super) struct Stencil {
    pub(super) parabolas: Vec<Parabola>,
    /// Where each direction's two points lie along it.
    places: Vec<[f64; 2]>,
    /// One over how far each variable may move.
    per_room: Vec<f64>,
    longest_moves: Vec<u64>,
    rows: Vec<f64>,
    changes: Changes,
}

impl Stencil {
    /// Chooses the points at about a `width` from `centre`, and holds the variables that are in the
    /// way, up to `most` of them.
    #[inline(always)]
    pub(super) fn lay_out(
        &mut self,
        frame: &mut Frame,
        (bounds, centre): (&Bounds, &[f64]),
        width: f64,
        most: usize,
    ) {
        let n = centre.len();
        let clearance =
            |i: usize| (centre[i] - bounds.lower()[i]).min(bounds.upper()[i] - centre[i]);
        let widest = |i: usize| WIDEST * bounds.width(i);
        self.longest_moves.clear();
        self.longest_moves.resize(n, 0);
        for j in (0..n).filter(|&j| frame.holds[j].is_none()) {
            let (first, direction) = frame.direction(j);
            let moves = self.longest_moves[first..].iter_mut().zip(direction);
            moves.for_each(|(longest, z)| *longest = (*longest).max(size_bits(*z)));
        }
        let wanted = |i: usize| (width * f64::from_bits(self.longest_moves[i])).min(widest(i));
        for variable in (0..n).filter(|&i| clearance(i) < CRAMPED * wanted(i)).take(most) {
            frame.hold(Hold { variable, at_lower: centre[variable] < bounds.middle(variable) });
        }

        // One that could not be held gets clipped, rather than cramp all directions.
        let room = |i: usize| clearance(i).max(CRAMPED * wanted(i)).min(widest(i));
        self.per_room.clear();
        self.per_room.extend((0..n).map(|i| room(i).recip().min(f64::MAX)));
        for hold in frame.holds.iter().flatten() {
            self.per_room[hold.variable] = widest(hold.variable).recip();
        }
        self.places.clear();
        for j in 0..n {
            let (first, direction) = frame.direction(j);
            let sizes =
                direction.iter().zip(&self.per_room[first..]).map(|(z, k)| size_bits(z * k));
            let width = width.min(f64::from_bits(sizes.fold(0, u64::max)).recip());
            self.places.push([width, if frame.holds[j].is_some() { width / 2.0 } else { -width }]);
        }
    }

    /// Evaluates the points around `centre`, which has `value`.
    pub(super) fn measure(
        &mut self,
        f: &mut Subproblem<'_>,
        frame: &Frame,
        (centre, value): (&[f64], f64),
    ) -> Result<(), Stop> {
        let values = match frame.is_dense() {
            true => self.whole_points(f, frame, centre)?,
            false => self.single_changes(f, frame, centre)?,
        };
        let through =
            |(v, &places): (&[f64], _)| Parabola::through(places, [v[0] - value, v[1] - value]);
        self.parabolas.clear();
        self.parabolas.extend(values.chunks_exact(2).zip(&self.places).map(through));
        Ok(())
    }

    fn whole_points<'f>(
        &mut self,
        f: &'f mut Subproblem<'_>,
        frame: &Frame,
        centre: &[f64],
    ) -> Result<&'f [f64], Stop> {
        let n = centre.len();
        self.rows.resize(2 * n * n, 0.0);
        lsgo_core::vectorised(
            #[inline(always)]
            || {
                for (k, point) in self.rows.chunks_exact_mut(n).enumerate() {
                    let place = self.places[k / 2][k % 2];
                    let moves = centre.iter().zip(frame.direction(k / 2).1);
                    point.iter_mut().zip(moves).for_each(|(x, (y, z))| *x = y + place * z);
                    f.bounds().clamp_point(point);
                }
            },
        );
        f.evaluate(ArrayView2::from_shape((2 * n, n), &self.rows).expect("it has that size"))
    }

    /// Each point changes one variable, which a problem that knows its terms evaluates quickly.
    fn single_changes<'f>(
        &mut self,
        f: &'f mut Subproblem<'_>,
        frame: &Frame,
        centre: &[f64],
    ) -> Result<&'f [f64], Stop> {
        f.set_base(centre);
        self.changes.clear();
        for (i, places) in self.places.iter().enumerate() {
            for place in places {
                self.changes
                    .push([(i, f.bounds().clamp(i, centre[i] + place * frame.entry(i, i)))]);
            }
        }
        f.evaluate_changes(&self.changes)
    }
}

/// Sizes order as their bits do, and a maximum of integers vectorises.
#[inline(always)]
fn size_bits(number: f64) -> u64 {
    number.abs().to_bits()
}
