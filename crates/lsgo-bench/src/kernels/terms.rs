//! From shifted coordinates to the terms of a base function.

use std::f64::consts::{E, PI};

use pulp::{Arch, Simd, WithSimd};

use super::fractal;
use super::pack::Pack;
use super::transforms::transform;
use crate::definition::Base;

/// The kernels take their numbers in multiples of this: the lanes of the widest pack.
pub(crate) const PACK: usize = 32;
/// The most terms that one coordinate gives.
pub(crate) const CHANNELS: usize = 3;

/// A base function, cut into one term for each coordinate and channel.
///
/// | Base | Channel 0 | 1 | 2 |
/// |---|---|---|---|
/// | Ackley | z² | sin² πz | |
/// | Griewank | z² | ln \|cos\| | 1 if the cosine is negative |
/// | Schwefel | z | | |
/// | the others | the term of their sum or maximum | | |
///
/// Padding, where all inputs are zero, gives terms that are zero.
#[derive(Clone, Copy)]
pub(crate) struct Kernel {
    pub(crate) base: Base,
    /// Whether the transforms of CEC'2013 apply.
    pub(crate) transforms: bool,
    pub(crate) arch: Arch,
}

/// What the terms read, each slice as long as `z` or longer.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub(crate) z: &'a [f64],
    /// The coordinate before each. Only chains read it.
    pub(crate) previous: &'a [f64],
    /// The two [`constants`](Kernel::constants) of each term.
    pub(crate) constants: [&'a [f64]; 2],
}

impl Kernel {
    pub(crate) fn channels(self) -> usize {
        match self.base {
            Base::Ackley => 2,
            Base::Griewank => 3,
            _ => 1,
        }
    }

    /// What depends on a term's place among `size`, worked out once.
    pub(crate) fn constants(self, index: usize, size: usize) -> [f64; 2] {
        let (i, along) = (index as f64, index as f64 / (size - 1).max(1) as f64);
        let is_link = f64::from(index > 0);
        match self.base {
            Base::Elliptic => [10f64.powf(6.0 * along), 0.0],
            Base::Rastrigin | Base::Ackley => [10f64.powf(0.5 * along), 0.2 * along],
            Base::Schwefel => [0.0, 0.2 * along],
            Base::Rosenbrock | Base::CentredRosenbrock => [is_link, 0.0],
            Base::DixonPrice => [is_link * (i + 1.0), 1.0 - is_link],
            Base::Griewank => [0.5 / (PI * (i + 1.0).sqrt()), 0.0],
            Base::FastFractal => [i + 1.0, 0.0],
            Base::Sphere | Base::Largest => [0.0, 0.0],
        }
    }

    /// Writes the terms of `inputs.z`, whose length is a multiple of [`PACK`].
    pub(crate) fn terms(self, inputs: Inputs<'_>, terms: [&mut [f64]; CHANNELS]) {
        self.arch.dispatch(Terms { kernel: self, inputs, terms });
    }

    /// The value of a base of `size` coordinates, from the sum of each channel.
    #[inline(always)]
    pub(crate) fn finish(self, sums: [f64; CHANNELS], size: usize) -> f64 {
        let [squares, waves, negatives] = sums;
        match self.base {
            Base::Ackley => {
                let (squares, waves) = (squares / size as f64, waves / size as f64);
                0.0 - 20.0 * (-0.2 * squares.sqrt()).exp_m1() - E * (-2.0 * waves).exp_m1()
            }
            Base::Griewank if (negatives as u64).is_multiple_of(2) => {
                squares / 4000.0 - waves.exp_m1()
            }
            Base::Griewank => squares / 4000.0 + (1.0 + waves.exp()),
            _ => sums[0],
        }
    }
}

struct Terms<'a> {
    kernel: Kernel,
    inputs: Inputs<'a>,
    terms: [&'a mut [f64]; CHANNELS],
}

impl WithSimd for Terms<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Inputs { z, previous, constants: [first, second] } = self.inputs;
        let [terms, waves, negatives] = self.terms;
        let transforms = self.kernel.transforms;
        // Runs over the packs, with a name for that of each slice listed.
        macro_rules! for_packs {
            (|$at:ident, $($name:ident = $slice:ident),*| $body:expr) => {
                for $at in (0..z.len() / Pack::<S>::LANES).map(|pack| pack * Pack::<S>::LANES) {
                    $(let $name = Pack::load(simd, $slice, $at);)*
                    $body;
                }
            };
        }
        match self.kernel.base {
            Base::Sphere => for_packs!(|at, z = z| z.squared().store(terms, at)),
            Base::Largest => for_packs!(|at, z = z| z.abs().store(terms, at)),
            Base::Elliptic if transforms => transform(
                simd,
                z,
                None,
                #[inline(always)]
                |at, z| (z.squared() * Pack::load(simd, first, at)).store(terms, at),
            ),
            Base::Elliptic => {
                for_packs!(|at, z = z, weight = first| (z.squared() * weight).store(terms, at));
            }
            Base::Schwefel if transforms => {
                transform(
                    simd,
                    z,
                    Some(second),
                    #[inline(always)]
                    |at, z| z.store(terms, at),
                );
            }
            Base::Schwefel => terms[..z.len()].copy_from_slice(z),
            base @ (Base::Rastrigin | Base::Ackley) if transforms => {
                transform(
                    simd,
                    z,
                    Some(second),
                    #[inline(always)]
                    |at, z| store_waves(base, z * Pack::load(simd, first, at), [terms, waves], at),
                );
            }
            base @ (Base::Rastrigin | Base::Ackley) => {
                for_packs!(|at, z = z| store_waves(base, z, [terms, waves], at));
            }
            base @ (Base::Rosenbrock | Base::CentredRosenbrock) => {
                for_packs!(|at, z = z, before = previous, is_link = first| {
                    is_link.if_positive(rosenbrock(base, before, z), 0.0).store(terms, at)
                });
            }
            Base::DixonPrice => {
                for_packs!(|at, z = z, before = previous, weight = first, is_first = second| {
                    let link = (z.squared() * 2.0 - before).squared() * weight;
                    weight.if_positive(link, (z - 1.0).squared() * is_first).store(terms, at)
                });
            }
            Base::Griewank => for_packs!(|at, z = z, frequency = first| {
                let cosine = (z * frequency).sin_pi_squared().mul_add(-2.0, 1.0);
                z.squared().store(terms, at);
                cosine.ln_abs().store(waves, at);
                cosine.if_positive(0.0, 1.0).store(negatives, at)
            }),
            Base::FastFractal => fractal::terms(simd, z, previous, first, terms),
        }
    }
}

/// Stores the term of Rastrigin's function, or the two of Ackley's.
#[inline(always)]
fn store_waves<S: Simd>(base: Base, z: Pack<S>, [terms, waves]: [&mut [f64]; 2], at: usize) {
    let (square, wave) = (z.squared(), z.sin_pi_squared());
    if base == Base::Rastrigin {
        wave.mul_add(20.0, square).store(terms, at);
    } else {
        square.store(terms, at);
        wave.store(waves, at);
    }
}

#[inline(always)]
fn rosenbrock<S: Simd>(base: Base, mut before: Pack<S>, mut z: Pack<S>) -> Pack<S> {
    if base == Base::CentredRosenbrock {
        (before, z) = (before + 1.0, z + 1.0);
    }
    (before.squared() - z).squared().mul_add(100.0, (before - 1.0).squared())
}

/// All terms of Rosenbrock's function but the first, which is zero, straight from a point of more
/// than [`PACK`] coordinates. The function is so cheap that a pass to shift the point would count.
pub(crate) fn rosenbrock_terms(kernel: Kernel, point: &[f64], shifts: &[f64], terms: &mut [f64]) {
    struct Chain<'a>(Base, &'a [f64], &'a [f64], &'a mut [f64]);
    impl WithSimd for Chain<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let (Self(base, point, shifts, terms), lanes) = (self, Pack::<S>::LANES);
            for pack in 0..point.len().div_ceil(lanes) {
                // The packs at both ends overlap their neighbours rather than leave the point.
                let at = (pack * lanes).max(1).min(point.len() - lanes);
                let before = Pack::load(simd, point, at - 1) - Pack::load(simd, shifts, at - 1);
                let z = Pack::load(simd, point, at) - Pack::load(simd, shifts, at);
                rosenbrock(base, before, z).store(terms, at);
            }
        }
    }
    kernel.arch.dispatch(Chain(kernel.base, point, shifts, terms));
}
