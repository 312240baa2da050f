use std::f64::consts::{E, PI};

use lsgo_core::{Problem, Rng};

use crate::*;

fn assert_close(text: &str, point: &[f64], expected: f64) {
    let found = compile(text, point.len()).unwrap().value(point).unwrap();
    let close = (found - expected).abs() <= 1e-12 * expected.abs() || found == expected;
    assert!(close || (found.is_nan() && expected.is_nan()), "{text}: {found}, not {expected}");
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("1 + 2*3 - 4/8", 6.5),
        ("-x[0]^2", -4.0),
        ("x[0]^3^2", 512.0),
        ("2**-x[0]", 0.25),
        ("x[0] - x[1] - 1", 4.0),
        ("12/x[0]/x[1]", -2.0),
        ("1 - x[0]", -1.0),
        ("2*3/x[0]*5", 15.0),
        ("x[1]^-3 + x[1]^0 + x[1]^4 + x[1]^5", -161.0 - 1.0 / 27.0),
        ("x[1] // 2 + 10*(x[1] % 2)", 8.0),
        ("1e-1 + .5 + 2. + 1E+1", 12.6),
        ("x[-1 % n] × π − e", -3.0 * PI - E),
        ("min(4, x[0], 3) + max(x[1], -7) + hypot(x[1], 4)", 4.0),
        ("a = 3; # a comment\n b = a*x[0];\n b^2 + a;", 39.0),
        ("sum(i in 1..=4, i) + sum(i in 3..1, x[9]) + prod(i in 0..0, x[i])", 11.0),
        ("sum(i in 0..2, x[i] * sum(j in 0..=i+1, j))", -7.0),
        ("max(i in 0..n, abs(x[i])) - min(i in 0..n, x[i])", 6.0),
        ("sum(i in 0..3, x[0])", 6.0),
        ("max(1, sqrt(x[1])) + 1", f64::NAN),
        ("min(i in 0..n, ln(x[i]))", f64::NAN),
        ("1/(x[0] - 2)", f64::INFINITY),
    ];
    for (text, expected) in cases {
        assert_close(text, &[2.0, -3.0], expected);
    }
}

#[test]
fn functions_meet_their_identities() {
    let identities = [
        "sqrt(y*y)",
        "cbrt(y^3)",
        "ln(exp(y))",
        "log(e^y)",
        "log2(2^y)",
        "log10(10^y)",
        "asin(sin(y))",
        "acos(cos(y))",
        "arctan(tan(y))",
        "atan(1/cot(y))",
        "acos(1/sec(y))",
        "asin(1/csc(y))",
        "asinh(sinh(y))",
        "acosh(cosh(y))",
        "atanh(tanh(y))",
        "-sign(-y)*abs(-y)",
        "floor(y) + mod(y, 1)",
        "y*ceil(y)*round(y)",
        "tan(atan2(y, 1))",
        "pow(y^2, 0.5)",
    ];
    for identity in identities {
        assert_close(&format!("y = x[0]; {identity}"), &[0.7], 0.7);
        assert_close(&format!("y = 0.7; {identity}"), &[0.0], 0.7);
    }
}

#[test]
fn known_functions_agree_with_plain_rust() {
    for n in [3, 33, 257, 600] {
        let mut rng = Rng::new(n as u64);
        let x: Vec<f64> = (0..n).map(|_| rng.between(-5.0, 5.0)).collect();
        let sum = |end: usize, term: &dyn Fn(usize) -> f64| (0..end).map(term).sum::<f64>();
        let valley = |i: usize, weight: f64| {
            weight * (x[i + 1] - x[i] * x[i]).powi(2) + (x[i] - 1.0).powi(2)
        };
        let (squares, mean) = (sum(n, &|i| x[i] * x[i]), sum(n, &|i| x[i]) / n as f64);
        let waves = sum(n, &|i| (2.0 * PI * x[i]).cos()) / n as f64;
        let ackley = 20.0 + E - 20.0 * (-0.2 * (squares / n as f64).sqrt()).exp() - waves.exp();
        let product: f64 = (0..n).map(|i| (x[i] / (i as f64 + 1.0).sqrt()).cos()).product();
        let distance = |a: usize, b: usize| sum(3, &|k| (x[3 * a + k] - x[3 * b + k]).powi(2));

        assert_close(ROSENBROCK, &x, sum(n - 1, &|i| valley(i, 100.0)));
        assert_close(&written_out(n), &x, sum(n - 1, &|i| valley(i, i as f64 + 1.0)));
        assert_close(ACKLEY, &x, ackley);
        assert_close(GRIEWANK, &x, squares / 4000.0 - product + 1.0);
        assert_close(SCHWEFEL, &x, sum(n, &|i| sum(i + 1, &|j| x[j]).powi(2)));
        assert_close(VARIANCE, &x, sum(n, &|i| (x[i] - mean).powi(2)));
        assert_close(CLUSTER, &x, sum(n / 3, &|a| sum(a, &|b| 1.0 / distance(a, b))));
    }
}

#[test]
fn a_point_of_the_wrong_length_is_a_failure() {
    let failure = compile(ROSENBROCK, 3).unwrap().value(&[1.0]).unwrap_err();
    assert_eq!(failure.to_string(), "the point has 1 coordinates but the problem has 3 variables");
}
