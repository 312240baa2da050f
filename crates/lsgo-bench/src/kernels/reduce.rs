//! From terms to values. Each sum has a fixed number of lanes, whatever a vector holds.

use pulp::{Arch, Simd, WithSimd};

use super::lanes::{LINE, WIDE, add_lanes};
use super::terms::Kernel;
use crate::definition::Base;

/// The value of each block of `size` coordinates, from its row of `terms`. Rows are `stride` apart,
/// and could be read on to the end of their last [`LINE`].
pub(crate) fn reduce_rows(
    kernel: Kernel,
    size: usize,
    stride: usize,
    terms: [&[f64]; 2],
    values: &mut [f64],
) {
    struct Rows<'a>(Kernel, usize, usize, [&'a [f64]; 2], &'a mut [f64]);
    impl WithSimd for Rows<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(kernel, size, stride, [terms, waves], values) = self;
            let length = size.next_multiple_of(LINE);
            // All bits in the lanes of the last line that belong to the row.
            let own: [f64; LINE] = std::array::from_fn(|lane| {
                f64::from_bits(if length - LINE + lane < size { u64::MAX } else { 0 })
            });
            for (row, value) in values.iter_mut().enumerate() {
                let row = row * stride..row * stride + length;
                *value = match kernel.base {
                    Base::Schwefel => prefix_squares_in::<S, LINE>(simd, &terms[row]),
                    Base::Ackley => {
                        let squares = row_sum(simd, &terms[row.clone()], &own);
                        kernel.finish([squares, row_sum(simd, &waves[row], &own), 0.0], size)
                    }
                    _ => row_sum(simd, &terms[row], &own),
                };
            }
        }
    }
    kernel.arch.dispatch(Rows(kernel, size, stride, terms, values));
}

/// The sum of some lines, of whose last only the bits in `own` count.
#[inline(always)]
fn row_sum<S: Simd>(simd: S, row: &[f64], own: &[f64; LINE]) -> f64 {
    let (lines, last) = row.split_at(row.len() - LINE);
    let mut lanes = lane_sums::<S, LINE>(simd, lines);
    let (last, own) = (S::as_simd_f64s(last).0, S::as_simd_f64s(own).0);
    for (part, sum) in S::as_mut_simd_f64s(&mut lanes).0.iter_mut().enumerate() {
        *sum = simd.add_f64s(*sum, simd.and_f64s(last[part], own[part]));
    }
    add_lanes(lanes)
}

/// Where coordinate `index` of `size` belongs in a row for Schwefel's function. Each of the `lanes`
/// holds a run of consecutive coordinates, so that prefix sums need no shuffles, and the padding
/// comes before the first coordinate, where it adds nothing.
pub(crate) fn prefix_place(index: usize, size: usize, lanes: usize) -> usize {
    let run = size.div_ceil(lanes);
    let rank = index + run * lanes - size;
    rank % run * lanes + rank / run
}

/// Schwefel's sum of squared prefix sums, over terms laid out in [`WIDE`] lanes.
pub(crate) fn prefix_squares(arch: Arch, terms: &[f64]) -> f64 {
    struct Prefixes<'a>(&'a [f64]);
    impl WithSimd for Prefixes<'_> {
        type Output = f64;

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> f64 {
            prefix_squares_in::<S, WIDE>(simd, self.0)
        }
    }
    arch.dispatch(Prefixes(terms))
}

/// The largest of some magnitudes, padded to [`WIDE`] lanes. NaN counts as the largest.
pub(crate) fn largest(terms: &[f64]) -> f64 {
    lsgo_core::vectorised(
        #[inline(always)]
        || f64::from_bits(terms.iter().fold(0, |top, term| top.max(term.to_bits()))),
    )
}

#[inline(always)]
fn prefix_squares_in<S: Simd, const LANES: usize>(simd: S, row: &[f64]) -> f64 {
    let mut starts = lane_sums::<S, LANES>(simd, row);
    let mut before = 0.0;
    for start in &mut starts {
        (*start, before) = (before, before + *start);
    }
    let mut squares = [0.0; LANES];
    for line in row.as_chunks::<LANES>().0 {
        let (prefixes, squares) =
            (S::as_mut_simd_f64s(&mut starts).0, S::as_mut_simd_f64s(&mut squares).0);
        for (part, &terms) in S::as_simd_f64s(line).0.iter().enumerate() {
            prefixes[part] = simd.add_f64s(prefixes[part], terms);
            squares[part] = simd.mul_add_e_f64s(prefixes[part], prefixes[part], squares[part]);
        }
    }
    add_lanes(squares)
}

#[inline(always)]
fn lane_sums<S: Simd, const LANES: usize>(simd: S, row: &[f64]) -> [f64; LANES] {
    let mut lanes = [0.0; LANES];
    for line in row.as_chunks::<LANES>().0 {
        for (sum, &terms) in
            S::as_mut_simd_f64s(&mut lanes).0.iter_mut().zip(S::as_simd_f64s(line).0)
        {
            *sum = simd.add_f64s(*sum, terms);
        }
    }
    lanes
}
