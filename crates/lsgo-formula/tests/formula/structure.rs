use lsgo_core::Problem;

use crate::*;

fn cliques(text: &str, dimension: usize) -> Vec<Vec<usize>> {
    let structure = compile(text, dimension).unwrap().structure().unwrap();
    assert!(!structure.is_exact());
    structure.cliques().to_vec()
}

#[test]
fn the_three_rules_hold() {
    let cases: &[(&str, &[&[usize]])] = &[
        // Arithmetic.
        ("2*x[0] - x[1]/3 + 4*(x[2] + x[3])", &[]),
        ("x[0]*x[1] + x[2]/x[3]", &[&[0, 1], &[2, 3]]),
        ("x[0]*x[0] + (x[1] + x[2])*x[3]", &[&[1, 2, 3]]),
        ("1/(x[0] + x[1]) + (x[2] + x[3])^-1", &[&[0, 1], &[2, 3]]),
        ("prod(i in 1..n, x[i])", &[&[1, 2, 3]]),
        // Composition.
        ("exp(x[0] + x[1]) + ln(x[1] + x[2]) + sqrt(x[2] + x[3]) + 2^(x[0] + x[3])", &[]),
        ("(x[0] + x[1])^3 + (x[2] + x[3])^2 + (x[0] + x[2])^1.5", &[&[2, 3]]),
        ("sin(x[0] + x[1]) + atan(x[2] - x[3])", &[&[0, 1], &[2, 3]]),
        ("exp(x[0]*x[1] + x[2])", &[&[0, 1]]),
        ("abs(x[0] + x[1]) + max(x[2], x[3])", &[&[0, 1], &[2, 3]]),
        ("x[0]^x[1]", &[&[0, 1]]),
        ("sum(i in 0..3, (x[i] + x[i+1])^(i+1))", &[&[1, 2]]),
        // Products of exponentials.
        ("3*exp(x[0])*exp(x[1])/2^x[2] + prod(i in 0..n, exp(-x[i]^2))", &[]),
        ("exp(x[0]*x[1])*exp(x[2])", &[&[0, 1]]),
        ("exp(x[0])*sin(x[1]) + (exp(x[2]) + 1)*exp(x[3])", &[&[0, 1], &[2, 3]]),
        // Whole functions.
        (ROSENBROCK, &[&[0, 1], &[1, 2], &[2, 3]]),
        (ACKLEY, &[]),
        (GRIEWANK, &[&[0, 1, 2, 3]]),
        (SCHWEFEL, &[&[0, 1], &[0, 1, 2], &[0, 1, 2, 3]]),
        ("sum(b in 0..2, sum(i in 0..2, x[2*b + i])^2)", &[&[0, 1], &[2, 3]]),
    ];
    for (text, expected) in cases {
        assert_eq!(cliques(text, 4), *expected, "{text}");
    }
}

#[test]
fn a_sum_that_is_written_out_has_the_structure_of_its_range() {
    assert_eq!(cliques(&written_out(50), 50), cliques(ROSENBROCK, 50));
}

#[test]
fn a_shared_mean_makes_one_clique() {
    assert_eq!(cliques(VARIANCE, 50_000), [(0..50_000).collect::<Vec<_>>()]);
}
