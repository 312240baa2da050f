//! FastFractal "DoubleDip" (MacNish, 2007), as CEC'2008 f7 uses it: depth 3, density 1, seed 1.
//!
//! The published definition looks up the dips of the cells around a coordinate. No dip reaches
//! past a neighbouring cell, so here each variable has one table of all its dips on a circle.

use std::sync::LazyLock;

use pulp::Simd;

use super::lanes::{LINE, add_lanes};
use super::maths::ROUNDER;

const VARIABLES: usize = 1000;
/// Seven cells of at most two dips each, rounded up to whole vectors.
const DIPS: usize = 2 * LINE;

/// The dips of one variable. Those that it lacks have no width.
#[derive(Default)]
#[repr(align(64))]
struct Dips {
    centres: [f64; DIPS],
    widths: [f64; DIPS],
    /// Two over the width.
    sharpness: [f64; DIPS],
}

static TABLES: LazyLock<Vec<Dips>> = LazyLock::new(|| {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let states = std::iter::successors(Some(1), next).skip(2).take(1 << 14);
    let uniform: Vec<f64> = states.map(|state| f64::from(state) / f64::from(u32::MAX)).collect();
    (0..VARIABLES).map(|variable| dips_of(variable, &uniform)).collect()
});

fn dips_of(variable: usize, uniform: &[f64]) -> Dips {
    let (mut dips, mut count) = (Dips::default(), 0);
    for (cells, cell) in [1, 2, 4].into_iter().flat_map(|s| (1..=s).map(move |q| (s, q))) {
        let key = 6 * variable + cells + cell - 1;
        for dip in 1..=(3.0 * uniform[(key + 1) % 256]) as usize {
            let width = 1.0 / (cells as f64 * (2.0 - uniform[key + 2 * dip - 1]));
            dips.centres[count] = (cell as f64 - uniform[key + 2 * dip]) / cells as f64;
            dips.widths[count] = width;
            dips.sharpness[count] = 2.0 / width;
            count += 1;
        }
    }
    dips
}

/// Each term's variable is counted from 1, and is 0 for padding.
#[inline(always)]
pub(super) fn terms<S: Simd>(
    simd: S,
    z: &[f64],
    previous: &[f64],
    variables: &[f64],
    terms: &mut [f64],
) {
    let tables = &TABLES[..];
    for (index, (&z, term)) in z.iter().zip(terms).enumerate() {
        // The twist is that of the suite's jar of November 2007.
        let before = previous[index].fract();
        let twist = 4.0 * (before * (1.0 - before)).powi(2);
        *term = match (variables[index] as u32).checked_sub(1) {
            Some(variable) => height(simd, &tables[variable as usize], z + twist),
            None => 0.0,
        };
    }
}

#[inline(always)]
fn height<S: Simd>(simd: S, dips: &Dips, at: f64) -> f64 {
    let (at, rounder, one) = (simd.splat_f64s(at), simd.splat_f64s(ROUNDER), simd.splat_f64s(1.0));
    let centres = S::as_simd_f64s(&dips.centres).0;
    let (widths, sharpness) = (S::as_simd_f64s(&dips.widths).0, S::as_simd_f64s(&dips.sharpness).0);
    let mut heights = [0.0; LINE];
    let sums = S::as_mut_simd_f64s(&mut heights).0;
    for part in 0..centres.len() {
        let apart = simd.sub_f64s(at, centres[part]);
        let apart = simd.sub_f64s(apart, simd.sub_f64s(simd.add_f64s(apart, rounder), rounder));
        let across = simd.mul_f64s(apart, sharpness[part]);
        // The profile is exactly zero at the rim, where `v` is 1.
        let v = simd.min_f64s(one, simd.mul_f64s(across, across));
        let profile = simd.mul_add_e_f64s(v, simd.splat_f64s(-96.0), simd.splat_f64s(193.0));
        let profile = simd.mul_add_e_f64s(v, profile, simd.splat_f64s(-98.0));
        let profile = simd.mul_add_e_f64s(v, profile, one);
        let sum = &mut sums[part % sums.len()];
        *sum = simd.mul_add_e_f64s(profile, widths[part], *sum);
    }
    add_lanes(heights)
}
