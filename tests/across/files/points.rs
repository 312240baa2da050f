use std::io::Read;

use lsgo::files::{Points, read_point};
use lsgo::{Bounds, Error};

use super::{assert_noticed, assert_refused, from_file, names};

fn points(text: &str) -> Result<Vec<Vec<f64>>, Error> {
    let names = names(&["a", "b", "c"]);
    from_file(text, |path| Points::open(path, 3)?.with_names(Some(&names)).collect())
}

fn start(text: &str) -> Result<Vec<f64>, Error> {
    let bounds = Bounds::uniform(3, -5.0, 5.0).unwrap();
    from_file(text, |path| read_point(path, &bounds, Some(&names(&["a", "b", "c"]))))
}

#[test]
fn every_dialect_gives_the_same_points() {
    for text in [
        "0.5 -2 3\n4 5 6",
        "Run 3 results\nx0,x1,x2\n0.5, -2, 3,\n\nx0,x1,x2\n4,5,6",
        "Table 1\n0,5;-2;3\n4;5;6",
        ",0,1,2\n0,0.5,-2,3\n1,4,5,6",
        "id\ta\tb\tc\n7\t0.5\t-2\t3\n9\t4\t5\t6",
        "c,a,b,value,note\n3,0.5,-2,7,checked\n6,4,5,8,",
        "first,0.5,-2,3\nsecond,4,5,6",
        "[0.5, -2, 3]\n[4, 5, 6]",
        "[[ 0.5 -2.\n   3. ]\n [ 4.   5.\n   6. ]]",
        "X = [0.5, -2, 3;\n 4, 5, 6];",
        "seed,7\nc,a,b\n3,0.5,-2\n6,4,5",
        "C,A,B\n3,0.5,-2\n6,4,5",
        "c (mm);a [kg];b\n3;0,5;-2\n6;4;5",
        "c,a,b\nmm,kg,s\n3,0.5,-2\n6,4,5",
        "# c,a,b\n3,0.5,-2\n6,4,5",
        "# Trial 2\n# c a b\n3 0.5 -2\n6 4 5",
        "\"c\" \"a\" \"b\"\n\"1\" 3 0.5 -2\n\"2\" 6 4 5",
        "x3,x1,x2\n3,0.5,-2\n6,4,5",
    ] {
        assert_eq!(points(text).expect(text), [[0.5, -2.0, 3.0], [4.0, 5.0, 6.0]], "{text}");
    }
    let cases = [
        ("1 2 3\n1 2", "line 2: the point has 2 coordinates but the problem has 3 variables"),
        ("1 2\n3", "line 1: the point has 2 coordinates"),
        ("1 2 3 4", "line 1: the point has 4 coordinates"),
        ("1,,3", "line 1: a number is missing in cell 2"),
        ("1 two 3\n1 2 3", "line 1: `two` is not a number"),
        ("1 two 3", "line 1: expected rows of numbers, but found `1 two 3`"),
        ("1 2 3\nTotal", "line 2: `Total` is not a number"),
        ("c,aa,b\n1,2,3", "line 1: the header names some variables, but not `a`"),
        ("# c,aa,b\n1,2,3", "line 1: the header names some variables, but not `a`"),
        ("a,b,c,a\n1,2,3,4", "line 1: the header names `a` twice"),
        ("a,b,c\n1,2,3,4", "line 2: there are 4 cells under a header of 3"),
        ("0,1,2\n3,4,5", "line 1: this could be a point, or the header that pandas writes"),
    ];
    assert_refused(&cases, points);
}

#[test]
fn one_point_may_be_a_row_a_column_or_a_result() {
    let unlabelled = [
        "0.5 -2 3",
        "x0\n0.5\n-2\n3",
        "0,5\n-2\n3",
        "Start\n0,5\n-2,0\n3,0",
        ",0\n0,0.5\n1,-2\n2,3",
        "1 0.5\n2 -2\n3 3",
        "[ 0.5 -2.\n  3. ]",
        "x0 = [0.5; -2; 3];",
        "{\n \"format\": 1, \"best_point\": [0.5, -2, 3]}",
        "{\"best_point\": [3, 0.5, -2], \"names\": [\"c\", \"a\", \"b\"]}",
        "name,value,lower,upper,at_bound\nc,3,-3,3,upper\na,0.5,,,\nb,-2,-5,5,",
        "Note,Value,Name\nchecked,3,C\n,0.5,A\n7,-2,B",
        "name,value\n,-\na,0.5\nb,-2\nc,3",
        "c,3,checked\na,0.5\nb,-2,new",
    ];
    for text in unlabelled {
        assert_eq!(points(text).expect(text), [[0.5, -2.0, 3.0]], "{text}");
    }
    for text in unlabelled.into_iter().chain([
        "c,a,b\n3,0.5,-2",
        "name;value\nc;3\na;0,5\nb;-2",
        "c 3\na 0.5\nb -2",
    ]) {
        assert_eq!(start(text).expect(text), [0.5, -2.0, 3.0], "{text}");
    }
    let cases = [
        ("1 2", "the point has 2 coordinates but the problem has 3 variables"),
        ("1\n2\n3\n4", "line 4: there are more rows than the problem's 3 variables"),
        ("1\n(2.25)\n3", "`(2.25)` is not a number"),
        ("1 2 9", "variable 2 is 9.0, outside its bounds -5.0 to 5.0"),
        ("1 2 3\n1 2 3", "expected one row or one column"),
        ("0,1\n1,2\n2,3", "could be decimal marks or follow row numbers"),
        ("a,1\nb,2\nd,3", "there is no row for `c`"),
        ("{\"format\": 2, \"best_point\": [1, 2, 3]}", "a newer lsgo wrote this"),
        ("{\"best_point\": null}", "the JSON has no `best_point`"),
        ("name,value\na,n/a\nb,2\nc,3", "line 2: `n/a` is not a number"),
        ("name,value\na,tbd\nb,2\nc,3", "line 2: `tbd` is not a number"),
        ("a,n/a\nb,2\nc,3", "line 1: `n/a` is not a number"),
        ("a,1\na,2\nc,3", "`a` has two rows"),
        ("0,1,2\n3,4,5", "the header that pandas writes"),
        ("{\"best_point\": [1, 2, 3], \"names\": [\"a\", \"b\", \"d\"]}", "no variable `c`"),
    ];
    assert_refused(&cases, start);
}

#[test]
fn a_stream_is_not_read_past_the_point_that_is_asked_for() {
    struct Blocked;
    impl Read for Blocked {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("this read would wait for an answer to the last point");
        }
    }
    for text in ["1\n", "1\r", "x\n1\r\n", "[1]\n"] {
        let mut points = Points::new(text.as_bytes().chain(Blocked), "pipe", 1);
        assert_eq!(points.next().unwrap().unwrap(), [1.0]);
    }
    assert!(Points::new(&b"\n"[..], "pipe", 1).next().is_none());
}

#[test]
fn no_header_is_ignored_without_a_word() {
    let cases = [
        ("b,a,c\n1,2,3", ""),
        (",0,1,2\n0,1,2,3", ""),
        ("0,1,2", ""),
        ("p,q,r\n1,2,3", "line 1: `p q r` is taken for a title, and is not used"),
        ("# b aa c\n1 2 3", "line 1: if this comment is meant as one, the header names some"),
        ("1,2,3\n#4,5,6", "line 2: `4 5 6` is left out as a comment"),
    ];
    assert_noticed(&cases, points);
    let piped = |text: &str| Points::new(text.as_bytes(), "pipe", 2).next().unwrap();
    assert_noticed(&[("0,1\n3,4", "the header that pandas writes"), ("0 1\n3 4", "")], piped);
}

#[test]
fn a_name_may_start_as_a_comment_does() {
    let (bounds, names) = (Bounds::uniform(2, 0.0, 9.0).unwrap(), names(&["%zinc", "=rib"]));
    for text in ["%zinc,1\n'=rib,2", "%zinc,=rib\n1,2", "=rib,%zinc\n2,1"] {
        let point = from_file(text, |path| read_point(path, &bounds, Some(&names)));
        assert_eq!(point.expect(text), [1.0, 2.0], "{text}");
    }
}

#[test]
fn a_long_row_is_refused_at_the_first_cell_too_many() {
    for (open, cell) in [("", "1 "), ("", "1,"), ("[", "1, "), ("", ",")] {
        let line = open.to_owned() + &cell.repeat(200_000) + "1";
        assert_refused(&[(&line, "line 1: the row has more than 100006 cells")], points);
    }
}
