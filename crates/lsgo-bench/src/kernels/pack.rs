//! Four vectors that act as one number, so that kernels read like formulas and the CPU always has
//! independent work in flight.

use std::ops::{Add, Div, Mul, Sub};

use pulp::{Simd, bytemuck};

/// Four vector registers.
#[derive(Clone, Copy)]
pub(super) struct Pack<S: Simd> {
    simd: S,
    parts: [S::f64s; 4],
}

/// Applies an expression to the corresponding parts of some packs.
macro_rules! each {
    ($simd:expr, |$($name:ident = $pack:tt),*| $body:expr) => {{
        $(let $name = $pack.into_pack($simd).parts;)*
        let parts = [
            { $(let $name = $name[0];)* $body },
            { $(let $name = $name[1];)* $body },
            { $(let $name = $name[2];)* $body },
            { $(let $name = $name[3];)* $body },
        ];
        Pack { simd: $simd, parts }
    }};
}

/// A pack, or a constant for all its lanes.
pub(super) trait Operand<S: Simd>: Copy {
    fn into_pack(self, simd: S) -> Pack<S>;
}

impl<S: Simd> Operand<S> for Pack<S> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn into_pack(self, _: S) -> Self {
        self
    }
}

impl<S: Simd> Operand<S> for f64 {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn into_pack(self, simd: S) -> Pack<S> {
        Pack { simd, parts: [simd.splat_f64s(self); 4] }
    }
}

impl<S: Simd> Pack<S> {
    pub(super) const LANES: usize = 4 * S::F64_LANES;

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn load(simd: S, numbers: &[f64], at: usize) -> Self {
        let vectors = S::as_simd_f64s(&numbers[at..at + Self::LANES]).0;
        Self { simd, parts: [vectors[0], vectors[1], vectors[2], vectors[3]] }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn store(self, numbers: &mut [f64], at: usize) {
        let vectors = S::as_mut_simd_f64s(&mut numbers[at..at + Self::LANES]).0;
        [vectors[0], vectors[1], vectors[2], vectors[3]] = self.parts;
    }

    /// `self * factor + addend`, fused where the CPU can.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn mul_add(self, factor: impl Operand<S>, addend: impl Operand<S>) -> Self {
        each!(self.simd, |a = self, b = factor, c = addend| self.simd.mul_add_e_f64s(a, b, c))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn squared(self) -> Self {
        self * self
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn abs(self) -> Self {
        each!(self.simd, |a = self| self.simd.abs_f64s(a))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn sqrt(self) -> Self {
        each!(self.simd, |a = self| self.simd.sqrt_f64s(a))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn at_most(self, limit: f64) -> Self {
        each!(self.simd, |a = self, b = limit| self.simd.min_f64s(a, b))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn if_positive(self, then: impl Operand<S>, otherwise: impl Operand<S>) -> Self {
        let simd = self.simd;
        each!(simd, |a = self, zero = 0.0, b = then, c = otherwise| {
            simd.select_f64s(simd.greater_than_f64s(a, zero), b, c)
        })
    }

    /// The polynomial with these coefficients, lowest first. Its even and odd halves are two
    /// independent chains.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let square = self.squared();
        let mut even = coefficients[(N - 1) / 2 * 2].into_pack(self.simd);
        let mut odd = coefficients[N / 2 * 2 - 1].into_pack(self.simd);
        // Written out by a macro, since lightly optimised builds would not unroll a loop.
        macro_rules! steps {
            ($($index:literal $half:ident),*) => {$(
                if $index + 2 < N {
                    $half = $half.mul_add(square, coefficients[$index % N]);
                }
            )*};
        }
        const { assert!(N <= 12) };
        steps!(9 odd, 8 even, 7 odd, 6 even, 5 odd, 4 even, 3 odd, 2 even, 1 odd, 0 even);
        odd.mul_add(self, even)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn and_bits(self, bits: u64) -> Self {
        let bits = f64::from_bits(bits);
        each!(self.simd, |a = self, b = bits| self.simd.and_f64s(a, b))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn xor_bits(self, bits: impl Operand<S>) -> Self {
        each!(self.simd, |a = self, b = bits| self.simd.xor_f64s(a, b))
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn add_bits(self, bits: u64) -> Self {
        let simd = self.simd;
        each!(simd, |a = self| {
            simd.transmute_f64s_u64s(
                simd.add_u64s(simd.transmute_u64s_f64s(a), simd.splat_u64s(bits)),
            )
        })
    }

    /// Shifts each lane's bits to the left, or to the right if `BY` is negative.
    #[cfg_attr(not(unoptimised), inline(always))]
    pub(super) fn shift_bits<const BY: i32>(self) -> Self {
        each!(self.simd, |a = self| {
            // `pulp` has no shift of 64-bit lanes. The compiler makes one of this loop.
            let mut vector = [a];
            for lane in bytemuck::cast_slice_mut::<S::f64s, u64>(&mut vector) {
                *lane = if BY > 0 { *lane << BY.unsigned_abs() } else { *lane >> BY.unsigned_abs() };
            }
            vector[0]
        })
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident;)*) => {$(
        impl<S: Simd, T: Operand<S>> $operator<T> for Pack<S> {
            type Output = Self;

            #[cfg_attr(not(unoptimised), inline(always))]
            fn $method(self, other: T) -> Self {
                each!(self.simd, |a = self, b = other| self.simd.$instruction(a, b))
            }
        }
    )*};
}

operators! {
    Add add add_f64s;
    Sub sub sub_f64s;
    Mul mul mul_f64s;
    Div div div_f64s;
}
