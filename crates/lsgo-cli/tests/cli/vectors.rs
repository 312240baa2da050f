//! Every width of vectors that this CPU has gives the same runs.

use serde_json::Value;

use crate::support::Folder;

/// The best point and value of a run at each width. A CPU that lacks one takes the next narrower.
fn at_widths(widths: &[&str], run: &str) -> Vec<[Value; 2]> {
    let result = |width| {
        let run = Folder::new().json(&format!("LSGO_VECTORS={width} lsgo run {run} --json"));
        assert!(run["best_value"].is_number(), "{run}");
        ["best_value", "best_point"].map(|field| run[field].clone())
    };
    widths.iter().map(result).collect()
}

#[test]
fn an_algorithm_gives_the_same_bits_at_every_width() {
    let formula =
        "--formula 'sum(i in 1..n, (x[i] - x[i-1]^2)^2 + (x[i] - 1)^2)' --lower -3 --upper 3";
    for (algorithm, dim) in
        [("auto", 70), ("cmaes", 37), ("cmaes", 300), ("sansde", 70), ("mos", 70)]
    {
        let run = format!("{formula} --dim {dim} --algorithm {algorithm} --budget 1500");
        let results = at_widths(&["avx512", "avx2", "none"], &run);
        assert!(results.iter().all(|result| *result == results[0]), "{algorithm}");
    }
}

#[test]
fn a_benchmark_gives_the_same_bits_at_every_width_that_fuses() {
    for name in ["cec2013/f1", "cec2013/f6", "cec2013/f9", "cec2013/f14", "cec2008/f7"] {
        let results =
            at_widths(&["avx512", "avx2"], &format!("{name} --algorithm de --budget 200"));
        assert_eq!(results[0], results[1], "{name}");
    }
}

/// Without vectors nothing is fused, which shows that the variable is heeded.
#[test]
#[cfg(target_arch = "x86_64")]
fn without_vectors_a_benchmark_differs_by_round_off() {
    let results = at_widths(&["avx2", "none"], "cec2013/f9 --algorithm de --budget 50");
    let [fused, plain] = [0, 1].map(|width| results[width][0].as_f64().unwrap());
    assert!((fused / plain - 1.0).abs() < 1e-11, "{fused} against {plain}");
    assert_eq!(fused != plain, is_x86_feature_detected!("avx2"));
}
