//! A matrix times several vectors. Each product adds its columns from first to last, so its bits do
//! not depend on the company that it is computed in.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

/// The vectors that share one pass over the matrix. The suites have 5 or 10 blocks of a size, and
/// the papers' populations are multiples of 5.
pub(crate) const ROWS_AT_ONCE: usize = 5;
/// A band of one vector needs this many rows to keep the multipliers busy.
const TALL: usize = 2 * ROWS_AT_ONCE;

/// Multiplies the first `rows` rows of `input` by a matrix, given as its `columns`. Those rows and
/// columns are `stride` apart, and the products `output_stride`, which may leave out the padding.
/// Both buffers have room for a multiple of [`ROWS_AT_ONCE`] padded rows.
pub(crate) fn rotate(
    arch: Arch,
    columns: &[f64],
    [stride, output_stride]: [usize; 2],
    rows: usize,
    input: &[f64],
    output: &mut [f64],
) {
    arch.dispatch(Rotate { columns, stride, output_stride, rows, input, output });
}

struct Rotate<'a> {
    columns: &'a [f64],
    stride: usize,
    output_stride: usize,
    rows: usize,
    input: &'a [f64],
    output: &'a mut [f64],
}

impl WithSimd for Rotate<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        // A band of the matrix stays in the first cache while every row passes through it. The last
        // band goes first, because its padding may spill into the start of the next product.
        let grouped = (self.rows + 2) / ROWS_AT_ONCE * ROWS_AT_ONCE;
        let mut end = if grouped > 0 { self.output_stride.div_ceil(S::F64_LANES) } else { 0 };
        while end > 0 {
            end = match end {
                1 if S::REGISTER_COUNT < 32 && grouped.is_multiple_of(TALL) => {
                    self.band::<S, TALL, 1>(simd, 0..grouped, end)
                }
                1 => self.band::<S, ROWS_AT_ONCE, 1>(simd, 0..grouped, end),
                _ if end == 2 || S::REGISTER_COUNT < 32 => {
                    self.band::<S, ROWS_AT_ONCE, 2>(simd, 0..grouped, end)
                }
                _ if end == 5 || end.is_multiple_of(3) => {
                    self.band::<S, ROWS_AT_ONCE, 3>(simd, 0..grouped, end)
                }
                _ => self.band::<S, ROWS_AT_ONCE, 4>(simd, 0..grouped, end),
            };
        }
        match self.rows.saturating_sub(grouped) {
            2 => self.last_rows::<S, 2>(simd),
            1 => self.last_rows::<S, 1>(simd),
            _ => {}
        }
    }
}

impl Rotate<'_> {
    /// One or two rows need wider bands, to have enough independent sums in flight.
    #[inline(always)]
    fn last_rows<S: Simd, const ROWS: usize>(&mut self, simd: S) {
        let mut end = self.output_stride.div_ceil(S::F64_LANES);
        while end > 0 {
            let rows = self.rows - ROWS..self.rows;
            end = match end {
                1 => self.band::<S, ROWS, 1>(simd, rows, end),
                // A last band of one vector would wait for each of its sums.
                5 if S::REGISTER_COUNT < 32 => self.band::<S, ROWS, 5>(simd, rows, end),
                7 if S::REGISTER_COUNT < 32 && ROWS == 1 => {
                    self.band::<S, ROWS, 7>(simd, rows, end)
                }
                9 if S::REGISTER_COUNT < 32 && ROWS == 1 => {
                    self.band::<S, ROWS, 9>(simd, rows, end)
                }
                3 => self.band::<S, ROWS, 3>(simd, rows, end),
                2 => self.band::<S, ROWS, 2>(simd, rows, end),
                8.. if ROWS == 1 => self.band::<S, ROWS, 8>(simd, rows, end),
                _ => self.band::<S, ROWS, 4>(simd, rows, end),
            };
        }
    }

    /// Computes `WIDTH` vectors of some products, up to the `end`, and returns the first.
    #[inline(always)]
    fn band<S: Simd, const ROWS: usize, const WIDTH: usize>(
        &mut self,
        simd: S,
        rows: Range<usize>,
        end: usize,
    ) -> usize {
        for row in rows.step_by(ROWS) {
            self.tile::<S, ROWS, WIDTH>(simd, row, end - WIDTH);
        }
        end - WIDTH
    }

    /// Keeps `ROWS × WIDTH` sums in registers over all columns.
    #[inline(always)]
    fn tile<S: Simd, const ROWS: usize, const WIDTH: usize>(
        &mut self,
        simd: S,
        row: usize,
        first: usize,
    ) {
        let (stride, size) = (self.stride, self.columns.len() / self.stride);
        let mut inputs = [&self.input[..size]; ROWS];
        for (offset, input) in inputs.iter_mut().enumerate() {
            *input = &self.input[(row + offset) * stride..][..size];
        }
        let mut sums = [[simd.splat_f64s(0.0); WIDTH]; ROWS];
        let columns = S::as_simd_f64s(self.columns).0.chunks_exact(stride / S::F64_LANES);
        for (index, column) in (0..size).zip(columns) {
            let column = &column[first..first + WIDTH];
            for offset in 0..ROWS {
                let coordinate = simd.splat_f64s(inputs[offset][index]);
                for (sum, &entries) in sums[offset].iter_mut().zip(column) {
                    *sum = simd.mul_add_e_f64s(entries, coordinate, *sum);
                }
            }
        }
        for (offset, sums) in sums.iter().enumerate() {
            let output =
                S::as_mut_simd_f64s(&mut self.output[(row + offset) * self.output_stride..]).0;
            output[first..first + WIDTH].copy_from_slice(sums);
        }
    }
}
