use lsgo::Bounds;
use lsgo::files::read_bounds;

use super::{assert_refused, from_file, names};

fn expected() -> Bounds {
    Bounds::new(vec![-1.5, 0.0], vec![2.0, 1250.25]).unwrap()
}

#[test]
fn every_dialect_gives_the_same_bounds() {
    for text in [
        "-1.5 2\n0 1250.25",
        "-1.5,2\n\n,\n0,\"1,250.25\"\n",
        "Bounds of run 3;\nlower;upper\n-1,5;2\n0;1.250,25\n;\n",
        "sep=;\n−1,5;2;;\n0;1250,25;;",
        "-1,5\t2\n0\t1250,25",
        "-1,5 2\n0 1250,25",
        "\"-1,5\",2\n0,\"1250,25\"",
        ",,\n,-1.5,2\n,0,1250.25",
        "# lb ub\n-1.500000000000000000e+00 2.0e+00 # the first\n0.0D+00 1.25025D+03",
        "Upper bound,Lower bound,Start,Unit\n2,-1.5,1,m\n1250.25,0,7,kg",
        ",0,1\n0,-1.5,2\n1,0,1250.25",
        ",lower,upper\n0,-1.5,2\n1,0,1250.25",
        "\"lower\" \"upper\"\n\"1\" -1.5 2\n\"2\" 0 1250.25",
        "[[  -1.5     2.  ]\n [   0.   1250.25]]",
        "array([[-1.5, 2.],\n       [0., 1250.25]], dtype=float32)",
        "bounds = [(np.float64(-1.5), 2), (0, 1250.25)]",
        "[\n [\n  -1.5,\n  2\n ],\n [0, 1250.25]\n]",
        "B = [-1.5 2; 0 1250.25];",
        "B = [-1.5 ...\n 2 % first\n 0 1250.25];",
        "B =\n\n   -1.5000    2.0000\n         0 1250.2500\n",
    ] {
        assert_eq!(from_file(text, read_bounds).expect(text), (expected(), None), "{text}");
    }
}

#[test]
fn names_may_come_first_or_last() {
    for text in [
        "-1.5,2,wing span\n0,1250.25,a;b",
        "-1.5 2 wing span\n0 1250.25 a;b",
        "lower upper name\n-1.5 2 wing span\n0 1250.25 a;b",
        "wing span;-1,5;2\n\"a;b\";0;1250,25",
        "Unit,Name,Min,Max\nm,wing span,-1.5,2\nkg,a;b,0,1250.25",
        ",lower,upper\nwing span,-1.5,2\na;b,0,1250.25",
        "[(-1.5, 2, 'wing span'), (0, 1250.25, 'a;b')]",
    ] {
        let named = Some(names(&["wing span", "a;b"]));
        assert_eq!(from_file(text, read_bounds).expect(text), (expected(), named), "{text}");
    }
}

#[test]
fn a_doubtful_file_is_refused_with_its_line() {
    let cases = [
        ("", "it is empty"),
        ("lower,upper", "line 1: expected a row for each variable"),
        ("0,1\n2,1", "line 2: variable 1 has lower bound 2.0 above its upper bound 1.0"),
        ("0,1\n0,inf", "line 2: variable 1 has bounds 0.0 and inf"),
        ("0,1\n0,l", "line 2: `l` is not a number"),
        ("0,l\n0,1", "line 1: `l` is not a number"),
        ("a,O,1\nb,0,1", "line 1: `O` is not a number"),
        ("#N/A,1\n0,1", "line 1: `#N/A` is not a number"),
        ("0,1\n0", "line 2: a number is missing in cell 2"),
        ("0,1,2\n1,1,2", "line 1: expected a row for each variable"),
        ("lower,upper\n0,5,1,5", "line 2: there are 4 cells under a header of 2"),
        ("0,\"1,250\"", "`1,250` could be 1.250 or 1250"),
        ("0;1.250\n0,5;1", "`1.250` could be 1.250 or 1250"),
        ("0,1,a\n0,1,a", "line 2: `a` is on line 1 too"),
        ("0,1,\"a\n0,1,b", "line 1: a quote is not closed"),
        ("[[0, 1],\n [0, 1]", "a bracket is not closed"),
        ("[[0 1]\n ...\n [0 1]]", "numbers that were left out"),
        ("B =\n 1.0e+03 *\n 0 1.25", "MATLAB's rounded display"),
    ];
    assert_refused(&cases, |text| from_file(text, read_bounds));
}
