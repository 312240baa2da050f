//! Values from the suites' official code, or from their definitions in NumPy. Each row of
//! `reference.csv` names its source.

use lsgo_bench::Benchmark;
use lsgo_core::Problem;

fn assert_close(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{what}: found {found:e}");
}

#[test]
fn every_reference_value() {
    let rows: Vec<&str> = include_str!("reference.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 246);
    for row in rows {
        let fields: Vec<&str> = row.split(',').collect();
        let [name, dimension, bound, kind, a, value, _] = fields[..] else { panic!("{row}") };
        let benchmark = Benchmark::named(name, dimension.parse().ok()).unwrap();
        let (bound, a): (f64, usize) = (bound.parse().unwrap(), a.parse().unwrap());
        assert_eq!((benchmark.bounds().lower()[0], benchmark.bounds().upper()[0]), (-bound, bound));
        let coordinate = |i: usize| {
            let u = ((a as u64 * (i * i) as u64 + 7 * i as u64) % 10_007) as f64 / 10_007.0;
            match kind {
                "lower" => -bound,
                "centre" => 0.0,
                "upper" => bound,
                "spread" => -bound + 2.0 * bound * u,
                "near" => benchmark.optimum().unwrap()[i - 1] + 1e-3 * (2.0 * u - 1.0),
                _ => panic!("{row}"),
            }
        };
        let point: Vec<f64> = (1..=benchmark.dimension()).map(coordinate).collect();
        assert_close(benchmark.value(&point).unwrap(), value.parse().unwrap(), 1e-8, row);
    }
}

/// From the suite's jar of November 2007.
#[test]
fn fast_fractal_down_to_two_variables() {
    for (dimension, at_zero, at_probe) in [
        (2, -20.697110330313, -22.914863363792),
        (100, -561.33651081744, -664.03823807497),
        (1000, -6090.5953557342, -6145.5460840880),
    ] {
        let f7 = Benchmark::named("cec2008/f7", Some(dimension)).unwrap();
        let probe = (0..dimension).map(|i| ((37 * i % 200) as f64 - 100.0) / 101.0);
        assert_close(f7.value(&vec![0.0; dimension]).unwrap(), at_zero, 1e-10, "zero");
        assert_close(f7.value(&Vec::from_iter(probe)).unwrap(), at_probe, 1e-10, "probe");
    }
}
