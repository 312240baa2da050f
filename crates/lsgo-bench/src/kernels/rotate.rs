//! A matrix times several vectors. Each product adds its columns from first to last, so its bits do
//! not depend on the company that it is computed in.

use pulp::{Arch, Simd, WithSimd};

/// The vectors that share one pass over the matrix. The suites have 5 or 10 blocks of a size, and
/// the papers' populations are multiples of 5.
pub(crate) const ROWS_AT_ONCE: usize = 5;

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
        let mut end = self.stride / S::F64_LANES;
        while end > 0 {
            end = match end {
                1 => self.band::<S, 1>(simd, end),
                2 => self.band::<S, 2>(simd, end),
                _ if S::REGISTER_COUNT < 32 => self.band::<S, 2>(simd, end),
                _ if end == 5 || end.is_multiple_of(3) => self.band::<S, 3>(simd, end),
                _ => self.band::<S, 4>(simd, end),
            };
        }
    }
}

impl Rotate<'_> {
    /// Computes `WIDTH` vectors of every product, up to the `end`, and returns the first.
    #[inline(always)]
    fn band<S: Simd, const WIDTH: usize>(&mut self, simd: S, end: usize) -> usize {
        let (first, mut row) = (end - WIDTH, 0);
        while row + 2 < self.rows {
            self.tile::<S, ROWS_AT_ONCE, WIDTH>(simd, row, first);
            row += ROWS_AT_ONCE;
        }
        match self.rows.saturating_sub(row) {
            2 => self.tile::<S, 2, WIDTH>(simd, row, first),
            1 => self.tile::<S, 1, WIDTH>(simd, row, first),
            _ => {}
        }
        first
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
