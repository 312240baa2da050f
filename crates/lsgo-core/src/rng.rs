//! Seeded random streams.

use rand::seq::SliceRandom;
use rand::{Rng as _, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::normals::{self, BLOCK};
use crate::vectorised;

/// A ChaCha8 stream of random numbers, fixed by its seed.
#[derive(Clone, Debug)]
pub struct Rng(ChaCha8Rng);

impl Rng {
    /// Stream 0 of a seed.
    pub fn new(seed: u64) -> Self {
        Self::stream(seed, 0)
    }

    /// One of a seed's independent streams.
    pub fn stream(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self(generator)
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Random bytes, in bulk: much cheaper than a call for each coordinate.
    #[inline]
    pub fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// Uniform from `lower` to `upper`, never outside them.
    #[inline]
    pub fn between(&mut self, lower: f64, upper: f64) -> f64 {
        (lower + (upper - lower) * self.uniform()).min(upper)
    }

    /// Uniform on `0..count`, which must not be empty.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// Standard normal.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// A standard normal number in every place, to single precision and several times faster than
    /// [`normal`](Self::normal).
    pub fn fill_normal(&mut self, values: &mut [f64]) {
        let (mut bytes, mut singles) = ([0; 8 * 4 * BLOCK], [[0.0; BLOCK]; 8]);
        for values in values.chunks_mut(8 * BLOCK) {
            let bytes = &mut bytes[..4 * values.len().next_multiple_of(BLOCK)];
            self.fill_bytes(bytes);
            // In one loop with the widening, the single numbers would fill only half of each vector.
            vectorised(
                #[inline(always)]
                || {
                    for (singles, bytes) in singles.iter_mut().zip(bytes.as_chunks().0) {
                        *singles = normals::from_bytes(bytes);
                    }
                    for (value, &single) in values.iter_mut().zip(singles.as_flattened()) {
                        *value = f64::from(single);
                    }
                },
            );
        }
    }

    /// Standard Cauchy.
    #[inline]
    pub fn cauchy(&mut self) -> f64 {
        (std::f64::consts::PI * (self.uniform() - 0.5)).tan()
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }
}

/// Hashes two numbers into one, for keys and derived seeds. Stored formats rely on it, so it never
/// changes. The rounds are SplitMix64's finaliser (Steele, Lea and Flood, 2014).
#[inline]
pub fn mix(first: u64, second: u64) -> u64 {
    let round = |z: u64| {
        let z = z.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    };
    round(round(first) ^ second)
}
