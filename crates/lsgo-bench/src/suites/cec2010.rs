//! Tang, Li, Suganthan, Yang and Weise (2009), "Benchmark functions for the CEC'2010 special
//! session and competition on large-scale global optimization".
//!
//! The suite draws its numbers from a generator seeded with the function's number, and so does this.

use super::orthonormalise;
use crate::definition::Base::{self, Ackley, Elliptic, Rastrigin, Rosenbrock, Schwefel};
use crate::definition::{Definition, Matrix};

pub(super) const FUNCTIONS: usize = 20;
pub(super) const DIMENSION: usize = 1000;
const BLOCK: usize = 50;

/// The base, its name and the number of blocks.
fn shape(number: usize) -> (Base, &'static str, usize) {
    const BASES: [(Base, &str); 5] = [
        (Elliptic, "elliptic"),
        (Rastrigin, "Rastrigin"),
        (Ackley, "Ackley"),
        (Schwefel, "Schwefel 1.2"),
        (Rosenbrock, "Rosenbrock"),
    ];
    let ((base, name), blocks) = match number {
        1..=3 => (BASES[number - 1], 0),
        4..=18 => (BASES[(number - 4) % 5], [1, 10, 20][(number - 4) / 5]),
        _ => (BASES[number - 16], 0),
    };
    (base, name, blocks)
}

pub(super) fn describe(number: usize) -> String {
    let (base, name, blocks) = shape(number);
    let rotated = if is_rotated(base) { "rotated " } else { "" };
    match (blocks, base) {
        (0, Schwefel) => format!("{name}, nonseparable"),
        (0, Rosenbrock) => format!("{name}, one chain"),
        (0, _) => format!("{name}, separable"),
        (1, _) => format!("{name}, one heavy {rotated}block and 950 separable variables"),
        (10, _) => format!("{name}, 10 {rotated}blocks and 500 separable variables"),
        _ => format!("{name}, {blocks} {rotated}blocks"),
    }
}

fn is_rotated(base: Base) -> bool {
    matches!(base, Elliptic | Rastrigin | Ackley)
}

pub(super) fn define(number: usize) -> Definition {
    let (base, _, blocks) = shape(number);
    let mut random = JavaRandom { state: number as u64, spare_normal: None };
    // Rosenbrock's optimum lies one above its shift, and has to be inside the box.
    let shift = random.shift(-base.bound(), base.bound() - f64::from(base == Rosenbrock));
    if blocks == 0 {
        return Definition::whole(base, &shift);
    }
    let permutation = random.permutation();
    let mut definition = Definition::in_blocks(base, &shift, &permutation, &vec![BLOCK; blocks], 0);
    if blocks == 1 {
        definition.blocks[0].weight = 1e6;
    }
    if is_rotated(base) {
        definition.rotations.push(random.rotation());
    }
    definition
}

/// The generator of `java.util.Random`, without the scrambling of its seed.
struct JavaRandom {
    state: u64,
    spare_normal: Option<f64>,
}

impl JavaRandom {
    fn bits(&mut self, count: u32) -> u64 {
        self.state = self.state.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) % (1 << 48);
        self.state >> (48 - count)
    }

    fn uniform(&mut self) -> f64 {
        ((self.bits(26) << 27) + self.bits(27)) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, count: usize) -> usize {
        loop {
            let bits = self.bits(31) as usize;
            if bits - bits % count + count <= 1 << 31 {
                return bits % count;
            }
        }
    }

    /// By Marsaglia's polar method.
    fn normal(&mut self) -> f64 {
        self.spare_normal.take().unwrap_or_else(|| {
            loop {
                let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
                let radius = x * x + y * y;
                if radius < 1.0 && radius > 0.0 {
                    let scale = (-2.0 * radius.ln() / radius).sqrt();
                    self.spare_normal = Some(y * scale);
                    return x * scale;
                }
            }
        })
    }

    fn shift(&mut self, lower: f64, upper: f64) -> Vec<f64> {
        let (centre, radius) = ((lower + upper) / 2.0, (upper - lower) / 2.0);
        let draws = std::iter::repeat_with(|| centre + self.normal() * radius);
        let mut shift: Vec<f64> =
            draws.filter(|x| (lower..=upper).contains(x)).take(DIMENSION).collect();
        shift.reverse();
        shift
    }

    fn permutation(&mut self) -> Vec<usize> {
        let mut permutation = Vec::from_iter(0..DIMENSION);
        for _ in 0..=8 * DIMENSION {
            let (first, mut second) = (self.below(DIMENSION), self.below(DIMENSION));
            while second == first {
                second = self.below(DIMENSION);
            }
            permutation.swap(first, second);
        }
        permutation
    }

    /// The suite works from the last index down, and multiplies a row vector by its matrix.
    fn rotation(&mut self) -> Matrix {
        let backwards = orthonormalise(BLOCK, || self.normal());
        (0..BLOCK)
            .rev()
            .map(|column| backwards.iter().rev().map(|row| row[column]).collect())
            .collect()
    }
}
