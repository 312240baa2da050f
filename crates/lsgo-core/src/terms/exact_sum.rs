//! Sums without round-off.

use pulp::{Simd, WithSimd};

/// Shorter lists are added faster one by one.
const FEWEST_FOR_VECTORS: usize = 20;
/// Shorter lists do not repay a guess at their sum.
const FEWEST_FOR_GUESS: usize = 256;
/// Limb `i` counts units of 2^(32i − 1074). The spare ones on top take the carries.
const LIMBS: usize = 68;
/// An addition changes a limb by less than 2^32, so twice this many cannot overflow one.
const CARRY_EVERY: usize = 1 << 30;
/// Twice the unit round-off, squared: each step of a two-float sum errs by less than this share of
/// the magnitudes that have entered it.
const STEP_ERROR: f64 = f64::EPSILON * f64::EPSILON;

/// A sum of floats kept without error, from which terms can be taken out again, infinite and NaN
/// ones too. Reading it rounds once, to nearest.
///
/// ```
/// use lsgo_core::terms::ExactSum;
///
/// let mut sum = ExactSum::new();
/// for term in [1e30, 0.25, 3.0] {
///     sum.add(term);
/// }
/// assert_eq!(sum.total_with(&[1e30], &[1.0]), 4.25);
/// assert_eq!(ExactSum::of(&[1.0, 0.25, 3.0]), 4.25);
/// ```
#[derive(Clone, Debug)]
pub struct ExactSum {
    limbs: [i64; LIMBS],
    /// Limbs outside `first..=last` are zero.
    first: usize,
    last: usize,
    additions: usize,
    /// How many terms are +∞, −∞ and NaN.
    non_finite: [i64; 3],
    /// Follows the limbs, with an error bound that grows until it is read from them afresh.
    estimate: Estimate,
}

impl ExactSum {
    /// Zero.
    pub fn new() -> Self {
        let (limbs, estimate) = ([0; LIMBS], Estimate::new(0.0, 0.0));
        Self { limbs, first: LIMBS, last: 0, additions: 0, non_finite: [0; 3], estimate }
    }

    /// The correctly rounded sum of `terms`.
    #[inline]
    pub fn of(terms: &[f64]) -> f64 {
        let estimate = Estimate::new(0.0, 0.0).with(&[], terms);
        estimate.certain().unwrap_or_else(|| Self::new().exact_total_with(&[], terms))
    }

    /// The correctly rounded sum of `terms`, none of which may be negative. On long lists it is
    /// faster than [`of`](Self::of).
    pub fn of_non_negative(terms: &[f64]) -> f64 {
        // A generous guess from a few terms saves a pass, and the sum shows whether it held.
        if terms.len() >= FEWEST_FOR_GUESS {
            let sample: f64 = (0..8).map(|eighth| terms[eighth * (terms.len() - 1) / 7]).sum();
            let guess = 8.0 * terms.len() as f64 * sample;
            let estimate = Estimate::of_many(terms, Some(guess));
            if let Some(total) = estimate.certain().filter(|_| estimate.high < guess) {
                return total;
            }
        }
        Self::of(terms)
    }

    /// Adds a term.
    #[inline]
    pub fn add(&mut self, term: f64) {
        self.accumulate(&[term], 1);
    }

    /// Takes out a term that was added before.
    #[inline]
    pub fn remove(&mut self, term: f64) {
        self.accumulate(&[term], -1);
    }

    /// Takes out the terms `removed` and adds the terms `added`, faster than one at a time.
    pub fn swap(&mut self, removed: &[f64], added: &[f64]) {
        for (terms, count) in [(removed, -1), (added, 1)] {
            terms.chunks(CARRY_EVERY / 2).for_each(|terms| self.accumulate(terms, count));
        }
    }

    /// What the total would be without the terms `removed` and with the terms `added`. It takes
    /// `&mut self` only to remember part of the work for the next call.
    #[inline(always)]
    pub fn total_with(&mut self, removed: &[f64], added: &[f64]) -> f64 {
        let estimate = self.estimate.with(removed, added);
        estimate.certain().unwrap_or_else(|| self.settle(removed, added))
    }

    /// The correctly rounded total.
    pub fn total(&self) -> f64 {
        match self.non_finite {
            [0, 0, 0] => self.clone().round(),
            [_, 0, 0] => f64::INFINITY,
            [0, _, 0] => f64::NEG_INFINITY,
            _ => f64::NAN,
        }
    }

    /// Finds a total that the estimate left in doubt.
    #[cold]
    fn settle(&mut self, removed: &[f64], added: &[f64]) -> f64 {
        if self.estimate.steps > 1 {
            let high = self.total();
            self.estimate = Estimate::new(high, self.exact_total_with(&[high], &[]));
            if let Some(total) = self.estimate.with(removed, added).certain() {
                return total;
            }
        }
        self.exact_total_with(removed, added)
    }

    fn exact_total_with(&self, removed: &[f64], added: &[f64]) -> f64 {
        let mut sum = self.clone();
        sum.swap(removed, added);
        if sum.non_finite == [0; 3] { sum.round() } else { sum.total() }
    }

    #[inline(always)]
    fn accumulate(&mut self, terms: &[f64], count: i64) {
        self.estimate.add_all(terms, count as f64);
        let (mut first, mut last) = (self.first, self.last);
        for &term in terms.iter().filter(|&&term| term != 0.0) {
            let exponent = (term.to_bits() >> 52) as usize & 0x7FF;
            if exponent == 0x7FF {
                self.non_finite[if term.is_nan() { 2 } else { usize::from(term < 0.0) }] += count;
                continue;
            }
            let significand = term.to_bits() & ((1 << 52) - 1) | u64::from(exponent > 0) << 52;
            let position = exponent.max(1) - 1;
            let (limb, shift) = (position / 32, position % 32);
            let upper = significand >> (32 - shift);
            let parts = [(significand << shift) & 0xFFFF_FFFF, upper & 0xFFFF_FFFF, upper >> 32];
            let sign = if term < 0.0 { -count } else { count };
            for (limb, part) in self.limbs[limb..limb + 3].iter_mut().zip(parts) {
                *limb += sign * part as i64;
            }
            (first, last) = (first.min(limb), last.max(limb + 2));
        }
        (self.first, self.last) = (first, last);
        self.additions += terms.len();
        if self.additions >= CARRY_EVERY {
            self.carry();
        }
    }

    /// Brings every limb into 0..2^32 but the last, which keeps the sign and is as small.
    fn carry(&mut self) {
        let mut limb = self.first;
        while limb < self.last || (limb == self.last && self.limbs[limb].abs() >= 1 << 32) {
            self.limbs[limb + 1] += self.limbs[limb] >> 32;
            self.limbs[limb] &= 0xFFFF_FFFF;
            limb += 1;
            self.last = self.last.max(limb);
        }
        self.additions = 0;
    }

    /// Rounds the finite part, using it up.
    fn round(&mut self) -> f64 {
        self.carry();
        let negative = self.limbs[self.last] < 0;
        if negative {
            self.limbs[self.first..=self.last].iter_mut().for_each(|limb| *limb = -*limb);
            self.carry();
        }
        let Some(top) = (self.first..=self.last).rfind(|&limb| self.limbs[limb] != 0) else {
            return 0.0;
        };
        // Three limbs hold at least 65 bits. Anything below them can only break a tie.
        let bottom = top.saturating_sub(2);
        let leading = self.limbs[bottom..=top].iter().rfold(0, |bits, &l| bits << 32 | l as u128);
        let sticky = (self.first..bottom).any(|limb| self.limbs[limb] != 0);
        let power_of_two = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
        let half_scale = power_of_two(16 * bottom as i64 - 537);
        let magnitude = (leading | u128::from(sticky)) as f64 * half_scale * half_scale;
        if negative { -magnitude } else { magnitude }
    }
}

impl Default for ExactSum {
    fn default() -> Self {
        Self::new()
    }
}

/// A compensated sum with a bound on its error. It nearly always settles the rounding, for much
/// less than the limbs cost.
#[derive(Clone, Copy, Debug)]
struct Estimate {
    high: f64,
    low: f64,
    magnitude: f64,
    steps: usize,
}

impl Estimate {
    #[inline]
    fn new(high: f64, low: f64) -> Self {
        Self { high, low, magnitude: high.abs(), steps: 1 }
    }

    #[inline(always)]
    fn with(mut self, removed: &[f64], added: &[f64]) -> Self {
        self.add_all(removed, -1.0);
        self.add_all(added, 1.0);
        self
    }

    #[inline(always)]
    fn add_all(&mut self, terms: &[f64], sign: f64) {
        if terms.len() >= FEWEST_FOR_VECTORS {
            return self.merge(&Self::of_many(terms, None), sign);
        }
        for &term in terms {
            let (high, error) = two_sum(self.high, sign * term);
            self.high = high;
            self.low += error;
            self.magnitude += term.abs();
        }
        self.steps += terms.len();
    }

    #[inline(never)]
    fn of_many(terms: &[f64], magnitude: Option<f64>) -> Self {
        crate::simd::chosen().1.dispatch(InLanes { terms, magnitude })
    }

    #[inline(always)]
    fn merge(&mut self, other: &Self, sign: f64) {
        let (high, error) = two_sum(self.high, sign * other.high);
        self.high = high;
        self.low += error + sign * other.low;
        self.magnitude += other.magnitude;
        self.steps += other.steps + 1;
    }

    /// The rounded sum, if both ends of its error interval round to the same finite number.
    #[inline]
    fn certain(&self) -> Option<f64> {
        if self.magnitude == 0.0 {
            return Some(0.0);
        }
        let steps = (self.steps + 1) as f64;
        let slack = steps * steps * STEP_ERROR * self.magnitude + f64::MIN_POSITIVE;
        let (above, below) = (self.high + (self.low + slack), self.high + (self.low - slack));
        (above == below && above.is_finite()).then_some(above)
    }
}

/// An [`Estimate`] of many terms, in vector lanes. Each term is split into a part on a grid so
/// coarse that those parts add without error, and a small rest (Rump, Ogita and Oishi, 2008).
struct InLanes<'a> {
    terms: &'a [f64],
    /// A bound on the sum of their magnitudes, if one is at hand.
    magnitude: Option<f64>,
}

impl WithSimd for InLanes<'_> {
    type Output = Estimate;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Estimate {
        let (vectors, tail) = S::as_simd_f64s(self.terms);
        let (fours, ones) = vectors.as_chunks::<4>();
        let zero = simd.splat_f64s(0.0);
        let mut last = [zero, zero, zero, simd.partial_load_f64s(tail)];
        for (index, place) in last[..3].iter_mut().enumerate() {
            *place = *ones.get(index).unwrap_or(&zero);
        }
        // Runs a step for every vector, in four independent lanes of vectors.
        macro_rules! for_all {
            (|$lane:ident, $terms:ident| $step:block) => {
                for four in fours.iter().chain([&last]) {
                    for ($lane, &$terms) in four.iter().enumerate() $step
                }
            };
        }
        let magnitude = match self.magnitude {
            Some(bound) => bound,
            None => {
                let mut magnitudes = [zero; 4];
                for_all!(|lane, terms| {
                    magnitudes[lane] = simd.add_f64s(magnitudes[lane], simd.abs_f64s(terms));
                });
                add_lanes(simd, magnitudes)
            }
        };
        // Sums that start from this stay in its binade, and so on one grid.
        let offset = simd.splat_f64s(6.0 * f64::from_bits(magnitude.to_bits() >> 52 << 52));
        let (mut highs, mut lows) = ([offset; 4], [zero; 4]);
        for_all!(|lane, terms| {
            let sum = simd.add_f64s(highs[lane], terms);
            let rest = simd.sub_f64s(terms, simd.sub_f64s(sum, highs[lane]));
            (highs[lane], lows[lane]) = (sum, simd.add_f64s(lows[lane], rest));
        });
        for high in &mut highs {
            *high = simd.sub_f64s(*high, offset);
        }
        // The rests are up to four times the round-off of a plain sum.
        let steps = 2 * self.terms.len();
        Estimate { high: add_lanes(simd, highs), low: add_lanes(simd, lows), magnitude, steps }
    }
}

#[inline(always)]
fn add_lanes<S: Simd>(simd: S, [a, b, c, d]: [S::f64s; 4]) -> f64 {
    simd.reduce_sum_f64s(simd.add_f64s(simd.add_f64s(a, b), simd.add_f64s(c, d)))
}

/// A sum and its exact round-off (Knuth).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}
