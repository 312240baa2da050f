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

/// The small plan's store, and beside it a copy of the first `count` runs of `de` as another
/// `revision`, whose values are negative.
fn with_other_revision(revision: u32, count: usize) -> tempfile::TempDir {
    edited(|text| {
        let of_de = text.lines().filter(|line| line.contains(r#""algorithm":"de""#)).take(count);
        let other = of_de.map(|line| {
            let line = line.replace(r#""revision":1"#, &format!(r#""revision":{revision}"#));
            line.replace(r#""best_value":"#, r#""best_value":-"#) + "\n"
        });
        other.collect::<String>() + &text
    })
}

#[test]
fn a_run_of_another_revision_is_kept_and_done_again() {
    let folder = edited(|text| text.replacen(r#""revision":1"#, r#""revision":0"#, 2));
    assert_eq!(run(&plan(SMALL), folder.path()).finished, 2);
    let store = Store::open(folder.path()).unwrap();
    assert_eq!(store.records().len(), 14);
    let report = Report::of_store(&store).unwrap().render(Format::Markdown);
    assert!(report.contains("Left out: 2 stored runs of an older revision."), "{report}");
}

#[test]
fn an_older_run_counts_for_the_setting_that_repeats_it() {
    let cmaes = |settings: &str| {
        let problem = "problems = 'classic/sphere'\ndim = 5\nruns = 1\nbudget = 100";
        plan(&format!("{problem}\nalgorithms = [{{ name = 'cmaes', settings = {{{settings}}} }}]"))
    };
    let (folder, plans) = (tempdir().unwrap(), [cmaes(""), cmaes("two_point = false")]);
    run(&plans[0], folder.path());
    let done = || {
        let store = Store::open(folder.path()).unwrap();
        plans.each_ref().map(|plan| store.find(&plan.jobs()[0]).is_some())
    };
    assert_eq!(done(), [true, false]);
    let file = &files(&folder.path().join("runs"))[0];
    let text = fs::read_to_string(file).unwrap().replace(r#","two_point":"true""#, "");
    fs::write(file, text.replace(r#""revision":2"#, r#""revision":1"#)).unwrap();
    assert_eq!(done(), [false, true]);
}

#[test]
fn a_plan_is_reported_from_its_newest_revision_alone() {
    let store = Store::open(with_other_revision(2, 4).path()).unwrap();
    let report = Report::of_plan(&store, &plan(SMALL)).unwrap();
    let csv = report.render(Format::Csv);
    let of_de: Vec<_> = csv.lines().filter(|line| line.contains(",de,")).collect();
    assert!(of_de.len() == 4 && of_de.iter().all(|line| line.contains(",500,-")), "{csv}");
    assert!(report.render(Format::Text).contains("Missing: 2 runs\n"));
    let note = "Runs of de are of revision 2, and this lsgo has revision 1.";
    assert!(report.render(Format::Markdown).contains(note));
}

#[test]
fn revisions_side_by_side_have_their_own_labels() {
    let folder = with_other_revision(2, 6);
    let all = Report::of_all_runs(&Store::open(folder.path()).unwrap()).unwrap();
    let csv = all.render(Format::Csv);
    let count = |csv: &str, label: &str| csv.matches(&format!(",{label},")).count();
    let counts =
        |csv| ["de (revision 1)", "de (revision 2)", "sansde"].map(|name| count(csv, name));
    assert_eq!(counts(&csv), [6; 3]);

    // As when the files of two releases are joined.
    let path = folder.path().join("joined.csv");
    fs::write(&path, csv.replace(" (revision 1)", "").replace(" (revision 2)", "")).unwrap();
    assert_eq!(counts(&Report::of_csv(&path).unwrap().render(Format::Csv)), [6; 3]);
}
