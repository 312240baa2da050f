use std::fs;

use lsgo_experiment::{Format, Report, Store};
use tempfile::tempdir;

use crate::{SMALL, files, plan, run, values};

/// Runs the small plan, edits its file of runs, and gives the folder.
fn edited(edit: impl Fn(String) -> String) -> tempfile::TempDir {
    let folder = tempdir().unwrap();
    run(&plan(SMALL), folder.path());
    let [file] = &files(&folder.path().join("runs"))[..] else { panic!("one process, one file") };
    fs::write(file, edit(fs::read_to_string(file).unwrap())).unwrap();
    folder
}

#[test]
fn a_torn_last_line_costs_only_its_run() {
    let whole = values(&plan(SMALL), edited(|text| text).path());
    let folder = edited(|text| text[..text.len() - 40].to_owned());
    let status = run(&plan(SMALL), folder.path());
    assert_eq!((status.stored, status.finished), (11, 1));
    assert_eq!(values(&plan(SMALL), folder.path()), whole);
}

#[test]
fn a_damaged_line_is_named_and_its_run_is_missing() {
    let folder = edited(|text| text.replacen("\"seed\"", "\0\0", 1).replace('\n', "\r\n"));
    let report = Report::of_store(&Store::open(folder.path()).unwrap()).unwrap();
    assert!(report.render(Format::Text).contains("Missing: 1 run\n"));
    assert!(report.render(Format::Markdown).contains("Skipped: 1 damaged line"));
}

#[test]
fn a_run_with_other_defaults_is_done_again() {
    let folder = edited(|text| text.replacen(r#""population":""#, r#""population":"9"#, 2));
    assert_eq!(run(&plan(SMALL), folder.path()).finished, 2);
    assert_eq!(run(&plan(SMALL), folder.path()).finished, 0);
}

#[test]
fn a_later_format_is_refused() {
    let folder = edited(|text| text + "{\"format\":2,\"news\":[]}\n");
    let error = Store::open(folder.path()).unwrap_err().to_string();
    assert!(
        error.ends_with("line 13: it has format 2, and this lsgo reads format 1; upgrade lsgo")
    );
}

#[test]
fn a_record_is_small() {
    let folder = tempdir().unwrap();
    let text =
        "problems = 'classic/rastrigin'\ndim = 20\nalgorithms = 'de'\nruns = 1\nbudget = 1e5";
    run(&plan(text), folder.path());
    assert!(files(&folder.path().join("runs"))[0].metadata().unwrap().len() < 1200);
    assert!(!folder.path().join("points").exists());
}
