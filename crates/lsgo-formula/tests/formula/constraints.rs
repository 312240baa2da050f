use lsgo_core::{Bounds, Problem};
use lsgo_formula::Formula;

fn with(text: &str, constraints: &[&str]) -> Result<Formula, lsgo_formula::Error> {
    Formula::with_constraints(text, constraints, Bounds::uniform(3, -5.0, 5.0).unwrap())
}

#[test]
fn a_row_has_the_inequalities_and_then_the_equalities_in_their_order() {
    let text = "total = sum(i in 0..n, x[i]); all = 2; all*total; total = 1; x[0] >= 5; # Done.";
    let more = [
        "all(i in 0..n, all(j in 0..i, x[j] <= x[i]))",
        "0 ≤ total <= 10; x[2] == 4",
        "all(i in 0..0, x[9] <= 0)",
    ];
    let (formula, mut row) = (with(text, &more).unwrap(), [0.0; 9]);
    assert_eq!(formula.shape().to_string(), "a value, 6 inequalities and 2 equalities");
    formula.outputs(&[1.0, 2.0, 4.0], &mut row, &|| false).unwrap();
    assert_eq!(row, [14.0, 4.0, -1.0, -3.0, -2.0, -7.0, -3.0, 6.0, 0.0]);
}

#[test]
fn a_mistake_is_shown_in_its_own_text() {
    for (text, constraint, expected) in [
        ("x[0]", "x[0] < 1", "is written with <=, >= or =\n  in the constraint at column 6"),
        ("x[0]", "x[0] + x[1]", "or `=` of a constraint, but found the end"),
        ("x[0]", "", "found the end\n  in the constraint at column 1"),
        ("x[0]", "x[0] <= 1 for i in 0..n", "write all(i in 0..n"),
        ("x[0]", "all(i in 0..n, x[i+1] <= 1)", "reads x[3] when i = 2"),
        ("x[0]", "n <= 1", "does not depend on `x`"),
        ("a = x[7]; x[0]", "a <= 1", "x[0] to x[2]\n  in the formula at column 7"),
        ("x[0] <= 1", "x[0] <= 1", "the objective comes first"),
        ("x[0]", "all(i in 0..2e7, x[0] <= i)", "more than the limit of 10000000"),
    ] {
        let error = with(text, &[constraint]).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
