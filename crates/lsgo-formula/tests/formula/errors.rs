use crate::*;

#[test]
fn errors_name_the_cause_and_mark_the_place() {
    let cases = [
        ("", "", "expected a number, a name or `(`, but found the end"),
        ("x[0] + * 2", "*", "expected a number"),
        ("2x[0]", "x", "is a `*` missing?"),
        ("sin(x[0]", "(", "never closed"),
        ("x[0])", ")", "never opened"),
        ("sqr(x[0])", "sqr", "did you mean `sqrt`?"),
        ("PI*x[0]", "PI", "did you mean `pi`?"),
        ("x1 + 1", "x1", "did you mean `x[1]`?"),
        ("x(1)", "x", "square brackets"),
        ("sum(i in 0..n, x[i]) + i", "i", "only inside a range"),
        ("sum(x[0])", "x", "expected a range"),
        ("sum(i in 1:n, x[i])", ":", "0..n"),
        ("sum(i in 0..n, sum(i in 0..n, 1))", "i", "already has a meaning"),
        ("sin(1, 2)", ",", "no more arguments"),
        ("max(x[0])", ")", "a second argument"),
        ("a = 1\nx[0]", "x", "expected `;`"),
        ("1e999", "1e999", "too large"),
        ("x[x[0]]", "x[0]", "an index cannot depend on `x`"),
        ("x[-1]", "-1", "reads x[-1], but the variables are x[0] to x[4]"),
        ("sum(i in 0..n, x[i+1])", "i+1", "reads x[5] when i = 4"),
        ("sum(i in 0..n, sum(j in 0..i, x[i*j]))", "i*j", "reads x[6] when i = 3, j = 2"),
        ("sum(i in 0..n/2, x[i])", "n/2", "this is 2.5, but a range needs a whole number"),
        ("x[0/0]", "0/0", "this is NaN"),
    ];
    for (text, place, message) in cases {
        let error = compile(text, 5).unwrap_err();
        assert!(error.message().contains(message), "{text}: {error}");
        assert_eq!(&text[error.span()], place, "{text}: {error}");
    }
    let text = written_out(30);
    let error = compile(&text, 29).unwrap_err();
    assert_eq!((&text[error.span()], error.span().start), ("29", text.rfind("29").unwrap()));
}

#[test]
fn an_error_shows_its_line() {
    let error = compile("a = 2;\n\tπ*coss(a)\n + 1", 1).unwrap_err().to_string();
    let lines = [
        "unknown function `coss`; did you mean `cos`?",
        "  in the formula at line 2, column 4",
        "     π*coss(a)",
        "       ^^^^",
    ];
    assert_eq!(error, lines.join("\n"));
    let long = format!("{0}?{0}", "1+".repeat(500));
    assert!(compile(&long, 1).unwrap_err().to_string().len() < 250);
}

#[test]
fn limits_are_stated() {
    let nested = |depth: usize| format!("{}x[0]{}", "sin(1+2*".repeat(depth), ")".repeat(depth));
    assert!(compile(&nested(198), 1).is_ok());
    let ranges: String = (0..33).map(|level| format!("sum(i{level} in 0..1, ")).collect();
    let definitions = |body: &str| {
        let line = |k| format!("a{} = {};", k + 1, body.replace('a', &format!("a{k}")));
        format!("a0 = x[0]; {} a300", (0..300).map(line).collect::<String>())
    };
    let cases = [
        (nested(100_000), "nests deeper than the limit of 200"),
        ("-".repeat(100_000), "nests deeper than the limit of 200"),
        ("2^".repeat(100_000), "nests deeper than the limit of 200"),
        (definitions("a + 1"), "nests deeper than the limit of 200"),
        (definitions("a*a"), "over the limit of 16777216 symbols"),
        (ranges, "ranges nest deeper than the limit of 32"),
        (" ".repeat(17 << 20), "over the limit of 16 MiB"),
        ("sum(i in 0..1e15, x[0])".into(), "more terms than the limit of 50000000"),
        ("sum(i in 0..1e5, sum(j in 0..i, j))".into(), "more terms than the limit"),
        (format!("sum(i in 0..1e7, {}1)", "i+".repeat(99)), "more symbols than the limit"),
    ];
    for (text, message) in cases {
        let error = compile(&text, 1).unwrap_err();
        assert!(error.message().contains(message), "{error}");
    }
}
