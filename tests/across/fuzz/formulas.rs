use lsgo_core::{Batch, Bounds, Problem};
use lsgo_formula::Formula;

const SAMPLES: &[&str] = &[
    "sum(i in 0..n-1, 100*(x[i+1] - x[i]^2)^2 + (x[i] - 1)^2)",
    "m = sum(j in 0..n, x[j])/n; # mean\nsum(i in 0..n, abs(x[i] - m)) - prod(i in 1..=3, cos(x[i]/i))",
    "sum(i in 0..n//2, max(j in 0..i, x[(i*j) % n] * sum(k in j..i, k))^2) + min(x[0], 2, x[1])",
    "x[0]+2*x[1]-x[2]^2+x[3]*x[4]+5+x[5]+3*x[6]-x[7]^3+x[8]*x[9]+e+x[1]+x[2]-x[3]+x[4]+x[5]+exp(x[6])",
];

const WORDS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "+",
    "-",
    "*",
    "/",
    "//",
    "%",
    "^",
    ",",
    ";",
    "=",
    "..",
    "..=",
    ".",
    "#",
    "\n",
    " in ",
    "i",
    "j",
    "n",
    "m",
    "x",
    "π",
    "−",
    "e",
    "1e300",
    "1e15",
    "0/0",
    "*x[i]",
    "+x[n-1]",
    "^-2",
    "^0",
    "*ln(x[3])",
    "+sum(k in 0..n, x[k])",
    "*prod(k in 0..0, x[k])",
    "+sum(l in 0..i, l)",
];

/// An error must point into the text. A formula's partial value must be its whole value.
fn check(input: &[u8]) -> bool {
    let (text, dimension) = (String::from_utf8_lossy(input), 40);
    // A range of millions is allowed, but would leave no time for other cases.
    let is_long = |word: &str| word.parse().is_ok_and(|number: f64| (100.0..1e8).contains(&number));
    if text
        .split(|c: char| !c.is_ascii_digit() && c != 'e')
        .any(|word| word != "100" && is_long(word))
    {
        return false;
    }
    let formula = match Formula::new(&text, Bounds::uniform(dimension, -5.0, 5.0).unwrap()) {
        Ok(formula) => formula,
        Err(error) => {
            assert!(text.get(error.span()).is_some() && error.to_string().contains('^'));
            return false;
        }
    };
    let mut point: Vec<f64> = (0..dimension).map(|i| (i as f64).sin()).collect();
    let Some(mut partial) = formula.partial(&point) else { return false };
    for variables in [[3, 39], [0, 3]] {
        let (batch, mut value) = (Batch::from_rows(&variables, &[0.0, 2.5]), [0.0]);
        partial.evaluate(&point, batch, &mut value);
        batch.apply(0, &mut point);
        assert_eq!(value[0].to_bits(), formula.value(&point).unwrap().to_bits());
        partial.follow(&point, &variables);
    }
    assert!(formula.structure().unwrap().cliques().iter().all(|clique| clique.len() > 1));
    true
}

#[test]
fn formulas_survive() {
    super::fuzz(SAMPLES, WORDS, check);
}
