//! The benchmarks in plain scalar code that reads like their definitions, and the tests that hold
//! the kernels to it in every instruction set.

use std::f64::consts::{E, TAU};

use lsgo_core::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pulp::Arch;

use crate::definition::{Base, Definition, Matrix, Part};
use crate::landscape::Landscape;
use crate::{benchmarks, suites};

fn value(definition: &Definition, point: &[f64]) -> f64 {
    let part = |part: &Part, rotation: Option<&Matrix>| {
        let shifted = part.variables.iter().zip(&part.shift).map(|(&i, shift)| point[i] - shift);
        let mut z: Vec<f64> = shifted.collect();
        if let Some(matrix) = rotation {
            z = matrix.iter().map(|row| row.iter().zip(&z).map(|(r, z)| r * z).sum()).collect();
        }
        if definition.transforms {
            z = (0..z.len()).map(|i| transform(part.base, z[i], along(i, &z))).collect();
        }
        if z.is_empty() { 0.0 } else { part.weight * base(part.base, &z) }
    };
    let blocks = definition.blocks.iter().map(|b| part(b, definition.rotation(b.variables.len())));
    blocks.sum::<f64>() + part(&definition.rest, None)
}

fn along(i: usize, z: &[f64]) -> f64 {
    i as f64 / (z.len() - 1).max(1) as f64
}

fn transform(base: Base, z: f64, t: f64) -> f64 {
    let (c1, c2) = if z > 0.0 { (10.0, 7.9) } else { (5.5, 3.1) };
    let h = if z == 0.0 { 0.0 } else { z.abs().ln() };
    let osz = z * (0.049 * ((c1 * h).sin() + (c2 * h).sin())).exp();
    let asy = if osz > 0.0 { osz.powf(1.0 + 0.2 * t * osz.sqrt()) } else { osz };
    match base {
        Base::Elliptic => osz,
        Base::Schwefel => asy,
        Base::Rastrigin | Base::Ackley => asy * 10f64.powf(t / 2.0),
        _ => z,
    }
}

fn base(kind: Base, z: &[f64]) -> f64 {
    let n = z.len();
    let sum = |from: usize, term: &dyn Fn(usize) -> f64| (from..n).map(term).sum::<f64>();
    let squares = sum(0, &|i| z[i].powi(2));
    let cosines = sum(0, &|i| (TAU * z[i]).cos());
    match kind {
        Base::Sphere => squares,
        Base::Elliptic => sum(0, &|i| 10f64.powf(6.0 * along(i, z)) * z[i].powi(2)),
        Base::Rastrigin => squares - 10.0 * cosines + 10.0 * n as f64,
        Base::Ackley => {
            20.0 + E
                - 20.0 * (-0.2 * (squares / n as f64).sqrt()).exp()
                - (cosines / n as f64).exp()
        }
        Base::Schwefel => sum(0, &|i| z[..=i].iter().sum::<f64>().powi(2)),
        Base::Rosenbrock => {
            sum(1, &|i| 100.0 * (z[i - 1].powi(2) - z[i]).powi(2) + (z[i - 1] - 1.0).powi(2))
        }
        Base::CentredRosenbrock => {
            base(Base::Rosenbrock, &Vec::from_iter(z.iter().map(|z| z + 1.0)))
        }
        Base::DixonPrice => {
            (z[0] - 1.0).powi(2)
                + sum(1, &|i| (i + 1) as f64 * (2.0 * z[i] * z[i] - z[i - 1]).powi(2))
        }
        Base::Griewank => {
            let product: f64 = (0..n).map(|i| (z[i] / (i as f64 + 1.0).sqrt()).cos()).product();
            squares / 4000.0 - product + 1.0
        }
        Base::Largest => z.iter().fold(0.0, |top, z| z.abs().max(top)),
        Base::FastFractal => {
            let step = |s: &u64| Some((1_664_525 * s + 1_013_904_223) % (1 << 32));
            let states = std::iter::successors(Some(1), step).skip(2).take(16_384);
            let table: Vec<f64> = states.map(|s| s as f64 / f64::from(u32::MAX)).collect();
            let twist = |y: f64| 4.0 * y * y * (1.0 - y) * (1.0 - y);
            sum(0, &|i| fractal(&table, i, z[i] + twist(z[(i + n - 1) % n] % 1.0)))
        }
    }
}

fn fractal(table: &[f64], variable: usize, t: f64) -> f64 {
    let t = if t % 1.0 <= 0.0 { t % 1.0 + 1.0 } else { t % 1.0 };
    let mut height = 0.0;
    for cells in [1, 2, 4] {
        let own = (t * cells as f64).ceil() as usize;
        for cell in own - 1..=own + 1 {
            let (cell, y) = match cell {
                0 => (cells, t + 1.0),
                _ if cell > cells => (1, t - 1.0),
                _ => (cell, t),
            };
            let key = 6 * variable + cells + cell - 1;
            for k in 1..=(3.0 * table[(key + 1) % 256]) as usize {
                let width = 1.0 / (cells as f64 * (2.0 - table[key + 2 * k - 1]));
                let centre = (cell as f64 - table[key + 2 * k]) / cells as f64;
                let v = 4.0 * ((y - centre) / width).powi(2);
                if v < 1.0 {
                    height += width * (1.0 - 98.0 * v + 193.0 * v * v - 96.0 * v * v * v);
                }
            }
        }
    }
    height
}

/// The instruction sets of this CPU that fuse multiply and add.
fn fusing_sets() -> Vec<Arch> {
    let sets = lsgo_core::simd::available().into_iter().map(|set| set.1);
    sets.filter(|set| !matches!(set, Arch::Scalar)).collect()
}

/// Compares at a point whose distance from the optimum is up to `reach` times that of the walls.
fn check(definition: &Definition, reach: f64, seed: u64) -> Result<(), TestCaseError> {
    let mut rng = Rng::new(seed);
    let centre = definition.optimum().unwrap_or_else(|| vec![0.0; definition.dimension]);
    let bound = definition.bound;
    let point: Vec<f64> =
        centre.iter().map(|x| x + reach * (rng.between(-bound, bound) - x)).collect();
    let expected = value(definition, &point);
    // The plain Rastrigin, Ackley and Griewank cancel near their optimum, and far from it the
    // transformed Ackley takes cosines of huge numbers.
    let weights: f64 = definition.blocks.iter().map(|block| block.weight).sum();
    let (relative, absolute) = match definition.blocks.first().unwrap_or(&definition.rest).base {
        Base::Ackley if definition.transforms && reach > 0.1 => (1e-6, 0.0),
        Base::Ackley | Base::Rastrigin | Base::Griewank | Base::FastFractal => {
            (1e-11, 1e-11 * (1.0 + weights))
        }
        _ => (1e-11, 0.0),
    };
    let at = |arch| Landscape::new(definition, arch).value(&point);
    let fused: Vec<f64> = fusing_sets().into_iter().map(at).collect();
    prop_assert!(fused.iter().all(|value| value.to_bits() == fused[0].to_bits()), "{fused:?}");
    for found in fused.into_iter().chain([at(Arch::Scalar)]) {
        let allowed = relative * expected.abs() + absolute;
        prop_assert!((found - expected).abs() <= allowed, "{found:e} is not {expected:e}");
    }
    Ok(())
}

#[test]
fn every_benchmark_matches_its_plain_definition() {
    for (seed, entry) in (0..).zip(benchmarks()) {
        let (definition, _) = suites::define(&entry.name, None).unwrap();
        for reach in [1.0, 1e-2] {
            check(&definition, reach, seed).unwrap_or_else(|why| panic!("{}: {why}", entry.name));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn kernels_match_at_any_size_and_scale(
        entry in prop::sample::select(Vec::from_iter(benchmarks().into_iter().filter(|e| e.dimension.is_none()))),
        dimension in 1..150_usize,
        (block, overlap, separable) in (2..70_usize, 0..3_usize, 0.0..1.0),
        transforms: bool,
        digits in 0..5,
        seed: u64,
    ) {
        let mut name = entry.name;
        if name.starts_with("generated") {
            let overlap = overlap.min(block / 2);
            name += &format!(":blocks={block}/9,overlap={overlap},separable={separable}");
            name += &format!(",transforms={transforms},weights=1,seed={seed}");
        }
        check(&suites::define(&name, Some(dimension)).unwrap().0, 0.1f64.powi(digits), seed)?;
    }
}
