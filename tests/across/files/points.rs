use std::io::Read;

use lsgo::files::{Points, read_point};
use lsgo::{Bounds, Error};

use super::{assert_refused, from_file, names};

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
