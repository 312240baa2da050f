//! The irregularities of CEC'2013: oscillation (T_osz) and asymmetry (T_asy).

use std::f64::consts::PI;

use pulp::Simd;

use super::pack::Pack;

/// The coordinates of one pass. More overlap better, and cost a short call more to set up.
const PASS: usize = 128;

/// Gives `then` the place of each pack of `z`, and that pack after T_osz. With `skews`, T_asy
/// follows: z^(1 + skew·√z) where z is positive.
#[inline(always)]
pub(super) fn transform<S: Simd>(
    simd: S,
    z: &[f64],
    skews: Option<&[f64]>,
    then: impl FnMut(usize, Pack<S>),
) {
    if S::REGISTER_COUNT < 32 {
        in_passes(simd, z, skews, then);
    } else {
        in_registers(simd, z, skews, then);
    }
}

/// With few registers, each function has a short loop of its own, which the CPU can overlap with its
/// next turn.
#[inline(always)]
fn in_passes<S: Simd>(
    simd: S,
    z: &[f64],
    skews: Option<&[f64]>,
    mut then: impl FnMut(usize, Pack<S>),
) {
    #[repr(align(64))]
    struct Room([[f64; PASS]; 2]);
    let Room([logarithms, partial]) = &mut Room([[0.0; PASS]; 2]);
    for (start, z) in (0..).step_by(PASS).zip(z.chunks(PASS)) {
        let packs = (0..z.len() / Pack::<S>::LANES).map(|pack| pack * Pack::<S>::LANES);
        macro_rules! pass {
            (|$at:ident, $($name:ident = $slice:ident),*| $body:expr) => {
                for $at in packs.clone() {
                    $(let $name = Pack::load(simd, $slice, $at);)*
                    $body;
                }
            };
        }
        pass!(|at, z = z| z.ln_quotient().store(partial, at));
        pass!(|at, z = z, quotient = partial| z.ln_abs_from(quotient).store(logarithms, at));
        pass!(|at, z = z, logarithm = logarithms| fast_wave(z, logarithm).store(partial, at));
        pass!(|at, z = z, logarithm = logarithms, fast = partial| {
            ripple(z, logarithm, fast).store(partial, at)
        });
        let Some(skews) = skews else {
            pass!(|at, z = z, ripple = partial| then(start + at, z * ripple.small_exp()));
            continue;
        };
        let skews = &skews[start..];
        pass!(|at, z = z, ripple = partial, logarithm = logarithms, skew = skews| {
            let z = z * ripple.small_exp();
            z.store(partial, at);
            (z.abs().sqrt() * (skew * (logarithm + ripple))).store(logarithms, at)
        });
        pass!(|at, z = partial, growth = logarithms| {
            z.if_positive(z * growth.exp(), z).store(partial, at)
        });
        pass!(|at, z = partial| then(start + at, z));
    }
}

/// Divisions and square roots are slow but run beside other arithmetic, so each is started one pack
/// before its result is needed.
#[inline(always)]
fn in_registers<S: Simd>(
    simd: S,
    z: &[f64],
    skews: Option<&[f64]>,
    mut then: impl FnMut(usize, Pack<S>),
) {
    if z.is_empty() {
        return;
    }
    let (lanes, mut at) = (Pack::<S>::LANES, 0);
    let mut next_quotient = Pack::load(simd, z, 0).ln_quotient();
    // An oscillated pack, the logarithm of its magnitude, and the root of that magnitude.
    let mut waiting = None;
    while at < z.len() || waiting.is_some() {
        let ready = waiting.take();
        if at < z.len() {
            let quotient = next_quotient;
            if at + lanes < z.len() {
                next_quotient = Pack::load(simd, z, at + lanes).ln_quotient();
            }
            let z = Pack::load(simd, z, at);
            let (z, logarithm) = oscillate(z, z.ln_abs_from(quotient));
            match skews {
                Some(_) => waiting = Some((z, logarithm, z.abs().sqrt())),
                None => then(at, z),
            }
        }
        if let (Some((z, logarithm, root)), Some(skews)) = (ready, skews) {
            let skew = Pack::load(simd, skews, at - lanes);
            then(at - lanes, z.if_positive(z * (root * (skew * logarithm)).exp(), z));
        }
        at += lanes;
    }
}

/// T_osz of z and the logarithm of its magnitude, from z and that of its own.
#[inline(always)]
fn oscillate<S: Simd>(z: Pack<S>, logarithm: Pack<S>) -> (Pack<S>, Pack<S>) {
    let ripple = ripple(z, logarithm, fast_wave(z, logarithm));
    (z * ripple.small_exp(), logarithm + ripple)
}

#[inline(always)]
fn fast_wave<S: Simd>(z: Pack<S>, logarithm: Pack<S>) -> Pack<S> {
    logarithm.sin_pi_times(z.if_positive(10.0 / PI, 5.5 / PI))
}

/// What T_osz adds to the logarithm.
#[inline(always)]
fn ripple<S: Simd>(z: Pack<S>, logarithm: Pack<S>, fast_wave: Pack<S>) -> Pack<S> {
    (fast_wave + logarithm.sin_pi_times(z.if_positive(7.9 / PI, 3.1 / PI))) * 0.049
}
