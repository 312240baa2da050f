//! Elementary functions, good to a few units in the last place over the ranges that they state.
//! Each polynomial interpolates its function at Chebyshev nodes.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use pulp::Simd;

use super::pack::Pack;

/// 2^52. Adding it to a smaller positive number rounds that to an integer, in the lowest bits.
const INTEGERS: f64 = (1u64 << 52) as f64;
/// Rounds numbers of either sign in the same way.
pub(super) const ROUNDER: f64 = 1.5 * INTEGERS;

/// ln((1 + s)/(1 − s))/s as a polynomial in s², for |s| ≤ 3 − 2√2.
const LN: [f64; 8] = [
    2.0,
    0.6666666666666765,
    0.3999999999930234,
    0.2857142876064168,
    0.22222197056726048,
    0.18183631680229329,
    0.1531252814836419,
    0.14809710360655276,
];
/// sin(πr)/r as a polynomial in r², for |r| ≤ ½.
#[allow(clippy::approx_constant, reason = "the fit puts the first coefficient next to π")]
const SIN_PI: [f64; 8] = [
    3.1415926535897927,
    -5.1677127800497855,
    2.5501640398618677,
    -0.599264528825224,
    0.08214587881631043,
    -0.0073703643265304155,
    0.0004659870158043378,
    -2.113362735205297e-05,
];
/// exp(r) for |r| ≤ ½ ln 2.
const EXP: [f64; 12] = [
    1.0,
    1.0,
    0.5000000000000019,
    0.1666666666666668,
    0.0416666666664881,
    0.008333333333319601,
    0.0013888888952314775,
    0.00019841269890047113,
    2.4801485482328494e-05,
    2.755724091857897e-06,
    2.763263963904103e-07,
    2.5110037605963777e-08,
];
/// exp(r) for |r| ≤ 0.098.
const SMALL_EXP: [f64; 9] = [
    1.0,
    0.9999999999999992,
    0.49999999999999994,
    0.16666666666781116,
    0.041666666666781114,
    0.008333332904330823,
    0.0013888888459898689,
    0.00019847225482311903,
    2.4807542812633646e-05,
];

impl<S: Simd> Pack<S> {
    /// ln |x|. Zero and subnormal numbers give about −709.
    #[inline(always)]
    pub(super) fn ln_abs(self) -> Self {
        self.ln_abs_from(self.ln_quotient())
    }

    /// The slow division of [`ln_abs`](Self::ln_abs), for a caller that starts it early.
    #[inline(always)]
    pub(super) fn ln_quotient(self) -> Self {
        let mantissa = self.moved().and_bits((1 << 52) - 1).add_bits(FRAC_1_SQRT_2.to_bits());
        (mantissa - 1.0) / (mantissa + 1.0)
    }

    #[inline(always)]
    pub(super) fn ln_abs_from(self, quotient: Self) -> Self {
        let exponent = self.moved().shift_bits::<-52>().xor_bits(INTEGERS) - (INTEGERS + 1023.0);
        quotient.mul_add(quotient.squared().polynomial(&LN), exponent * LN_2)
    }

    /// The bits of |x|, moved so that they split into an exponent and a mantissa from √½ to √2.
    #[inline(always)]
    fn moved(self) -> Self {
        self.abs().add_bits(1f64.to_bits() - FRAC_1_SQRT_2.to_bits())
    }

    /// exp(x) for x above −700. Arguments above 709 count as 709.
    #[inline(always)]
    pub(super) fn exp(self) -> Self {
        // ln 2 in two parts, the first short enough that its multiples are exact.
        const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xFF_FFFF);
        const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.3190468138462996e-17;
        let x = self.at_most(709.0);
        let biased = x.mul_add(LOG2_E, ROUNDER + 1023.0);
        let power = biased - (ROUNDER + 1023.0);
        let rest = power.mul_add(-LN_2_LOW, power.mul_add(-LN_2_HIGH, x));
        rest.polynomial(&EXP) * biased.shift_bits::<52>()
    }

    /// exp(x) for |x| ≤ 0.098.
    #[inline(always)]
    pub(super) fn small_exp(self) -> Self {
        self.polynomial(&SMALL_EXP)
    }

    /// sin(π · factor · x), for a product below 2^51.
    #[inline(always)]
    pub(super) fn sin_pi_times(self, factor: Self) -> Self {
        let rounded = self.mul_add(factor, ROUNDER);
        let minus_turns = rounded.mul_add(-1.0, ROUNDER);
        let rest = self.mul_add(factor, minus_turns);
        // An odd number of half turns flips the sign.
        rest.xor_bits(rounded.shift_bits::<63>()) * rest.squared().polynomial(&SIN_PI)
    }

    /// sin²(πx) for any finite x. It is (1 − cos 2πx)/2 without the cancellation near integers.
    #[inline(always)]
    pub(super) fn sin_pi_squared(self) -> Self {
        let x = self.abs().at_most(INTEGERS);
        let square = (x - ((x + INTEGERS) - INTEGERS)).squared();
        square.polynomial(&SIN_PI).squared() * square
    }
}
