//! A benchmark under an optimiser that knows nothing of lsgo: Powell's COBYLA, from the `cobyla`
//! crate. It needs only `lsgo-bench`, and `lsgo-core` for the `Problem` trait.

use std::error::Error;

use cobyla::{Func, RhoBeg};
use lsgo_bench::Benchmark;
use lsgo_core::Problem;

fn solve(benchmark: &Benchmark) -> Result<(Vec<f64>, f64), Box<dyn Error>> {
    let bounds = benchmark.bounds();
    let pairs: Vec<_> = bounds.lower().iter().zip(bounds.upper()).map(|(&a, &b)| (a, b)).collect();
    let objective = |x: &[f64], _: &mut ()| benchmark.value(x).unwrap_or(f64::INFINITY);
    let constraints: [&dyn Func<()>; 0] = [];
    let (start, step) = (bounds.centre(), RhoBeg::All(bounds.width(0) / 10.0));
    match cobyla::minimize(objective, &start, &pairs, &constraints, (), 1000, step, None) {
        Ok((_, point, value)) => Ok((point, value)),
        Err((status, ..)) => Err(format!("COBYLA failed: {status:?}").into()),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    for name in ["cec2008/f1", "cec2008/f3", "cec2008/f5"] {
        let (_, value) = solve(&Benchmark::named(name, Some(10))?)?;
        println!("{name}: {value:.3e}");
    }
    Ok(())
}

#[test]
fn cobyla_finds_the_shifted_optimum() {
    let sphere = Benchmark::named("cec2008/f1", Some(5)).unwrap();
    let (point, value) = solve(&sphere).unwrap();
    assert!(value < 1e-6, "{value}");
    assert!(point.iter().zip(sphere.optimum().unwrap()).all(|(x, best)| (x - best).abs() < 1e-3));
}
