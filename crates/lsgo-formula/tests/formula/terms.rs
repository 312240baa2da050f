//! A formula as a row of terms, and its own pattern.

use lsgo_core::{Bounds, Pattern, Problem};
use lsgo_formula::Formula;

#[test]
fn sums_come_apart_and_each_output_knows_its_variables() {
    let text = "mean = sum(i in 0..n, x[i])/n; 3 + x[0]*x[3] - 2*sum(i in 0..2, sum(j in 0..i+1, x[i]*x[j+2]))/4 + mean^2";
    let bounds = Bounds::uniform(4, -9.0, 9.0).unwrap();
    let formula =
        Formula::as_terms(text, &["all(i in 0..2, x[i] <= x[3])"], bounds.clone()).unwrap();
    let (point, mut row) = ([1.0, 2.0, 3.0, 4.0], [0.0; 8]);
    formula.outputs(&point, &mut row, &|| false).unwrap();
    assert_eq!(row, [3.0, 4.0, -1.5, -3.0, -4.0, 6.25, -3.0, -2.0]);
    let whole = Formula::new(text, bounds).unwrap();
    assert_eq!(formula.value(&point).unwrap(), whole.value(&point).unwrap());

    let reads: [&[usize]; 8] =
        [&[], &[0, 3], &[0, 2], &[1, 2], &[1, 3], &[0, 1, 2, 3], &[0, 3], &[1, 3]];
    assert_eq!(formula.pattern(), Some(Pattern::new(4, reads.map(<[_]>::to_vec))));
    assert_eq!(whole.pattern(), Some(Pattern::new(4, [[0, 1, 2, 3]])));
}
