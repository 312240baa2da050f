//! Normal numbers in bulk: the Box–Muller transform in single precision, without branches.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

/// The numbers made at a time.
pub(crate) const BLOCK: usize = 32;

/// Turns four random bytes into each number.
#[inline(always)]
pub(crate) fn from_bytes(bytes: &[u8; 4 * BLOCK]) -> [f32; BLOCK] {
    let (words, mut normals) = (bytes.as_chunks::<4>().0, [0.0; BLOCK]);
    for i in 0..BLOCK / 2 {
        let [first, second] = [words[i], words[i + BLOCK / 2]].map(u32::from_le_bytes);
        let uniform = ((first >> 1) as i32 as f32 + 0.5) / (1_u32 << 31) as f32;
        let radius = (-2.0 * ln(uniform)).abs().sqrt();
        // Half a turn, with the last bit as the sign of the cosine.
        let angle = FRAC_PI_2 * (second as i32 as f32 / (1_u32 << 31) as f32);
        let cosine = sin(FRAC_PI_2 - angle.abs());
        normals[i] = radius * sin(angle);
        normals[i + BLOCK / 2] = radius * f32::from_bits(cosine.to_bits() ^ second << 31);
    }
    normals
}

/// For a positive normal number.
#[inline(always)]
fn ln(x: f32) -> f32 {
    let exponent = (x.to_bits() as i32 - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let significand = f32::from_bits((x.to_bits() as i32 - (exponent << 23)) as u32);
    let s = (significand - 1.0) / (significand + 1.0);
    let q = s * s;
    exponent as f32 * LN_2 + s * (2.0 + q * (2.0 / 3.0 + q * (2.0 / 5.0 + q * (2.0 / 7.0))))
}

/// For an angle within ±π/2.
#[inline(always)]
fn sin(x: f32) -> f32 {
    let q = x * x;
    let tail = 1.0 / 5040.0 - q * (1.0 / 362_880.0 - q * (1.0 / 39_916_800.0));
    x * (1.0 - q * (1.0 / 6.0 - q * (1.0 / 120.0 - q * tail)))
}

#[cfg(test)]
mod tests {
    use crate::Rng;

    #[test]
    fn the_moments_are_those_of_independent_normal_numbers() {
        let mut z = vec![0.0; 400_003];
        Rng::new(1).fill_normal(&mut z);
        let mean = |f: &dyn Fn(usize) -> f64| (0..399_987).map(f).sum::<f64>() / 399_987.0;
        for (power, expected, tolerance) in
            [(1, 0.0, 0.006), (2, 1.0, 0.01), (3, 0.0, 0.03), (4, 3.0, 0.06)]
        {
            assert!((mean(&|i| z[i].powi(power)) - expected).abs() < tolerance, "moment {power}");
        }
        // A sine and its cosine stand 16 apart.
        assert!(mean(&|i| z[i] * z[i + 16]).abs() < 0.006);
        assert!((mean(&|i| (z[i] * z[i + 16]).powi(2)) - 1.0).abs() < 0.03);
    }
}
