//! How near the benchmarks come to the most arithmetic that a core can do, and what partial
//! evaluations cost.
//!
//! An *operation* is one lane of an instruction for the vector arithmetic units, so a fused
//! multiply-add is one. Only those that the function needs are counted, and no padding.

use std::hint::black_box;

use anyhow::{Context, Result};
use lsgo_bench::Benchmark;
use lsgo_core::{Batch, Changes, Problem, Rng};
use pulp::{Simd, WithSimd};

use super::clock::sample;
use super::sheet::{Sheet, time};
use super::suite::whole_evaluation;

const POPULATION: usize = 50;
const STEPS: usize = 10_000;

/// Twelve independent chains of multiply-adds. It returns how many operations it did.
struct Peak;

impl WithSimd for Peak {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let half = simd.splat_f64s(black_box(0.5));
        let mut chains = black_box([half; 12]);
        for _ in 0..STEPS {
            for chain in &mut chains {
                *chain = simd.mul_add_e_f64s(*chain, half, half);
            }
        }
        black_box(&{ chains });
        STEPS * chains.len() * S::F64_LANES
    }
}

/// The CPU seconds a point, in batches that draw new coordinates for some `variables`.
fn rows(benchmark: &Benchmark, variables: &[usize]) -> Result<f64> {
    let (bound, mut rng) = (benchmark.bounds().upper()[0], Rng::new(1));
    let cells = POPULATION * variables.len();
    // Two take turns, since rows that stay as they were cost next to nothing.
    let coordinates: Vec<f64> = (0..2 * cells).map(|_| rng.between(-bound, bound)).collect();
    let (first, second) = coordinates.split_at(cells);
    partial(benchmark, &[first, second].map(|rows| Batch::from_rows(variables, rows)))
}

fn partial(benchmark: &Benchmark, batches: &[Batch<'_>]) -> Result<f64> {
    let (context, mut values) = (benchmark.bounds().centre(), vec![0.0; batches[0].len()]);
    let mut partial = benchmark.partial(&context).context("a benchmark has partial evaluation")?;
    let points = batches.len() * values.len();
    let mut evaluate = |&batch| partial.evaluate(&context, batch, black_box(&mut values));
    Ok(sample(|| batches.iter().for_each(&mut evaluate)) / points as f64)
}

pub(super) fn measure(sheet: &mut Sheet) -> Result<()> {
    let arch = lsgo_core::simd::chosen().1;
    let peak = arch.dispatch(Peak) as f64 / sample(|| _ = arch.dispatch(Peak));
    sheet.note("peak", format!("{:.1} operations a nanosecond", peak * 1e-9));
    let share = |what: &str, operations: usize, seconds: f64| {
        let percent = 100.0 * operations as f64 / seconds / peak;
        sheet.note(what, format!("{:>9}, {percent:.0}% of the peak", time(seconds)));
    };
    // The operations for each coordinate are counted from the kernels' source.
    for (name, what, each) in [
        ("cec2013/f1", "oscillation (f1, whole)", 73),
        ("cec2013/f2", "all transforms and a sine (f2, whole)", 117),
        ("cec2013/f12", "Rosenbrock (f12, whole)", 12),
    ] {
        share(what, 1000 * each, whole_evaluation(&Benchmark::named(name, None)?));
    }
    let rotated = Benchmark::named("generated/elliptic:blocks=100,transforms=false", Some(1000))?;
    let structure = rotated.structure().context("a benchmark knows its structure")?;
    // Besides the matrix, a coordinate takes a shift, a square, a weight and an addition.
    share(
        "rotation (a block of 100, in batches)",
        100 * (100 + 4),
        rows(&rotated, &structure.cliques()[0])?,
    );

    let mut shuffled = Vec::from_iter(0..1000);
    Rng::new(1).shuffle(&mut shuffled);
    let mut probes = Changes::new();
    shuffled[1..].iter().for_each(|&other| probes.push([(shuffled[0], 1.0), (other, 1.0)]));
    let mut table =
        "| A partial evaluation, in batches | 5 variables | 100 variables | A pair's probe |\n\
        |---|--:|--:|--:|"
            .to_owned();
    for name in ["cec2013/f2", "cec2013/f3", "cec2013/f8", "cec2013/f12", "cec2013/f15"] {
        let benchmark = Benchmark::named(name, None)?;
        let [few, many] = [5, 100].map(|count| rows(&benchmark, &shuffled[..count]));
        let [few, many, pair] = [few?, many?, partial(&benchmark, &[probes.batch()])?].map(time);
        table += &format!("\n| {name} | {few} | {many} | {pair} |");
    }
    sheet.table(table);
    Ok(())
}
