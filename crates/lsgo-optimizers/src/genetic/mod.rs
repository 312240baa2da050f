//! Real-coded genetic algorithms, and the blend crossover BLX-α (Eshelman and Schaffer, 1993) that
//! they share. A child is drawn from the part of its interval that is inside the box.

mod generational;
mod steady_state;

use lsgo_core::{Bounds, Rng, vectorised};

pub use generational::GenerationalGa;
pub use steady_state::SteadyStateGa;

#[derive(Clone, Debug)]
struct Blend {
    /// How far past the parents a child may be, as a share of their distance, α.
    reach: f64,
    dice: Vec<u8>,
}

impl Blend {
    fn new(reach: f64) -> Self {
        Self { reach, dice: Vec::new() }
    }

    fn cross(&mut self, parents: [&[f64]; 2], bounds: &Bounds, child: &mut [f64], rng: &mut Rng) {
        let (n, reach) = (child.len(), self.reach);
        self.dice.resize(2 * n, 0);
        rng.fill_bytes(&mut self.dice);
        let (a, b, dice) = (&parents[0][..n], &parents[1][..n], &self.dice.as_chunks().0[..n]);
        let (lower, upper) = (&bounds.lower()[..n], &bounds.upper()[..n]);
        vectorised(
            #[inline(always)]
            || {
                for j in 0..n {
                    let share = (f64::from(u16::from_le_bytes(dice[j])) + 0.5) / 65536.0;
                    child[j] = blend([a[j], b[j]], reach, [lower[j], upper[j]], share);
                }
            },
        );
    }
}

/// The coordinate this `share` of the way along the parents' widened interval.
#[inline(always)]
fn blend([a, b]: [f64; 2], reach: f64, [lower, upper]: [f64; 2], share: f64) -> f64 {
    // `f64::min` and `max` mind NaN, which costs more than the rest.
    let (min, max) = (|a, b| if a < b { a } else { b }, |a, b| if a > b { a } else { b });
    let margin = reach * (a - b).abs();
    let (from, to) = (max(min(a, b) - margin, lower), min(max(a, b) + margin, upper));
    min(from + share * (to - from), to)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_lies_within_half_the_parents_distance_of_them() {
        let child = |bounds| [0.0, 0.25, 1.0].map(|share| blend([6.0, 2.0], 0.5, bounds, share));
        assert_eq!(child([-9.0, 9.0]), [0.0, 2.0, 8.0]);
        assert_eq!(child([1.0, 7.0]), [1.0, 2.5, 7.0]);
    }
}
