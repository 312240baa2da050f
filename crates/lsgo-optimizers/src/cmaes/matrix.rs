//! The three matrix operations that CMA-ES needs, over one register-blocked product.
//!
//! A general library would spend its time on set-up at small sizes, and would round differently on
//! each kind of CPU, so that a journal could not be resumed on another machine.

use std::array::from_fn;

use crate::vector::add_scaled;

/// The product works on tiles of this many rows...
const ROWS: usize = 4;
/// ...and columns, whose sums fit the sixteen registers of AVX2.
const COLUMNS: usize = 8;
/// The lines of a panel that serve several tiles before the next are read. More overflow the first
/// cache, and fewer set their sums aside more often.
const DEPTH: usize = 128;
/// An update asks for the lines this far ahead. More hides a slower memory, and misses more at the
/// top of each panel.
const AHEAD: usize = 32;

/// One row of a panel: a cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line([f64; COLUMNS]);

/// One number for each row of a tile.
type Band = [f64; ROWS];
type Tile = [[f64; COLUMNS]; ROWS];

/// Vectors, row after row, padded with zeros to whole tiles.
pub(super) struct Rows {
    entries: Vec<f64>,
    count: usize,
    length: usize,
    stride: usize,
    /// Room for the left side of a product, band by band, and for a panel of its tiles.
    bands: Vec<Band>,
    tiles: Vec<Tile>,
}

impl Rows {
    pub(super) fn zeros(count: usize, length: usize) -> Self {
        let stride = length.next_multiple_of(COLUMNS);
        let entries = vec![0.0; count.next_multiple_of(ROWS) * stride];
        Self { entries, count, length, stride, bands: Vec::new(), tiles: Vec::new() }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.stride..][..self.length]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[i * self.stride..][..self.length]
    }

    /// Sets the first rows to those of the row-major `left` times `right`.
    #[inline(always)]
    pub(super) fn assign_product(&mut self, left: &[f64], right: &Triangle) {
        let (n, stride) = (self.length, self.stride);
        let count = left.len() / n;
        self.tiles.resize(count.div_ceil(ROWS), Tile::default());
        self.bands.resize(self.tiles.len() * n, Band::default());
        for (top, bands) in (0..).step_by(ROWS).zip(self.bands.chunks_exact_mut(n)) {
            let [a, b, c, d] = from_fn(|r| &left[(top + r).min(count - 1) * n..][..n]);
            (0..n).for_each(|k| bands[k] = [a[k], b[k], c[k], d[k]]);
        }
        let pieces =
            right.panels.iter().flat_map(|panel| panel[..n.min(panel.len())].chunks(DEPTH));
        let mut next_pieces = pieces.skip(1);
        for (column, panel) in (0..).step_by(COLUMNS).zip(&right.panels) {
            self.tiles.fill(Tile::default());
            let pieces = panel[..n.min(panel.len())].chunks(DEPTH);
            for (first, lines) in (0..).step_by(DEPTH).zip(pieces) {
                // Each tile asks for its share of the next piece.
                let next = next_pieces.next().unwrap_or_default();
                let mut shares = next.chunks(DEPTH.div_ceil(self.tiles.len()));
                for (tile, bands) in self.tiles.iter_mut().zip(self.bands.chunks_exact(n)) {
                    prefetch(shares.next().unwrap_or_default());
                    *tile = add_products(*tile, bands[first..].iter().zip(lines));
                }
            }
            for (row, sums) in self.entries.chunks_exact_mut(stride).zip(self.tiles.as_flattened())
            {
                row[column..][..COLUMNS].copy_from_slice(sums);
            }
        }
    }
}

/// The upper triangle of a square matrix, as panels of columns. Each panel runs from the top to the
/// diagonal in one piece of memory, so that a large matrix streams through the caches.
pub(super) struct Triangle {
    size: usize,
    panels: Vec<Vec<Line>>,
    /// Room for some weighted vectors, band by band, and for one panel of the plain ones.
    weighted: Vec<Band>,
    across: Vec<Line>,
}

impl Triangle {
    pub(super) fn identity(size: usize) -> Self {
        let heights = (1..=size.div_ceil(COLUMNS))
            .map(|panels| (panels * COLUMNS).min(size.next_multiple_of(ROWS)));
        let mut panels: Vec<_> = heights.map(|height| vec![Line::default(); height]).collect();
        (0..size).for_each(|i| panels[i / COLUMNS][i].0[i % COLUMNS] = 1.0);
        Self { size, panels, weighted: Vec::new(), across: Vec::new() }
    }

    /// This in the top left corner of a larger identity.
    pub(super) fn widened(&self, size: usize) -> Self {
        let mut wider = Self::identity(size);
        for column in 0..self.size {
            let (panel, lane) = (column / COLUMNS, column % COLUMNS);
            let lines = wider.panels[panel].iter_mut().zip(&self.panels[panel]);
            lines.take(column + 1).for_each(|(new, old)| new.0[lane] = old.0[lane]);
        }
        wider
    }

    #[inline(always)]
    pub(super) fn diagonal(&self, i: usize) -> f64 {
        self.panels[i / COLUMNS][i].0[i % COLUMNS]
    }

    #[inline(always)]
    pub(super) fn scale(&mut self, factor: f64) {
        for line in self.panels.iter_mut().flatten() {
            line.0.iter_mut().for_each(|entry| *entry *= factor);
        }
    }

    /// Multiplies each row, and each column, by its factor.
    #[inline(always)]
    pub(super) fn scale_both_ways(&mut self, factors: &[f64]) {
        for (panel, across) in self.panels.iter_mut().zip(factors.chunks(COLUMNS)) {
            let across: [_; COLUMNS] = from_fn(|c| across.get(c).copied().unwrap_or(0.0));
            for (line, own) in panel.iter_mut().zip(factors) {
                line.0.iter_mut().zip(&across).for_each(|(entry, other)| *entry *= own * other);
            }
        }
    }

    /// Adds each of the `vectors` times itself and its weight.
    #[inline(always)]
    pub(super) fn add_outer_products(&mut self, vectors: &Rows, weights: &[f64]) {
        let count = weights.len();
        self.weighted.resize(self.size.div_ceil(ROWS) * count, Band::default());
        self.across.resize(count, Line::default());
        for (index, panel) in self.panels.iter_mut().enumerate() {
            let rows = vectors.entries.chunks_exact(vectors.stride);
            for (line, row) in self.across.iter_mut().zip(rows) {
                line.0 = row.as_chunks().0[index];
            }
            // The bands that meet the diagonal in this panel are the ones not yet weighted.
            for top in (index * COLUMNS..panel.len()).step_by(ROWS) {
                let weighted = self.weighted[top / ROWS * count..].iter_mut();
                for ((weighted, line), weight) in weighted.zip(&self.across).zip(weights) {
                    *weighted = line.band(top).map(|entry| weight * entry);
                }
            }
            let tiles = panel.as_chunks_mut::<ROWS>().0;
            for (k, weighted) in (0..tiles.len()).zip(self.weighted.chunks_exact(count)) {
                if let Some(lines) = tiles.get(k + AHEAD / ROWS) {
                    prefetch(lines);
                }
                let tile = add_products(Tile::default(), weighted.iter().zip(&self.across));
                for (line, sums) in tiles[k].iter_mut().zip(&tile) {
                    add_scaled(&mut line.0, 1.0, sums);
                }
            }
        }
    }

    /// Becomes the U with UᵀU = `matrix` (Cholesky), and returns its least pivot. `None` if `matrix`
    /// is not positive definite. `shrink` is room for the inverses of the pivots.
    #[inline(always)]
    pub(super) fn assign_factor(&mut self, matrix: &Self, shrink: &mut [f64]) -> Option<f64> {
        let mut least = f64::INFINITY;
        for (index, source) in matrix.panels.iter().enumerate() {
            let (finished, rest) = self.panels.split_at_mut(index);
            let panel = &mut rest[0][..];
            for top in (0..panel.len()).step_by(ROWS) {
                // The panel in which this band meets the diagonal, if that is an earlier one.
                let home = finished.get(top / COLUMNS).map(Vec::as_slice);
                let (above, lines) = panel.split_at_mut(top);
                let left = home.unwrap_or(above).iter().map(|line| line.band(top));
                let sums = add_products(Tile::default(), left.zip(&*above));
                let (lines, source) = (&mut lines[..ROWS], &source[top..][..ROWS]);
                let mut tile: Tile = from_fn(|r| from_fn(|c| source[r].0[c] - sums[r][c]));
                let shrink = &mut shrink[top..self.size.min(top + ROWS)];
                if let Some(home) = home {
                    let (corner, shrink) = (&home[top..][..ROWS], &shrink[..ROWS]);
                    for r in 0..ROWS {
                        let mut row = tile[r];
                        for k in 0..r {
                            add_scaled(&mut row, -corner[k].band(top)[r], &tile[k]);
                        }
                        tile[r] = row.map(|entry| entry * shrink[r]);
                    }
                }
                lines.iter_mut().zip(tile).for_each(|(line, row)| line.0 = row);
                if home.is_none() {
                    least = least.min(factorise_corner(lines, top % COLUMNS, shrink)?);
                }
            }
        }
        Some(least)
    }
}

/// Factorises a line for each place in `shrink`, and returns the least pivot. The lines meet the
/// diagonal from the `first` column on.
#[inline(always)]
fn factorise_corner(lines: &mut [Line], first: usize, shrink: &mut [f64]) -> Option<f64> {
    let mut least = f64::INFINITY;
    for (r, shrink) in shrink.iter_mut().enumerate() {
        let (column, mut row) = (first + r, lines[r].0);
        for above in &lines[..r] {
            add_scaled(&mut row, -above.0[column], &above.0);
        }
        let pivot = Some(row[column].sqrt()).filter(|&pivot| pivot > 0.0)?;
        (least, *shrink) = (least.min(pivot), 1.0 / pivot);
        lines[r].0 = from_fn(|c| if c < column { 0.0 } else { row[c] } * *shrink);
    }
    Some(least)
}

impl Line {
    /// The entries whose columns have the numbers of the rows from `top` on.
    #[inline(always)]
    fn band(&self, top: usize) -> &Band {
        &self.0.as_chunks().0[top % COLUMNS / ROWS]
    }
}

/// Starts to load some `lines` that have left the caches, as a matrix of 1000 variables does in
/// each generation. The processor's own guess comes too late.
#[inline(always)]
fn prefetch(lines: &[Line]) {
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code, reason = "the standard library has no safe hint to prefetch")]
    for line in lines {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has this instruction, and it changes no memory.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.0.as_ptr().cast()) };
    }
    let _ = lines;
}

/// Adds the outer products of some pairs, one after another.
#[inline(always)]
fn add_products<'a>(mut tile: Tile, pairs: impl Iterator<Item = (&'a Band, &'a Line)>) -> Tile {
    for (left, right) in pairs {
        for (sums, left) in tile.iter_mut().zip(left) {
            for (sum, right) in sums.iter_mut().zip(&right.0) {
                *sum += left * right;
            }
        }
    }
    tile
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factor_times_itself_is_the_matrix() {
        for n in [1, 3, 16, 21, 37] {
            let mut vectors = Rows::zeros(5, n);
            (0..5).for_each(|k| lsgo_core::Rng::new(k as u64).fill_normal(vectors.row_mut(k)));
            let [mut matrix, mut factor] = [n; 2].map(Triangle::identity);
            matrix.add_outer_products(&vectors, &[2.0; 5]);
            assert!(factor.assign_factor(&matrix, &mut vec![0.0; n]).unwrap() >= 1.0);

            let entry =
                |i, j: usize| factor.panels[j / COLUMNS].get(i).map(|l: &Line| l.0[j % COLUMNS]);
            let transposed: Vec<_> =
                (0..n * n).map(|e| entry(e % n, e / n).unwrap_or(0.0)).collect();
            let mut product = Rows::zeros(n, n);
            product.assign_product(&transposed, &factor);
            for (i, j) in (0..n * n).map(|e| (e / n, e % n)) {
                let outer: f64 = (0..5).map(|k| vectors.row(k)[i] * vectors.row(k)[j]).sum();
                assert!((product.row(i)[j] - f64::from(i == j) - 2.0 * outer).abs() < 1e-12);
            }
        }
        let mut singular = Triangle::identity(2);
        singular.scale_both_ways(&[1.0, 0.0]);
        assert_eq!(Triangle::identity(2).assign_factor(&singular, &mut [0.0; 2]), None);
    }
}
