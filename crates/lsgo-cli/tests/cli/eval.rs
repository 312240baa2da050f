use crate::support::Folder;

#[test]
fn values_read_back_to_the_same_bits() {
    let values = [0.1 + 0.2, -1e-300, 5e-324, 123_456_789.125, 1e22, 0.0, -7.0];
    let folder = Folder::new();
    folder.write("points", &values.map(|value| format!("{value:e}\n")).concat());
    let printed = folder.out("lsgo eval --formula 'x[0]' --dim 1 < points");
    assert_eq!(printed.lines().map(|line| line.parse().unwrap()).collect::<Vec<f64>>(), values);
    assert_eq!(
        folder.out("printf '0\\n-1\\n' | lsgo eval --formula '-ln(x[0])' --dim 1"),
        "inf\nnan\n"
    );
}

#[test]
fn workers_answer_in_order() {
    let script = "seq 7 | lsgo eval --command cat --dim 1 --workers 3";
    assert_eq!(Folder::new().out(script), "1\n2\n3\n4\n5\n6\n7\n");
}

#[test]
fn the_points_before_a_bad_line_are_answered() {
    let ended =
        Folder::new().sh("printf '1 2\\n3 4\\n5\\n' | lsgo eval --formula 'x[0] * x[1]' --dim 2");
    assert_eq!(ended.expect(2, "line 3").out, "2\n12\n");
}

#[test]
fn a_point_outside_the_bounds_is_answered_with_a_warning() {
    let ended = Folder::new().sh("echo 9 | lsgo eval --formula 'x[0]' --dim 1 --lower 0 --upper 1");
    assert_eq!(ended.expect(0, "outside its bounds").out, "9\n");
}

#[test]
fn a_reader_that_leaves_is_no_error() {
    let folder = Folder::new();
    let ended =
        folder.sh("yes 1 | { lsgo eval --formula 'x[0]' --dim 1; echo $? > code; } | head -n 1");
    assert_eq!((&*ended.out, &*folder.read("code")), ("1\n", "0\n"));
    assert!(!ended.err.contains("panic"), "{ended:?}");
}
