//! The irregularities of CEC'2013: oscillation (T_osz) and asymmetry (T_asy).
//!
//! Divisions and square roots are slow but run beside other arithmetic, so each is started one pack
//! before its result is needed.

use std::f64::consts::PI;

use pulp::Simd;

use super::pack::Pack;

/// Gives `then` the place of each pack of `z`, and that pack after T_osz. With `skews`, T_asy
/// follows: z^(1 + skew·√z) where z is positive.
#[inline(always)]
pub(super) fn transform<S: Simd>(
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
    let fast = logarithm.sin_pi_times(z.if_positive(10.0 / PI, 5.5 / PI));
    let slow = logarithm.sin_pi_times(z.if_positive(7.9 / PI, 3.1 / PI));
    let ripple = (fast + slow) * 0.049;
    (z * ripple.small_exp(), logarithm + ripple)
}
